"""Tangents and curvature are the exact ones rounded once, and limits where the derivative is zero."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline, PPoly

import kcasteljau as kc

from ..oracles import people
from ..oracles.measures import Path
from ..oracles.polynomials import NEW_CASES, assert_same_bits, full_points


def assert_frames(f, oracles, s):
    tangents, curvatures = zip(*(oracle.frame(x) for oracle, x in zip(oracles, s, strict=False)), strict=True)
    assert_same_bits(f.tangent(s), tangents)
    assert_same_bits(f.curvature(s), curvatures)


def assert_curve(points, weights, s):
    assert_frames(kc.Curve(points, weights), [Path.of_curve(points, weights)] * len(s), s)


def test_known_cases(each_route):
    (one,), (other,) = NEW_CASES["tangents"], NEW_CASES["curvatures"]
    assert kc.Curve(one["points"]).tangent(one["s"]).tolist() == one["tangent"]
    assert kc.Curve(other["points"]).curvature(other["s"]).tolist() == other["values"]


@pytest.mark.parametrize(("n", "dim"), [(0, 2), (1, 2), (2, 3), (3, 2), (3, 1), (7, 4)])
def test_each_route(each_route, rng, n, dim):
    for weights in None, rng.uniform(0.3, 3, n + 1):
        assert_curve(rng.normal(size=(n + 1, dim)), weights, [*full_points(rng, 20), 0, 0.5, 1, -0.1, 30.0])


def test_ordinary_points_end_in_balls(without, rng):
    without("frames_in_bigfloats", "exact_arms")
    for dim, weights in (2, None), (3, rng.uniform(0.3, 3, (50, 4))):
        points = rng.normal(size=(50, 4, dim))
        oracles = [Path.of_curve(each, None if weights is None else weights[k]) for k, each in enumerate(points)]
        assert_frames(kc.Curve(points, weights), oracles, full_points(rng, 50))


def test_a_straight_curve_ends_on_exact_arms(without, rng):
    without("frames_in_bigfloats")
    for points in np.outer([1, 2, 4, 7], [3, 5]), np.outer([1, 2, 4, 7], [0.3, 0.7]):
        assert_curve(points, None, full_points(rng, 100))


@pytest.mark.parametrize("kind", people.KINDS)
def test_peoples_data_ends_in_compiled_code(compiled_route, rng, kind):
    for n, dim in (2, 2), (3, 2), (3, 3):
        points, s = people.KINDS[kind](rng, (60, n + 1, dim)), people.parameters(rng, 60)
        assert_frames(kc.Curve(points), [*map(Path.of_curve, points)], s)
        assert_curve(points[0], rng.integers(1, 3, n + 1), s)


def test_limits(each_route):
    cusp = kc.Curve([[0, 0], [3, 3], [0, 3], [3, 0]])
    assert_same_bits([*cusp.tangent(0.5), cusp.curvature(0.5)], [0, -1, math.inf])
    parabola = [[0, 0], [0, 0], [1, 0], [3, 0], [6, 6]]  # (6 s^2, 6 s^4)
    assert_same_bits([kc.Curve(parabola).curvature(0), kc.Curve(parabola[::-1]).curvature(1)], [1 / 3, -1 / 3])
    assert kc.Curve(parabola[::-1]).tangent(1).tolist() == [-1, 0]
    assert np.isnan(cusp.tangent([math.nan, math.inf])).all()


def test_a_pole():
    assert np.isnan(kc.Curve([0, 1j], [2, 1]).tangent(2)).all()
    assert np.isnan(kc.Curve([0, 1j], [2, 1]).curvature(2))


@given(st.lists(st.tuples(*[st.integers(-1, 1)] * 2), min_size=1, max_size=6), st.booleans())
def test_any_small_curve(points, is_rational):
    assert_curve(points, [1 + j % 2 for j in range(len(points))] if is_rational else None, [0, 0.25, 0.5, 1])


def test_exact_numbers_and_high_degrees(rng):
    assert_curve([[Fraction(1, 3), 0], [1, Fraction(7, 5)], [2, 10**400]], [1, Fraction(2, 3), 1], [0, 0.3, 1])
    for n in 30, 60:
        assert_curve(rng.normal(size=(n + 1, 2)), None, [0, 0.3, 0.5])


@pytest.mark.parametrize("k", [1, 2, 3])
def test_splines(each_route, rng, k):
    knots = np.pad(np.cumsum(rng.integers(1, 3, 9)) / 10, k, "edge")
    points, x = rng.integers(0, 2, (8 + k, 2)) / 10, np.append(knots, 2 * full_points(rng, 20))
    for weights in None, rng.integers(1, 3, 8 + k):
        assert_frames(kc.Spline(knots, points, k, weights), [Path.of_spline(knots, points, k, weights)] * len(x), x)


def test_a_spline_follows_its_extension(each_route):
    def spline(extrapolate):
        return kc.Spline([0, 0, 1, 3, 3], [0, 3 + 4j, 3], 1, extrapolate=extrapolate)

    assert spline("periodic").tangent([-0.5, 3, 7]).tolist() == [[0, -1], [0.6, 0.8], [0, -1]]
    for extrapolate in False, "zero", "constant":
        assert_same_bits(spline(extrapolate).curvature([-1, 3, 4]), [math.nan, 0, math.nan])
    assert_same_bits(spline("zero").antiderivative().tangent([3, 4]), [[1, 0], [math.nan] * 2])


def test_the_tangent_is_along_the_objects_own_derivative(each_route, rng):
    x = np.linspace(0, 3, 7)
    for obj in CubicSpline(range(4), rng.normal(size=(2, 4)), axis=1), PPoly(rng.normal(size=(4, 3, 2)), [3, 2, 1, 0]):
        spline, axis = kc.Spline.from_scipy(obj), 1 - obj.axis
        for nu in 0, 1:
            first, second = obj(x, nu + 1), obj(x, nu + 2)
            speed = np.linalg.norm(first, axis=axis)
            assert spline.derivative(nu).tangent(x) == pytest.approx(first / np.expand_dims(speed, axis))
            turn = np.linalg.det(np.moveaxis([first, second], 2 - axis, 0))
            assert spline.derivative(nu).curvature(x) == pytest.approx(turn / speed**3)


def test_labels():
    found = kc.Curve(pd.DataFrame({"x": [0, 3], "y": [0, 4]})).tangent(pd.Series([0.5], ["p"]))
    assert found.to_dict() == {"x": {"p": 0.6}, "y": {"p": 0.8}}


def test_periods_that_two_words_do_not_hold():
    for second in [1, 0], [0, 0]:
        spline = kc.Spline([0.1, 0.1, 0.4, 0.7, 1.3, 1.3], [[0, 0], second, [0, 1], [0, 0]], 1, extrapolate="periodic")
        assert spline.tangent([1e-20, 1e-40, 1e17]).tolist() == [[0, -1]] * 3


def test_beside_a_cusp(compiled_route):
    """It is ((3s - 1)^2, (3s - 1)^3), whose arms are exact."""
    s = 1 / 3 + np.outer(2.0 ** -np.arange(20, 55, 2), [-1, 1.37, 5]).ravel()
    assert_curve([[1, -1], [-1, 2], [0, -4], [4, 8]], None, s)
