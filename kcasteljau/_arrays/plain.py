"""Apply a form to NumPy arrays, lists and numbers: check everything, then run the engine."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Form
from .._engine.run import run
from .._runtime.dtypes import FLOAT64
from . import rules
from .numbers import real_points


def apply(form: Form, data: Any, s: Any, axis: int, out: Any, workers: int | None) -> Any:
    items = form.read(data, axis)
    if type(s) is np.ndarray and s.dtype is FLOAT64:
        points = s
    else:
        points = np.array(s) if type(s) is float else real_points(form.point_name, s)
    shape = (
        points.shape
        if items.ndim == form.item_ndim
        else rules.broadcast_shape(form, np.shape(data), axis, points.shape)
    )
    working = FLOAT64
    if items.dtype is not FLOAT64 and (stored := form.precision(items)) is not FLOAT64:
        working = rules.working_type(stored, s if rules.is_weak(s) else points.dtype)
        if rules.is_weak(s) and working is not FLOAT64:
            points = rules.narrowed(form.point_name, s)
    dtype = form.result_type(items, working)

    if out is None:
        if not (shape and form.is_planar):
            result = np.empty(shape + form.tail, dtype)
        elif len(shape) == 1:
            result = np.empty(shape + form.tail, dtype, "F")
        else:
            result = np.moveaxis(np.empty(form.tail + shape, dtype), 0, -1)
        run(form, items, points, result, shape, workers)
        return result if result.ndim else result[()]

    target = rules.checked_out(form, out, shape, dtype)
    in_place = _same_view(points, target)
    if not in_place and _overlap(points, target):
        points = points.copy()
    if _overlap(items, target):
        items = items.copy()
    # Later stages read the points again, and kernels write only the working precision.
    buffer = dtype if in_place or target.dtype != dtype else None
    run(form, items, points, target, target.shape[: target.ndim - len(form.tail)], workers, buffer)
    return out


def _same_view(a: NDArray[Any], b: NDArray[Any]) -> bool:
    return (a.ctypes.data, a.shape, a.strides, a.dtype) == (b.ctypes.data, b.shape, b.strides, b.dtype)


def _overlap(a: NDArray[Any], b: NDArray[Any]) -> bool:
    try:
        return np.shares_memory(a, b, max_work=10_000)  # type: ignore[arg-type]
    except np.exceptions.TooHardError:
        return True
