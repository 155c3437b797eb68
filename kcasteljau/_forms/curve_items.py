"""What the forms of curves share. An item's parts are the coordinates and then, if it is rational, the weights."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Form, Shape
from .._exact.floats import ball
from .._exact.polynomial import Polynomial
from .polynomial_items import exact


class OfCurves(Form):
    def mismatch(self, shape: Shape, batch: Shape, points: Shape) -> str:
        return (
            f"a batch of curves of shape {batch} does not broadcast with {self.point_name} of shape {points}. "
            f"For every curve at every {self.point_name}, use curves[...{', None' * len(points)}]."
        )


def exact_parts(item: NDArray[Any]) -> list[Polynomial]:
    """A curve's numbers are finite, so each part has one."""
    return [p for row in item if (p := exact(row))]


def constant_balls(ratios: Iterable[tuple[int, int]], shape: Shape) -> NDArray[np.float64]:
    return np.array([ball(*ratio) for ratio in ratios]).reshape(*shape, 3)
