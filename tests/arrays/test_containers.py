"""Whatever holds the numbers, none is rounded, and no mask, unit or basis is overlooked."""

import array
import datetime
from collections import deque
from decimal import Decimal
from fractions import Fraction

import astropy.units as u
import dask.array as da
import dask.dataframe as dd
import flint
import mpmath
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from astropy.table import Column, MaskedColumn, Table
from astropy.utils.masked import Masked
from numpy import polynomial
from scipy import interpolate, sparse

import kcasteljau as kc

from ..oracles.polynomials import assert_same_bits

BIG = 2**60
LINE = [0, 1]
COLUMNS = {"x": [BIG + 1, -BIG], "y": [0.5, 1.0]}
TAKE_ONE_POLYNOMIAL = [
    lambda given: kc.comp_de_casteljau_k(given, 0.5, 2),
    lambda given: kc.condition_number(given, 0.5),
    lambda given: kc.error_bound(given, 0.5, 2),
    kc.from_roots,
    kc.Curve,
]


class Rows:
    """A sequence that is not registered as one."""

    def __init__(self, items):
        self.items = items

    def __len__(self):
        return len(self.items)

    def __getitem__(self, index):
        return self.items[index]


class Wrapped:
    """A quantity after the manner of pint: not an array, and it passes on the attributes of its magnitude."""

    def __init__(self, magnitude, units):
        self.magnitude, self.units = magnitude, units

    def __dask_graph__(self):
        return None

    def __getattr__(self, name):
        return getattr(self.magnitude, name)


@pytest.mark.parametrize(
    "make",
    [
        pl.DataFrame,
        lambda columns: pl.DataFrame(columns).to_struct(),
        lambda columns: pl.DataFrame(columns, schema={"x": pl.Int128, "y": pl.Float32}),
        lambda columns: pl.DataFrame(columns).cast({"x": pl.Decimal(30, 2)}),
        pa.table,
        pa.record_batch,
        lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
        lambda columns: pa.table({name: pa.array(column).dictionary_encode() for name, column in columns.items()}),
        lambda columns: dd.from_pandas(pd.DataFrame(columns), 2),
        lambda columns: zip(*columns.values(), strict=True),
        lambda columns: Rows([Rows(row) for row in zip(*columns.values(), strict=True)]),
        lambda columns: deque(zip(*map(pa.array, columns.values()), strict=True)),
    ],
)
def test_a_large_integer_beside_a_float_column_stays_exact(make):
    assert kc.Curve(make(COLUMNS))(0.5).tolist() == [0.5, 0.75]
    assert list(kc.evaluate(make(COLUMNS), 0.5, axis=0)) == [0.5, 0.75]
    with pytest.raises(TypeError, match="would round"):
        np.asarray(kc.evaluate(LINE, make(COLUMNS)))


@pytest.mark.parametrize("row", [np.array, pl.Series, pa.array, pd.Series, pd.Index, xr.DataArray, da.from_array, iter])
def test_a_row_of_large_integers_beside_a_row_of_floats_stays_exact(row):
    assert kc.evaluate([row(COLUMNS["x"]), row(COLUMNS["y"])], 0.5).tolist() == [0.5, 0.75]


def test_a_decimal_column_beside_a_float_column_stays_exact():
    for make in pl.DataFrame, pa.table:
        assert kc.evaluate(make({"b0": [Decimal("0.1")], "b1": [-0.1]}), 0.5) == float(
            (Fraction(1, 10) - Fraction(0.1)) / 2
        )


@pytest.mark.parametrize(
    "column",
    [
        pl.Series,
        pa.array,
        lambda values: pa.chunked_array([pa.array(values).dictionary_encode()]),
        lambda values: pd.array(values, "Int64"),
        lambda values: pd.Index(values, "Int64"),
        lambda values: pd.array(values, "Int64").astype("category"),
    ],
)
def test_a_null_is_nan_and_rounds_none_of_its_neighbours(column):
    assert_same_bits(kc.evaluate(LINE, column([2, None])), np.array([2, np.nan]))
    assert_same_bits(kc.evaluate([column([BIG + 1, None]), [-BIG, 0]], 0.5, axis=0), np.array([0.5, np.nan]))
    with pytest.raises(TypeError, match="would round"):
        kc.evaluate(LINE, column([BIG + 1, None]))
    with pytest.raises(ValueError, match="finite"):
        kc.from_roots(column([1, None]))


@pytest.mark.parametrize("make", [pl.Series, pa.array, lambda rows: pl.Series(rows, dtype=pl.Array(pl.Int64, 2))])
def test_a_column_of_lists_is_a_batch(make):
    assert_same_bits(kc.evaluate(make([[BIG + 1, -BIG], [1, None]]), 0.5), np.array([0.5, np.nan]))


def test_dates_beside_a_float_column_are_not_numbers():
    with pytest.raises(TypeError, match=r"datetime\.date"):
        kc.evaluate(pl.DataFrame({"b0": [datetime.date(2020, 1, 1)], "b1": [0.5]}), 0.5)
    with pytest.raises(TypeError, match="timedelta64"):
        kc.evaluate([np.ones(2, "m8[ns]"), [1, 2]], 0.5)


@pytest.mark.parametrize(
    "make", [pl.Series, pa.array, list, lambda a: array.array("f", a), lambda a: pl.DataFrame(a[None]), lambda a: [a]]
)
def test_float32_stays_float32(make):
    assert kc.evaluate(make(np.float32([1, 2])), 0.5).dtype == np.float32


def test_iterators():
    assert kc.evaluate((j for j in range(3)), map(float, ["0.25", "1"])).tolist() == [0.5, 2]
    assert kc.evaluate({"b0": 0, "b1": 2}.values(), da.ones(2)).compute().tolist() == [2, 2]
    assert kc.evaluate(iter([[0, 2], [0, 4]]), pd.Series([0.5, 0.5])).tolist() == [1, 2]
    assert kc.from_power(iter([0, 1]), iter([1, 3])) == [1, 3]
    assert kc.from_roots(reversed([1])) == [-1, 0]
    assert kc.roots(iter([-1, 1])).values.tolist() == [0.5]


@pytest.mark.parametrize("masked", [np.ma.masked_array, Masked, lambda data, mask: MaskedColumn(data, mask=mask)])
def test_masks_are_kept_at_any_depth(masked):
    rows = [masked([1, 99], [False, True]), masked([1, 3], [False, False]), [BIG + 1, -float(BIG)]]
    assert kc.evaluate(rows, 0.5).tolist() == [None, 2, 0.5]
    assert kc.evaluate((rows,), da.full(3, 0.5)).compute().tolist() == [[None, 2, 0.5]]
    assert kc.evaluate(LINE, rows[:2]).tolist() == [[1, None], [1, 3]]
    assert kc.evaluate(LINE, rows[0]).tolist() == [1, None]
    for call in lambda: kc.Curve(rows), lambda: kc.roots(rows[0]), lambda: kc.from_power(rows[0]):
        with pytest.raises(ValueError, match="masked"):
            call()
    assert kc.from_roots(rows[1]) == kc.from_roots([1, 3])


def test_the_masked_constant_and_masked_chunks():
    assert kc.evaluate(LINE, [0.5, np.ma.masked]).tolist() == [0.5, None]
    with pytest.raises(ValueError, match="masked"):
        kc.from_roots(da.from_array(np.ma.masked_equal([1, 99], 99)))


@pytest.mark.parametrize(
    "scaled",
    [
        [500] * u.ms / u.s,
        [[50] * u.percent],
        Column([50], unit="%"),
        Masked([50] * u.percent),
        np.ma.masked_array([50] * u.percent),
        xr.DataArray(np.array([Wrapped(50, u.percent)], object)),
        Wrapped(np.array([50]), u.percent),
    ],
    ids=range(7),
)
def test_a_scaled_pure_number_is_not_read_as_its_magnitude(scaled):
    for call in (
        lambda: kc.evaluate(LINE, scaled),
        lambda: kc.horner(LINE, scaled),
        lambda: kc.Curve([[0], [1]])(scaled),
        lambda: kc.from_roots(scaled),
    ):
        with pytest.raises(TypeError, match=r"unit '(ms / s|%)'.*to_value"):
            call()


@pytest.mark.parametrize(
    "mixed",
    [
        [1 * u.m, 1 * u.km],
        [[1, 1] * u.m, [1, 1] * u.km],
        [[1, 1] * u.m, [1, 1]],
        [Wrapped(1, u.m), Wrapped(1, u.km)],
    ],
    ids=range(4),
)
@pytest.mark.parametrize("call", [*TAKE_ONE_POLYNOMIAL, kc.roots, kc.from_power, lambda x: kc.horner(LINE, x)])
def test_mixed_units_are_refused(call, mixed):
    with pytest.raises(TypeError, match=r"mixes units, 'm' and ('km'|no unit)"):
        call(mixed)


def test_one_unit_is_dropped_where_that_is_right():
    for coeffs in [1, 3] * u.km, [1 * u.km, 3 * u.km], Column([1, 3], unit="%"), Wrapped([1, 3], u.km):
        assert_same_bits(kc.evaluate(coeffs, 0.5 * u.one), np.float64(2))
    assert kc.Curve([[0, 1] * u.m, [2, 3] * u.m])(0.5).tolist() == [1, 2]
    assert kc.horner([1, 2], 3 * u.s) == 7
    assert kc.evaluate(LINE, [500 * u.ms / u.s]).tolist() == [0.5]
    with pytest.raises(TypeError, match=r"s must hold pure numbers.*'ms'"):
        kc.evaluate(LINE, 500 * u.ms)


def test_a_column_or_label_called_unit_is_no_unit():
    assert kc.Curve(pd.DataFrame({"unit": [0, 2], "units": [0, 4]}))(0.5).tolist() == [1, 2]
    assert kc.from_roots(xr.DataArray([1], coords={"unit": 5})) == [-1, 0]


BASES = [
    np.poly1d([1, 2]),
    *(
        getattr(polynomial, name)([1, 2])
        for name in ("Polynomial", "Chebyshev", "Legendre", "Laguerre", "Hermite", "HermiteE")
    ),
    interpolate.BPoly([[1], [2]], [0, 1]),
    interpolate.PPoly([[1], [2]], [0, 1]),
    interpolate.CubicSpline([0, 1, 2], [0, 1, 0]),
    interpolate.BSpline([0, 0, 1, 1], [1, 2], 1),
    flint.fmpq_poly([1, 2]),
]


@pytest.mark.parametrize("p", BASES, ids=lambda p: type(p).__name__)
def test_an_object_that_states_its_basis_is_never_bare_coefficients(p):
    among_objects = np.fromiter([p, 1], object)
    for given in p, [p, p], ([[1, 2]], [p]), among_objects:
        for call in TAKE_ONE_POLYNOMIAL:
            with pytest.raises(TypeError, match=f"{type(p).__name__}, which has its own basis.*Bernstein"):
                call(given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (np.zeros(2, [("x", float), ("y", float)]), "structured array with the fields x, y; pass one field"),
        (np.ma.zeros(2, [("x", float), ("y", float)]), "structured array"),
        (Table(COLUMNS), "structured array with the fields x, y"),
        ({1, 2}, "of type set; pass a list"),
        ({0: 1, 1: 2}, "of type dict; pass a list"),
        (pl.LazyFrame(COLUMNS), r"polars\.LazyFrame"),
        (xr.Dataset({"x": 1}), r"xarray\.Dataset"),
        (sparse.csr_matrix([[1, 2]]), r"scipy\.csr_matrix"),
        (pl.Series(["1", "2"]), "text; convert"),
        (np.ones(2, "M8[s]"), "datetime64.*divide"),
    ],
    ids=range(10),
)
def test_errors_name_the_type_and_the_way_out(given, message):
    for call in lambda: kc.evaluate(given, 0.5), lambda: kc.evaluate(LINE, given), lambda: kc.from_roots(given):
        with pytest.raises(TypeError, match=message):
            call()


def test_ragged_and_endless_lists():
    endless = [1.0]
    endless.append(endless)
    for given in endless, [np.ones(2), np.ones(3)], [[1, 2], 3], [[Fraction(1), 2], [3]]:
        with pytest.raises(ValueError, match="coeffs is not a rectangular"):
            kc.evaluate(given, 0.5)


def test_an_mpmath_matrix_is_not_rounded():
    with mpmath.workprec(100):
        points = mpmath.matrix([[BIG + 1], [-BIG]])
    assert kc.Curve(points)(0.5).tolist() == [0.5]
