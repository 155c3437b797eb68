"""`Patch` and `NdSpline` as objects: SciPy's kinds, shapes, other libraries, pickles, pictures and bad input."""

import math
import pickle
import tracemalloc

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import interpolate

import kcasteljau as kc

from ..oracles.polynomials import assert_same_bits, full_points

fs = kc.NdSpline.from_scipy
X, Y = np.array([0, 1, 1.5, 3, 4, 6]), np.array([-1, 0, 0.5, 2, 3.0])
HATS = [[0, 0, 1, 1], [0, 0, 2, 2]]


def assert_close(ours, theirs):
    assert ours.shape == theirs.shape and ours.dtype == theirs.dtype
    np.testing.assert_allclose(ours, theirs, 1e-9, 1e-11)


@pytest.mark.parametrize("extrapolate", [True, False])
@pytest.mark.parametrize("value_shape", [(), (2,), (2, 3)])
def test_an_ndbspline(rng, extrapolate, value_shape):
    c, xi = rng.normal(size=(7, 6, *value_shape)), rng.uniform(-2, 7, (9, 11, 2))
    xi[0, :2] = [math.nan, 1], [6, 3]
    for coeffs in c, c + 1j * c[::-1]:
        obj = interpolate.NdBSpline((np.pad(X, 2, "edge"), np.pad(Y, 2, "edge")), coeffs, 2, extrapolate=extrapolate)
        for nu in (0, 0), (1, 2), (3, 0):
            theirs, ours = obj(xi, nu=nu), fs(obj)(*np.moveaxis(xi, -1, 0), nu=nu)
            assert_close(np.where(np.isnan(ours), math.nan, ours), np.where(np.isnan(theirs), math.nan, theirs))


def test_bivariate_splines(rng):
    obj, x, y = (
        interpolate.RectBivariateSpline(X, Y, rng.normal(size=(6, 5)), ky=2),
        np.linspace(-1, 7, 9),
        np.linspace(-2, 4, 13),
    )
    for each in obj, obj.partial_derivative(1, 0), interpolate.SmoothBivariateSpline(*rng.uniform(0, 3, (3, 40))):
        assert_close(fs(each)(x[:, None], y), each(x, y))
    assert_close(fs(obj)(x[1:-1, None], y, nu=(1, 0)), obj(x[1:-1], y, dx=1))
    assert fs(obj)(-1, 1, nu=(1, 0)) == 0 != obj(-1, 1, dx=1)
    tck = interpolate.bisplrep(*rng.uniform(0, 3, (3, 40)))
    assert_close(fs(tck)(x[:, None], y), interpolate.bisplev(x, y, tck))


@pytest.mark.parametrize("fill", [math.nan, None])
@pytest.mark.parametrize("dtype", [float, int, np.float32, complex])
def test_a_regular_grid_interpolator(rng, fill, dtype):
    values, xi = (
        (9 * rng.normal(size=(6, 5, 2, 3))).astype(dtype),
        np.append(rng.uniform(-2, 7, (200, 3)), [[6, 3, 9], [1, 0, 0]], 0),
    )
    values[2, 2, 0, 1] = 0 if dtype is int else math.nan
    obj = interpolate.RegularGridInterpolator((X[::-1], Y, [9, 0]), values, bounds_error=False, fill_value=fill)
    assert_close(fs(obj)(*xi.T), obj(xi))
    assert np.isnan(fs(interpolate.RegularGridInterpolator((X, Y), values, fill_value=0))(7, 0)).all()


def test_what_from_scipy_refuses():
    for keywords, message in ({"method": "cubic"}, "'linear', got 'cubic'"), ({"fill_value": 0}, "must be NaN or None"):
        with pytest.raises(ValueError, match=message):
            fs(interpolate.RegularGridInterpolator((X, Y), np.ones((6, 5)), bounds_error=False, **keywords))
    with pytest.raises(TypeError, match="from_scipy takes an NdBSpline"):
        fs(interpolate.CubicSpline(X, X))
    with pytest.raises(ValueError, match="2 x 2 numbers"):
        fs((*HATS, [1, 2, 3], 1, 1))


def test_batches(rng):
    points, weights, (u, v) = (
        rng.normal(size=(2, 3, 4, 3, 2)),
        rng.uniform(1, 2, (3, 4, 3)),
        full_points(rng, 18).reshape(2, 9),
    )
    patches = kc.Patch(points, weights)
    assert (patches.shape, patches.degrees, patches.dim, len(patches), patches[0, 1].shape) == (
        (2, 3),
        (3, 2),
        2,
        2,
        (),
    )
    assert_same_bits(patches.weights[1], weights)
    expected = np.array([[each(u[:, None], v, nu=(0, 1)) for each in row] for row in patches])
    assert_same_bits(patches[..., None, None](u[:, None], v, nu=(0, 1)), expected)
    assert_same_bits(patches[:, ::-1](u[2], v[:3], nu=(0, 1))[1, 0], expected[1, 2, 2, 0])
    assert kc.Patch(points[..., 0] + 1j * points[..., 1]).points.tolist() == points.tolist()
    assert patches[:0](0.5, 0.5).shape == (0, 3, 2)
    with pytest.raises(ValueError, match="read-only"):
        patches.points[0] = 0


def test_one_point(rng):
    f = kc.NdSpline(HATS, [[0, 1], [-1, 0]], 1)
    for x, y in *full_points(rng, 6).reshape(3, 2).tolist(), (0.25, 0.5), (1, 2):
        assert type(f(x, y)) is np.float64 and f(x, y) == f([x], [y])[0]


def test_precision():
    patch, single = kc.Patch(np.ones((5, 2, 2, 3), np.float32)), np.float32([0.1])
    assert [patch(x, 0.1).dtype for x in (0.1, single, single.astype(float))] == [np.float32, np.float32, np.float64]
    table = kc.NdSpline([[1.7e9] * 2 + [1.7e9 + 60] * 2, [0, 0, 1, 1]], np.float32([[0, 0], [60, 60]]), 1)
    assert table(1.7e9 + 30, 0.5) == 30


def test_out_and_threads(rng):
    f, (x, y) = kc.NdSpline(HATS, rng.normal(size=(2, 2)), 1), full_points(rng, 2_400_000).reshape(2, -1)
    expected = f(x, y, workers=1)
    assert_same_bits(f(x, y, out=np.empty(x.size, np.float32)), expected.astype(np.float32))
    assert_same_bits(f(x[:9], y[:9], out=np.empty((2, 9))[::-1]), [expected[:9]] * 2)
    assert_same_bits(f(x[:999, None], y[:999], out=np.empty((999, 999)).T).diagonal(), expected[:999])
    assert_same_bits(f(x, (spare := y[::-1].copy())[::-1], out=spare), expected)
    assert f(x, y, out=x) is x
    assert_same_bits(x, expected)
    with pytest.raises(ValueError, match="out has shape"):
        f(x, y, out=np.empty(3))


def test_extra_memory_does_not_grow_with_the_points():
    f, peaks = kc.NdSpline(HATS, np.eye(2), 1), []
    for count in 10, 1 << 20, 1 << 22:
        x, out = np.full(count, 0.3), np.empty(count)
        tracemalloc.start()
        f(x, x, out=out)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1] < 8e6


def test_other_libraries(rng):
    f, x, y = kc.NdSpline(HATS, rng.normal(size=(2, 2)), 1), full_points(rng, 9), full_points(rng, 7)
    expected = f(x[:, None], y)
    found = f(xr.DataArray(da.from_array(x, 4), dims="x"), xr.DataArray(y, {"y": y}))
    assert found.dims == ("x", "y") and found.chunks
    assert_same_bits(pickle.loads(pickle.dumps(found)).values, expected)
    assert f(pd.Series(x[:1], ["p"]), y[0]).to_dict() == {"p": expected[0, 0]}
    assert f(np.ma.masked_array(x[:2], [0, 1]), y[0]).tolist() == [expected[0, 0], None]
    with pytest.raises(TypeError, match="Dask"):
        f(da.from_array(x), 0.5, out=np.empty(9))
    points = xr.DataArray(rng.normal(size=(2, 2, 2, 3)), {"xyz": [*"xyz"]}, ("tile", "i", "j", "xyz"))
    weights = xr.DataArray([[1, 2], [3, 4]], dims=("j", "i"))
    named = pickle.loads(pickle.dumps(kc.Patch(points, weights)))(xr.DataArray(x[:2], dims="u"), 0.25)
    assert named.coordinate.values.tolist() == [*"xyz"]
    assert_same_bits(named.sel(tile=1).values, kc.Patch(points.values[1], [[1, 3], [2, 4]])(x[:2], 0.25))


class Table(kc.NdSpline):
    pass


def test_pickles(rng):
    table = Table(HATS, rng.normal(size=(2, 2)) * 1j, 1, [[1, 2], [3, 4]], extrapolate="constant")
    table.unit = "m"
    for each in table, kc.Patch(rng.normal(size=(3, 2, 2, 1))):
        data = pickle.dumps(each)
        assert b"kcasteljau._" not in data
        copy = pickle.loads(data)
        assert repr(copy) == repr(each) and (copy(0.3, 7) == each(0.3, 7)).all()
        with pytest.raises(ValueError, match="later release"):
            copy.__setstate__({"format": 2})
    assert pickle.loads(pickle.dumps(table)).unit == "m"


def test_plots(rng):
    assert len(kc.Patch(rng.normal(size=(2, 3, 3, 3))).plot(color="red").collections) == 2
    assert kc.NdSpline(HATS, np.eye(2), 1).plot(levels=5).get_ylim() == (0, 2)
    for each in kc.Patch(np.ones((2, 2, 2))), kc.NdSpline([HATS[0]] * 3, np.ones((2, 2, 2)), 1):
        with pytest.raises(ValueError, match="can be drawn"):
            each.plot()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: kc.NdSpline([HATS[0], [0, 2, 1, 3]], np.eye(2), 1), r"knots\[1\] must be sorted.*index 2"),
        (lambda: kc.NdSpline([[0, 0, math.nan, 1], HATS[1]], np.eye(2), 1), r"knots\[0\] must be finite.*index 2"),
        (lambda: kc.NdSpline([HATS[0], [0, 1, 1, 2]], np.eye(2), 1), r"knots\[1\] leave no interval"),
        (lambda: kc.NdSpline(HATS, np.eye(2), (1, 2)), r"knots\[1\] must be at least 6"),
        (lambda: kc.NdSpline(HATS[0], np.eye(2), 1), "from 2 to 4 sequences"),
        (lambda: kc.NdSpline([HATS[0]] * 5, np.eye(2), 1), "from 2 to 4 sequences"),
        (lambda: kc.NdSpline(HATS, np.ones((2, 3)), 1), "axis 1 of coeffs must have 2 entries"),
        (lambda: kc.NdSpline(HATS, np.ones(4), 1), "at least 2 axes"),
        (lambda: kc.NdSpline(HATS, np.eye(2), (1, 31)), r"degrees\[1\]"),
        (lambda: kc.NdSpline([HATS[0]] * 3, np.eye(2), 16), "above the limit of 4096"),
        (lambda: kc.NdSpline(HATS, np.eye(2), 1, [[1, 1], [0, 1]]), r"weights.*index \(1, 0\)"),
        (lambda: kc.NdSpline(HATS, np.eye(2), 1, [1, 1]), r"weights must have the shape \(2, 2\)"),
        (lambda: kc.NdSpline(HATS, np.eye(2), 1, extrapolate="periodic"), "extrapolate must be"),
        (lambda: kc.NdSpline(HATS, np.eye(2), 1)(0, 0, nu=1), "an order for each"),
        (lambda: kc.NdSpline(HATS, np.eye(2), 1)(0, 0, nu=(0, -1)), r"nu\[1\]"),
        (lambda: kc.NdSpline(HATS, np.eye(2), 1, np.ones((2, 2)))(0, 0, nu=(2, 1)), "at most 2 in all"),
        (lambda: kc.NdSpline(HATS, np.eye(2), 1)([0, 1], [0, 1, 2]), "do not broadcast"),
        (lambda: kc.Patch(np.eye(2)), "points must have the shape"),
        (lambda: kc.Patch(np.ones((2, 32, 3))), "along v, has degree 31"),
        (lambda: kc.Patch([[[0], [math.inf]]]), r"finite.*\(0, 1, 0\)"),
        (lambda: kc.Patch(np.ones((2, 3, 3)), np.ones((3, 2))), "weights must have the shape"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ValueError, match=message):
        make()
