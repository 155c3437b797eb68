"""A `Spline` takes all that SciPy's objects may hold, and agrees with their shapes, NaNs and choice of piece."""

import math
import pickle
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import interpolate
from scipy.interpolate import BPoly, BSpline, PPoly

import kcasteljau as kc
from kcasteljau._splines import words

from ..oracles import splines as spline_oracles
from ..oracles.curves import S, bernstein, rational
from ..oracles.polynomials import assert_same_bits, nearest
from ..oracles.splines import beside

_rng = np.random.default_rng(12)
X, Y = np.cumsum(_rng.uniform(0.1, 1, 9)), _rng.normal(size=9)
STEPS = _rng.integers(-9, 9, (3, 5)) * 1.0
OBJECTS = {
    "interpolating": interpolate.make_interp_spline(X, Y),
    "periodic BSpline": interpolate.make_interp_spline(X, np.append(Y[:-1], Y[0]), bc_type="periodic"),
    "unclamped and padded": BSpline(X, np.append(Y[:6], [math.nan] * 3), 2, extrapolate=False),
    "repeated knots": BSpline([0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 3], Y[:8], 2),
    "degree 0": BSpline(X, Y[:8], 0),
    "interpolating at degree 0": interpolate.make_interp_spline(X, Y, k=0),
    "degree 0 with a first piece of no width": BSpline([0, 0, 1, 2], [10, 20, 30], 0),
    "basis element": BSpline.basis_element(X[:5], extrapolate=False),
    "CubicSpline": interpolate.CubicSpline(X, Y),
    "periodic CubicSpline": interpolate.CubicSpline(X, np.append(Y[:-1], Y[0]), bc_type="periodic"),
    "Pchip": interpolate.PchipInterpolator(X, Y),
    "Akima": interpolate.Akima1DInterpolator(X, Y),
    "from_spline": PPoly.from_spline(interpolate.splrep(X, Y)),
    "PPoly with jumps": PPoly(STEPS, [0, 1, 2, 4, 5, 8]),
    "descending PPoly": PPoly(STEPS, [8, 5, 4, 2, 1, 0], extrapolate=False),
    "descending periodic PPoly": PPoly(STEPS, [8, 5, 4, 2, 1, 0], extrapolate="periodic"),
    "PPoly with pieces of no width": PPoly(STEPS, [0, 0, 2, 2, 5, 5]),
    "constant PPoly": PPoly(STEPS[:1], X[:6]),
    "BPoly": BPoly(STEPS, X[:6]),
    "descending BPoly": BPoly(STEPS, [8, 5, 4, 2, 1, 0]),
    "BPoly with a piece of no width": BPoly(STEPS, [0, 1, 2, 2, 5, 8]),
}
each_object = pytest.mark.parametrize("obj", OBJECTS.values(), ids=OBJECTS)


@each_object
def test_it_is_the_function_that_the_numbers_define(each_route, obj):
    spline, oracle = kc.Spline.from_scipy(obj), spline_oracles.of_scipy(obj)
    x = np.concatenate([beside(oracle.breaks)[:-1], np.linspace(-7.3, 19.1, 23), [math.nan]])
    x = x[(x == 0) | ~(abs(x) < 1e-300)]
    for nu in range(5):
        assert_same_bits(spline(x, nu), oracle(x, nu))
    assert spline.breaks.tolist() == list(dict.fromkeys(oracle.breaks))


@each_object
def test_it_agrees_with_scipy_on_nans_and_on_the_piece(obj):
    """A wrong piece is off by about 1 in the highest derivative. SciPy's own periodic reduction rounds."""
    spline, k = kc.Spline.from_scipy(obj), obj.k if hasattr(obj, "k") else len(obj.c) - 1
    is_rounded = obj.extrapolate == "periodic" and spline.breaks[0] % 1
    x = np.append([] if is_rounded else spline.breaks, [-3.25, 0.4, 2.7, 11.5, math.nan])
    for nu in 0, k:
        np.testing.assert_allclose(spline(x, nu), obj(x, nu), rtol=1e-9, atol=1e-9)


@each_object
def test_roots(obj):
    spline, oracle = kc.Spline.from_scipy(obj), spline_oracles.of_scipy(obj)
    found = spline.roots([0.123, -3.7])
    for y, values, counts in zip([0.123, -3.7], *found, strict=True):
        assert [pair for pair in zip(values, counts, strict=True) if pair[0] == pair[0]] == oracle.roots(y)


@each_object
def test_roots_at_the_values_on_the_breaks(obj):
    obj = PPoly(obj.c, obj.x, obj.extrapolate) if isinstance(obj, PPoly) else obj  # not as an interpolant
    spline, oracle = kc.Spline.from_scipy(obj), spline_oracles.of_scipy(obj)
    for y in 0, *spline(spline.breaks):
        assert list(zip(*spline.roots(y), strict=True)) == oracle.roots(y)


@each_object
def test_curves(obj):
    oracle, expected = spline_oracles.of_scipy(obj), []
    curves = kc.Spline.from_scipy(obj).curves()
    for index, (a, b) in enumerate(zip(oracle.breaks, oracle.breaks[1:], strict=False)):
        if a != b:
            p = oracle.piece(index)[0](rational(a) + rational(b - a) * S)
            expected.append([[nearest(x)] for x in bernstein(p, curves.degree)])
    assert_same_bits(curves.points, np.array(expected))


def test_the_curves_of_a_nurbs():
    curves = kc.Spline([0, 0, 0, 1, 2, 2, 2], [1, 1 + 1j, -1 + 1j, -1], 2, [1, 0.5, 0.5, 1]).curves()
    assert curves.points.tolist() == [[[1, 0], [1, 1], [0, 1]], [[0, 1], [-1, 1], [-1, 0]]]
    assert curves.weights.tolist() == [[1, 0.5, 0.5], [0.5, 0.5, 1]]


def test_end_pieces_of_no_width_give_way_to_their_neighbours():
    """SciPy gives 0 or NaN there."""
    x = [-1, 0, 2, 3]
    assert kc.Spline.from_scipy(BSpline([0, 0, 0, 1, 2, 2, 2], [1, 2, 3, 4, 5], 1))(x).tolist() == [1, 2, 4, 5]
    assert kc.Spline.from_scipy(BPoly([[1, 2, 3, 4], [5, 6, 7, 8]], [0, 0, 1, 2, 2]))(x).tolist() == [-2, 2, 7, 11]


@pytest.mark.parametrize("make", [interpolate.make_interp_spline, interpolate.CubicSpline])
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(
    ("shape", "axis"), [((9,), 0), ((9, 2), 0), ((2, 9), 1), ((2, 9, 3), 1), ((2, 3, 9), 2), ((9, 0), 0)]
)
def test_trailing_axes_and_axis(rng, make, is_complex, shape, axis):
    y = rng.normal(size=shape) + (1j * rng.normal(size=shape) if is_complex else 0)
    obj = make(X, y, axis=axis)
    spline = kc.Spline.from_scipy(obj)
    for x in 1.1, [1.1, 2.2], rng.uniform(0, 5, (4, 5)), []:
        result = spline(x)
        assert (result.shape, result.dtype) == (obj(x).shape, obj(x).dtype)
        out = np.empty(result.shape, result.dtype, "F")
        assert spline(x, out=out) is out
        assert_same_bits(out, result)
    for index in np.ndindex(spline(1.1).shape):
        for part in np.real, np.imag:
            assert part(spline(1.1)[index]) == spline_oracles.of_scipy(obj, part(obj.c[(..., *index)]))([1.1])


def test_tck(rng):
    x = rng.uniform(0, 1, (2, 3))
    tck, (path, _) = interpolate.splrep(X / 5, Y), interpolate.splprep([X, Y], s=0)
    assert_same_bits(kc.Spline.from_scipy(tck)(x), kc.Spline.from_scipy(BSpline(*tck))(x))
    assert kc.Spline.from_scipy(path)(x).shape == np.shape(interpolate.splev(x, path))
    assert_same_bits(kc.Spline.from_scipy(path)(x)[1], kc.Spline(path[0], path[1][1], 3)(x))
    planar = BSpline(path[0], np.transpose(path[1]), 3)
    assert_same_bits(kc.Spline.from_scipy(planar.tck)(x), kc.Spline.from_scipy(planar)(x))


@pytest.mark.parametrize("axis", [0, 1])
def test_other_libraries_and_threads(rng, axis):
    spline = kc.Spline.from_scipy(interpolate.CubicSpline(X, np.stack([Y, -X], 1 - axis), axis=axis))
    x = rng.uniform(0, 5, 300_000)
    assert_same_bits(spline(x, workers=2), spline(x, workers=1))
    expected, x = spline(x[:12], 1), x[:12]
    assert_same_bits(spline(da.from_array(x, 5), 1).compute(), expected)
    labelled = spline(xr.DataArray(x, dims="t").chunk(5), 1)
    assert labelled.dims == ("t", "coordinate")[:: 1 - 2 * axis]
    assert_same_bits(labelled.values, expected)
    assert_same_bits(spline(pd.Series(x), 1).to_numpy(), expected)
    assert spline(np.ma.masked_array(x, np.arange(12) == 3)).mask.all(axis=1 - axis).nonzero()[0].tolist() == [3]


@pytest.mark.parametrize("extrapolate", [True, "periodic"])
def test_x_with_several_axes_or_many_blocks(each_route, rng, extrapolate):
    spline, x = kc.Spline(X, Y[:6], 2, extrapolate=extrapolate), rng.uniform(-3, 9, (3, 4))
    assert_same_bits(spline(x), spline(x.ravel()).reshape(3, 4))
    assert_same_bits(spline(np.tile(x, (1, 50)).T[::2]), np.tile(spline(x), (1, 50)).T[::2])


def test_a_large_periodic_call(compiled_route, rng):
    spline, x = kc.Spline(X, Y[:6], 2, extrapolate="periodic"), rng.uniform(-30, 90, 300_000)
    assert_same_bits(spline(x)[::9999], spline(x[::9999]))


def test_a_mask_with_out_and_an_axis():
    spline, x = kc.Spline.from_scipy(([0, 0, 1, 1], [[0, 1], [2, 3]], 1)), np.ma.array([0.0, 1, 2], mask=[0, 1, 0])
    for out in np.ma.zeros((2, 3)), np.zeros((2, 3)):
        assert spline(x, out=out).tolist() == [[0, None, 2], [2, None, 4]]
        assert out[:, ::2].tolist() == [[0, 2], [2, 4]]
    with pytest.raises(ValueError, match=r"out has shape \(2, 5\), but the result has shape \(2, 3\)"):
        spline(x, out=np.zeros((2, 5)))


def test_out_may_be_x_and_float32_stays():
    spline, x = kc.Spline([0, 0, 1, 1], np.float32([1, 3]), 1), np.float32([0.25, 0.5])
    assert (spline(0.1).dtype, spline(np.float64(0.1)).dtype) == (np.float32, np.float64)
    assert spline(x, out=x).tolist() == [1.5, 2]


@each_object
def test_it_pickles_under_its_public_name(obj):
    spline, x = kc.Spline.from_scipy(obj), np.linspace(-2, 9, 23)
    expected, stored = spline(x), pickle.dumps(spline)
    assert b"kcasteljau." not in stored
    assert_same_bits(pickle.loads(stored)(x), expected)


def test_it_is_immutable():
    knots, coeffs = np.array([0.0, 0, 1, 1]), np.array([1.0, 3])
    spline = kc.Spline(knots, coeffs, 1, [1, Fraction(1, 3)])
    knots[2:], coeffs[:] = 5, 0
    assert (spline(1), repr(spline)) == (3, "<Spline of degree 1: 1 piece on [0.0, 1.0], with weights>")
    with pytest.raises(ValueError, match="WRITEABLE"):
        spline.breaks.flags.writeable = True
    with pytest.raises(AttributeError):
        spline.breaks = knots


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match="format 3"):
        object.__new__(kc.Spline).__setstate__({"format": 3})


LINE = [0, 0, 1, 1], [1, 2], 1


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: kc.Spline([0, 2, 1, 3], [1, 2], 1), ValueError, "knots must be sorted, but the one at index 2"),
        (lambda: kc.Spline([0, 0, math.inf, 1], [1, 2], 1), ValueError, "knots must be finite.* at index 2"),
        (lambda: kc.Spline([0, 1, 1, 2], [1, 2], 1), ValueError, "knots leave no interval"),
        (lambda: kc.Spline([0, 1, 2], [1], 1), ValueError, "knots must be at least 4"),
        (lambda: kc.Spline([0, 0, 1, 1], [1], 1), ValueError, "coeffs must be at least 2 .* got 1"),
        (lambda: kc.Spline([0, 0, 1, 1], 1, 1), ValueError, "coeffs must have at least 1 axis"),
        (lambda: kc.Spline(*LINE, [1, 0]), ValueError, "weights must be positive and finite, got 0 at index 1"),
        (lambda: kc.Spline(*LINE, [1]), ValueError, r"weights must have the shape \(2,\)"),
        (lambda: kc.Spline(range(64), range(32), 31), ValueError, "degree must be from 0 to 30"),
        (lambda: kc.Spline(*LINE, extrapolate="yes"), ValueError, "extrapolate must be"),
        (lambda: kc.Spline(*LINE)(0.5, -1), ValueError, "nu must be"),
        (lambda: kc.Spline(*LINE)(1j), TypeError, "^x must"),
        (lambda: kc.Spline.from_scipy(PPoly(np.ones((32, 1)), [0, 1])), ValueError, "degree must be from 0 to 30"),
        (lambda: kc.Spline.from_scipy(PPoly([[1]], [0, 0], "periodic")), ValueError, "needs a base interval"),
        (lambda: kc.Spline.from_scipy(interpolate.interp1d(X, Y)), TypeError, "BSpline.*splrep.*interp1d"),
        (lambda: kc.Spline.from_scipy([1, 2]), TypeError, "from_scipy takes .* got a list"),
        (lambda: kc.Spline(LINE[0], np.eye(2), 1).roots(), ValueError, r"real scalars, but they are of shape \(2,\)"),
        (lambda: kc.Spline(LINE[0], [1, math.nan], 1).curves(), ValueError, "piece 0 has NaN"),
        (lambda: kc.Spline(*LINE).roots(math.nan), ValueError, "y must be finite"),
        (lambda: kc.evaluate(kc.Spline(*LINE), 0.5), TypeError, "call it"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_python_float_is_not_narrowed_against_knots_that_float32_does_not_hold(each_route):
    T = 1.7e9
    spline = kc.Spline([T, T, T + 60, T + 60], np.float32([0, 60]), 1)
    assert_same_bits(np.array([spline(T + 30), spline(int(T) + 30)]), np.float32([30, 30]))
    assert_same_bits(kc.Spline([0, 0, 1, 1], np.float32([-1, 9]), 1)(0.1), np.float32(10 * float(np.float32(0.1)) - 1))


def test_the_picture_of_such_a_spline_has_its_points_in_float64():
    spline = kc.Spline(1.7e9 + np.array([0, 0, 60, 60]), np.float32([-30, 30]), 1)
    assert len(kc.plot.near_root(spline).lines[-1].get_xdata()) > 100


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("k", [1, 2, 3, 5])
@pytest.mark.parametrize("options", [{}, {"s": 2}, {"per": True}])
def test_scipys_own_padding_brings_no_warning(k, options):
    tck = interpolate.splrep(X, np.append(Y[:-1], Y[0]), k=k, **options)
    spline, more = BSpline(*tck), interpolate.splantider(tck, 2)
    made = tck, more, interpolate.splder(more, 3), spline.insert_knot(X[3] + 0.01)
    made += (interpolate.insert(X[4] + 0.01, tck),) * (k > 1 or "per" not in options)
    kc.Spline(*tck), kc.Spline(*more)
    for each in *made, spline.derivative(), spline.antiderivative(), BSpline.basis_element(X[: k + 2]):
        own = each if callable(each) else BSpline(*each)
        assert kc.Spline.from_scipy(each)(X[1]) == pytest.approx(own(X[1]), abs=1e-9)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_knots_without_their_outer_ones_bring_a_warning_on_the_users_line(k):
    fit = interpolate.UnivariateSpline(np.arange(20), np.sin(np.arange(20)), k=k, s=0)
    with pytest.warns(UserWarning, match=f"the last {2 * k} of 20 coefficients .*pad.knots, {k},") as caught:
        kc.Spline(fit.get_knots(), fit.get_coeffs(), k)
    assert caught[0].filename == __file__


def test_a_tck_with_more_axes_is_read_as_splev_reads_it(rng):
    tck = [0, 0, 1, 2, 2], list(rng.integers(-9, 9, (2, 3, 3)) * 1.0), 1
    assert kc.Spline.from_scipy(tck)([0.5, 1.25]).tolist() == np.array(interpolate.splev([0.5, 1.25], tck)).tolist()


def test_numbers_for_truth_and_truth_for_numbers_as_in_scipy():
    hat = kc.Spline.from_scipy(BSpline.basis_element([0, 1, 2], extrapolate=0))
    assert_same_bits(hat([0.5, 3], nu=True), [1, math.nan])
    assert hat(0.5, np.False_) == 0.5


def test_a_few_points_on_many_pieces_prepare_no_words(compiled_route, rng):
    spline, x = kc.Spline(np.arange(5004), rng.normal(size=5000), 3), rng.uniform(3, 5000, 5000)
    few = spline(x[:3])
    assert not spline._pieces.words
    assert_same_bits(spline(x)[:3], few)
    assert list(spline._pieces.words) == [0]


def test_threads_that_call_at_once_prepare_the_words_once(monkeypatch, rng):
    spline, x = kc.Spline(np.arange(54), rng.normal(size=50), 3), rng.uniform(3, 50, 500)
    prepare, calls, together = words.interruptibly, [], threading.Barrier(4)

    def slowly(*arguments):
        calls.append(time.sleep(0.2))
        return prepare(*arguments)

    monkeypatch.setattr(words, "interruptibly", slowly)
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda _: spline(x, workers=1 + together.wait(60)).tobytes(), range(4))
    assert len(set(results)) == len(calls) == 1
