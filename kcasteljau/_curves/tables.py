"""What the forms of curves share. The components are the coordinates and then any weights."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Form, Shape
from .._exact.bernstein import Bernstein
from .._exact.floats import ball
from .._polynomials.tables import NOTHING, as_polynomial
from .quotient import Quotient


def exact_components(coeffs: NDArray[Any]) -> list[Bernstein]:
    """A curve's numbers are finite, so each component has one."""
    return [p for row in coeffs if (p := as_polynomial(row, Bernstein))]


def exact_coordinates(coeffs: NDArray[Any], is_rational: bool) -> list[Quotient]:
    components = exact_components(coeffs)
    weights = components.pop() if is_rational else None
    return [Quotient.of(p, weights) for p in components]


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

    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        if points.ndim == self.point_ndim + 1:
            return super().fill(coeffs, points, out)
        for row, curves in enumerate(np.broadcast_to(coeffs, points.shape[:2] + coeffs.shape[-2:])):
            super().fill(curves, points[row], out[row])
