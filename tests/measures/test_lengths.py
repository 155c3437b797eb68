"""Lengths, and the parameters at them, are the exact ones rounded once."""

import math
import pickle
from fractions import Fraction

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline, PPoly

import kcasteljau as kc

from ..oracles import people
from ..oracles.measures import Path
from ..oracles.polynomials import NEW_CASES, assert_same_bits, full_points

ARCH = np.array([[0, 0], [1, 2], [2, 2], [4, 0.0]])


def assert_lengths(f, oracle, a, b):
    whole = oracle.length(oracle.breaks[0], oracle.breaks[-1])
    assert f.length() == whole
    assert_same_bits(lengths := f.length(a, b), [oracle.length(*pair) for pair in zip(a, b, strict=True)])
    d = lengths[(lengths > 0) & (lengths < whole)]
    for s, each in zip(f.parameter_at_length(d).tolist(), d, strict=True):
        assert oracle.is_parameter(s, each), (s, each)


def assert_curve(points, weights, a, b):
    assert_lengths(kc.Curve(points, weights), Path.of_curve(points, weights), a, b)


@pytest.mark.parametrize("case", NEW_CASES["lengths"], ids=lambda case: case["what"])
def test_known_cases(each_route, case):
    assert kc.Curve(case["points"], case.get("weights")).length() == case["length"]
    assert_curve(case["points"], case.get("weights"), [0, 0.1], [0.3, 0.9])


@pytest.mark.parametrize(("n", "dim"), [(1, 2), (2, 3), (3, 2), (3, 1), (6, 4)])
@pytest.mark.parametrize("is_rational", [False, True])
def test_each_route(each_route, rng, n, dim, is_rational):
    weights = rng.uniform(0.3, 3, n + 1) if is_rational else None
    a = full_points(rng, 3)
    assert_curve(rng.normal(size=(n + 1, dim)), weights, [*a, 0, 1], [*a[:1] * (1 + 1e-7), 0.6, 1, 1e-30, 0.5])


def test_ordinary_curves_end_in_balls(without, rng):
    without("polygons_kernel")
    points = rng.normal(size=(3000, 4, 2))
    lengths = kc.Curve(points).length()
    assert_same_bits(lengths, kc.Curve(points[:, ::-1]).length())
    assert_same_bits(lengths[:10], [Path.of_curve(each).length(0, 1) for each in points[:10]])
    s = kc.Curve(points).parameter_at_length(0.3 * lengths)
    assert_same_bits(
        s[:300],
        [kc.Curve(each).parameter_at_length([d] * 4)[0] for each, d in zip(points[:300], 0.3 * lengths, strict=False)],
    )


@pytest.mark.parametrize("n", [20, 10])
def test_the_limit_of_degree(compiled_route, rng, n):
    curves = kc.Curve(rng.normal(size=(300, n + 1, 2)), rng.uniform(0.2, 5, (300, n + 1)) if n == 10 else None)
    assert (curves.parameter_at_length(curves.length() / 2) > 0).all()
    assert_curve(curves[0].points, curves[0].weights, [0.2], [0.3])


@pytest.mark.parametrize("kind", [kind for kind in people.KINDS if kind != "tiny"])
def test_peoples_data_ends_in_compiled_code(compiled_route, rng, kind):
    for n in 1, 2, 3:
        points = people.KINDS[kind](rng, (300, n + 1, 2))
        curves, a, b = kc.Curve(points), people.parameters(rng, 300), people.parameters(rng, 300)
        wholes, parts = curves.length(), curves.length(a, b)
        s = curves.parameter_at_length(0.37 * wholes)
        for k in range(5):
            oracle = Path.of_curve(points[k])
            assert (wholes[k], parts[k]) == (oracle.length(0, 1), oracle.length(a[k], b[k]))
            assert oracle.is_parameter(s[k], 0.37 * wholes[k]) if wholes[k] else s[k] == 0


def test_ties_and_near_ties_of_straight_curves(each_route, rng):
    ends = 2.0**-53, 1 + 2.0**-52
    for y, expected in (0, 1), (1e-31, 1), (1e-29, 1 + 2.0**-52), (1e-16, 1 + 2.0**-52):
        assert kc.Curve([[ends[0], 0], [ends[1], y]]).length() == expected
        assert kc.Curve([[ends[0], 0], [ends[0], 0], [0.5, y], [ends[1], 0]]).length() == expected
    assert_curve([[0, 0], [3, 4]], None, np.zeros(12), full_points(rng, 12))
    assert_curve([[0.1, 1], [0.7, 1], [0.7, 1], [0.1, 1]], None, [0, 0.25], [0.5, 1])


def test_ties_among_the_parameters_of_a_polyline(each_route, rng):
    knots, points = [8, 8, 9, 10, 11, 11], [[0, 0], [1, 0], [1, 1], [3, 1]]
    d = np.append(np.round(4 * full_points(rng, 24) * 2**50) / 2**50, [1, 2])
    assert_same_bits(kc.Spline(knots, points, 1).parameter_at_length(d), np.where(d < 2, 8 + d, 9 + d / 2))


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("offset", [0, -2, 1.7e9])
def test_splines(each_route, rng, k, offset):
    knots = np.pad(offset + np.append(0, np.cumsum(rng.uniform(0.5, 1.5, 4))), k, "edge")
    points, x = rng.normal(size=(4 + k, 2)), offset + 2 * full_points(rng, 4)
    for weights in None, rng.uniform(0.5, 2, 4 + k):
        spline, oracle = kc.Spline(knots, points, k, weights), Path.of_spline(knots, points, k, weights)
        assert_lengths(spline, oracle, [*x[:2], knots[0], knots[k + 1]], [*x[2:], knots[k + 2], knots[-1]])


def test_jumps_add_nothing_and_a_pause_gives_its_start():
    spline = kc.Spline([0, 0, 1, 2, 2, 3, 3], [[0, 0], [3, 4], [3, 4], [9, 9], [9, 11]], 1)
    assert spline.length([0, 1, 1.5], [3, 2, 2.5]).tolist() == [7, 0, 1]
    assert spline.parameter_at_length([0, 2.5, 5, 6, 7]).tolist() == [0, 0.5, 1, 2.5, 3]


def test_the_ends(each_route):
    arch = kc.Curve(ARCH)
    whole = arch.length()
    found = arch.parameter_at_length([0, whole, -1e-300, math.nextafter(whole, 9), math.nan, math.inf])
    assert_same_bits(found, [0, 1, *[math.nan] * 4])
    assert_same_bits(arch.length([0.3, -0.1, 0, math.nan, 1], [0.3, 0.5, 1.1, 0, 0]), [0, *[math.nan] * 3, whole])
    assert (arch.length(0.25), arch.length(b=0.25)) == (arch.length(0.25, 1), arch.length(0, 0.25))
    for point in kc.Curve([[1, 2]]), kc.Curve([[0.1, 2]] * 3, [1, 3, 2]):
        assert_same_bits([point.length(), *point.parameter_at_length([0, 1])], [0, 0, math.nan])


def test_exact_numbers_and_derivatives(each_route):
    assert_curve([[Fraction(1, 3), 0], [1, Fraction(7, 5)], [2, 0]], [1, Fraction(2, 3), 1], [0], [0.4])
    assert kc.Curve(ARCH / 10).derivative().length() == Path.of_curve(kc.Curve(ARCH / 10).derivative().points).length(
        0, 1
    )
    spline = kc.Spline([0] * 4 + [1] * 4, ARCH, 3)
    assert spline.derivative().length() == kc.Curve(ARCH).derivative().length()
    assert spline.derivative().antiderivative().length(0.1, 0.7) == kc.Curve(ARCH).length(0.1, 0.7)


def test_knots_that_floats_do_not_hold():
    spline = kc.Spline([Fraction(1, 10)] * 2 + [Fraction(1, 3)] * 2, [0, 3 + 4j], 1)
    assert spline.length() == 5
    assert spline.parameter_at_length([0, 2.5, 5]).tolist() == [0.1, 13 / 60, 1 / 3]


@pytest.mark.parametrize("power", [-1040, -600, 600, 1020])
def test_extreme_sizes(power):
    points = ARCH * 2.0**power
    assert_curve(points, None, [0], [0.5])


def test_descending_breaks(each_route):
    spline = kc.Spline.from_scipy(PPoly(np.array([[[3, 4], [0, 1]], [[0, 0], [0, 0.0]]]), [2, 1, -1]))
    assert spline.length([2, 0], 1.5).tolist() == [2.5, 3.5]
    assert spline.parameter_at_length([0, 2.5, 5.5, 7]).tolist() == [2, 1.5, 0.5, -1]


@settings(max_examples=25)
@given(st.lists(st.tuples(*[st.integers(-3, 3)] * 2), min_size=2, max_size=5), st.floats(0.001, 1), st.booleans())
def test_any_small_curve(points, b, is_rational):
    assert_curve(points, [1 + j % 2 for j in range(len(points))] if is_rational else None, [0], [b])


def test_batches_threads_and_other_libraries(rng):
    curves, b = kc.Curve(rng.normal(size=(3, 4, 2)).astype(np.float32)), full_points(rng, 3000)
    expected = np.array([curve.length(0, b, workers=1) for curve in curves])
    assert_same_bits(curves[:, None].length(0, b), expected)
    assert_same_bits(pickle.loads(pickle.dumps(curves[:, None].length(0, da.from_array(b, 999)))).compute(), expected)
    named = kc.Curve(xr.DataArray(curves.points, dims=("line", "j", "xy")))
    assert_same_bits(named.length(0, xr.DataArray(b[:3], dims="t")).transpose("line", "t").values, expected[:, :3])
    assert curves[0].length(0, pd.Series(b[:2], ["p", "q"])).to_dict() == {"p": expected[0, 0], "q": expected[0, 1]}
    assert curves[0].length(np.float32([0]), np.float32(1)).dtype == np.float64
    assert curves[:0].length().shape == (0,)
    with pytest.raises(ValueError, match=r"d of shape \(2,\) and the batch of shape \(3,\) do not broadcast"):
        curves.parameter_at_length([0, 1])


def test_bad_input():
    with pytest.raises(ValueError, match="length needs a degree of at most 20, but it is 21"):
        kc.Curve(np.zeros((22, 2))).length()
    with pytest.raises(ValueError, match="at most 10 with weights, but it is 11"):
        kc.Curve(np.zeros((12, 2)), np.ones(12)).parameter_at_length(0)
    for name in "length", "parameter_at_length", "tangent", "curvature":
        with pytest.raises(ValueError, match=f"{name} needs a spline whose values are points"):
            getattr(kc.Spline.from_scipy(CubicSpline([0, 1], [0, 1])), name)(0.5)
    with pytest.raises(ValueError, match="piece 0 has NaN"):
        kc.Spline([0, 0, 1, 1], [[0, math.nan], [1, 1]], 1).length()


def test_a_length_that_ends_just_beyond_a_corner(rng):
    """The speed there changes by a large factor."""
    for slow in 1e-3, 1e-9:
        knots = [0, 0, 1, 2, 3, 3]
        for ordered in (
            [[0, 0], [1, 2.0**-40], [1 + slow, 2.0**-40], [9, 9]],
            [[2.0**-60, 0], [1, 0], [1, slow], [9, 9]],
            [[0, 0], [1 - 2.0**-53, 2.0**-26 - 2.0**-36], [1 - 2.0**-53, slow], [9, 9]],
        ):
            spline, oracle = kc.Spline(knots, ordered, 1), Path.of_spline(knots, ordered, 1)
            for d in 1.0, 1 + 2.0**-52, 1 - 2.0**-53:
                assert oracle.is_parameter(float(spline.parameter_at_length(d)), d)


def test_a_tie_needs_both_polygons(compiled_route):
    """This curve doubles back between the ends of the first chords, and its length is a tie."""
    assert_curve([[0], [1], [-6]], None, [0.0] * 30, 0.25 + np.arange(1, 31) * 2.0**-28)


def polyline(breaks, x):
    return kc.Spline(np.pad(breaks, 1, "edge"), np.column_stack([x, np.zeros(len(x))]), 1)


def test_a_piece_that_is_one_float_wide_beside_a_pause():
    a = math.nextafter(3, 4)
    assert polyline([0, 0.7, 3, a, 5], [0, 1, 1, 2, 3]).parameter_at_length(1.0) == 0.7
    assert polyline([0, a, math.nextafter(a, 4), 4, 5], [1e-40, 0.5, 7, 7, 9]).parameter_at_length(7.0) == 4


def test_a_parameter_is_never_before_the_start():
    assert polyline([1.0, 2], [0, 2.0**-440]).parameter_at_length(2.0**-497) == 1


def test_a_slower_piece_beyond_a_break():
    assert polyline([0.0, 1, 2], [2.0**-70, 1, 1 + 2.0**-40]).parameter_at_length(1.0) == 1 + 2.0**-30


@pytest.mark.parametrize("d", [1.0, 0.1, 3.0, 0.7])
def test_a_piece_beyond_a_break_that_is_shorter_than_the_tables_errors(d):
    spline = polyline([0.0, 1, 2, 3], [-d, -(2.0**-140), 2.0**-120 - 2.0**-140, 1])
    assert spline.parameter_at_length(d) == 1 + 2.0**-20
