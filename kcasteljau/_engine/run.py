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
    BUDGET.load_if_repaid(form.kernels, size * form.exact_cost(coeffs))
    coeffs, cost = form.prepared(coeffs, size), form.cost(coeffs)
    fill = form.fill if buffer is None else partial(_buffered, form, buffer)
    threads = min(allowed(workers), max(1, int(size * cost / _THREAD_NS)))
    batch_ndim = coeffs.ndim - 2
    numbers = max(out.size // size, math.prod(coeffs.shape[batch_ndim:]) if batch_ndim else 1, 1)
    most = min(_BLOCK_NS / cost, _MAX_NUMBERS / numbers, _MAX_POINTS)
    # Equal blocks and as many for each thread, so that the threads finish together.
    each = max(math.ceil(size / (threads * most)), 2 if threads > 1 else 1)
    count, block = cut(form, (coeffs, points, out), shape, math.ceil(size / (threads * each)))
    # Where threads do not inherit the mode, they may be born in any.
    spread(in_default_mode(lambda index: fill(*block(index))), count, min(threads, count))


def run_several(
    form: Form, coeffs: NDArray[Any], numbers: list[NDArray[Any]], out: NDArray[Any], shape: Shape, workers: int | None
) -> None:
    """As `run`, where a point has a number from each of several arrays. Those are put side by side, some at a time."""
    if len(numbers) == 1:
        run(form, coeffs, numbers[0][..., None], out, shape, workers)
    elif np.broadcast(*numbers).size <= _MAX_NUMBERS:
        run(form, coeffs, np.stack(np.broadcast_arrays(*numbers), -1, dtype=np.float64), out, shape, workers)
    else:
        axis = shape.index(max(shape))
        for half in slice(shape[axis] // 2), slice(shape[axis] // 2, None):
            index = (*[slice(None)] * axis, half)
            some = np.broadcast_to(coeffs, shape + coeffs.shape[-2:])[index] if coeffs.ndim > 2 else coeffs
            parts = [np.broadcast_to(each, shape)[index] for each in numbers]
            run_several(form, some, parts, out[index], parts[0].shape, workers)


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
