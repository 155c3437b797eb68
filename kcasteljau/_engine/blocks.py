"""Cut a broadcast problem into blocks, all of them views."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .form import Form, Shape

Block = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]
"""Coefficients, points and results."""

_LANE_MULTIPLE = 64
_NEIGHBOURS = 16


def cut(form: Form, whole: Block, shape: Shape, size: int) -> tuple[int, Callable[[int], Block]]:
    """How many blocks of about `size` points there are, and a function that gives each."""
    arrays = _simplify(whole, (2, form.point_ndim, whole[2].ndim - len(shape)), shape)
    shape = form.block_shape(arrays[1])
    axes = range(len(shape))
    # Lanes want an axis long enough to fill vectors; if possible one with a single polynomial; if possible the last.
    lane = max(axes, key=lambda axis: (min(shape[axis], 256), arrays[0].strides[axis] == 0, axis))
    order = sorted(axes, key=lambda axis: (axis == lane, min(shape[axis], 256), axis))
    extents = _extents([shape[axis] for axis in order[-2:]], size, lane < len(shape) - 1)
    coeffs, points, out = (array.transpose(*order, *range(len(shape), array.ndim)) for array in arrays)
    outer = points.shape[: len(shape) - len(extents)]
    counts = [-(-length // extent) for length, extent in zip(points.shape[len(outer) :], extents, strict=False)]
    is_shared = [stride == 0 for stride in coeffs.strides[len(outer) : len(shape)]]

    def block(index: int) -> Block:
        where: tuple[Any, ...] = ()
        which: tuple[Any, ...] = ()
        for axis in reversed(range(len(extents))):
            index, place = divmod(index, counts[axis])
            where = (slice(place * extents[axis], (place + 1) * extents[axis]), *where)
            which = (slice(1) if is_shared[axis] else where[0], *which)
        place_in_outer = np.unravel_index(index, outer) if outer else ()
        return coeffs[place_in_outer + which], points[place_in_outer + where], out[place_in_outer + where]

    return math.prod(outer) * math.prod(counts), block


def _simplify(whole: Block, cores: Shape, shape: Shape) -> list[NDArray[Any]]:
    """Views with the same leading axes, as few as possible, in the memory order of the results."""
    ndim = len(shape)
    full = [shape + array.shape[array.ndim - core :] for array, core in zip(whole, cores, strict=True)]
    arrays = [a if a.shape == wanted else np.broadcast_to(a, wanted) for a, wanted in zip(whole, full, strict=True)]
    if ndim == 1:
        return arrays
    order = sorted(range(ndim), key=lambda axis: -abs(whole[2].strides[axis]))
    lengths: list[int] = []
    previous = 0
    for axis in order:
        if shape[axis] == 1:
            continue
        if lengths and all(array.strides[previous] == array.strides[axis] * shape[axis] for array in arrays):
            lengths[-1] *= shape[axis]
        else:
            lengths.append(shape[axis])
        previous = axis
    return [
        array.transpose(*order, *range(ndim, array.ndim)).reshape((*(lengths or [1]), *array.shape[ndim:]), copy=False)
        for array in arrays
    ]


def _extents(lengths: list[int], size: int, rows_are_neighbours: bool) -> list[int]:
    """The shape of a block of about `size` points, along the rows, if there are any, and the lanes."""
    # Leave room for results that lie next to each other in memory, so that their cache lines are shared.
    neighbours = min(lengths[0], _NEIGHBOURS) if rows_are_neighbours else 1
    lanes = min(lengths[-1], -(-size // (neighbours * _LANE_MULTIPLE)) * _LANE_MULTIPLE)
    return [*[max(neighbours, -(-size // lanes))] * (len(lengths) - 1), lanes]
