"""Each error that gives advice pickles, and following its advice gives the right answer."""

import ast
import itertools
import pickle
import re
import warnings
from decimal import Context, Decimal
from fractions import Fraction

import astropy.units as units
import dask.array as da
import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot
from numpy.polynomial import Chebyshev, Legendre, Polynomial
from scipy import interpolate, special

import kcasteljau as kc

from .conftest import ROOT
from .oracles.polynomials import NEW_CASES

LINE, fs = [0, 4], kc.Spline.from_scipy
RECORDS = np.array([(0, 0.0), (2**60 + 2, 4.0), (0, 8.0)], [("x", int), ("y", float)])
NODES = np.array([[0, 1, 3, 4], [0, 2, 2, 0]])
FIT = Chebyshev([0] * 60 + [1], domain=[2, 6])
WINDOWED = Polynomial([0, 0, 0, 1], domain=[1.7e9, 1.7e9 + 2])
BPOLY = interpolate.BPoly([[0], [4]], [0, 1])
SQUARE = [0, 0, 1, 1], np.array([[0, 4], [8, 16]]), 1
BATCH = xr.DataArray([[[0], [4]], [[0], [8]]], dims=("line", "j", "x"))
T = xr.DataArray([0.25, 0.5], dims="t")
NAMED = kc.Curve(pd.DataFrame({"x": [0, 4], "y": [0, 0]}))
UNKNOWN = da.from_array(np.array([[-1.0, 3]]))[:, da.from_array(np.array([True, True]))]
OBJECTS = da.from_array(np.array([Fraction(0), 4j], object), chunks=2)
PLANAR = kc.Curve([[0, 0], [2, 2]]), kc.Curve([[[0, 2], [2, 0]]])


def table(**keywords):
    return interpolate.RegularGridInterpolator(([0, 1], [0, 1]), np.array([[0, 2], [4, 8]]), **keywords)


TABLE, ROW = table(), interpolate.RegularGridInterpolator(([1, 0],), np.array([4, 0]))
SINGLE = interpolate.NdBSpline((np.array([0.0, 0, 1, 1]),), LINE, 1)


def stored(lazy):
    da.store(lazy, out := np.zeros(lazy.shape))
    return out


# The advice, a call that gets it, a call that follows it, and what that must give.
ADVICE = [
    (
        "to_value(unit)",
        lambda: kc.evaluate(LINE, 25 * units.percent),
        lambda: kc.evaluate(LINE, (25 * units.percent).to_value("")),
        1,
    ),
    (
        "use from_power(p)",
        lambda: kc.de_casteljau(np.poly1d([4, 0]), 0.25),
        lambda: kc.de_casteljau(kc.from_power(np.poly1d([4, 0])), 0.25),
        1,
    ),
    (
        "p.coeffs[::-1]",
        lambda: kc.evaluate([np.poly1d([4, 0])], 2),
        lambda: kc.horner(np.poly1d([4, 0]).coeffs[::-1], 2),
        8,
    ),
    ("evaluate takes it as it is", lambda: kc.de_casteljau(FIT, 5), lambda: kc.evaluate(FIT, 5), 1),
    (
        "from_power(p) gives exact",
        lambda: kc.de_casteljau(WINDOWED, 1),
        lambda: kc.evaluate(kc.from_power(WINDOWED), 1.7e9 + 1.5),
        0.125,
    ),
    (
        "Spline.from_scipy(p), whose curves()",
        lambda: kc.evaluate(BPOLY, 0.25),
        lambda: fs(BPOLY).curves().points,
        [[[0], [4]]],
    ),
    ("call it", lambda: kc.evaluate(fs(BPOLY), 0.25), lambda: fs(BPOLY)(0.25), 1),
    (
        "from_power(p.coeffs())",
        lambda: kc.evaluate(flint.fmpq_poly([0, 4]), 0.25),
        lambda: kc.evaluate(kc.from_power(flint.fmpq_poly([0, 4]).coeffs()), 0.25),
        1,
    ),
    (
        "a.tolist(), which has a row for each record",
        lambda: kc.Curve(RECORDS),
        lambda: kc.Curve(RECORDS.tolist()).points,
        [[0, 0], [2**60 + 2, 4], [0, 8]],
    ),
    ("pass one field", lambda: kc.evaluate(RECORDS, 0.25), lambda: kc.evaluate(RECORDS["y"], 0.25), 2),
    (
        "with Fraction() or float()",
        lambda: kc.evaluate(["0", "4"], 0.25),
        lambda: kc.evaluate([Fraction("0"), float("4")], 0.25),
        1,
    ),
    (
        "Fraction(*x.as_integer_ratio())",
        lambda: kc.evaluate(np.longdouble(LINE), 0.25),
        lambda: kc.evaluate([Fraction(*x.as_integer_ratio()) for x in np.longdouble(LINE)], 0.25),
        1,
    ),
    (
        "numpy.timedelta64(1, 's')",
        lambda: kc.evaluate(LINE, np.timedelta64(250, "ms")),
        lambda: kc.evaluate(LINE, np.timedelta64(250, "ms") / np.timedelta64(1, "s")),
        1,
    ),
    (
        "pass its .real",
        lambda: kc.evaluate(LINE, np.array(0.25 + 0j)),
        lambda: kc.evaluate(LINE, np.array(0.25 + 0j).real),
        1,
    ),
    (
        "pass it as numpy.float64",
        lambda: kc.evaluate(np.float32(LINE), 1e-60),
        lambda: kc.evaluate(np.float32(LINE), np.float64(1e-60)),
        4e-60,
    ),
    (
        "scale or round it first",
        lambda: kc.evaluate([0, Decimal("1e9999999")], 0.5),
        lambda: kc.evaluate([0, Decimal("1e9999999").scaleb(-9999999, Context(Emax=10**8))], 0.5),
        0.5,
    ),
    (
        "convert it with float()",
        lambda: kc.evaluate(LINE, Fraction(1, 3)),
        lambda: kc.evaluate(LINE, float(Fraction(1, 3))),
        4 / 3,
    ),
    (
        "round it, as with float()",
        lambda: kc.evaluate([0, mpmath.pi], 1),
        lambda: kc.evaluate([0, float(mpmath.pi)], 1),
        np.pi,
    ),
    (
        "use NaN or a masked array",
        lambda: kc.evaluate(LINE, [None]),
        lambda: np.isnan(kc.evaluate(LINE, [np.nan])),
        [True],
    ),
    ("pass a list or an array", lambda: kc.evaluate(LINE, {0.25}), lambda: kc.evaluate(LINE, [0.25]), [1]),
    (
        "itertools.islice",
        lambda: kc.evaluate(LINE, itertools.count()),
        lambda: kc.evaluate(LINE, itertools.islice(itertools.count(), 2)),
        [0, 4],
    ),
    (
        "label both arguments or neither",
        lambda: kc.evaluate([[LINE], [LINE]], T),
        lambda: kc.evaluate(xr.DataArray([LINE, LINE], dims=("line", "j")), T),
        [[1, 2], [1, 2]],
    ),
    (
        "pass its .data",
        lambda: kc.evaluate(LINE, T, out=T.copy()),
        lambda: kc.evaluate(LINE, T, out=T.copy().data),
        [1, 2],
    ),
    (
        "pass s.to_numpy()",
        lambda: NAMED(pd.DataFrame([[0.25]])),
        lambda: NAMED(pd.DataFrame([[0.25]]).to_numpy()),
        [[[1, 0]]],
    ),
    (
        "give it a complex dtype",
        lambda: kc.evaluate(OBJECTS, 0.25).compute(),
        lambda: kc.evaluate(OBJECTS.astype(complex), 0.25),
        1j,
    ),
    (
        "use dask.array.store",
        lambda: kc.evaluate(LINE, da.ones(1), out=np.zeros(1)),
        lambda: stored(kc.evaluate(LINE, da.ones(1))),
        [4],
    ),
    (
        "let Dask compute its chunk sizes",
        lambda: kc.roots(UNKNOWN),
        lambda: kc.roots(UNKNOWN.copy().compute_chunk_sizes()).values,
        [[0.25]],
    ),
    (
        "pass s[..., None]",
        lambda: kc.evaluate([LINE] * 3, np.ones(2)),
        lambda: kc.evaluate([LINE] * 3, np.ones(2)[..., None]),
        [[4] * 3] * 2,
    ),
    (
        "use curves[..., None]",
        lambda: kc.Curve(BATCH)(np.ones(3)),
        lambda: kc.Curve(BATCH)[..., None](np.ones(3)),
        [[[4]] * 3, [[8]] * 3],
    ),
    (
        "pass one part at a time",
        lambda: kc.condition_number([1j, 1], 0.5),
        lambda: kc.condition_number(np.real([1j, 1]), 0.5),
        1,
    ),
    ("transpose its nodes", lambda: kc.Curve(NODES).nearest([2, 9]), lambda: kc.Curve(NODES.T).nearest([2, 9]), 0.5),
    (
        "transpose its nodes",
        lambda: kc.intersections(kc.Curve(NODES)),
        lambda: kc.intersections(kc.Curve(NODES.T)).s,
        [],
    ),
    ("transpose its nodes", lambda: kc.Curve(NODES).plot(), lambda: kc.Curve(NODES.T).plot().has_data(), True),
    ("transpose its nodes", lambda: kc.Curve(NODES, [1] * 4), lambda: kc.Curve(NODES.T, [1] * 4)(0.5), [2, 1.5]),
    (
        "use Curve(points)",
        lambda: kc.intersections([PLANAR[0].points], PLANAR[1]),
        lambda: kc.intersections([PLANAR[0]], PLANAR[1]).s,
        [0.5],
    ),
    (
        "pass the batch itself, or its curves",
        lambda: kc.intersections(PLANAR),
        lambda: kc.intersections([PLANAR[0], *PLANAR[1]]).s,
        [0.5],
    ),
    (
        "pass numpy.asarray of it",
        lambda: NAMED.nearest(pd.Series({"u": 1, "v": 3})),
        lambda: NAMED.nearest(np.asarray(pd.Series({"u": 1, "v": 3}))),
        0.25,
    ),
    (
        "give it all of those with expand_dims",
        lambda: kc.Curve(BATCH).split(T),
        lambda: kc.Curve(BATCH).split(T.expand_dims(line=2))[0](1),
        [[[1], [2]], [[2], [4]]],
    ),
    (
        "pass (t, list(c), k)",
        lambda: fs(SQUARE),
        lambda: fs((SQUARE[0], list(SQUARE[1]), 1))(0.25),
        interpolate.splev(0.25, SQUARE),
    ),
    ("use Spline(t, c, k)", lambda: fs(SQUARE), lambda: kc.Spline(*SQUARE)(0.25), interpolate.BSpline(*SQUARE)(0.25)),
    (
        'numpy.pad(knots, 1, "edge")',
        lambda: kc.Spline([0, 0, 0, 1, 2, 3, 3, 3], range(6), 3),
        lambda: kc.Spline(np.pad([0, 0, 0, 1, 2, 3, 3, 3], 1, "edge"), range(6), 3)([0, 3]),
        [0, 5],
    ),
    (
        'numpy.pad(knots, 3, "edge")',
        lambda: kc.Spline([0, 3], range(4), 3),
        lambda: kc.Spline(np.pad([0, 3], 3, "edge"), range(4), 3)(3),
        3,
    ),
    (
        "Legendre.basis(n)",
        lambda: kc.evaluate(special.legendre(80), 0.8),
        lambda: kc.evaluate(Legendre.basis(80), 0.8),
        NEW_CASES["series"][0]["value"],
    ),
    (
        'basis=("jacobi", alpha, beta)',
        lambda: kc.evaluate(special.jacobi(80, 0, 0), 0.8),
        lambda: kc.evaluate([0] * 80 + [1], 0.8, basis=("jacobi", 0, 0)),
        NEW_CASES["series"][0]["value"],
    ),
    (
        "f(*numpy.moveaxis(xi, -1, 0))",
        lambda: kc.NdSpline.from_scipy(TABLE)([[0.25, 0.5]]),
        lambda: kc.NdSpline.from_scipy(TABLE)(*np.moveaxis([[0.25, 0.5]], -1, 0)),
        TABLE([[0.25, 0.5]]),
    ),
    (
        "as nu=(1, 0)",
        lambda: kc.NdSpline.from_scipy(TABLE)(0, 0, (1, 0)),
        lambda: kc.NdSpline.from_scipy(TABLE)(0, 0, nu=(1, 0)),
        4,
    ),
    (
        'Spline(numpy.pad(obj.grid[0], 1, "edge"), obj.values, 1)',
        lambda: kc.NdSpline.from_scipy(ROW),
        lambda: kc.Spline(np.pad(ROW.grid[0], 1, "edge"), ROW.values, 1)(0.25),
        1,
    ),
    (
        "Spline(obj.t[0], obj.c, obj.k[0])",
        lambda: kc.NdSpline.from_scipy(SINGLE),
        lambda: kc.Spline(SINGLE.t[0], SINGLE.c, SINGLE.k[0])(0.25),
        1,
    ),
    (
        "pass its curves()",
        lambda: kc.intersections(kc.Spline([0, 0, 1, 1], [0, 2 + 2j], 1), PLANAR[1]),
        lambda: kc.intersections(kc.Spline([0, 0, 1, 1], [0, 2 + 2j], 1).curves(), PLANAR[1]).s,
        [0.5],
    ),
    ("use NdSpline.from_scipy", lambda: fs(TABLE), lambda: kc.NdSpline.from_scipy(TABLE)(0.25, 0), 1),
    (
        "for one, use Spline",
        lambda: kc.NdSpline([0, 0, 1, 1], LINE, 1),
        lambda: kc.Spline([0, 0, 1, 1], LINE, 1)(0.25),
        1,
    ),
    (
        "fill_value=numpy.nan",
        lambda: kc.NdSpline.from_scipy(table(bounds_error=False, fill_value=0)),
        lambda: kc.NdSpline.from_scipy(table(bounds_error=False, fill_value=np.nan))(0.25, 0),
        1,
    ),
    ("leave it out", lambda: kc.evaluate(FIT, 6, basis="chebyshev"), lambda: kc.evaluate(FIT, 6), 1),
    (
        "numpy.poly1d(p.coeffs) if you mean",
        lambda: kc.roots(special.hermite(1)),
        lambda: kc.roots(np.poly1d(special.hermite(1).coeffs)).values,
        [0],
    ),
    (
        'projection="3d"',
        lambda: kc.Curve(np.eye(3)).plot(pyplot.gca()),
        lambda: kc.Curve(np.eye(3)).plot(pyplot.figure().add_subplot(projection="3d")).has_data(),
        True,
    ),
    (
        "pass the middle of the window as root",
        lambda: kc.plot.near_root([1, 2]),
        lambda: kc.plot.near_root([1, 2], 0.5).get_xlabel(),
        "s - 0.5",
    ),
]


@pytest.mark.parametrize(("advice", "wrong", "right", "expected"), ADVICE, ids=[row[0] for row in ADVICE])
def test_following_the_advice_works(advice, wrong, right, expected):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        with pytest.raises((TypeError, ValueError, UserWarning), match=re.escape(advice)) as caught:
            wrong()
        assert repr(pickle.loads(pickle.dumps(caught.value))) == repr(caught.value)
        assert np.asarray(right()).tolist() == np.asarray(expected).tolist()


def test_no_error_of_ours_has_arguments_that_a_pickle_would_lose():
    classes = [node for path in (ROOT / "kcasteljau").rglob("*.py") for node in ast.walk(ast.parse(path.read_text()))]
    errors = [
        node
        for node in classes
        if isinstance(node, ast.ClassDef) and re.search("Error|Exception", ast.unparse(node.bases))
    ]
    assert errors and not any(isinstance(member, ast.FunctionDef) for node in errors for member in node.body)
