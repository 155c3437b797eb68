"""Functions of several arrays of points, such as the two limits of an integral, on any library's arrays."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Shape
from .._engine.run import by_component
from .._runtime.dtypes import FLOAT64
from .._runtime.float_mode import in_default_mode, is_default_mode
from . import rules
from .dispatch import adaptable
from .libraries import is_from
from .numbers import real_points
from .plain import same_view
from .signature import Signature
from .tables import is_pandas, pandas_values

_MAX_BUFFER = 1 << 20
BATCH = "the batch"
"""A batch takes part as one more argument, with this name: the number of each of its members."""


def apply_to_several(
    signature: Signature, coeffs: Any, given: dict[str, Any], workers: int | None, out: Any = None
) -> Any:
    """As `apply`, for one object, and the arguments by name. They broadcast, by name if they have names."""
    if (
        out is None
        and signature.precision(coeffs) is FLOAT64
        and is_default_mode()
        and {*map(type, given.values())} <= {float, np.float64}
    ):
        result = np.empty((1, *signature.value_shape), signature.result_type(coeffs, FLOAT64))
        if result.size:
            signature.form.fill(coeffs, np.array([[*given.values()]]), by_component(result, 1))
        return result[0]
    given = {name: adaptable(name, each) for name, each in given.items()}
    out = out[0] if type(out) is tuple and len(out) == 1 else out
    arrays, inner = [*given.values()], partial(_again, signature, coeffs, [*given], out)

    def some(module: str, *classes: str) -> list[Any]:
        return [each for each in arrays if type(each) is not np.ndarray and is_from(each, module, *classes)]

    if some("dask.dataframe", "Series", "DataFrame"):
        return inner(
            workers, *(x.compute() if is_from(x, "dask.dataframe", "Series", "DataFrame") else x for x in arrays)
        )
    if some("xarray", "DataArray", "Variable"):
        return _of_xarray(partial(inner, workers), signature, arrays)
    if frames := some("pandas", "Series", "DataFrame"):
        return _of_pandas(inner(workers, *(pandas_values(x) if is_pandas(x) else x for x in arrays)), signature, frames)
    if some("dask.array", "Array"):
        if out is not None:
            raise TypeError("out cannot be used with Dask arrays, which are lazy; use dask.array.store")
        return _of_dask(partial(inner, workers or 1), signature, given)
    if not (
        (masked := some("numpy.ma", "MaskedArray"))
        or (type(out) is not np.ndarray and is_from(out, "numpy.ma", "MaskedArray"))
    ):
        return _of_numpy(signature, coeffs, given, workers, out)
    filled = {name: x.filled(0) if isinstance(x, np.ma.MaskedArray) else x for name, x in given.items()}
    values = _of_numpy(signature, coeffs, filled, workers, out)
    mask = reduce(np.logical_or, map(np.ma.getmaskarray, masked), np.zeros((), bool))[
        (..., *[None] * len(signature.value_shape))
    ]
    result = values if isinstance(values, np.ma.MaskedArray) else np.ma.MaskedArray(values)
    result.mask = np.zeros(np.shape(values), bool) | mask
    return result if result.ndim else result[()]


def _again(signature: Signature, coeffs: Any, names: list[str], out: Any, workers: int | None, *arrays: Any) -> Any:
    return apply_to_several(signature, coeffs, dict(zip(names, arrays, strict=True)), workers, out)


def common_shape(shapes: dict[str, Shape]) -> Shape:
    """What they broadcast to, or an error that names each."""
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = " and ".join(f"{name} of shape {shape}" for name, shape in shapes.items())
        raise ValueError(f"{listed} do not broadcast") from None


@in_default_mode
def _of_numpy(signature: Signature, coeffs: Any, given: dict[str, Any], workers: int | None, out: Any) -> Any:
    points, stored = {name: real_points(name, each) for name, each in given.items()}, signature.precision(coeffs)
    kinds = (each if rules.is_weak(each) else points[name].dtype for name, each in given.items() if name != BATCH)
    working = np.result_type(*(rules.working_type(stored, kind) for kind in kinds))
    shape = common_shape({name: each.shape for name, each in points.items()})
    if working == np.float32 and signature.narrows(coeffs):
        points |= {name: rules.narrowed(name, each) for name, each in given.items() if rules.is_weak(each)}
    dtype, value_shape = signature.result_type(coeffs, working), signature.value_shape
    if out is None:
        is_major = signature.is_component_major and shape
        result = (
            np.moveaxis(np.empty(value_shape + shape, dtype), 0, -1)
            if is_major
            else np.empty(shape + value_shape, dtype)
        )
    else:
        result = rules.checked_out(signature, out, shape, dtype)
        shape = result.shape[: result.ndim - len(value_shape)]
    if result.size:
        _fill(signature, coeffs, [*points.values()], result, shape, dtype, workers)
    return result[()] if out is None else out


def _fill(
    signature: Signature,
    coeffs: Any,
    points: list[Any],
    out: NDArray[Any],
    shape: Shape,
    dtype: Any,
    workers: int | None,
) -> None:
    """Where kernels cannot write to `out` itself, it is filled through a buffer, a part at a time."""
    is_scattered = len(signature.value_shape) + (dtype.kind == "c") > 1 and not out.flags.c_contiguous
    shared = [np.may_share_memory(each, out) for each in points]
    if not (is_scattered or out.dtype != dtype or any(shared)):
        return signature.run(coeffs, points, by_component(out, len(shape)), shape, workers)
    points = [
        each.copy() if is_shared and not same_view(each, out) else each
        for each, is_shared in zip(points, shared, strict=True)
    ]
    if out.size > _MAX_BUFFER and max(shape, default=0) > 1:
        axis = shape.index(max(shape))
        for half in slice(shape[axis] // 2), slice(shape[axis] // 2, None):
            index = (*[slice(None)] * axis, half)
            some = [np.broadcast_to(each, shape)[index] for each in points]
            _fill(signature, coeffs, some, out[index], some[0].shape, dtype, workers)
        return None
    signature.run(coeffs, points, by_component(buffer := np.empty(out.shape, dtype), len(shape)), shape, workers)
    with np.errstate(all="ignore"):
        out[...] = buffer


def _of_xarray(inner: Callable[..., Any], signature: Signature, arrays: list[Any]) -> Any:
    import xarray as xr

    result = xr.apply_ufunc(
        inner, *arrays, output_core_dims=[signature.value_dims], dask="allowed", keep_attrs="override"
    )
    result.attrs = {}
    return result


def _of_pandas(values: Any, signature: Signature, frames: list[Any]) -> Any:
    import pandas as pd

    labels = frames[0].axes
    if not all(len(each.axes) == len(labels) and all(map(pd.Index.equals, each.axes, labels)) for each in frames):
        raise ValueError("the arguments have different labels; align them, or pass numpy.asarray of each")
    if values.shape != frames[0].shape + signature.value_shape or values.ndim > 2:
        raise ValueError(
            f"the labels do not fit the result, of shape {values.shape}; pass numpy.asarray of each argument"
        )
    return pd.DataFrame(values, *labels, copy=False) if values.ndim == 2 else pd.Series(values, labels[0], copy=False)


def _of_dask(inner: Callable[..., Any], signature: Signature, given: dict[str, Any]) -> Any:
    import dask.array as da

    arrays = [x if rules.is_weak(x) else da.asarray(x) for x in given.values()]
    # The same call on no points checks all that is known by now, and gives the type of the result.
    dtype, ndim = (
        inner(*(x if rules.is_weak(x) else np.empty(0, x.dtype) for x in arrays)).dtype,
        max(map(np.ndim, arrays)),
    )
    axes, new_axes = tuple(range(ndim)), dict(enumerate(signature.value_shape, ndim))
    operands = [part for x in arrays for part in (x, None if rules.is_weak(x) else axes[ndim - x.ndim :])]
    meta = np.empty((0,) * (ndim + len(new_axes)), dtype)
    return da.blockwise(inner, (*axes, *new_axes), *operands, new_axes=new_axes, meta=meta, token="kcasteljau")
