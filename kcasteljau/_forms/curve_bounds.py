"""The form of `bounds`: slopes, their roots, and the values there. Its points mean nothing."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.build import Together
from .._exact.extent import extent
from .._kernels.curves.extent_block import extent_block
from .._kernels.curves.slope_block import slope_block
from .._roots.kernels.quadratic import quadratic_block
from .._roots.kernels.roots import UNDECIDED, root_block
from .._roots.root_lists import inner_roots_of_balls
from .curve_items import OfCurves, exact_coordinates, row_by_row, slope_factors

_MAX_SLOPE_DEGREE = 400
"""The kernels take up to cubic time, during which Ctrl-C waits."""

_KERNELS = Together(slope_block, quadratic_block, extent_block)


def _find_turns(slopes: NDArray[np.float64], turns: NDArray[np.float64]) -> Any:
    """Fill `turns`, and return None, or a mask of the slopes whose roots are not all known."""
    if turns.shape[1] > 2:
        left = np.ones(len(turns), bool)
    elif quadratic_block.call(slopes, turns):
        left = turns[:, -1] == math.inf
    else:
        return None
    found = np.full((np.count_nonzero(left), turns.shape[1]), math.nan)
    counts = np.full(found.shape, UNDECIDED)
    if root_block.is_worth(3e5 * found.size):
        inner_roots_of_balls(slopes[left, 0], found, counts)
    turns[left] = found
    left[left] = counts[:, 0] == UNDECIDED
    return left if left.any() else None


class Bounds(OfCurves):
    def __init__(self, is_rational: bool) -> None:
        self.is_rational, self.kernel = is_rational, _KERNELS

    def cost(self, items: NDArray[Any]) -> float:
        return items.shape[-2] * items.shape[-1] ** 2 * (30.0 if self.is_rational else 6.0)

    def compiled(self, items: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Any:
        n = items.shape[-1] - 1
        length = 2 * n - 1 if self.is_rational else n
        if items.dtype.hasobject or length > _MAX_SLOPE_DEGREE + 1:
            return self.all_of(points)
        if n < 2:
            out[..., 0, :] = items[..., : out.shape[-1], :].min(axis=-1) + 0.0
            out[..., 1, :] = items[..., : out.shape[-1], :].max(axis=-1) + 0.0
            return None
        if points.ndim > 1:
            return row_by_row(self, items, points, out)

        count, dim = len(out), out.shape[2]
        slopes, turns = np.empty((count, dim, 3, length)), np.empty((count, dim, length - 1))
        slope_block.call(items, slope_factors(n, self.is_rational), slopes)
        undecided = _find_turns(slopes.reshape(-1, 1, 3, length), turns.reshape(-1, length - 1))
        if extent_block.call(items, items[..., None, :], slopes, turns, self.is_rational, out) or undecided is not None:
            left = np.isnan(out).any(axis=(1, 2))
            return left if undecided is None else left | undecided.reshape(count, dim).any(axis=1)
        return None

    def exact_cost(self, items: NDArray[Any]) -> float:
        return 1e5 * items.shape[-2] * items.shape[-1]

    def exact(self, item: NDArray[Any], single: bool) -> Callable[[float], Any]:
        return lambda _: np.transpose([extent(f) for f in exact_coordinates(item, self.is_rational)])
