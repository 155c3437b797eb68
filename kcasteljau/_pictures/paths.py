"""Curves and their control polygons."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .canvas import SAMPLES, axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_curve(bezier: Callable[..., Any], points: NDArray[Any], ax: Axes | None) -> Axes:
    """The path that `bezier` gives for parameters in [0, 1], and its control polygon."""
    dim = points.shape[1]
    if dim > 3:
        raise ValueError(f"only curves in 1, 2 or 3 dimensions can be drawn, and this one has {dim}")
    if dim == 3 and ax is not None and ax.name != "3d":
        raise ValueError('ax must have projection="3d" for a curve in 3 dimensions')
    is_new = ax is None
    ax = axes(ax, "3d" if dim == 3 else None)
    s = np.linspace(0, 1, SAMPLES)
    path, polygon = list(bezier(s).T), list(points.astype(np.float64).T)
    if dim == 1:
        path, polygon = [s, *path], [np.linspace(0, 1, len(points)), *polygon]
    (line,) = ax.plot(*path)
    ax.plot(*polygon, "o--", color=line.get_color(), alpha=0.45, linewidth=0.8, markersize=4)
    if is_new and dim == 2:
        ax.set_aspect("equal", adjustable="datalim")
    return ax
