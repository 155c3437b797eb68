"""`bounds` gives the tightest floats around each curve."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from numba import njit

import kcasteljau as kc
from kcasteljau._arithmetic.bigfloats import new_rows
from kcasteljau._curves.kernels.bounds import _touches
from kcasteljau._simd.grid import free
from kcasteljau._simd.views import view_of

from ..oracles import curves as curve_oracles
from ..oracles import strategies
from ..oracles.polynomials import assert_same_bits


def assert_bounds(points, weights=None):
    expected = [curve_oracles.bounds(each, None if weights is None else weights[k]) for k, each in enumerate(points)]
    assert_same_bits(kc.Curve(points, weights).bounds(), np.array(expected))


@pytest.mark.parametrize("is_rational", [False, True])
@pytest.mark.parametrize("n", [0, 1, 2, 3, 7])
def test_floats(each_route, rng, n, is_rational):
    assert_bounds(rng.normal(size=(19, n + 1, 2)), rng.uniform(0.2, 5, (19, n + 1)) if is_rational else None)


@pytest.mark.parametrize("n", [2, 3])
def test_small_integers_end_in_compiled_code(compiled_route, rng, n):
    assert_bounds(rng.integers(-6, 7, (700, n + 1, 2)))
    assert_bounds(rng.integers(-6, 7, (100, 3, 2)), rng.integers(1, 4, (100, 3)))


def test_symmetric_arches_end_in_compiled_code(compiled_route, rng):
    a, b = rng.normal(size=(2, 60, 1))
    assert_bounds(np.stack([0 * a, b, b, 0 * a], 1))
    assert_bounds(np.stack([a, b, a], 1))


def test_pieces_that_were_cut_at_their_turning_points_end_in_compiled_code(compiled_route, rng):
    """A control point may then overshoot its end by one float, and the curve by far less."""
    a, b = rng.uniform(1, 2, (2, 30, 1))
    for direction in -np.inf, np.inf:
        points = np.stack([a, np.nextafter(a, direction), a - b, a - 2 * b], 1)
        assert_bounds(np.concatenate([points, points[:, ::-1], -points]))


@settings(max_examples=80)
@given(strategies.curves(max_degree=4, dim=1))
def test_any_numbers(curve):
    assert_same_bits(kc.Curve(*curve).bounds(), curve_oracles.bounds(*curve))


@pytest.mark.parametrize("exponent", [-52, -70, -100, -106, -110, -200, -1000])
@pytest.mark.parametrize("side", [1, -1])
def test_an_extreme_value_beside_a_float(exponent, side):
    nudge = side * 2.0**exponent
    assert_bounds(
        [[[nudge], [3.0], [-3.0]], [[nudge], [-3.0], [3.0]], [[nudge], [2.0], [0.0]], [[-3.0], [3.0], [nudge]]]
    )


def test_a_turning_point_so_near_the_end_that_its_rounding_moves_the_value(rng):
    assert_bounds([[[-1.0], [peak], [0.0]] for peak in np.ldexp(rng.uniform(1, 2, 20), -34)])


def test_a_turning_point_that_rounds_to_an_end_where_the_curve_is_flat():
    assert_bounds([[[1.0], [-1e-20], [0.0], [0.0]]])
    assert _touches_zero(np.array([[[1.0, -1, 1]]]), 0.5)
    assert not _touches_zero(np.array([[[1.0, -1e-20, 0, 0]]]), 1.0)


@njit
def _touches_zero(item, x):
    exact = new_rows(9)
    is_proved = _touches(exact, view_of(item), 0, False, x, 0.0)
    free((exact,))
    return is_proved


def test_whole_extreme_values_far_from_the_origin(rng):
    """The error of the value's own ball is then all that counts."""
    assert_bounds(rng.integers(-6, 7, (400, 3, 1)) * 9 + 2**45 + 12345)
    p, q, level = rng.integers(1, 1000, (3, 200, 1))
    assert_bounds(np.stack([p * p, -p * q, q * q], 1) + level[:, None] * 3**26)


def test_a_loose_minimum_may_lie_below_an_end_that_its_centre_does_not():
    """Without the nudge it would touch 0 at s = 1/3."""
    assert_bounds(np.arange(1, 30)[:, None, None] * [[1], [-0.75], [-(2.0**-130)], [1], [0]])


def test_a_turning_point_whose_value_has_no_bound():
    assert_bounds([[[0.0], [1.0], [0.0]]], [[1, 2.0**905, 1]])


def test_a_batch_that_is_no_block_of_memory(rng):
    curves = kc.Curve(rng.normal(size=(300, 7, 4, 2)))
    assert_same_bits(curves[::2, :3].bounds(), curves.bounds()[::2, :3])
    assert curves[:0].bounds().shape == (0, 7, 2, 2)


def assert_tightest(corners, lowest, highest):
    low, high = corners
    assert low <= lowest < math.nextafter(low, math.inf)
    assert high >= highest > math.nextafter(high, -math.inf)


@pytest.mark.parametrize(
    ("column", "lowest", "highest"),
    [
        ([2.5], 2.5, 2.5),
        ([1, 1, 1, 1], 1, 1),
        ([0, 1, 2, 3], 0, 3),
        ([171, 171, 425, 425], 171, 425),
        ([1, -2, 4], 0, 4),  # the least value is a float, at s = 1/3
        ([2, -1, 5], 1, 5),
        ([0, 1, 0, 0], 0, Fraction(4, 9)),
        ([Fraction(1, 3), Fraction(2, 3)], Fraction(1, 3), Fraction(2, 3)),
        ([1 + Fraction(1, 10**40), -2, 4], Fraction(4, 9 * 10**40 + 1), 4),
        ([0, 5e-324, 0], 0, Fraction(5e-324) / 2),
        ([-1.7e308, 1.7e308, -1.7e308], -1.7e308, 0),
    ],
)
def test_bounds_of_degenerate_curves(column, lowest, highest):
    bounds = kc.Curve([[x] for x in column]).bounds()
    assert bounds.shape == (2, 1)
    assert_tightest(bounds[:, 0].tolist(), lowest, highest)


def test_bounds_beyond_the_floats():
    assert kc.Curve([[10**400], [10**401]]).bounds().tolist() == [[np.finfo(float).max], [math.inf]]
