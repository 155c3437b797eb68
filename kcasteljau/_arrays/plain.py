"""Apply a function to NumPy arrays, lists and numbers: check everything, then run the engine."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.decorators import FLOAT64
from .._engine.blocks import Block, run
from .._engine.threads import Stop
from . import rules
from .numbers import coefficient_parts, real_points


def apply(function: rules.Function, coeffs: Any, s: Any, axis: int, out: Any, workers: int | None) -> Any:
    if function.at_point and type(s) in (float, np.float64) and out is None and type(axis) is int and axis == -1:
        if type(coeffs) in (list, tuple) and set(map(type, coeffs)) == {float}:
            coeffs = np.array(coeffs)
        if type(coeffs) is np.ndarray and coeffs.ndim == 1 and coeffs.dtype is FLOAT64:
            value = function.at_point(coeffs, s)
            if value == value:
                return value

    parts = coefficient_parts("coeffs", coeffs)
    first = parts[0]
    axis = rules.coefficient_axis(first.shape, axis)
    points = np.array(s) if type(s) is float else real_points(function.point_name, s)
    shape = rules.broadcast_shape(first.shape, axis, points.shape, function.point_name)
    weak = rules.is_weak(s)
    working = rules.working_type(first.dtype, s if weak else points.dtype)
    dtype = rules.result_type(function, working, len(parts) == 2)
    if weak and working.itemsize == 4:
        points = rules.narrowed(function.point_name, s)
    if axis != first.ndim - 1:
        parts = tuple(np.moveaxis(part, axis, -1) for part in parts)

    buffered = False
    if out is None and function.coordinates is not None:
        # Each coordinate is contiguous, because interleaved results cannot be stored a vector at a time.
        target = np.moveaxis(np.empty(function.tail + shape, dtype), 0, -1)
    elif out is None:
        target = np.empty(shape + function.tail, dtype)
    else:
        target = rules.checked_out(function, out, shape, dtype)
        in_place = _same_view(points, target)
        buffered = in_place or target.dtype != dtype
        if not in_place and _overlap(points, target):
            points = points.copy()
        parts = tuple(part.copy() if _overlap(part, target) else part for part in parts)

    if target.size:
        ndim = target.ndim - len(function.tail)
        if function.coordinates is not None:
            parts, points, ndim = (function.coordinates,), points[..., None], target.ndim
        for part, result in zip(parts, (target.real, target.imag) if len(parts) == 2 else (target,), strict=True):
            task = function.task(part, working)
            if buffered:
                task = task._replace(block=partial(_through_buffer, task.block, working))
            run(task, points, result, ndim, workers)
    return out if out is not None else target if target.ndim else target[()]


def _through_buffer(
    block: Block, dtype: np.dtype[Any], polynomials: NDArray[Any], s: NDArray[Any], out: NDArray[Any], stop: Stop
) -> None:
    """Later stages read `s` again, and kernels write only the working precision."""
    buffer = np.empty(out.shape, dtype)
    block(polynomials, s, buffer, stop)
    out[...] = buffer


def _same_view(a: NDArray[Any], b: NDArray[Any]) -> bool:
    return (a.ctypes.data, a.shape, a.strides, a.dtype) == (b.ctypes.data, b.shape, b.strides, b.dtype)


def _overlap(a: NDArray[Any], b: NDArray[Any]) -> bool:
    try:
        return np.shares_memory(a, b, max_work=10_000)  # type: ignore[arg-type]
    except np.exceptions.TooHardError:
        return True
