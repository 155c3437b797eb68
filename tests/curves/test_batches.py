"""A batch is its curves one by one, and indexes as an array does."""

import copy
import math
import pickle
from collections import defaultdict
from fractions import Fraction

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numba import njit

import kcasteljau as kc
from kcasteljau._polynomials import evaluate
from kcasteljau._polynomials.kernels.shared_basis import enclose_dot, prepare_basis
from kcasteljau._simd.grid import free, heap_grid

from ..oracles import curves as curve_oracles
from ..oracles import polynomials as oracles
from ..oracles.polynomials import assert_same_bits, full_points


@pytest.mark.parametrize("is_rational", [False, True])
def test_a_batch_equals_its_curves_one_by_one(rng, is_rational):
    batch = kc.Curve(rng.normal(size=(3, 7, 4, 2)), rng.uniform(1, 2, (3, 7, 4)) if is_rational else None)
    s = full_points(rng, 21).reshape(3, 7)
    for member in (
        lambda c, s: c(s),
        lambda c, s: c(s, 2, None if is_rational else 3),
        lambda c, s: c[..., None](np.linspace(0, 1, 5)),
        lambda c, s: c.bounds(),
        lambda c, s: c.split(s)[1].points,
        lambda c, s: c.segment(s, 0.25).points,
        lambda c, s: c.derivative(2)(s),
    ):
        whole = member(batch, s)
        for index in np.ndindex(3, 7):
            assert_same_bits(whole[index], member(batch[index], s[index]))


def test_the_curves_of_the_bezier_package():
    by_degree, s = defaultdict(list), np.linspace(0, 1, 9)
    for points in curve_oracles.bezier_curves().values():
        by_degree[len(points)].append(points)
    assert sum(map(len, by_degree.values())) == 77
    for group in by_degree.values():
        batch = kc.Curve(group)
        values, bounds, pieces = batch[:, None](s), batch.bounds(), batch.segment(0.7, 0.1)
        for k, points in enumerate(group):
            assert_same_bits(values[k], curve_oracles.points_at(points, None, s))
            assert_same_bits(bounds[k], curve_oracles.bounds(points))
            assert_same_bits(pieces[k].points, curve_oracles.segment(points, None, 0.7, 0.1)[0])


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("count", [5, 16, 17])
def test_curves_at_the_same_few_points_share_their_basis(monkeypatch, rng, count, dtype):
    monkeypatch.delattr(evaluate, "two_word_tables")
    points = np.concatenate([rng.normal(size=(200, 4, 2)), rng.integers(-3, 4, (100, 4, 2))]).astype(dtype)
    s = np.append(full_points(rng, count - 4), [0, 0.25, 0.5, 1]).astype(dtype)
    expected = [curve_oracles.points_at(each, None, s, dtype=dtype) for each in points]
    assert_same_bits(kc.Curve(points)[:, None](s), np.array(expected))


def test_the_shared_basis_leaves_what_it_cannot_settle(rng):
    coeffs = np.ldexp(rng.normal(size=(300, 1, 4)), rng.choice([0, 0, 0, -90, -1070, 1022], (300, 1, 4)) - 1)
    coeffs[7, 0, 2] = np.nan
    for s in np.linspace(0, 1, 6), np.linspace(-30, 1, 6):
        assert_same_bits(kc.evaluate(coeffs, s), np.array([kc.evaluate(row, s) for row in coeffs[:, 0]]))


def test_the_shared_basis_keeps_a_tie_off_the_granularity_of_the_coefficients():
    s = np.array([1, 3, 5, 7]) * 2.0**-54
    assert_same_bits(kc.evaluate(np.tile([1.0, 0.0], (300, 1, 1)), s), np.tile(1 - s, (300, 1)))


@njit
def _dot(b, s):
    basis = heap_grid(0.0, b.size, 3)
    enclosure = enclose_dot(basis, b, prepare_basis(basis, b.size - 1, s))
    free((basis,))
    return enclosure


@pytest.mark.parametrize("exponent", [0, -1000, -1060])
def test_the_bound_of_the_shared_basis(rng, exponent):
    for n, s in zip(rng.choice([0, 1, 3, 8, 40], 150), full_points(rng, 150), strict=True):
        b = np.ldexp(rng.uniform(1, 1.1, n + 1), exponent)
        high, low, bound = map(Fraction, _dot(b, s))
        assert abs(oracles.value(b, s) - high - low) <= bound
    assert math.isnan(_dot(np.array([1, -1, 0.3]), 7.1)[2])


def test_indexing_length_and_iteration(rng):
    points = rng.normal(size=(4, 3, 2, 5))
    batch = kc.Curve(points)
    assert (batch.shape, batch.degree, batch.dim, len(batch)) == ((4, 3), 1, 5, 4)
    for index in 1, -1, slice(1, 3), (2, 0), (..., 1), (slice(None), None), [0, 3], points[..., 0, 0] > 0, ([0], [1]):
        assert_same_bits(batch[index].points, points.reshape(12, 2, 5)[np.arange(12).reshape(4, 3)[index]])
        with pytest.raises(ValueError, match="WRITEABLE"):
            batch[index].points.flags.writeable = True
    assert [row.points.tolist() for row in batch] == points.tolist()
    with pytest.raises(IndexError, match="2-dimensional, but 3 were indexed"):
        batch[0, 0, 0]
    with pytest.raises(IndexError, match="out of bounds"):
        batch[4]
    assert (bool(batch), bool(batch[:0])) == (True, False)


def test_a_single_curve_is_no_sequence():
    curve = kc.Curve([[0], [2]])
    assert curve.shape == ()
    assert curve
    for call in len, iter:
        with pytest.raises(TypeError):
            call(curve)
    assert np.array([curve, curve]).shape == (2,)
    assert pd.Series([0.5]).apply(curve)[0] == 1


def test_complex_points_are_planar():
    assert kc.Curve([1, 2 + 3j]).points.tolist() == [[1, 0], [2, 3]]
    assert kc.Curve([Fraction(1, 3), 1j]).points.tolist() == [[Fraction(1, 3), 0], [0, 1]]
    batch = kc.Curve(np.ones((5, 4), np.complex64))
    assert (batch.shape, batch.degree, batch.dim, batch.points.dtype) == ((5,), 3, 2, np.float32)


@pytest.mark.parametrize("nu", [0, 1, 2, 4, 10**30])
def test_derivatives_of_a_batch_are_exact(rng, nu):
    whole = rng.integers(-99, 99, (6, 4, 2))
    for points in whole, whole + 0.1, whole * 2.0**46 + 1, whole * 1e306, np.ldexp(1.0, whole):
        expected = [[oracles.derivative(column, min(nu, 4)) for column in each.T] for each in points]
        assert kc.Curve(points).derivative(nu).points.swapaxes(1, 2).tolist() == expected
    assert kc.Curve(whole).derivative(nu).points.dtype == np.float64


def test_column_names_label_the_coordinates():
    curve = kc.Curve(pd.DataFrame({"east": [0, 1, 3], "north": [0, 2, 0]}))
    for each in curve, curve.split(0.5)[0], curve.derivative(), pickle.loads(pickle.dumps(curve)), copy.copy(curve):
        assert list(each(pd.Series([0.5])).columns) == ["east", "north"]
    assert curve(xr.DataArray([0.5], dims="t")).sel(coordinate="north") == 1
    assert type(curve([0.5])) is np.ndarray


def test_a_batch_with_other_libraries(rng):
    batch, s = kc.Curve(rng.normal(size=(6, 3, 2)), [1, 2, 1]), full_points(rng, 6)
    assert_same_bits(batch[:, None](da.from_array(s, 4)).compute(), batch[:, None](s))
    assert_same_bits(batch(xr.DataArray(s, dims="curve")).values, batch(s))
    assert_same_bits(batch(pd.Series(s)).to_numpy(), batch(s))


def test_pickles_and_short_reprs():
    batch = kc.Curve(np.ones((10**4, 3, 2)), [1, 2, 3])
    assert repr(batch) == "<Curve batch of shape (10000,), of degree 2 in 2-D, with weights>"
    assert_same_bits(pickle.loads(pickle.dumps(batch[5:9])).weights, batch.weights[5:9])
    exact = kc.Curve([[Fraction(1, 3), Fraction(10**5000, 3)], [Fraction(0.1) / 3, 2]], [1, 2])
    assert repr(exact) == "<Curve of degree 1 in 2-D: [[1/3, ~3.33333e+4999], [~0.0333333, 2]], weights [1.0, 2.0]>"
    assert len(repr(kc.Curve(np.zeros((100, 100))))) < 300
