"""What the forms of curves share. An item's parts are the coordinates and then, if it is rational, the weights."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Form, Shape
from .._exact.bernstein import Bernstein
from .._exact.floats import ball
from .._polynomials.tables import NOTHING, exact
from .quotient import Quotient


def exact_parts(item: NDArray[Any]) -> list[Bernstein]:
    """A curve's numbers are finite, so each part has one."""
    return [p for row in item if (p := exact(row, Bernstein))]


def exact_coordinates(item: NDArray[Any], is_rational: bool) -> list[Quotient]:
    parts = exact_parts(item)
    weights = parts.pop() if is_rational else None
    return [Quotient.of(p, weights) for p in parts]


def constant_balls(ratios: Iterable[tuple[int, int]], shape: Shape) -> NDArray[np.float64]:
    return np.array([ball(*ratio) for ratio in ratios]).reshape(*shape, 3)


@lru_cache(maxsize=16)
def slope_factors(n: int, is_rational: bool) -> NDArray[np.float64]:
    """Those of `slopes_kernel`."""
    ratios = (
        ((j - i) * math.comb(n, i) * math.comb(n, j), math.comb(2 * n - 2, i + j - 1)) if i < j else (0, 1)
        for i in range(n + 1)
        for j in range(n + 1)
    )
    return constant_balls(ratios, (n + 1, n + 1)) if is_rational else NOTHING


class RowByRow(Form):
    """A form whose kernels take a block of one axis."""

    def fill(self, items: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        if points.ndim == self.point_ndim + 1:
            return super().fill(items, points, out)
        for row, curves in enumerate(np.broadcast_to(items, points.shape[:2] + items.shape[-2:])):
            super().fill(curves, points[row], out[row])
