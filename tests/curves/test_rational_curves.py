"""With weights, the quotient is rounded once."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcasteljau as kc
from kcasteljau._curves.evaluate import _factors
from kcasteljau._curves.kernels.evaluate import rational_kernel
from kcasteljau._runtime.stopping import NEVER

from ..oracles import strategies
from ..oracles.curves import points_at
from ..oracles.polynomials import assert_same_bits, full_points

ARC = [[1, 0], [1, 1], [0, 1]], [1, 0.5**0.5, 1]


def assert_points(points, weights, s, nu=0, dtype=np.float64):
    """At a few points, at many, and in a batch: the three take different stages."""
    curve, s = kc.Curve(points, weights), np.array(s, dtype)
    expected = points_at(points, weights, s, nu, dtype)
    assert_same_bits(curve(s, nu), expected)
    assert_same_bits(curve(np.tile(s, copies := 400 // s.size + 1), nu), np.tile(expected, (copies, 1)))
    assert_same_bits(kc.Curve([points] * s.size, weights)(s, nu), expected)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize(
    ("n", "nu"), [(0, 0), (0, 1), (1, 0), (1, 4), (3, 0), (3, 1), (3, 2), (3, 5), (30, 0), (30, 1)]
)
def test_ordinary_points_end_in_balls(without, rng, n, nu, dtype):
    without("values_in_bigfloats")
    points, weights = rng.normal(size=(n + 1, 3)).astype(dtype), rng.uniform(0.5, 2, n + 1).astype(dtype)
    points[:, 2] = 0.3 if nu else 0
    assert_points(points, weights, [*full_points(rng, 20), 0, 1, -0.01, 1.02], nu, dtype)


@given(
    strategies.curves(),
    st.lists(strategies.parameters | strategies.any_float, min_size=1, max_size=3),
    st.integers(0, 2),
)
def test_any_numbers(curve, s, nu):
    points, weights = curve
    weights = weights or [2] * len(points)
    assert_same_bits(kc.Curve(points, weights)(s, nu), points_at(points, weights, s, nu))
    assert_same_bits(kc.Curve(points, weights)(np.full(250, 0.3125))[-1:], points_at(points, weights, [0.3125]))


@given(strategies.curves(), st.lists(strategies.parameters, min_size=1, max_size=3), st.integers(0, 7))
def test_the_exact_route_alone(exact_route, curve, s, nu):
    points, weights = curve[0], curve[1] or [2] * len(curve[0])
    assert_same_bits(kc.Curve(points, weights)(s, nu), points_at(points, weights, s, nu))


@pytest.mark.parametrize("nu", [0, 1, 2])
@pytest.mark.parametrize(
    ("points", "weights"),
    [
        ARC,
        ([[1, 0], [1, 1], [0, 1]], [1, 1, 2]),
        ([[-0.7, 0.1], [-0.7, 1.5], [0.7, 1.5], [0.7, 0.1]], [1, 1 / 3, 1 / 3, 1]),
        ([[0.1, 1], [0.7, 1 + 2**-52]], [0.3, 0.3]),
    ],
)
def test_zeros_and_ties_on_a_grid_end_in_compiled_code(compiled_route, points, weights, nu):
    assert_points(points, weights, np.linspace(0, 1, 65), nu)


def test_ties_on_a_straight_line_end_in_compiled_code(compiled_route, rng):
    s = full_points(rng, 300)
    assert_same_bits(kc.Curve([[0], [1], [2], [3]], [5, 5, 5, 5])(s)[:, 0], 3 * s)


def test_where_one_less_s_is_no_float(rng):
    s, out = np.append(2.0**52, 2.0**53 + 2 * rng.integers(1, 2**51, 30)), np.empty((31, 1))
    assert_points([[1.0], [2.3]], [1, 2], s, 1)
    rational_kernel.call(np.array([[[1, 2.3]], [[1, 2]]]), _factors(1, 1), np.ones((1, 2)), 0, s, out, NEVER)
    assert np.isnan(out[:, 0]).tolist() == [False] + [True] * 30


def test_a_pole_and_points_that_are_not_finite_give_nan():
    curve = kc.Curve([[1], [2]], [2, 1])
    for nu in 0, 1:
        assert np.isnan(curve([2, math.nan, math.inf], nu)).all()
        assert np.isnan(kc.Curve([[3]], [2])([math.nan, -math.inf], nu)).all()
    assert_points([[1], [2]], [2, 1], [math.nextafter(2, 3), math.nextafter(2, 0), 2.0**53 + 2, -1e300])


def test_exact_numbers_and_high_degrees(rng):
    assert_points([[Fraction(1, 3)], [2**70 + 1], [0]], [Fraction(1, 7), 1, 3], [0, 0.3, 1], 1)
    points, weights = rng.normal(size=(1101, 1)), rng.integers(1, 9, 1101)
    assert_same_bits(kc.Curve(points, weights)([0.375]), points_at(points, weights, [0.375]))


@pytest.mark.parametrize("nu", [0, 1, 3])
def test_the_derivative_is_exact(rng, nu):
    curve, s = kc.Curve(rng.normal(size=(2, 1, 3, 2)), rng.uniform(1, 2, 3)), full_points(rng, 9)
    assert curve.derivative(nu).degree == 2 * (nu + 1)
    assert_same_bits(curve.derivative(nu)(s), curve(s, nu))
    assert kc.Curve([[3]], [2]).derivative()(0.5) == 0


def test_weights_and_types():
    assert kc.Curve(ARC[0]).weights is None
    assert kc.Curve(*ARC).weights.tolist() == ARC[1]
    assert kc.Curve(*map(np.float32, ARC))(0.5).dtype == np.float32
    assert kc.Curve(np.float32(ARC[0]), ARC[1])(0.5).dtype == np.float64
    mixed = kc.Curve(ARC[0], [1, Fraction(1, 3), 1])
    assert (mixed.points.dtype, mixed.weights[1]) == (np.float64, Fraction(1, 3))
    assert kc.Curve(ARC[0], np.ones((5, 3))).points.shape == (5, 3, 2)
    for array in mixed.points, mixed.weights, kc.Curve(*ARC).weights:
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 0, 1], "weights must be positive and finite, got 0 at index 1"),
        ([[1, 1, 1], [1, 1, -2.5]], r"got -2.5 at index \(1, 2\)"),
        ([1, math.nan, 1], "got nan at index 1"),
        ([Fraction(1, 3), 1, math.inf], "got inf at index 2"),
        ([1, 1], r"weights must have the shape .* to fit \(3,\), got \(2,\).*bezier"),
        ([[1], [1], [1]], "weights must have the shape"),
        (1, "weights must have the shape"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(ValueError, match=message):
        kc.Curve(ARC[0], weights)


def test_what_a_rational_curve_cannot_do():
    with pytest.raises(ValueError, match="K cannot be used with weights"):
        kc.Curve(*ARC)(0.5, K=2)
    with pytest.raises(ValueError, match="nu must be from 0 to 10000"):
        kc.Curve(*ARC)(0.5, 10**30)
    with pytest.raises(ValueError, match="the derivative has degree 12002"):
        kc.Curve(*ARC).derivative(6000)
