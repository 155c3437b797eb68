"""`nearest` picks, among the ends and the floats where the distance is stationary, the one that is exactly nearest."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kcasteljau as kc

from ..oracles import strategies
from ..oracles.curves import homogeneous, rational, real_roots
from ..oracles.polynomials import assert_same_bits, nearest


def oracle(points, weights, target):
    tops, bottom = homogeneous(points, weights)
    square = sum((top - rational(x) * bottom) ** 2 for top, x in zip(tops, target, strict=True))
    slope = square.derivative() * bottom - 2 * square * bottom.derivative()
    candidates = {0.0, 1.0, *(float(nearest(s)) for s, _ in (real_roots(slope) if slope else []) if 0 < s < 1)}
    return min(sorted(candidates), key=lambda s: square(rational(s)) / bottom(rational(s)) ** 2)


def assert_nearest(points, weights, targets):
    assert_same_bits(kc.Curve(points, weights).nearest(targets), [oracle(points, weights, each) for each in targets])


@pytest.mark.parametrize("is_rational", [False, True])
@pytest.mark.parametrize(("n", "dim"), [(0, 2), (1, 2), (2, 3), (3, 2), (6, 3)])
def test_floats(each_route, rng, n, dim, is_rational):
    weights = rng.uniform(0.5, 2, n + 1) if is_rational else None
    assert_nearest(rng.normal(size=(n + 1, dim)), weights, rng.normal(size=(20, dim)))


def test_ordinary_points_and_points_on_the_curve_end_in_balls(without, rng):
    without("nearest_in_bigfloats")
    points = rng.normal(size=(4, 2))
    assert_nearest(points, None, np.concatenate([rng.normal(size=(40, 2)), kc.Curve(points)(rng.random(40))]))


def test_a_grid_with_its_ties_and_right_angles_needs_no_exact_root(compiled_route):
    grid = np.mgrid[-4:9, -4:9].reshape(2, -1).T
    assert_nearest([[0, 0], [1, 2], [3, 2], [4, 0]], None, grid)
    assert_nearest([[0, 0], [3, 1]], [1, 2], grid)


@pytest.mark.parametrize("exponent", [-52, -70, -104, -110, -300])
def test_nearly_a_right_angle_and_nearly_a_tie(exponent):
    for nudge in 2.0**exponent, -(2.0**exponent):
        assert_nearest([[nudge, 0], [3, 1]], None, [[-1, 3], [1, -3]])
        assert_nearest([[-1, nudge], [0, 3], [1, 0]], None, [[0, -7], [0, 0.5]])


@settings(max_examples=60)
@given(strategies.curves(max_degree=2), st.lists(st.integers(-3, 3) | st.floats(-9, 9), min_size=2, max_size=2))
def test_any_numbers(curve, target):
    assert_nearest(*curve, [target])


def test_ties_go_to_the_smallest_parameter():
    assert kc.Curve([1, 1 + 1j, 1j], [1, 1, 2]).nearest(0j) == 0
    assert kc.Curve([[0], [4], [0]]).nearest([1.5]) == 0.25


def test_shapes_batches_and_threads(rng):
    curves, targets = kc.Curve(rng.normal(size=(300, 1, 4, 2))), rng.normal(size=(40, 2))
    found = curves.nearest(targets)
    assert found.shape == (300, 40)
    assert_same_bits(curves[7, 0].nearest(targets, workers=1), found[7])
    assert_same_bits(curves[:, 0].nearest(targets[3] @ [1, 1j]), found[:, 3])
    assert type(curves[0, 0].nearest([0, 1])) is np.float64
    assert curves[0, 0].nearest(np.empty((0, 2))).shape == (0,)


def test_targets_that_are_not_finite(each_route):
    found = kc.Curve([[0, 0], [1, 0]]).nearest([[math.nan, 0], [0, math.inf], [0.25, 1]])
    assert_same_bits(found, [math.nan, math.nan, 0.25])


def test_a_target_that_floats_do_not_hold():
    assert kc.Curve([[2**60], [2**60 + 256]]).nearest([2**60 + Fraction(256, 3)]) == 1 / 3


@pytest.mark.parametrize(
    ("point", "message"), [([1, 2, 3], r"shape \(..., 2\)"), (1, "shape"), (np.ones((2, 2)), "broadcast")]
)
def test_bad_input(point, message):
    with pytest.raises(ValueError, match=message):
        kc.Curve(np.ones((3, 2, 2))).nearest(point)
