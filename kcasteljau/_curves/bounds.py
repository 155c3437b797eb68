"""The form of `bounds`: slopes, their roots, and the values there. Its points mean nothing."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.build import Together
from .._exact.floats import from_ordinal, nearest, ordinal
from .._exact.polynomial import Polynomial
from .._roots.algebraic import inner_roots
from .._roots.kernels.quadratic import quadratic_block
from .._roots.kernels.roots import UNDECIDED, root_block
from .._roots.root_lists import inner_roots_of_balls
from .kernels.bounds import extent_block
from .kernels.slopes import slope_block
from .quotient import Quotient
from .tables import OfCurves, exact_coordinates, row_by_row, slope_factors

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


def _stays_above(f: Quotient, level: float) -> bool:
    """Whether f >= level on all of [0, 1]: it starts so, and never crosses."""
    if math.isinf(level):
        return level < 0
    excess = f.excess(level)
    if next(filter(None, excess.numerators), 0) < 0:
        return False
    return all(root.multiplicity % 2 == 0 for root in inner_roots(excess))


def _floor(f: Quotient, least: Fraction) -> float:
    """The largest float that f stays above, from a value that it takes."""
    # So the next float up is too high. Nearly always the answer is one of the next two down.
    bad = ordinal(nearest(least.numerator, least.denominator)) + 1
    good, lowest = bad - 1, ordinal(-math.inf)
    while not _stays_above(f, from_ordinal(good)):
        good, bad = max(good - 2 * (bad - good) ** 2, lowest), good
    while bad - good > 1:
        middle = 0 if good < 0 < bad else 1 if good == 0 else (good + bad) // 2
        if _stays_above(f, from_ordinal(middle)):
            good = middle
        else:
            bad = middle
    return from_ordinal(good)


def extent(f: Quotient) -> tuple[float, float]:
    turning_points = [root.nearest for root in inner_roots(f.slope())]
    values = [Fraction(*f.top.value(s)) / Fraction(*f.bottom.value(s)) for s in (0.0, 1.0, *turning_points)]
    mirrored = Quotient(Polynomial([-numerator for numerator in f.top.numerators], f.top.denominator), f.bottom)
    return _floor(f, min(values)), 0.0 - _floor(mirrored, -max(values))
