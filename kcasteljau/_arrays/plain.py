"""Apply a function to NumPy arrays, lists and numbers: check everything, then run the engine."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.run import by_component, run
from .._runtime.dtypes import FLOAT64
from . import rules
from .numbers import real_points
from .signature import Signature


def apply(signature: Signature, data: Any, s: Any, axis: int, out: Any, workers: int | None) -> Any:
    coeffs = signature.read(data, axis)
    if type(s) is np.ndarray and s.dtype is FLOAT64:
        points = s
    else:
        points = np.array(s) if type(s) is float else real_points(signature.point_name, s)
    shape = points.shape if coeffs.ndim == 2 else rules.broadcast_shape(signature, np.shape(data), axis, points.shape)
    working = FLOAT64
    if coeffs.dtype is not FLOAT64 and (stored := signature.precision(coeffs)) is not FLOAT64:
        working = rules.working_type(stored, s if rules.is_weak(s) else points.dtype)
        if rules.is_weak(s) and working is not FLOAT64 and signature.narrows(coeffs):
            points = rules.narrowed(signature.point_name, s)
    dtype, value_shape = signature.result_type(coeffs, working), signature.value_shape
    if out is None:
        if not (shape and signature.is_component_major):
            result = np.empty(shape + value_shape, dtype)
        elif len(shape) == 1:
            result = np.empty(shape + value_shape, dtype, "F")
        else:
            result = np.moveaxis(np.empty(value_shape + shape, dtype), 0, -1)
        if result.size:
            components = result if signature.is_component_major else by_component(result, len(shape))
            run(signature.form, coeffs, points, components, shape, workers)
        return result if result.ndim else result[()]

    target = rules.checked_out(signature, out, shape, dtype)
    shape, in_place = target.shape[: target.ndim - len(value_shape)], same_view(points, target)
    if not in_place and _overlap(points, target):
        points = points.copy()
    if _overlap(coeffs, target):
        coeffs = coeffs.copy()
    # Later stages read the points again, and kernels write only the working precision, on one axis of components.
    is_scattered = len(value_shape) + (dtype.kind == "c") > 1 and not target.flags.c_contiguous
    buffer = dtype if in_place or is_scattered or target.dtype != dtype else None
    if target.size:
        run(
            signature.form,
            coeffs,
            points,
            by_component(target, len(shape)) if buffer is None else target,
            shape,
            workers,
            buffer,
        )
    return out


def same_view(a: NDArray[Any], b: NDArray[Any]) -> bool:
    return (a.ctypes.data, a.shape, a.strides, a.dtype) == (b.ctypes.data, b.shape, b.strides, b.dtype)


def _overlap(a: NDArray[Any], b: NDArray[Any]) -> bool:
    try:
        return np.shares_memory(a, b, max_work=10_000)  # type: ignore[arg-type]
    except np.exceptions.TooHardError:
        return True
