"""Derivatives, antiderivatives and integrals are the exact ones, rounded once."""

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
from scipy import interpolate

import kcasteljau as kc

from ..oracles import people, strategies
from ..oracles import splines as spline_oracles
from ..oracles.curves import rational, real_roots
from ..oracles.polynomials import NEW_CASES, assert_same_bits, full_points, nearest
from ..oracles.splines import Extended, beside
from .test_curves import assert_curves
from .test_roots import pairs

fs = kc.Spline.from_scipy
MODES = [True, False, "periodic", "zero", "constant"]


def both(knots, coeffs, k, extrapolate=True):
    oracle = Extended.of(spline_oracles.b_spline(knots, coeffs, k), extrapolate)
    return kc.Spline(knots, coeffs, k, extrapolate=extrapolate), oracle


def after(steps, f):
    for step in steps:
        f = f.derivative() if step == "d" else f.antiderivative()
    return f


def assert_calculus(spline, oracle, steps, x, rng):
    spline, oracle = after(steps, spline), after(steps, oracle)
    assert_same_bits(spline(np.tile(x, 3)), np.tile(oracle(x, x.dtype.type), 3))
    assert_same_bits(spline(x, 1), oracle.derivative()(x, x.dtype.type))
    for other in rng.permutation(x), np.roll(x, 1):
        assert_same_bits(spline.integrate(x, other), oracle.integrate(x, other, x.dtype.type))


def test_known_cases(each_route):
    step, short = NEW_CASES["integrals"]
    assert fs(interpolate.PPoly(step["c"], step["x"])).antiderivative()(step["at"]).tolist() == step["values"]
    assert fs(interpolate.PPoly(short["c"], short["x"])).integrate(short["a"], short["b"]) == short["value"]
    beyond, peak = NEW_CASES["spline_roots"][:2]
    assert fs(interpolate.PPoly(beyond["c"], beyond["x"])).roots(extrapolate=True).values.tolist() == beyond["values"]
    assert kc.Spline(peak["knots"], peak["coeffs"], 3).derivative().roots().values.tolist() == peak["values"]


@pytest.mark.parametrize("extrapolate", MODES)
@pytest.mark.parametrize("steps", ["", "d", "a", "aa", "ad", "da", "dda", "aad", "add", "dddda"])
def test_floats(each_route, rng, steps, extrapolate):
    knots = np.sort(rng.uniform(-1, 3, 22))
    x = np.append(5 * full_points(rng, 20) - 1.5, knots[3:-3])
    assert_calculus(*both(knots, rng.normal(size=18), 3, extrapolate), steps, x, rng)


@pytest.mark.parametrize("k", [0, 1, 3, 8])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_ordinary_points_end_in_the_first_stages(without, rng, k, dtype):
    without("spline_in_balls", "spline_in_bigfloats", "integrate_in_bigfloats")
    knots, coeffs = np.sort(rng.uniform(0, 1, 2 * k + 40)), rng.normal(size=k + 39).astype(dtype)
    spline, oracle = both(knots, coeffs, k)
    a, b = (knots[k] + (knots[-k - 1] - knots[k]) * full_points(rng, 60).reshape(2, -1)).astype(dtype)
    assert_same_bits(spline.antiderivative(2)(a), after("aa", oracle)(a, dtype))
    assert_same_bits(spline.integrate(a, b), oracle.integrate(a, b, dtype))


def test_short_intervals_and_tails_far_from_the_start_end_in_balls(without, rng):
    without("integrate_in_bigfloats")
    knots = 1e6 + np.cumsum(rng.uniform(0.5, 1.5, 204))
    spline, oracle = both(knots, rng.uniform(1, 2, 200) * 0.1 ** np.arange(200), 3)
    a = np.append(knots[3] + 150 * full_points(rng, 30), np.nextafter(knots[100:120], 0))
    for b in np.nextafter(a, math.inf), a + 1e-7, a + 2.3, a + 37.9:
        assert_same_bits(spline.integrate(a, b), oracle.integrate(a, b))


@pytest.mark.parametrize("kind", people.KINDS)
@pytest.mark.parametrize(("k", "step"), [(0, 1), (1, 0.1), (2, 1), (3, 0.1)])
def test_peoples_data_ends_in_compiled_code(compiled_route, rng, kind, k, step):
    knots = np.cumsum(rng.integers(1, 4, 2 * k + 12)) * step
    x = np.append(knots[k : k + 12], knots[-1] * full_points(rng, 12))
    spline, oracle = both(knots, people.KINDS[kind](rng, (1, k + 11))[0], k, MODES[rng.integers(5)])
    for steps in "", "a":
        assert_calculus(spline, oracle, steps, x, rng)


def test_integrals_that_are_exactly_zero(compiled_route, rng):
    half, values = np.cumsum(rng.uniform(0.1, 1, 12)), rng.normal(size=10)
    odd = kc.Spline(np.append(-half[::-1], half), np.append(-values[::-1], values), 3)
    x = half[8] * full_points(rng, 40)
    assert_same_bits(odd.integrate(-x, x), np.zeros(40))
    assert_same_bits(odd.integrate(x, x), np.zeros(40))
    assert_same_bits(odd.antiderivative()([-half[8], half[8]]), np.zeros(2))


def test_many_periods(each_route, rng):
    spline, oracle = both([0.1, 0.1, 1.3, 2.9, 2 * math.pi, 2 * math.pi], [1, -2, 0.7, 5], 1, "periodic")
    a, b = rng.normal(size=(2, 30)) * 10.0 ** rng.integers(0, 13, (2, 30))
    for end in b, a + 1e-3, a + 7:
        assert_same_bits(spline.integrate(a, end), oracle.integrate(a, end))
    assert (spline.antiderivative().extrapolate, spline.derivative().extrapolate) == (False, "periodic")


@settings(max_examples=100)
@given(
    strategies.splines(max_degree=3),
    st.sampled_from(MODES),
    st.text("ad", max_size=3),
    st.lists(strategies.unit, max_size=3),
)
def test_any_numbers(spline, extrapolate, steps, s):
    knots, coeffs, k, _ = spline
    x = np.array([*(knots[k] * (1 - t) + knots[-k - 1] * t for t in s), *beside(knots[k : k + 2]), 1e30, 0.0])
    assert_calculus(*both(knots, coeffs, k, extrapolate), steps, x[np.isfinite(x)], np.random.default_rng(0))


@pytest.mark.parametrize("kind", [interpolate.PPoly, interpolate.BPoly])
@pytest.mark.parametrize("breaks", [[0, 1, 2.5, 3], [3, 2.5, 1, 0], [0, 1, 1, 3], [0, 0, 1, 1]])
@pytest.mark.parametrize("steps", ["d", "a", "da", "aa"])
def test_scipys_piecewise_forms(rng, kind, breaks, steps):
    obj, x = kind(rng.integers(-3, 4, (3, 3)) * 1.0, breaks), np.arange(-1, 4, 0.25)
    oracle = Extended.of(spline_oracles.of_scipy(obj), True)
    assert_calculus(fs(obj), oracle, steps, x, rng)
    spline, inside = after(steps, fs(obj)), after(steps, oracle).piecewise()
    assert pairs(spline, 0.5) == inside.roots(0.5)
    assert_curves(spline, inside, spline.degree)
    if len(set(breaks)) == 4:
        assert spline(x) == pytest.approx(after(steps, obj)(x))
        assert spline.integrate(0.3, 2.9) == pytest.approx(after(steps, obj).integrate(0.3, 2.9))


@pytest.mark.parametrize("steps", ["d", "dd", "dddd", "a", "da"])
def test_roots_and_pieces_of_the_results(each_route, rng, steps):
    spline, oracle = (
        after(steps, each) for each in both(np.cumsum(rng.uniform(0.1, 1, 16)), rng.normal(size=12), 3, "constant")
    )
    for y in 0, 0.2:
        assert pairs(spline, y) == oracle.piecewise().roots(y)
    assert_curves(spline, oracle.piecewise(), spline.degree)


def test_the_derivative_of_a_nurbs(rng):
    arguments = np.pad(np.arange(5.0), 2, "edge"), rng.normal(size=6), 2, rng.uniform(0.5, 2, 6)
    spline, oracle, x = kc.Spline(*arguments).derivative(), spline_oracles.b_spline(*arguments), 4 * full_points(rng, 9)
    assert_same_bits(spline.derivative()(x), oracle(x, 2))

    def piece(i):
        top, bottom = oracle.piece(i)
        return top.derivative() * bottom - top * bottom.derivative(), bottom**2

    slope = spline_oracles.Piecewise(oracle.breaks, piece)
    assert (spline.degree, pairs(spline), pairs(spline, 0.1)) == (4, slope.roots(0), slope.roots(0.1))
    assert_curves(spline, slope, 4)


def test_an_extremum_on_a_datum_is_listed_once(each_route, rng):
    x, y = np.cumsum(rng.uniform(0.1, 1, 12)), np.tile([0.0, 1.0], 6) + rng.uniform(0, 0.3, 12)
    found = fs(interpolate.PchipInterpolator(x, y)).derivative().roots().values
    assert [np.count_nonzero(np.abs(found - each) < 1e-7) for each in x[1:-1]] == [1] * 10


@pytest.mark.parametrize("breaks", [[0, 1, 2], [2, 1, 0]])
@pytest.mark.parametrize("steps", ["", "d", "a"])
def test_roots_beyond_the_ends(rng, breaks, steps):
    count = 0
    for _ in range(12):
        obj = interpolate.PPoly(rng.integers(1, 4, (4, 2)) * rng.choice([-1.0, 1], (4, 2)), breaks)
        spline, oracle = after(steps, fs(obj)), after(steps, Extended.of(spline_oracles.of_scipy(obj), True))
        outer = zip(oracle.outer, breaks[::2], breaks[::-2], strict=True)
        beyond = [
            (nearest(x), m)
            for p, end, other in outer
            for x, m in real_roots(p - rational(1))
            if (x - end) * (other - end) < 0
        ]
        assert list(zip(*spline.roots(1, extrapolate=True), strict=True)) == sorted(
            beyond + pairs(spline, 1), key=lambda pair: pair[0]
        )
        count += len(beyond)
    assert count > 3


def test_roots_beyond_the_ends_follow_the_outer_pieces():
    ramp = kc.Spline([0, 0, 1, 1], [1, 2], 1, extrapolate="constant")
    assert ramp.roots([0, 3, 1], extrapolate=True).values[:, 0].tolist() == [-1, 2, 0]
    assert ramp.antiderivative().roots([-2, 3.5], extrapolate=True).values[:, 0].tolist() == [-2, 2]
    # This is 1 but at the pole, -1.
    assert kc.Spline([0, 0, 1, 1], [1, 1], 1, [1, 2]).roots(0, extrapolate=True).values.size == 0


def test_extrapolate_for_one_call(each_route):
    ramp, x = kc.Spline([0, 0, 2, 2], [1, 3], 1, extrapolate=False), [-1, 2, 3, math.nan]
    for mode, values, slopes in [
        (True, [0, 3, 4], [1, 1, 1]),
        ("periodic", [2, 1, 2], [1, 1, 1]),
        ("zero", [0, 3, 0], [0, 1, 0]),
        ("constant", [1, 3, 3], [0, 1, 0]),
        (None, [math.nan, 3, math.nan], [math.nan, 1, math.nan]),
    ]:
        assert_same_bits(ramp(x, extrapolate=mode), np.float64([*values, math.nan]))
        assert_same_bits(ramp(x, 1, extrapolate=mode), np.float64([*slopes, math.nan]))
    assert (ramp.derivative()(9, extrapolate="constant"), ramp.antiderivative()(9, extrapolate="constant")) == (1, 4)
    assert (ramp(math.inf, extrapolate="constant"), ramp(-math.inf, extrapolate="zero")) == (3, 0)


def test_limits_that_are_not_finite(each_route):
    hat, limits = ([0, 0, 1, 3, 3], [0, 1, 0], 1), [math.nan, math.inf, -math.inf]
    for mode in MODES:
        expected = [math.nan, 1, -0.5] if mode == "zero" else [math.nan] * 3
        assert_same_bits(kc.Spline(*hat, extrapolate=mode).integrate(1, limits), expected)


def test_a_piece_that_is_not_finite_spoils_what_covers_it():
    spline = kc.Spline(np.arange(31), [1, math.nan] + [1] * 28, 0)
    assert_same_bits(spline.integrate([0, 0, 2, 1.5], [1, 30, 30, 1.5]), [1, math.nan, 28, 0])
    assert_same_bits(spline.antiderivative()([0.5, 1.5, 9]), [0.5, math.nan, math.nan])


def test_numbers_that_floats_do_not_hold(rng):
    x = np.array([0.1, 1 / 3, 0.9, 1.5])
    for knots in [0, 0, Fraction(1, 3), 1, 1], [0, 0, 0.5, 1, 1]:
        for mode in MODES:
            assert_calculus(*both(knots, [Fraction(1, 3), 2**70 + 1, -1], 1, mode), "a", x, rng)


def test_shapes_and_complex_values_are_scipys(rng):
    x, y = np.arange(6.0), rng.normal(size=(2, 6, 3)) + 1j * rng.normal(size=(2, 6, 3))
    obj, at = interpolate.CubicSpline(x, y, axis=1), rng.uniform(0, 5, (4, 5))
    for steps in "d", "a":
        assert after(steps, fs(obj))(at) == pytest.approx(after(steps, obj)(at))
    assert fs(obj).integrate(0.5, 4.0) == pytest.approx(obj.integrate(0.5, 4))
    assert fs(obj).integrate(0, at) == pytest.approx(obj.antiderivative()(at))


def test_limits_from_other_libraries():
    line, a, b = kc.Spline([0, 0, 9, 9], [1, 1], 1), np.arange(3.0), np.array([5.0, 7.0])
    grid = line.integrate(xr.DataArray(a, dims="a"), xr.DataArray(da.from_array(b, 1), dims="b"))
    assert (grid.dims, isinstance(grid.data, da.Array), grid.values.tolist()) == (
        ("a", "b"),
        True,
        (b - a[:, None]).tolist(),
    )
    assert line.integrate(pd.Series(b, ["p", "q"]), 9).to_dict() == {"p": 4, "q": 2}
    assert line.integrate(0, np.ma.array(b, mask=[0, 1])).tolist() == [5, None]
    shuffled = pd.Series(b, ["p", "q"]), pd.Series(b, ["q", "p"])
    with pytest.raises(ValueError, match="different labels; align them, or pass numpy"):
        line.integrate(*shuffled)
    assert line.integrate(*shuffled[0].align(shuffled[1])).tolist() == [2, -2]
    assert line.integrate(*map(np.asarray, shuffled)).tolist() == [0, 0]


def test_many_limits_on_threads(rng):
    spline, (a, b) = kc.Spline(np.arange(40), rng.normal(size=36), 3), rng.uniform(3, 36, (2, 1100))
    found = spline.integrate(a[:, None], b)
    assert_same_bits(found[-1], spline.integrate(a[-1], b, workers=1))
    assert_same_bits(found[:, 7], -spline.integrate(b[7], a))


@pytest.mark.parametrize("steps", ["", "d", "da"])
def test_the_results_pickle_and_plot(steps):
    spline, x = after(steps, kc.Spline([0, 0, 0, 1, 3, 3, 3], [1, 2, -1, 4], 2, extrapolate="constant")), [-1, 0.3, 9]
    again = pickle.loads(pickle.dumps(spline))
    assert (again(x).tolist(), again.degree, repr(again)) == (spline(x).tolist(), spline.degree, repr(spline))
    points, values = spline.plot().lines[0].get_data()
    assert_same_bits(values, spline(points))
    assert kc.plot.near_root(spline, 1.0).lines


@pytest.mark.parametrize("ext", range(4))
@pytest.mark.parametrize("k", [1, 3, 5])
def test_univariate_splines(rng, ext, k):
    x, y, at = np.arange(12.0), rng.normal(size=12), np.array([-1, 0, 3.3, 11, 12.5])
    fits = (
        interpolate.UnivariateSpline(x, y, k=k, s=2, ext=ext),
        interpolate.LSQUnivariateSpline(x, y, [5], k=k, ext=ext),
    )
    for obj in *fits, interpolate.InterpolatedUnivariateSpline(x, y, k=k, ext=ext).derivative():
        spline, inside = fs(obj), slice(1, 4) if ext == 2 else slice(None)
        assert spline.extrapolate == (True, "zero", False, "constant")[obj.ext]
        assert spline(at)[inside] == pytest.approx(obj(at[inside]))
        assert spline.integrate(1, 9) == pytest.approx(obj.antiderivative()(9) - obj.antiderivative()(1))


def test_a_univariate_spline_with_other_outer_knots_is_refused():
    tck = interpolate.splrep(np.arange(8.0), [0, 1, 3, 2, 5, 1, 2, 0], per=True)
    with pytest.raises(ValueError, match="pass its tck"):
        fs(interpolate.UnivariateSpline._from_tck(tck))
    assert fs(tck)(0.5) == pytest.approx(interpolate.splev(0.5, tck))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda f: f.derivative(-1), ValueError, "nu must be at least 0"),
        (lambda f: f.antiderivative(-1), ValueError, "nu must be from 0 to 100"),
        (lambda f: f.antiderivative(1.0), TypeError, "nu must be an integer"),
        (lambda f: f(0, extrapolate="clip"), ValueError, "extrapolate must be"),
        (lambda f: f.roots(extrapolate="periodic"), ValueError, "True or False"),
        (lambda f: f.integrate([0, 1], [0, 1, 2]), ValueError, r"a of shape \(2,\) and b of shape \(3,\)"),
        (lambda f: f.integrate(0, 1j), TypeError, "b must hold real numbers"),
        (lambda f: setattr(f, "degree", 2), AttributeError, "degree"),
        (lambda f: kc.Spline([0, 0, 1, 1], [0, 1], 1, [1, 2]).integrate(0, 1), ValueError, "without weights"),
        (lambda f: kc.Spline([0, 0, 1, 1], [0, 1], 1, [1, 2]).antiderivative(), ValueError, "without weights"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call(kc.Spline([0, 0, 1, 1], [0, 1], 1))


def test_periodic_limits_on_either_side_of_a_jump(compiled_route):
    """Their high words are the break itself."""
    for first in 2.0**-70, -(2.0**-70):
        spline, oracle = both([first, 1, 2], [1, 2.0**80], 0, "periodic")
        a, b = (each.ravel() for each in np.meshgrid([-1.0, 1, 3, 5, 0.5], [-1.0, 1, 3]))
        assert_same_bits(spline.integrate(a, b), oracle.integrate(a, b))
        spline, oracle = both([first, 1, 2], [1, -1], 0, "periodic")
        assert_same_bits(spline.integrate(a, b), oracle.integrate(a, b))
        spline, oracle = both([first, 1 - 2.0**-53, 1, 1 + 2.0**-52, 2], [0, 0.7, 0.1, 0], 0, "periodic")
        assert_same_bits(spline.integrate(a, b), oracle.integrate(a, b))


def test_roots_of_an_antiderivative_whose_start_has_cancelled():
    spline, oracle = both(np.arange(8.0), [2.0**200, 2.0**100, 1, -(2.0**200), -(2.0**100), 1, 1], 0)
    assert pairs(spline.antiderivative(), 2.5) == oracle.antiderivative().piecewise().roots(2.5)


@pytest.mark.parametrize(("knots", "left", "right"), [([0, 0, 1], 1, 1), ([0, 1, 1], 5, 1)])
def test_a_constant_extension_has_the_value_at_an_end_of_no_width(each_route, knots, left, right):
    spline = kc.Spline(knots, [5, 1], 0, extrapolate="constant")
    assert spline([-1, 2]).tolist() == [left, right]
    assert spline.integrate([-1, 1], [0, 2]).tolist() == [left, right]
    assert spline.antiderivative(2)(-1) == left / 2
