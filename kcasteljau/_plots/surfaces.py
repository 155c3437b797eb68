"""Patches, and splines in two variables."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .canvas import SAMPLES
from .paths import axes_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SURFACE_SAMPLES, _FEWEST = 65, 9


def draw_surfaces(
    surfaces: list[Callable[..., Any]], breaks: list[NDArray[Any]], dim: int, ax: Axes | None, style: dict[str, Any]
) -> Axes:
    """Each gives `dim` numbers at a point, between the same breaks."""
    if len(breaks) != 2:
        raise ValueError(f"only a spline in 2 variables can be drawn, and this one has {len(breaks)}")
    if dim not in (1, 3) or (dim == 1 and len(surfaces) != 1):
        raise ValueError(
            f"only points in 3 dimensions, or the scalars of one surface, can be drawn; these have {dim} numbers"
        )
    canvas: Any = axes_for(dim, ax)
    count = SAMPLES if dim == 1 else max(_SURFACE_SAMPLES // math.isqrt(len(surfaces) or 1), _FEWEST)
    x, y = (np.linspace(float(each[0]), float(each[-1]), count) for each in breaks)
    for surface in surfaces:
        values = surface(x[:, None], y).reshape(count, count, dim).T
        if dim == 1:
            canvas.contourf(x, y, values[0], **style)
        else:
            canvas.plot_surface(
                *values,
                **(
                    {"antialiased": False}
                    | ({} if {"rstride", "cstride"} & {*style} else {"rcount": count, "ccount": count})
                    | style
                ),
            )
    return canvas
