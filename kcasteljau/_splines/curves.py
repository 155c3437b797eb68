"""`Spline.curves`. A point of its form is the index of a piece."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._curves.quotient import Quotient
from .._engine.form import NO_COEFFS, Form, Stage, Unsettled
from .._engine.run import run
from .._exact.floats import nearest
from .kernels.curves import curves_in_bigfloats, curves_kernel
from .pieces import Pieces


class _ControlPoints(Form):
    def __init__(self, pieces: Pieces, nu: int) -> None:
        self.pieces, self.nu = pieces, nu
        self.kernels = (curves_kernel,) * (pieces.is_compiled and not (nu and pieces.is_rational))

    def cost(self, coeffs: NDArray[Any]) -> float:
        return self.pieces.cost * (self.pieces.degree + 2) ** 2

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        if not (self.kernels and self.pieces.is_ready(points.size)):
            return self.all_of(points)
        arguments = self.pieces.is_rational, self.pieces.order_of(self.nu), points, out
        if not curves_kernel.call(self.pieces.arrays, *arguments):
            return None
        stage = Stage(curves_in_bigfloats, lambda: curves_in_bigfloats.call(self.pieces.exact_arrays(), *arguments))
        return Unsettled(lambda: np.isnan(out).any(axis=(1, 2)), [stage])

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 2 * self.pieces.exact_cost()

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[int], Any]:
        def rounded(piece: int) -> Any:
            _, _, components, weights = self.pieces.exact_derivative(piece, self.nu)
            rows = [Quotient(p, weights).control_points() if weights else p.ratios() for p in components if p]
            return np.transpose(
                [[nearest(*each, single) for each in row] for row in rows + ([weights.ratios()] if weights else [])]
            )

        return rounded


def control_points(pieces: Pieces, nu: int) -> tuple[NDArray[Any], NDArray[Any] | None]:
    """The points and the weights of the `nu`-th derivative on each piece that has a width, rounded once."""
    indices = np.flatnonzero(pieces.breaks[:-1] < pieces.breaks[1:])
    numbers = np.empty((len(indices), pieces.degree_of(nu) + 1, pieces.components), pieces.precision)
    run(_ControlPoints(pieces, nu), NO_COEFFS, indices, numbers, indices.shape, 1)
    if np.isinf(numbers).any():
        index = np.isinf(numbers).any(axis=(1, 2)).argmax()
        raise OverflowError(f"piece {index} has control points too large for {pieces.precision}")
    return (numbers[..., :-1], numbers[..., -1]) if pieces.is_rational else (numbers, None)
