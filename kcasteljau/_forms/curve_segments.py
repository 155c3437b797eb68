"""The form of `split` and `segment`. A point is one cut, for two pieces, or the two ends of one piece."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.expansion_triangle import MAX_EXACT_DEGREE
from .._exact.floats import nearest
from .._exact.polynomial import Polynomial
from .._exact.quotient import Quotient
from .._kernels.curves.exact_segments import exact_segments
from .._kernels.curves.segment_block import segment_block
from .._polynomials.tables import ball_table
from .curve_items import OfCurves, exact_parts


class Segments(OfCurves):
    """A result's axes are the pieces, the control points and the parts. A point needs a positive weight."""

    point_ndim = 1

    def __init__(self, is_rational: bool) -> None:
        self.is_rational, self.kernel = is_rational, segment_block

    def cost(self, items: NDArray[Any]) -> float:
        return items.shape[-2] * items.shape[-1] * (4.0 + items.shape[-1])

    def compiled(self, items: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Any:
        table = ball_table(items)
        if not segment_block.call(table, self.is_rational, points, out):
            return None
        pending = np.isnan(out).any(axis=(-3, -2, -1))
        is_short = items.shape[-1] <= MAX_EXACT_DEGREE + 1
        if not (is_short and exact_segments.is_worth(np.count_nonzero(pending) * self.exact_cost(items))):
            return pending
        is_left = exact_segments.call(table, self.is_rational, points, out)
        return np.isnan(out).any(axis=(-3, -2, -1)) if is_left else None

    def exact_cost(self, items: NDArray[Any]) -> float:
        length = items.shape[-1]
        return items.shape[-2] * length * (3000.0 + length * (100 + length))

    def exact(self, item: NDArray[Any], single: bool) -> Callable[[list[float]], Any]:
        parts = exact_parts(item)
        if self.is_rational:
            parts[:-1] = [Quotient.of(p, parts[-1]).top for p in parts[:-1]]

        def rounded(piece: tuple[Polynomial, ...]) -> Any:
            ratios = [p.ratios() for p in piece]
            if self.is_rational:
                ratios[:-1] = [Quotient(p, piece[-1]).points() for p in piece[:-1]]
            return np.transpose(
                [[nearest(*each, single) if each[1] > 0 else math.nan for each in row] for row in ratios]
            )

        def pieces(cuts: list[float]) -> list[Any]:
            if len(cuts) == 2:
                return [rounded(tuple(p.segment(cuts[0], cuts[1]) for p in parts))]
            return [rounded(piece) for piece in zip(*(p.split(cuts[0]) for p in parts), strict=True)]

        return pieces
