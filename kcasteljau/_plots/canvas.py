"""What all pictures share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from .._arrays.annotations import Coefficients
from .._arrays.containers import within_limit
from .._arrays.numbers import finite_sequence
from .._arrays.rules import check_degree

if TYPE_CHECKING:
    from matplotlib.axes import Axes


SAMPLES = 401

_COMPACT: dict[str, Any] = {"frameon": False, "fontsize": "small", "columnspacing": 1, "handletextpad": 0.4}


def axes(ax: Axes | None, projection: str | None = None) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(
            'plotting needs matplotlib: run pip install matplotlib, or pip install ".[plot]" in a clone of kcasteljau'
        ) from error
    return pyplot.figure(layout="constrained").add_subplot(projection=projection)


def legend_below(ax: Axes) -> None:
    """Outside the Axes, a legend covers no data at any size or zoom. Below them, it leaves room for a title."""
    is_first, labels = ax.get_legend() is None, ax.xaxis.get_tightbbox()
    drop = max(ax.bbox.y0 - labels.y0, 0) if labels else 0
    for columns in range(len(ax.get_legend_handles_labels()[1]), 0, -1):
        legend = ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, **_COMPACT)
        box = legend.get_window_extent()
        if box.width <= ax.bbox.width:
            break
    legend.borderaxespad = drop / ax.figure.dpi * 72 / legend.prop.get_size_in_points()
    if is_first and not ax.figure.figure.get_layout_engine():
        _give_up(ax, min(box.height / ax.bbox.height, 0.5))


def _give_up(ax: Axes, share: float) -> None:
    """Free the lowest part of the Axes' place. Within a grid, do it so that a later `tight_layout` keeps it free."""
    if cell := ax.get_subplotspec():
        ax.set_subplotspec(cell.subgridspec(2, 1, height_ratios=[1 - share, share], hspace=0)[0])
    else:
        ax.set_position(ax.get_position().shrunk(1, 1 - share).anchored("N", ax.get_position()))


def one_polynomial(coeffs: Coefficients) -> NDArray[Any]:
    coefficients = finite_sequence("coeffs", within_limit("coeffs", coeffs))
    check_degree("coeffs", coefficients.size)
    return coefficients
