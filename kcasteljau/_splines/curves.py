"""A spline's pieces as control points, in exact arithmetic."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._curves.quotient import Quotient
from .._exact.floats import nearest
from .pieces import Pieces


def control_points(pieces: Pieces) -> tuple[NDArray[Any], NDArray[Any] | None]:
    """The points and the weights of each piece that has a width, rounded once."""
    indices, single = np.flatnonzero(pieces.breaks[:-1] < pieces.breaks[1:]), pieces.precision == np.float32
    numbers = np.empty((len(indices), pieces.coeffs.shape[1], pieces.degree + 1), pieces.precision)
    for rows, index in zip(numbers, indices.tolist(), strict=True):
        _, _, components, weights = pieces.exact_piece(index)
        for row, p in zip(rows, filter(None, (*components, weights)), strict=True):
            ratios = Quotient(p, weights).control_points() if weights and p is not weights else p.ratios()
            row[:] = [nearest(*ratio, single) for ratio in ratios]
    if (is_large := np.isinf(numbers).any(axis=(1, 2))).any():
        raise OverflowError(f"piece {is_large.argmax()} has control points too large for {pieces.precision}")
    numbers = numbers.swapaxes(1, 2)
    return (numbers[..., :-1], numbers[..., -1]) if pieces.is_rational else (numbers, None)
