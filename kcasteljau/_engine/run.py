"""From checked arrays to a form's routes."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.budget import BUDGET
from .._runtime.dtypes import DType
from .._runtime.float_mode import in_default_mode
from .blocks import cut
from .form import Form, Shape
from .threads import allowed, spread

_BLOCK_NS = 1e6
"""Long enough to hide a block's Python, short enough to balance threads."""
_MAX_POINTS = 1 << 17
_MAX_NUMBERS = 1 << 20
"""In a block's coefficients or results. With `_MAX_POINTS`, this caps its temporaries, and so the extra memory."""
_MAX_STACKED = 1 << 18
_ONE_VECTOR = 16
"""So few points take about as long as one, so they are never shared out."""
_THREAD_NS = 2.5e5
"""The least work that repays another thread."""


def run(
    form: Form,
    coeffs: NDArray[Any],
    points: NDArray[Any],
    out: NDArray[Any],
    shape: Shape,
    workers: int | None,
    buffer: DType | None = None,
) -> None:
    """Fill `out`, to whose leading axes, `shape`, the coefficients and the points broadcast.

    With `buffer`, each block's results are first made in that type, so `out` may have another, or be the points.
    """
    if not shape:
        points, out, shape = points[None], out[None], (1,)
        if buffer is None:
            return form.fill(coeffs, points, out)
    size = shape[0]
    if (
        len(shape) == 1 == points.ndim - form.point_ndim
        and 0 < size == len(points)
        and (size <= _ONE_VECTOR or (size <= _MAX_POINTS and size * form.cost(coeffs) < _THREAD_NS))
    ):
        # It is a block already.
        return form.fill(coeffs, points, out) if buffer is None else _buffered(form, buffer, coeffs, points, out)

    if not (size := math.prod(shape)):
        return
    is_compiled = BUDGET.load_if_repaid(form.kernels, size * form.exact_cost(coeffs))
    coeffs, cost = form.prepared(coeffs, size), form.cost(coeffs)
    fill = form.fill if buffer is None else partial(_buffered, form, buffer)
    # Threads on the exact route would only wait for each other's GIL.
    threads = min(allowed(workers), max(1, int(size * cost / _THREAD_NS) * is_compiled))
    batch_ndim = coeffs.ndim - 2
    numbers = max(out.size // size, math.prod(coeffs.shape[batch_ndim:]) if batch_ndim else 1, 1)
    most = min(_BLOCK_NS / cost, _MAX_NUMBERS / numbers, _MAX_POINTS)
    # Equal blocks and as many for each thread, so that the threads finish together.
    each = max(math.ceil(size / (threads * most)), 2 if threads > 1 else 1)
    count, block = cut(form, (coeffs, points, out), shape, math.ceil(size / (threads * each)))
    # Where threads do not inherit the mode, they may be born in any.
    spread(in_default_mode(lambda index: fill(*block(index))), count, min(threads, count))


def run_several(
    form: Form, coeffs: Any, numbers: list[NDArray[Any]], out: NDArray[Any], shape: Shape, workers: int | None
) -> None:
    """As `run`, where a point has a number from each of several arrays. Those are put side by side, some at a time.

    `coeffs` is as for `run`, or else a list of such arrays too, which make one row.
    """
    groups = [[*map(_distinct, group)] for group in ([numbers, coeffs] if type(coeffs) is list else [numbers])]
    shapes = [np.broadcast(*group).shape for group in groups if len(group) > 1]
    if math.prod(largest := max(shapes, key=math.prod, default=())) <= _MAX_STACKED:
        points, *rows = map(_side_by_side, groups)
        return run(form, rows[0][..., None, :] if rows else coeffs, points, out, shape, workers)
    axis = next(place for place, length in enumerate(largest, len(shape) - len(largest)) if length > 1)
    for half in slice(shape[axis] // 2), slice(shape[axis] // 2, None):
        index = (*[slice(None)] * axis, half)
        some, *others = ([np.broadcast_to(each, shape)[index] for each in group] for group in groups)
        own = others[0] if others else coeffs
        if not others and coeffs.ndim > 2:
            own = _distinct(np.broadcast_to(coeffs, shape + coeffs.shape[-2:])[index], len(shape))
        run_several(form, own, some, out[index], some[0].shape, workers)


def _distinct(array: NDArray[Any], ndim: int | None = None) -> NDArray[Any]:
    """Without the repeats of a broadcast, along all axes or the first so many."""
    strides = array.strides[:ndim]
    return array[tuple(slice(None if stride else 1) for stride in strides)] if 0 in strides else array


def _side_by_side(arrays: list[NDArray[Any]]) -> NDArray[Any]:
    """Each stays contiguous."""
    if len(arrays) == 1:
        return arrays[0][..., None]
    stacked = np.empty((len(arrays), *np.broadcast(*arrays).shape))
    for place, each in enumerate(arrays):
        stacked[place] = each
    return stacked.transpose(*range(1, stacked.ndim), 0)


def by_component(out: NDArray[Any], ndim: int) -> NDArray[Any]:
    """A view with one axis of real numbers after the first so many, which is how forms take an array's results."""
    if out.dtype.kind == "c":
        out = out[..., None].view(out.real.dtype)
    if out.ndim == ndim:
        return out[..., None]
    return out if out.ndim == ndim + 1 else out.reshape((*out.shape[:ndim], -1), copy=False)


def _buffered(form: Form, dtype: DType, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
    buffer = np.empty(out.shape, dtype)
    form.fill(coeffs, points, by_component(buffer, points.ndim))
    with np.errstate(all="ignore"):
        out[...] = buffer
