"""The names and labels of a curve's points are honoured, or a mismatch is refused."""

import copy
import pickle
import weakref

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr

import kcasteljau as kc

from ..oracles.polynomials import assert_same_bits

POINTS = np.random.default_rng(4).normal(size=(3, 3, 2))
A = xr.DataArray(POINTS, {"line": [*"abc"], "xy": [*"xy"]}, ("line", "j", "xy"))
S = np.array([0.1, 0.5, 0.7])
BY_LINE = xr.DataArray(S, {"line": [*"abc"]})
TABLES = pd.DataFrame, lambda columns: pytest.importorskip("polars").DataFrame(columns), pa.table


@pytest.mark.parametrize("chunk", [lambda s: s, lambda s: s.chunk(2)])
@pytest.mark.parametrize("restore", [lambda curves: curves, lambda curves: pickle.loads(pickle.dumps(curves))])
def test_a_batch_broadcasts_by_name_as_evaluate_does(chunk, restore):
    curves = restore(kc.Curve(A))
    for s in xr.DataArray(S, {"t": [7, 8, 9]}), BY_LINE, xr.DataArray(S[:, None] * S, dims=("t", "line")):
        expected = kc.evaluate(A, s, axis=1).rename(xy="coordinate").transpose(..., "coordinate")
        xr.testing.assert_equal(curves(chunk(s)).compute(), expected)
    assert_same_bits(curves(S), kc.Curve(POINTS)(S))
    with pytest.raises(ValueError, match="line"):
        curves(BY_LINE[::-1])


def test_what_is_made_from_a_batch_keeps_its_names():
    curves, t = kc.Curve(A), xr.DataArray(S[:2], dims="t")
    for made in curves[1:], curves[..., [2, 0]], curves[S > 0.2], curves[1:].derivative(), curves[1:].split(0.3)[1]:
        assert made(t).dims == ("line", "t", "coordinate")
    assert curves[[2, 0]](t).line.values.tolist() == ["c", "a"]
    assert curves[0](t).dims == ("t", "coordinate")
    assert curves.segment(0, xr.DataArray(S[:, None] * S, dims=("line", "u")))(t).dims == (
        "u",
        "line",
        "t",
        "coordinate",
    )


def test_cuts_go_by_name_and_label():
    curves, plain = kc.Curve(A), kc.Curve(POINTS)
    assert_same_bits(curves.split(BY_LINE[::-1])[0].points, plain.split(S)[0].points)
    table = xr.DataArray(S[:, None] * S**2, dims=("line", "u"))
    assert_same_bits(curves.segment(BY_LINE, table).points, plain.segment(S, table.values.T).points)
    with pytest.raises(ValueError, match=r"b has the dimensions \('u',\)"):
        plain[0].segment(BY_LINE, xr.DataArray(S, dims="u"))
    for cuts in BY_LINE, pd.Series(S):
        assert_same_bits(plain[0].segment(cuts[:-1], cuts[1:]).points, plain[0].segment(S[:-1], S[1:]).points)


@pytest.mark.parametrize("make", TABLES)
@pytest.mark.parametrize("other", TABLES)
def test_columns_go_by_name(make, other):
    curve = kc.Curve(make({"x": [0, 4], "y": [0, 0]}))
    assert curve.nearest(other({"y": [3], "x": [1]})).tolist() == [0.25]
    assert curve.nearest(pd.Series({"y": 3, "x": 1})) == curve.nearest(pd.Series([1, 3])) == 0.25
    assert curve.nearest(xr.DataArray([3, 1], {"axis": [*"yx"]})) == 0.25
    upright = kc.Curve(other({"y": [-1, 3], "x": [1, 1]}), [1, 3])
    for found in kc.intersections(curve, upright), kc.intersections([curve, upright]):
        assert (found.s.tolist(), found.t.tolist()) == ([0.25], [0.1])
    with pytest.raises(ValueError, match=r"b\[0\] has the labels"):
        kc.intersections(curve, kc.Curve(other({"x": [0, 1], "z": [0, 1]})))


def test_targets_go_by_dimension():
    targets = A.isel(j=1) + 0.3
    expected = kc.Curve(POINTS).nearest(targets.values)
    for given in targets, targets.T, targets[::-1, ::-1], targets.rename(xy="coordinate"):
        assert_same_bits(kc.Curve(A).nearest(given), expected)


def test_weights_go_by_label():
    frame, weights = pd.DataFrame(POINTS[0], [*"pqr"]), pd.Series([3.0, 1, 2], [*"rpq"])
    assert kc.Curve(frame, weights).weights.tolist() == [1, 2, 3]
    assert kc.Spline([0, 0, 0, 1, 1, 1], frame, 2, weights).curves().weights.tolist() == [[1, 2, 3]]
    table = xr.DataArray(1 + S[:, None] * S**2, dims=("j", "line"))
    assert_same_bits(kc.Curve(A, table).weights, table.values.T)
    with pytest.raises(ValueError, match="weights has the labels"):
        kc.Curve(frame, weights.rename({"r": "s"}))
    with pytest.raises(ValueError, match="weights must have the shape"):
        kc.Curve(A, BY_LINE)


def test_a_table_of_complex_curves_refuses_points_in_another_order():
    curves = kc.Curve(pd.DataFrame([[0, 1j], [0, 2j]], [*"ab"]))
    assert curves(pd.Series([0.5, 1], [*"ab"]))[1].tolist() == [0.5, 2]
    with pytest.raises(ValueError, match="different orders"):
        curves(pd.Series([0.5, 1], [*"ba"]))


class Stroke(kc.Curve):
    def __init__(self, name):
        super().__init__([0, 4j], [1, 3])
        self.name = name


class Signal(kc.Spline):
    __slots__ = ("name",)

    def __init__(self, name):
        super().__init__([0, 0, 1, 1], [0, 4], 1)
        self.name = name


@pytest.mark.parametrize("kind", [Stroke, Signal])
@pytest.mark.parametrize("again", [copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_subclass_survives_a_copy(kind, again):
    other = again(first := kind("first"))
    assert (type(other), other.name, other(0.5).tolist()) == (kind, "first", first(0.5).tolist())


def test_weak_references():
    for each in kc.Curve([0, 1j]), kc.Spline([0, 1], [1], 0):
        assert weakref.ref(each)() is each
