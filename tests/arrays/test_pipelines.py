"""Dask, xarray, pandas and masked arrays, against the same call on NumPy arrays."""

from fractions import Fraction

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dask.distributed import Client, LocalCluster

import kcasteljau as kc
from kcasteljau._engine import threads

from ..oracles.functions import FUNCTIONS, each_function
from ..oracles.polynomials import PAPER, PAPER_POINTS, assert_same_bits

BATCH = np.array([PAPER, PAPER[::-1], np.arange(9)])
S = PAPER_POINTS[:12]


def never_compute():
    return dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed"))


@each_function
@pytest.mark.parametrize(
    ("coeffs", "s", "axis"),
    [
        (PAPER, da.from_array(S, 5), -1),
        ([Fraction(1, 3), 2**70 + 1, 0.5], da.from_array(S, 5), -1),
        (BATCH.T, da.from_array(S[:, None], 5), 0),
        (da.from_array(BATCH.T, (4, 2)), da.from_array(S.reshape(4, 3), (3, 1)), 0),
        (da.from_array(BATCH[:, None], 2), S, -1),
        (da.from_array(np.float32(BATCH), 2), 0.3, -1),
        (da.from_array(np.array(PAPER), 4), 0.3, -1),
        (PAPER, da.from_array(S, 5)[da.from_array(S, 5) > 0.6], -1),
    ],
)
def test_dask_stays_lazy(f, coeffs, s, axis):
    with never_compute():
        lazy = f(coeffs, s, axis=axis)
    expected = f(*(a.compute() if isinstance(a, da.Array) else a for a in (coeffs, s)), axis=axis)
    assert (lazy.dtype, lazy.ndim) == (expected.dtype, expected.ndim)
    assert_same_bits(lazy.compute(), expected)


def test_dask_tells_calls_apart_and_keeps_complex_types():
    s = da.from_array(S, 5)
    calls = [(PAPER, 2), (PAPER, 3), ([1j, 2], 3), ([1j, Fraction(1, 3)], 3), ([2**53 + 1, 1j], 3)]
    lazy = [kc.comp_de_casteljau_k(coeffs, s, K) for coeffs, K in calls]
    for (coeffs, K), array, result in zip(calls, lazy, dask.compute(*lazy), strict=True):
        assert array.dtype == result.dtype
        assert_same_bits(result, kc.comp_de_casteljau_k(coeffs, S, K))


def test_dask_refuses_bad_input_before_computing():
    s = da.from_array(S, 5)
    with never_compute():
        with pytest.raises(ValueError, match="does not broadcast"):
            kc.evaluate(BATCH, s)
        with pytest.raises(TypeError, match="complex"):
            kc.evaluate(PAPER, s * 1j)
        with pytest.raises(TypeError, match="None"):
            kc.evaluate([1, None], s)
        with pytest.raises(TypeError, match="out cannot be used"):
            kc.evaluate(PAPER, s, out=np.empty(12))


def test_dask_chunks_get_one_thread_each(monkeypatch):
    asked = []
    monkeypatch.setattr("kcasteljau._engine.run.allowed", lambda workers: asked.append(workers) or 1)
    kc.evaluate(PAPER, da.zeros(2_000_000, chunks=1_000_000)).compute()
    assert asked == [1, 1]


def test_a_distributed_cluster():
    s = da.from_array(S, 5)
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        for f in [*FUNCTIONS.values(), lambda coeffs, s: kc.Curve(BATCH.T)(s)]:
            assert_same_bits(f(PAPER, s).compute(), f(PAPER, S))
        bare = da.apply_gufunc(
            kc.ufuncs.comp_de_casteljau_k, "(n),(),()->()", np.array(PAPER), s, 3, output_dtypes=float
        )
        assert_same_bits(bare.compute(), kc.comp_de_casteljau_k(PAPER, S, 3))
        assert client.submit(threads.allowed, None).result() == 1


@each_function
@pytest.mark.parametrize("chunked", [False, True])
def test_xarray_keeps_dims_and_coords(f, chunked):
    s = xr.DataArray(S, dims="t", coords={"t": np.arange(12) * 2})
    coeffs = xr.DataArray(BATCH.T, dims=("j", "curve"), coords={"curve": list("abc"), "j": range(9)})
    if chunked:
        s, coeffs = s.chunk(5), coeffs.chunk(2)
    with never_compute():
        one, both = f(PAPER, s), f(coeffs, s, axis=0)
    assert (one.chunks is not None) == (both.chunks is not None) == chunked
    assert (one.dims[0], both.dims[:2], set(both.coords)) == ("t", ("curve", "t"), {"curve", "t"})
    assert one.t.equals(s.t) and both.curve.equals(coeffs.curve)
    assert_same_bits(one.values, f(PAPER, S))
    assert_same_bits(both.values, f(BATCH[:, None], S))
    assert_same_bits(f(coeffs, 0.5, axis=0).values, f(BATCH, 0.5))


@each_function
def test_pandas_keeps_its_index(f):
    s = pd.Series(S, index=list("abcdefghijkl"), name="t")
    result = f(PAPER, s)
    assert result.index.equals(s.index)
    assert_same_bits(result.to_numpy(), f(PAPER, S))
    rows = f(pd.DataFrame(BATCH, index=[7, 8, 9]), 0.3)
    assert rows.index.tolist() == [7, 8, 9]
    assert_same_bits(rows.to_numpy(), f(BATCH, 0.3))
    assert_same_bits(f(pd.Series(PAPER), S), f(PAPER, S))


def test_pandas_details():
    result = kc.evaluate([0, 2], pd.Series([0.5, None], dtype="Float64", name="t"))
    assert (result.name, result[0], np.isnan(result[1])) == ("t", 1, True)
    frame = pd.DataFrame({"a": [0.5], "b": [1.0]}, index=[4])
    assert kc.evaluate([0, 2], frame).equals(2 * frame)
    assert kc.evaluate(pd.DataFrame({"b0": [2**53 + 1], "b1": [-(2.0**53)]}), 0.5)[0] == 0.5
    with pytest.raises(ValueError, match="different labels"):
        kc.evaluate(pd.DataFrame(BATCH), pd.Series(S[:3], index=[2, 1, 0]))


@pytest.mark.parametrize("s", [pd.Series(S), xr.DataArray(S)], ids=["pandas", "xarray"])
def test_axes_without_labels_are_refused(s):
    with pytest.raises(ValueError, match="label both"):
        kc.evaluate(BATCH[:, None], s)


@each_function
def test_masks_are_kept(f):
    s = np.ma.masked_array(S, np.arange(12) % 5 == 0)
    coeffs = np.ma.masked_equal(BATCH[:, None], 8)
    expected = f(BATCH[:, None], S)
    mask = np.zeros(expected.shape, bool)
    mask[2] = mask[:, ::5] = True
    out = np.ma.zeros(expected.shape)
    assert f(coeffs, s, out=out) is out
    for result in f(coeffs, s), out, f(coeffs, da.from_array(s, 5)).compute():
        assert_same_bits(result.mask, mask)
        assert_same_bits(result.compressed(), expected[~mask])


def test_a_masked_scalar():
    assert kc.evaluate(PAPER, np.ma.masked) is np.ma.masked


def test_curves_go_through_the_same_adapters():
    curve = kc.Curve(BATCH.T)
    assert curve(xr.DataArray(S, dims="t")).dims == ("t", "coordinate")
    assert curve(pd.Series(S, index=range(5, 17))).index[0] == 5
    assert curve(np.ma.masked_less(S, 0.5)).mask[0].all()
    assert_same_bits(curve(da.from_array(S, 5)).compute(), curve(S))


def test_the_bare_ufunc_works_with_apply_ufunc():
    s = xr.DataArray(S, dims="t").chunk(5)
    result = xr.apply_ufunc(
        kc.ufuncs.comp_de_casteljau_k,
        xr.DataArray(BATCH, dims=("curve", "j")),
        s,
        3,
        input_core_dims=[["j"], [], []],
        dask="parallelized",
        output_dtypes=[float],
    )
    assert_same_bits(result.values, kc.comp_de_casteljau_k(BATCH[:, None], S, 3))


def test_pandas_beside_xarray():
    assert_same_bits(kc.evaluate(pd.DataFrame(BATCH), xr.DataArray(S[:3])).values, kc.evaluate(BATCH, S[:3]))
    assert_same_bits(kc.evaluate(xr.DataArray(BATCH), pd.Series(S[:3])).values, kc.evaluate(BATCH, S[:3]))
    assert_same_bits(kc.evaluate(pd.Series(PAPER), xr.DataArray(S)).values, kc.evaluate(PAPER, S))
    assert_same_bits(kc.evaluate(xr.DataArray(PAPER), S), kc.evaluate(PAPER, S))


@pytest.mark.parametrize("dtype", ["int64", "Int64", "category"])
def test_large_integers_in_a_mixed_frame_stay_exact(dtype):
    frame = pd.DataFrame({"x": pd.Series([2**60 + 1, -(2**60)], dtype=dtype), "y": [0.5, 1.0]})
    assert kc.Curve(frame)(0.5).tolist() == kc.evaluate(frame, 0.5, axis=0).tolist() == [0.5, 0.75]


@pytest.mark.parametrize("s", [pd.Series(S), xr.DataArray(S)], ids=["pandas", "xarray"])
def test_out_with_labelled_input(s):
    out = np.zeros((2, 12))
    with pytest.raises(ValueError, match="out has shape"):
        kc.evaluate(PAPER, s, out=out)
    assert not out.any()
    kc.evaluate(PAPER, s, out=out[0])
    assert_same_bits(out[0], kc.evaluate(PAPER, S))


@pytest.mark.parametrize(
    "call",
    [kc.roots, kc.from_roots, kc.from_power, lambda a: kc.Curve(a[:, None]), lambda a: kc.Curve([[0]]).split(a[1])],
)
def test_masked_values_are_refused_where_there_is_no_mask_to_keep(call):
    with pytest.raises(ValueError, match="masked"):
        call(np.ma.masked_equal([-1.0, 99, 1], 99))


def test_dask_never_computes_another_type_than_it_declared():
    with pytest.raises(TypeError, match="complex"):
        kc.evaluate(da.from_array(np.array([Fraction(1, 3), 1j]), -1), S).compute()


@pytest.mark.parametrize("keep_attrs", ["default", True, False])
def test_xarray_results_have_no_attrs_but_their_coords_do(keep_attrs):
    s = xr.DataArray(S, dims="t", coords={"t": ("t", range(12), {"units": "s"})}, attrs={"units": "1"})
    coeffs = xr.DataArray(BATCH, dims=("curve", "j"), attrs={"units": "m"})
    with xr.set_options(keep_attrs=keep_attrs):
        results = kc.evaluate(PAPER, s), kc.condition_number(coeffs, s), kc.Curve(BATCH.T)(s)
        assert kc.evaluate(coeffs.variable, 0.5).attrs == {}
    for result in results:
        assert (result.attrs, result.t.attrs) == ({}, {"units": "s"})
    assert (s.attrs, coeffs.attrs) == ({"units": "1"}, {"units": "m"})


FRAME = pd.DataFrame({"t": S, "b0": S[::-1], "b1": np.arange(12) + 2**60}, index=np.arange(12) * 3)


@pytest.mark.parametrize("f", [kc.evaluate, FUNCTIONS["error_groups"]])
@pytest.mark.parametrize(
    "arguments",
    [
        lambda frame: (PAPER, frame.t),
        lambda frame: ([Fraction(1, 3), 1j], frame.t[frame.t > 0.6]),
        lambda frame: (frame[["b0", "b1"]], frame.t),
        lambda frame: (frame[["b0", "b1"]], 0.3),
    ],
)
def test_a_dask_dataframe_stays_lazy_and_keeps_its_index(f, arguments):
    with never_compute():
        lazy = f(*arguments(dd.from_pandas(FRAME, 3)))
    expected = f(*arguments(FRAME))
    assert lazy.npartitions == 3
    assert np.all(lazy.dtypes == expected.dtypes)
    assert lazy.compute().equals(expected)


def test_dask_dataframe_details():
    frame = dd.from_pandas(FRAME, 3)
    with never_compute():
        both = frame.assign(p=kc.evaluate(PAPER, frame.t), q=kc.evaluate(PAPER[::-1], frame.t))
        path, table = kc.Curve(BATCH.T)(frame.t), kc.evaluate(PAPER, frame[["t", "b0"]])
        with pytest.raises(TypeError, match="None"):
            kc.evaluate([1, None], frame.t)
    assert_same_bits(both.compute()[["p", "q"]].to_numpy(), kc.evaluate(BATCH[:2], S[:, None]))
    assert path.compute().equals(kc.Curve(BATCH.T)(FRAME.t))
    assert table.compute().equals(kc.evaluate(PAPER, FRAME[["t", "b0"]]))


def test_a_dask_dataframe_is_computed_where_its_rows_are_not_independent():
    frame, batch, out = dd.from_pandas(FRAME, 3), np.arange(24).reshape(12, 2), np.empty(12)
    assert kc.evaluate(batch, frame.t).equals(kc.evaluate(batch, FRAME.t))
    assert kc.evaluate(frame, 0.3, axis=0).equals(kc.evaluate(FRAME, 0.3, axis=0))
    assert kc.evaluate(frame, dd.from_pandas(FRAME, 2).t).equals(kc.evaluate(FRAME, FRAME.t))
    assert kc.evaluate(frame.t, 0.3) == kc.evaluate(S, 0.3)
    kc.evaluate(PAPER, frame.t, out=out)
    assert_same_bits(out, kc.evaluate(PAPER, S))


def test_dask_arrays_with_query_planning(python):
    output = python(
        """
        import dask.array as da
        import numpy as np
        import kcasteljau as kc

        batch, s = np.arange(12.0).reshape(4, 3) ** 2, np.linspace(0, 1, 6)[:, None]
        lazy_batch, lazy_s = da.from_array(batch, chunks=2), da.from_array(s, chunks=2)
        for f in (
            lambda batch, s: kc.evaluate(batch, s, axis=0),
            lambda batch, s: kc.evaluate(batch, 0.3),
            lambda batch, s: kc.error_groups(batch, s, 2),
            lambda batch, s: kc.evaluate([1, 2], s),
            lambda batch, s: kc.Curve([[0, 1], [1, 3]])(s),
        ):
            assert np.array_equal(f(lazy_batch, lazy_s).compute(), f(batch, s))
        print(da.array_expr_enabled())
        """,
        DASK_ARRAY__QUERY_PLANNING=True,
    )
    assert output() == "True"
