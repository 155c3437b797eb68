"""`Surface`: a tensor-product spline as its form sees it, with the tables that `kernels/__init__.py` describes."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._exact.floats import all_finite, words
from .._polynomials.tables import NOTHING
from .._runtime.dtypes import FLOAT32, FLOAT64
from .._splines.pieces import Pieces
from .kernels.basis import FLOOR, prepare_kernel


class Surface:
    """Immutable; what is derived from it is kept."""

    def __init__(
        self, knots: Sequence[NDArray[Any]], degrees: Sequence[int], numbers: NDArray[Any], is_rational: bool
    ) -> None:
        """`numbers` has an axis for each variable, and one for the components, with any weights last."""
        self.knots, self.degrees, self.numbers, self.is_rational = knots, degrees, numbers, is_rational
        self.variables = [Pieces(t, NOTHING[:, None], k, False, False, 1) for t, k in zip(knots, degrees, strict=True)]
        self.is_compiled = all(each.is_compiled for each in self.variables)
        self.precision = FLOAT32 if numbers.dtype == FLOAT32 else FLOAT64
        self.stencil = math.prod(k + 1 for k in degrees)

    def __reduce__(self) -> tuple[Any, ...]:
        """Without what is derived, so that Dask's token for it stays the same."""
        return Surface, (self.knots, self.degrees, self.numbers, self.is_rational)

    @cached_property
    def has_single_knots(self) -> bool:
        return all(each.has_single_knots for each in self.variables)

    @cached_property
    def _order(self) -> list[int]:
        """The axes as they lie in memory."""
        return [*sorted(range(len(self.knots)), key=lambda axis: -abs(self.numbers.strides[axis])), -1]

    @cached_property
    def flat(self) -> NDArray[Any]:
        numbers = self.numbers.transpose(self._order)
        return np.ascontiguousarray(numbers, object if numbers.dtype.hasobject else np.float64).reshape(-1)

    @cached_property
    def table(self) -> NDArray[np.float64]:
        """For each number one word, or two. With weights they are those of its product with its weight."""
        return self._words(self.flat.reshape(-1, self.numbers.shape[-1]))

    @cached_property
    def moved_table(self) -> NDArray[np.float64]:
        """The same for derivatives, which an offset does not change. It is taken off where that is exact."""
        rows = self.flat.reshape(-1, self.numbers.shape[-1])
        if rows.dtype.hasobject:
            return self.table
        low, high = np.fmin.reduce(rows), np.fmax.reduce(rows)
        with np.errstate(all="ignore"):
            is_moved = high - low < np.minimum(abs(low), abs(high))  # Then Sterbenz's lemma applies.
        is_moved[-1] &= not self.is_rational
        return self._words(rows - np.where(is_moved, low, 0)) if is_moved.any() else self.table

    def _words(self, rows: NDArray[Any]) -> NDArray[np.float64]:
        if rows.dtype.hasobject:
            return np.array([*map(_two_words, rows.flat, self._factors(rows))])
        if not self.is_rational:
            return rows.reshape(-1, 1)
        prepare_kernel.call(rows.ravel(), self._factors(rows), False, table := np.empty((rows.size, 2)))
        return table

    def _factors(self, rows: NDArray[Any]) -> NDArray[Any]:
        factors = np.ones_like(rows)
        factors[:, :-1] = rows[:, -1:] if self.is_rational else 1
        return factors.ravel()

    @cached_property
    def axes(self) -> tuple[NDArray[np.float64], ...]:
        nodes = []
        for t, k in zip(self.knots, self.degrees, strict=True):
            nodes.append(own := np.zeros((len(t), max(self.degrees) + 1, 2)))
            own[:, 0, 0], own[:-1, 0, 1] = t, t[1:]
            for m in range(1, k + 1):
                prepare_kernel.call(t[m:], t[:-m], True, own[:-m, m])
        tables = [(each.breaks, each.buckets, np.append(each.firsts, 0.0)) for each in self.variables]
        return tuple(np.concatenate(each) for each in (*zip(*tables, strict=True), nodes))

    def plan(self, nu: tuple[int, ...], outer: tuple[int, ...]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The first two parts of a `Plan`."""
        inner = [axis for axis in range(len(nu)) if axis not in outer]
        shape, lengths = (
            self.numbers.shape,
            [(len(each.breaks), len(each.buckets), len(each.knots)) for each in self.variables],
        )
        strides = {
            axis: math.prod(shape[later] for later in self._order[place + 1 :])
            for place, axis in enumerate(self._order)
        }
        starts, orders = np.cumsum([(0, 0, 0), *lengths], axis=0), np.array([nu])
        if self.is_rational:
            orders = np.zeros((1, len(nu)), int)
            for axis in np.repeat(range(len(nu)), nu):
                orders = np.vstack([orders, orders + np.eye(len(nu), dtype=int)[axis]])
        rows, steps = [], []
        for group in outer, inner:
            offsets = np.zeros(1, np.intp)
            for axis in sorted(group, key=self.degrees.__getitem__):
                k, pieces = self.degrees[axis], lengths[axis][0] - 1
                is_bezier = np.array_equal(self.knots[axis], [0] * (k + 1) + [1] * (k + 1))
                rows.append([k, strides[axis], group.index(axis), pieces, *starts[axis], is_bezier, *orders[:, axis]])
                offsets = np.add.outer(offsets, strides[axis] * np.arange(k + 1)).ravel()
            steps.append(offsets)
        return np.array(rows, np.intp), np.concatenate(steps[::-1])


def _two_words(number: Any, factor: Any) -> list[float]:
    """As `prepare_kernel` gives them."""
    if not all_finite([number]):
        return [number, 0.0]
    high, low = words(*(Fraction(number) * Fraction(factor)).as_integer_ratio(), 2)
    return [high, low] if not number or FLOOR < abs(high) < math.inf else [0.0, math.nan]
