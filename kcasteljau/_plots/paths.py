"""Curves, their control polygons, and splines."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._curves.control_points import transposing
from .canvas import SAMPLES, axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEWEST_SAMPLES = 17
_SAMPLES_OF_A_BATCH = 200_000


def axes_for(dim: int, ax: Axes | None, hint: str = "") -> Axes:
    """One coordinate is drawn against the parameter."""
    if dim > 3:
        raise ValueError(f"only curves in 1, 2 or 3 dimensions can be drawn, and this one has {dim}{hint}")
    if dim == 3 and ax is not None and ax.name != "3d":
        raise ValueError('ax must have projection="3d" for points in 3 dimensions')
    if ax is None:
        ax = axes(ax, "3d" if dim == 3 else None)
        if dim == 2:
            ax.set_aspect("equal", adjustable="datalim")
        if dim == 3:
            ax.locator_params(nbins=4)
            ax.set_box_aspect(None, zoom=0.9)  # type: ignore[call-arg]
    return ax


def draw_curves(curves: Callable[..., Any], points: NDArray[Any], ax: Axes | None, style: dict[str, Any]) -> Axes:
    """`curves` gives each curve, on the axes that `points` has for them, at each of an array of parameters."""
    dim, count = points.shape[-1], math.prod(points.shape[:-2])
    ax = axes_for(dim, ax, transposing(points.shape[-2] - 1, dim))
    s = np.linspace(0, 1, min(max(_SAMPLES_OF_A_BATCH // max(count, 1), _FEWEST_SAMPLES), SAMPLES))
    paths = curves(s).reshape(count, s.size, dim)
    paths = np.dstack([np.broadcast_to(s, paths.shape[:2]), paths]) if dim == 1 else paths
    if points.ndim > 2:
        _add_collection(ax, paths, style)
        return ax
    (line,) = ax.plot(*paths[0].T, **style)
    polygon = [np.linspace(0, 1, len(points))] * (dim == 1) + list(points.astype(np.float64).T)
    ax.plot(*polygon, "o--", color=line.get_color(), alpha=0.45, linewidth=0.8, markersize=4)
    return ax


def draw_spline(
    spline: Callable[..., Any], breaks: NDArray[Any], dim: int, ax: Axes | None, style: dict[str, Any]
) -> Axes:
    """`spline` gives a row of `dim` numbers at each x. The line has a gap at each jump that is large enough to see."""
    ax, ends = axes_for(dim, ax), breaks.astype(np.float64)
    s = np.linspace(0, 1, min(max(_SAMPLES_OF_A_BATCH // len(ends), 2), SAMPLES))
    x = ends[:-1, None] * (1 - s) + ends[1:, None] * s
    x[:, -1] = np.nextafter(ends[1:], ends[:-1])
    path = np.column_stack([x.ravel(), spline(x.ravel())])
    with np.errstate(all="ignore"):
        steps = np.abs(path[s.size :: s.size] - path[s.size - 1 : -1 : s.size])
        is_jump = (steps > 1e-4 * (np.fmax.reduce(path, initial=-np.inf) - np.fmin.reduce(path, initial=np.inf)))[:, 1:]
    path = np.insert(path, s.size * (1 + np.flatnonzero(is_jump.any(axis=1))), np.nan, axis=0)
    ax.plot(*path.T[int(dim > 1) :], **style)
    return ax


def _add_collection(ax: Any, paths: NDArray[Any], style: dict[str, Any]) -> None:
    """The curves take the usual colours in turn, unless the style says how to colour them."""
    from matplotlib import rcParams

    if not {"color", "colors", "edgecolor", "edgecolors", "ec", "array", "cmap"} & style.keys():
        style = {"colors": rcParams["axes.prop_cycle"].by_key().get("color")} | style
    if paths.shape[-1] == 3:
        from mpl_toolkits.mplot3d.art3d import Line3DCollection

        had_data = ax.has_data()
        ax.add_collection(Line3DCollection(paths, **style), autolim=False)
        if paths.size:
            ax.auto_scale_xyz(*paths.T, had_data)
    else:
        from matplotlib.collections import LineCollection

        ax.add_collection(LineCollection(list(paths), **style))
        ax.autoscale_view()
