"""`Spline.curves` has the exact control points, rounded once."""

from fractions import Fraction
from itertools import pairwise
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.interpolate import CubicSpline, PPoly

import kcasteljau as kc

from ..oracles import splines as spline_oracles
from ..oracles import strategies
from ..oracles.curves import S, as_fraction, rational
from ..oracles.polynomials import assert_same_bits, nearest


def bernstein(p, a, b, n):
    powers = [as_fraction(each) for each in p(rational(a) + rational(b - a) * S).coeffs()]
    return [sum(c * Fraction(comb(j, r), comb(n, r)) for r, c in enumerate(powers)) for j in range(n + 1)]


def assert_curves(spline, oracle, k, dtype=np.float64):
    ends = [(index, a, b) for index, (a, b) in enumerate(pairwise(oracle.breaks)) if a != b]
    tops, weights = (
        np.array([bernstein(oracle.piece(i)[side], a, b, k) for i, a, b in ends], object) for side in (0, 1)
    )
    found, rounded = spline.curves(), np.vectorize(lambda x: nearest(Fraction(x), dtype), [dtype])
    assert_same_bits(found.points[..., 0], rounded(tops / weights))
    if found.weights is not None:
        assert_same_bits(found.weights, rounded(weights))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("k", [0, 1, 3, 7])
def test_floats(each_route, rng, k, dtype):
    knots, coeffs = np.sort(rng.normal(size=2 * k + 12)), rng.normal(size=k + 11).astype(dtype)
    for weights in None, rng.uniform(0.5, 2, k + 11).astype(dtype):
        assert_curves(
            kc.Spline(knots, coeffs, k, weights), spline_oracles.b_spline(knots, coeffs, k, weights), k, dtype
        )


@pytest.mark.parametrize("step", [1, 0.25, 3, 64])
def test_a_granularity_settles_the_ties_on_even_knots(without, rng, step):
    without("curves_in_bigfloats")
    for k in 2, 3:
        knots, coeffs = np.arange(60.0 + k + 1) * step, rng.uniform(1, 2, 60) * rng.choice([-1, 1], 60)
        assert_curves(kc.Spline(knots, coeffs, k), spline_oracles.b_spline(knots, coeffs, k), k)
    obj = PPoly(rng.uniform(1, 2, (4, 40)), knots[:41])
    assert_curves(kc.Spline.from_scipy(obj), spline_oracles.of_scipy(obj), 3)


def test_a_granularity_is_not_claimed_for_a_near_tie(compiled_route, rng):
    for bits in 30, 45, 50, 52:
        knots, coeffs = np.arange(12.0), 1 + rng.integers(0, 9, 9) * 2.0**-52
        knots[1] += 2.0**-bits
        knots[0::2] += 2.0 ** (3 - bits)
        assert_curves(kc.Spline(knots, coeffs, 2), spline_oracles.b_spline(knots, coeffs, 2), 2)
    obj = PPoly([[2.0**-53, 2.0**-106], [2.0**-53, 2.0**-53], [1, 1]], [-1, 0, 1])
    assert_curves(kc.Spline.from_scipy(obj), spline_oracles.of_scipy(obj), 2)


def test_descending_breaks(each_route):
    obj = PPoly(CubicSpline(np.arange(6), [0, 1, 0, -1, 0, 1]).c, np.arange(6.0)[::-1])
    assert_curves(kc.Spline.from_scipy(obj), spline_oracles.of_scipy(obj), 3)


@settings(max_examples=60)
@given(strategies.splines(max_degree=3))
def test_any_numbers(spline):
    assert_curves(kc.Spline(*spline), spline_oracles.b_spline(*spline), spline[2])
