"""Dask arrays. Shapes and types are checked at once; values are computed, and checked, chunk by chunk."""

import math
from functools import partial
from typing import Any

import numpy as np

from .._runtime.dtypes import DType
from . import rules
from .numbers import real_points
from .signature import Apply, Signature


def _chunk(inner: Apply, signature: Signature, axis: int, dtype: DType, workers: int, data: Any, s: Any) -> Any:
    result = inner(signature, data, s, axis, None, workers)
    if result.dtype.kind != dtype.kind == "f":
        raise TypeError("coeffs is a Dask array of objects with complex numbers among them; give it a complex dtype")
    return result.astype(dtype, copy=False)


def apply(inner: Apply, signature: Signature, data: Any, s: Any, axis: int, out: Any, workers: int | None) -> Any:
    import dask.array as da

    if out is not None:
        raise TypeError("out cannot be used with Dask arrays, which are lazy; use dask.array.store")
    if not isinstance(data, da.Array):
        data = np.asanyarray(data)
    points = s if isinstance(s, da.Array | np.ma.MaskedArray) else real_points(signature.point_name, s)
    batch = signature.batch_shape(data.shape, axis)
    if not any(map(math.isnan, data.shape + points.shape)):  # Dask may not know a length yet.
        rules.broadcast_shape(signature, data.shape, axis, points.shape)

    # The same call on no points checks all that is known by now, and gives the type of the result.
    first = rules.coefficient_axis(data.shape, axis) if signature.data_ndim == 1 else len(batch)
    known = data
    if isinstance(data, da.Array):
        length = 1 if math.isnan(data.shape[first]) else data.shape[first]
        known = np.zeros((*[1] * first, length, *[1] * (len(batch) - first), 0), data.dtype)
    none = s if rules.is_weak(s) else np.empty((0, *[1] * known.ndim), points.dtype)
    model = inner(signature, known, none, first, None, 1)

    ndim = max(len(batch), points.ndim)
    axes = tuple(range(ndim))
    data_axes = [*axes[ndim - len(batch) :]]
    data_axes[first:first] = range(ndim, ndim + signature.data_ndim)
    new_axes = dict(enumerate(signature.value_shape, ndim + signature.data_ndim))
    data, points = (a if isinstance(a, da.Array) else da.from_array(a, -1, asarray=False) for a in (data, points))
    return da.blockwise(
        # Dask has a thread per core already.
        partial(_chunk, inner, signature, first, model.dtype, workers or 1),
        (*axes, *new_axes),
        data,
        tuple(data_axes),
        *((s, None) if rules.is_weak(s) else (points, axes[ndim - points.ndim :])),
        new_axes=new_axes,
        concatenate=True,
        meta=np.empty((0,) * (ndim + len(new_axes)), model.dtype),
        token="kcasteljau",
    )
