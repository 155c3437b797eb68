"""What all pictures share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from .._arrays.numbers import finite_sequence
from .._arrays.rules import check_degree
from .._typing import Coefficients

if TYPE_CHECKING:
    from matplotlib.axes import Axes


SAMPLES = 401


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


def one_polynomial(coeffs: Coefficients) -> NDArray[Any]:
    coefficients = finite_sequence("coeffs", coeffs)
    check_degree("coeffs", coefficients.size)
    return coefficients
