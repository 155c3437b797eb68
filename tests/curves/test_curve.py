import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import kcasteljau as kc
from kcasteljau._curves import api

from ..oracles import polynomials as oracles
from ..oracles import pseudocode
from ..oracles.polynomials import assert_same_bits, fraction, full_points


@pytest.mark.parametrize("dim", [1, 2, 3, 20])
@pytest.mark.parametrize("nu", [0, 1, 5])
def test_points_on_the_curve(rng, dim, nu):
    points, s = rng.normal(size=(5, dim)), full_points(rng, 12)
    curve = kc.Curve(points)
    expected = np.stack([oracles.rounded(column, s, nu) for column in points.T], axis=-1)
    assert_same_bits(curve(s.reshape(3, 4), nu), expected.reshape(3, 4, dim))
    assert_same_bits(curve(s[0], nu), expected[0])
    assert_same_bits(curve(np.tile(s, 9000), nu), np.tile(expected, (9000, 1)))
    assert curve([], nu).shape == (0, dim)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("nu", [0, 2])
def test_with_k_it_is_the_papers_algorithm(rng, nu, dtype):
    points, s = (rng.normal(size=(6, 2)) * 1e9).astype(dtype), full_points(rng, 40, dtype)
    expected = [pseudocode.comp_de_casteljau_k(oracles.derivative(column, nu), s, 2) for column in points.T]
    assert_same_bits(kc.Curve(points)(s, nu, K=2), np.stack(expected, axis=-1))


@pytest.mark.parametrize("K", [4, 5, 12])
def test_a_float32_derivative_enters_as_its_own_exact_words(K):
    column = np.float32([1.25 * 2**-20, 1.337 * 2**40, 2.0**100, 2.0**100, 1.337 * 2**40, 0])
    assert kc.Curve(column[:, None])(0.5, 3, K) == oracles.rounded(column, [0.5], 3, np.float32)


def test_many_coordinates_at_few_points_with_k(rng):
    points, s = rng.normal(size=(4, 50)), full_points(rng, 3)
    assert_same_bits(kc.Curve(points)(s, K=3), np.stack([pseudocode.comp_de_casteljau_k(c, s, 3) for c in points.T], 1))


def test_out_may_hold_s(rng):
    curve, out = kc.Curve(rng.normal(size=(4, 2))), rng.random((50, 2))
    expected = curve(out[:, 0])
    assert curve(out[:, 0], out=out) is out
    assert_same_bits(out, expected)


def test_it_is_immutable_and_pickles():
    given = np.array([[0.0, 1.0], [2.0, 3.0]])
    curve = kc.Curve(given)
    given[:] = 9
    for each in curve, pickle.loads(pickle.dumps(curve)):
        with pytest.raises(ValueError, match="read-only"):
            each.points[0, 0] = 5
        with pytest.raises(ValueError, match="WRITEABLE"):
            each.points.flags.writeable = True
        with pytest.raises(AttributeError):
            each.points = given
        assert repr(each) == "<Curve of degree 1 in 2-D: [[0.0, 1.0], [2.0, 3.0]]>"
    assert len(repr(kc.Curve(np.zeros((1000, 2))))) < 200


def test_the_derivative_is_exact(rng):
    points, s = rng.normal(size=(6, 2)), full_points(rng, 30)
    curve = kc.Curve(points)
    assert curve.derivative().points.T.tolist() == [oracles.derivative(column) for column in points.T]
    assert_same_bits(curve.derivative().derivative()(s), curve(s, nu=2))
    assert kc.Curve([[3, 4]]).derivative().points.tolist() == [[0, 0]]
    assert kc.Curve(np.float32([[0], [1], [3]])).derivative().points.dtype == np.float32
    assert kc.Curve(np.float32([[1e-9], [1]])).derivative().points[0, 0] == 1 - fraction(np.float32(1e-9))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("s", [0.0, 0.3, 1.0, 1.5])
def test_split_rounds_the_exact_control_points_once(rng, s, dtype):
    points = rng.normal(size=(6, 2)).astype(dtype)
    curve = kc.Curve(points)
    before, after = curve.split(s)
    for j in range(6):
        for part, rows in (before, points[: j + 1]), (after, points[j:]):
            assert part.points[j].tolist() == [oracles.nearest(oracles.value(c, dtype(s)), dtype) for c in rows.T]
    assert_same_bits(before.points[-1], curve(s))
    assert_same_bits(after.points[0], curve(s))


def test_split_keeps_exact_outer_ends():
    curve = kc.Curve([[Fraction(1, 3)], [1], [2**60 + 1]])
    before, after = curve.split(0.1)
    assert (before.points[0, 0], after.points[-1, 0]) == (Fraction(1, 3), 2**60 + 1)
    assert before.points[-1, 0] == after.points[0, 0] == curve(0.1)[0]


LINE = kc.Curve([[0, 0], [1, 1e300]])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: kc.Curve([1, 2]), ValueError, r"points must have the shape \(..., n \+ 1, dim\).*\(2,\)"),
        (lambda: kc.Curve(np.zeros((0, 2))), ValueError, "points has no"),
        (lambda: kc.Curve([[1, 2], [3]]), ValueError, "points is not a rectangular"),
        (lambda: kc.Curve([[math.nan]]), ValueError, "points must be finite"),
        (lambda: kc.Curve(1j), ValueError, r"if they are complex, got \(\).*bezier"),
        (lambda: kc.Curve(np.full((40, 2, 1), [[0], [math.inf]])), ValueError, r"finite.* at index \(0, 1, 0\)"),
        (lambda: kc.Curve(np.ones((3, 2, 1)))([0, 1]), ValueError, r"shape \(3,\) .* use curves\[..., None\]"),
        (lambda: LINE(0.5, K=0), ValueError, "K must be"),
        (lambda: LINE(0.5, nu=0.5), TypeError, "nu must be"),
        (lambda: LINE.split(Fraction(1, 3)), TypeError, "s holds .* round"),
        (lambda: LINE.split(1e300), OverflowError, "too large"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("weights", [None, [1, 2, 0.7, 1]])
def test_a_derivative_has_values_before_it_has_control_points(monkeypatch, rng, weights):
    curves, s = kc.Curve(rng.normal(size=(5, 4, 2)), weights), rng.random(5)
    eager = kc.Curve(curves.derivative().derivative().points, curves.derivative().derivative().weights)
    monkeypatch.delattr(api, "derivative_numbers")
    lazy = curves.derivative().derivative()
    assert (lazy.shape, lazy.degree, lazy.dim, len(lazy)) == (eager.shape, eager.degree, 2, 5)
    assert_same_bits(lazy(s, 1), eager(s, 1))
    assert_same_bits(lazy[1:, None](s), eager[1:, None](s))
    monkeypatch.undo()
    assert (pickle.loads(pickle.dumps(lazy)).points == eager.points).all()
    assert_same_bits(lazy.bounds(), eager.bounds())


@pytest.mark.parametrize("make", [list, np.array])
def test_a_small_curve_is_checked_and_copied_like_any_other(make):
    points = make([[0.0, 1.0], [-1.7e308, 1.7e308]])
    curve = kc.Curve(points)
    points[0][0] = 5
    assert curve.points.tolist() == [[0, 1], [-1.7e308, 1.7e308]]
    with pytest.raises(ValueError, match="WRITEABLE"):
        kc.Curve(make([[0.0, 1.0]])).points.setflags(write=True)
    for bad in np.nan, np.inf, -np.inf:
        with pytest.raises(ValueError, match="finite"):
            kc.Curve(make([[0.0, bad]]))
    assert kc.Curve(make([[2**53 + 1], [0]])).points[0, 0] == 2**53 + 1
