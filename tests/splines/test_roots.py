"""No root of a spline is missed, doubled or invented."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import PPoly

import kcasteljau as kc
from kcasteljau._splines import roots as crossings

from ..oracles import splines as spline_oracles
from ..oracles import strategies
from ..oracles.polynomials import MORE_CASES, assert_same_bits


def pairs(spline, y=0):
    return list(zip(*(array.tolist() for array in spline.roots(y)), strict=True))


@pytest.mark.parametrize(
    "case", [case for case in MORE_CASES["splines"] if "roots" in case], ids=lambda case: case["what"]
)
def test_known_cases(case):
    assert kc.Spline(case["knots"], case["coeffs"], case["degree"]).roots().values.tolist() == case["roots"]


@pytest.mark.parametrize("route", ["compiled", "exact"])
@pytest.mark.parametrize("is_rational", [False, True])
@pytest.mark.parametrize("k", [0, 1, 3, 6])
def test_each_route_alone(request, monkeypatch, rng, k, is_rational, route):
    if route == "compiled":
        request.getfixturevalue("compiled_route")
    else:
        request.getfixturevalue("exact_route")
    knots = np.sort(np.repeat(rng.uniform(-1, 1, 14 + 2 * k), [1] * (k + 5) + [k + 1] + [1] * (k + 8)))
    count = knots.size - k - 1
    arguments = knots, rng.normal(size=count), k, rng.uniform(0.5, 2, count) if is_rational else None
    for y in 0, 0.4:
        assert pairs(kc.Spline(*arguments), y) == spline_oracles.b_spline(*arguments).roots(y) != []


@settings(max_examples=80)
@given(strategies.splines(max_degree=3), st.integers(-2, 2))
def test_any_numbers(spline, y):
    for level in y, spline[1][0]:
        assert pairs(kc.Spline(*spline), level) == spline_oracles.b_spline(*spline).roots(level)


def test_roots_on_breaks_jumps_and_level_pieces():
    assert pairs(kc.Spline([0, 0, 1, 2, 2], [-1, 0, 1], 1)) == [(1, 1)]
    assert pairs(kc.Spline([0, 0, 0, 1, 1, 2, 2, 2], [1, 1, 0, 0, 1], 2)) == [(1, 2)]
    assert pairs(kc.Spline([0, 0, 1, 2, 3, 3], [1, 0, 0, 1], 1)) == [(1, -1), (2, 1)]
    assert pairs(kc.Spline([0, 1, 2, 3], [-1, 1, 2], 0)) == [(1, 0)]
    assert pairs(kc.Spline([0, 0, 1, 1, 2, 2], [-1, -(2.0**-200), 1, 2], 1)) == [(1, 0)]
    # It only approaches 0 before the jump.
    assert pairs(kc.Spline([0, 0, 1, 1, 2, 2], [-1, 0, 1, 0], 1)) == [(2, 1)]


def test_roots_at_zero_beside_it_and_at_a_tie():
    line = kc.Spline([-1, -1, 2, 2], [-1, 2], 1)
    for y in 0, 5e-324, -1e-300, Fraction(1, 3), -Fraction(1, 10**400), 1 + Fraction(1, 2**53), 1 + Fraction(3, 2**53):
        assert_same_bits(line.roots(y).values, [float(y)])


def test_many_targets_are_padded_to_the_longest_list(monkeypatch, rng):
    monkeypatch.setattr(crossings, "_PAIR_NUMBERS", 200)
    spline, y = kc.Spline(np.arange(24), rng.normal(size=20), 3), rng.normal(size=(5, 8))
    y[2, 3] = math.nan
    values, counts = spline.roots(y)
    assert values.shape[:2] == (5, 8)
    assert not np.isnan(values[..., -1]).all()
    for index in np.ndindex(5, 8):
        expected = pairs(spline, y[index]) if index != (2, 3) else [(math.nan, -1)]
        expected += [(math.nan, 0)] * (values.shape[2] - len(expected))
        assert_same_bits(values[index], [x for x, _ in expected])
        assert counts[index].tolist() == [count for _, count in expected]
    assert spline.roots([99]).multiplicities.tolist() == [[0]]


def test_a_periodic_spline_does_not_end_in_a_last_piece_of_no_width():
    assert pairs(kc.Spline.from_scipy(PPoly([[1.0, 0], [1, 0]], [0, 1, 1], extrapolate="periodic"))) == []
