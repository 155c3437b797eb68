"""`split` and `segment` give the exact control points and weights, rounded once."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

import kcasteljau as kc
from kcasteljau._curves import split

from ..oracles import curves as curve_oracles
from ..oracles import polynomials as oracles
from ..oracles import strategies
from ..oracles.polynomials import MORE_CASES, assert_same_bits, full_points


def assert_piece(piece, points, weights, a, b, dtype=np.float64):
    expected = curve_oracles.segment(points, weights, a, b, dtype)
    assert_same_bits(piece.points, expected[0])
    if weights is not None:
        assert_same_bits(piece.weights, expected[1])


def assert_batch(points, weights, a, b, dtype=np.float64):
    curves = kc.Curve(points, weights)
    a, b = (np.broadcast_to(x, len(points)).astype(dtype) for x in (a, b))
    (before, after), between = curves.split(a), curves.segment(a, b)
    for k, each in enumerate(points):
        for piece, ends in (before[k], (0, a[k])), (after[k], (a[k], 1)), (between[k], (a[k], b[k])):
            assert_piece(piece, each, None if weights is None else weights[k], *ends, dtype)


@pytest.mark.parametrize("case", MORE_CASES["segments"], ids=lambda case: case["what"])
def test_known_cases(each_route, case):
    assert kc.Curve(case["points"]).segment(case["cuts"][:-1], case["cuts"][1:]).points.tolist() == case["parts"]


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("is_rational", [False, True])
@pytest.mark.parametrize("n", [0, 1, 3, 6])
def test_floats(each_route, rng, n, is_rational, dtype):
    weights = rng.uniform(0.5, 2, (20, n + 1)).astype(dtype) if is_rational else None
    assert_batch(rng.normal(size=(20, n + 1, 2)).astype(dtype), weights, *full_points(rng, 40).reshape(2, 20), dtype)


def test_the_ties_of_halving_end_in_the_first_kernel(monkeypatch, compiled_route, rng):
    monkeypatch.delattr(split, "split_in_bigfloats")
    assert_batch(rng.normal(size=(40, 4, 2)), None, 0.5, rng.choice([0, 0.25, 0.5, 1], 40))


@pytest.mark.parametrize("is_rational", [False, True])
def test_small_integers_end_in_compiled_code(compiled_route, rng, is_rational):
    weights = rng.integers(1, 3, (300, 4)) if is_rational else None
    assert_batch(rng.integers(-3, 4, (300, 4, 2)), weights, *rng.choice([0, 0.1, 0.3, 1 / 3, 0.5, 1], (2, 300)))


@pytest.mark.parametrize("points", [[[1.0], [0.0]], [[Fraction(1, 3**130) - 1], [1]]])
def test_a_tie_or_a_tiny_value_is_not_moved_onto_too_coarse_a_granularity(points):
    for a, b in (3 * 2.0**-54, 0.5), (0.5, 3 * 2.0**-54), (0.5, 0.5):
        assert_piece(kc.Curve(points).segment(a, b), points, None, a, b)


@given(strategies.curves(), strategies.parameters, strategies.parameters)
def test_any_numbers(curve, a, b):
    expected = curve_oracles.segment(*curve, a, b)
    if expected is None or (curve[1] and not expected[1].all()):
        with pytest.raises(ValueError, match="weight that is not a positive"):
            kc.Curve(*curve).segment(a, b)
    elif np.isinf(expected[0]).any():
        with pytest.raises(OverflowError, match="too large"):
            kc.Curve(*curve).segment(a, b)
    else:
        assert_piece(kc.Curve(*curve).segment(a, b), *curve, a, b)


@pytest.mark.parametrize(
    ("a", "b"), [(0, 0), (0, 5e-324), (1e-300, 3e-300), (1e-200, 0.5), (-1e-250, 0), (-1, 1), (1e60, 1)]
)
def test_extreme_ends(a, b):
    points = [[0.0, 1.0], [1e100, 3.0], [1.0, -2.0]]
    assert_piece(kc.Curve(points).segment(a, b), points, None, a, b)


def test_pieces_meet_in_points_of_the_curve(rng):
    curve, cuts = kc.Curve(rng.normal(size=(5, 3)), rng.uniform(1, 3, 5)), full_points(rng, 5000)
    pieces = curve.segment(cuts[:-1], cuts[1:])
    assert_same_bits(pieces.points[:, 0], curve(cuts[:-1]))
    assert_same_bits(pieces.points[:, -1], curve(cuts[1:]))
    assert_same_bits(curve.segment(cuts[1:], cuts[:-1]).points, pieces.points[:, ::-1])


def test_a_high_degree_ends_in_compiled_code(compiled_route, rng):
    column = rng.normal(size=1001)
    before, after = kc.Curve(column[:, None]).split(0.375)
    for j in 1, 2, 500, 999:
        assert before.points[j, 0] == oracles.rounded(column[: j + 1], [0.375])
        assert after.points[j, 0] == oracles.rounded(column[j:], [0.375])


def test_the_batch_broadcasts_against_both_ends(monkeypatch, rng):
    curves, a, b = kc.Curve(rng.normal(size=(5, 1, 1, 3, 2))), rng.random((4, 1)), rng.random(7)
    pieces = curves.segment(a, b)
    assert pieces.shape == (5, 4, 7)
    assert_same_bits(pieces[3, 2, 6].points, curves[3, 0, 0].segment(a[2, 0], b[6]).points)
    monkeypatch.setattr("kcasteljau._engine.run._MAX_NUMBERS", 5)
    assert_same_bits(curves.segment(a, b).points, pieces.points)
    assert curves[:0].split([0.5, 2])[0].shape == (0, 1, 2)


def test_a_batch_keeps_its_exact_outer_ends():
    before, after = kc.Curve([[[Fraction(1, 3)], [2**60 + 1]]] * 2, [1, 2]).split([0.1, 0.5])
    assert (before.points[1, 0, 0], after.points[0, 1, 0]) == (Fraction(1, 3), 2**60 + 1)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda c: c.split([0.5, math.nan]), ValueError, "s must be finite, got NaN or inf at index 1"),
        (lambda c: c.segment(0, math.inf), ValueError, "b must be finite"),
        (lambda c: c.segment([0, 0, 0], 1), ValueError, r"curves of shape \(2,\) and a of shape \(3,\)"),
        (lambda c: c.segment(0, [1, 3]), ValueError, "weight that is not a positive float64 at index 1"),
        (lambda c: c.segment("0", 1), TypeError, "a must hold"),
        (lambda c: c.split(0.5, workers=0), ValueError, "workers must be"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call(kc.Curve([[[0], [1]]] * 2, [2, 1]))


def test_the_granularity_of_a_straight_curve_has_one_factor_for_the_cut(without):
    without("split_in_bigfloats")
    assert kc.Curve([[1], [2], [3], [4]]).split(2.0**-53)[0].points[3, 0] == 1 + 2.0**-51
