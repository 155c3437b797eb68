"""Solving an interpolant for one of its data lists that datum's x exactly once."""

import pickle
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from scipy.interpolate import Akima1DInterpolator, BPoly, CubicHermiteSpline, CubicSpline, PchipInterpolator, PPoly

import kcasteljau as kc

from ..oracles import splines as spline_oracles
from ..oracles.polynomials import NEW_CASES

fs = kc.Spline.from_scipy
KINDS = CubicSpline, partial(CubicSpline, bc_type="clamped"), PchipInterpolator, Akima1DInterpolator


def pairs(spline, y=0):
    return list(zip(*spline.roots(y), strict=True))


def test_a_wave_through_zero():
    case = NEW_CASES["spline_roots"][2]
    spline = fs(CubicSpline(case["x"], case["y"]))
    assert pairs(spline) == pairs(pickle.loads(pickle.dumps(spline))) == [(x, 1) for x in case["values"]]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("offset", "scale"), [(0, 1), (1e9, 1), (0, 1e-310), (0, 1e200)])
def test_each_datum_is_listed_once(rng, kind, offset, scale):
    for _ in range(8):
        x, data = offset + np.cumsum(rng.uniform(0.01, 3, 9)), offset + scale * rng.normal(size=9)
        with np.errstate(all="ignore"):
            found = fs(kind(x, data)).roots(data).values
        assert (found == x[:, None]).sum(axis=1).tolist() == [1] * 9


@pytest.mark.parametrize("kind", KINDS)
def test_the_other_roots_are_those_of_the_exact_cubics(rng, kind):
    for _ in range(10):
        x, data = np.cumsum(rng.integers(1, 30, 12)) / 10, np.append(rng.integers(0, 3, 11), 7) / 10
        obj = kind(x, data)
        for y in 0, 0.1, 0.2:
            assert pairs(fs(obj), y) == spline_oracles.hermite_roots(obj, data, None, y)


def test_a_root_that_rounds_to_a_datum_counts_with_it():
    """A slope that should be zero is often rounding noise."""
    for slope in 1e-17, -1e-17:
        assert pairs(fs(CubicHermiteSpline([1, 2, 3], [1, 0, 1], [-1, slope, 1]))) == [(2, 2)]
    assert pairs(fs(CubicHermiteSpline([1e9, 1e9 + 1], [1, 0], [-1, 1e-9]))) == [(1e9 + 1, 2)]


def test_the_last_piece_ends_flat_only_if_it_was_meant_to():
    for slope, count in (0, 2), (1e-13, 1):
        assert pairs(fs(CubicHermiteSpline([0, 0.3], [0.7, 0.1], [-0.3, -slope])), 0.1) == [(0.3, count)]


def test_a_value_that_rounding_does_not_explain_is_not_the_last_datum():
    spline = fs(CubicHermiteSpline([0, 0.3], [0.7, 0.1], [-2.1, -1.7]))
    assert (pairs(spline, 0.1), pairs(spline, 0.1 - 1e-14)) == ([(0.3, 1)], [])
    assert pairs(fs(CubicHermiteSpline([0, 1], [1e6 + 1, 1e6], [-1, -1])), np.nextafter(1e6, 0)) == []


def test_a_piece_that_was_changed_is_not_joined():
    obj = CubicHermiteSpline([0, 1, 2], [1, 0, 1], [-1, -1, 1])
    obj.c[3, 0] = 0.5
    assert pairs(fs(obj))[0] == (0.5, 1)


@pytest.mark.parametrize("steepness", [0, 1e6])
def test_an_extremum_on_a_datum_is_listed_once_by_the_derivative(each_route, rng, steepness):
    x = np.cumsum(rng.uniform(0.1, 1, 40))
    obj = PchipInterpolator(x, rng.normal(size=40) + steepness * x).derivative()
    found = fs(obj).roots(obj.c[2]).values
    assert (np.abs(found - x[:-1, None]) < 1e-7).sum(axis=1).tolist() == [1] * 39


def test_a_plain_ppoly_keeps_the_roots_of_its_stored_pieces():
    case = NEW_CASES["spline_roots"][2]
    obj = PPoly(CubicSpline(case["x"], case["y"]).c, case["x"])
    assert pairs(fs(obj)) == spline_oracles.of_scipy(obj).roots(0) != [(x, 1) for x in case["values"]]


def test_the_manuals_recipe_passes_through_every_datum(rng):
    x, data = np.cumsum(rng.uniform(0.1, 1, 9)), np.append(rng.random(8), 0)
    recipe = BPoly.from_derivatives(x, np.column_stack([data, PchipInterpolator(x, data)(x, 1)]))
    assert fs(recipe)(x).tolist() == data.tolist()


def test_a_periodic_spline_has_its_first_value_at_its_last_break():
    saw = kc.Spline([0, 0, 1, 1], [0, 1], 1, extrapolate="periodic")
    hat = kc.Spline([0, 0, 1, 2, 2], [0, 1, 0], 1, extrapolate="periodic")
    assert (pairs(saw, 1), pairs(saw, Fraction(1, 2)), pairs(hat)) == ([], [(0.5, 1)], [(0, 1), (2, 1)])
    assert saw.roots([1, 0]).multiplicities.tolist() == [[0], [1]]
