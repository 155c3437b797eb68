"""Error against condition number."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays.annotations import Coefficients
from .._arrays.numbers import integer, real_points
from .._exact.bernstein import Bernstein
from .._exact.floats import nearest
from .._kfold.api import comp_de_casteljau_k, condition_number, error_bound
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_K
from .canvas import axes, legend_below, one_polynomial

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@in_default_mode
def accuracy(
    coeffs: Coefficients,
    s: ArrayLike,
    K: SupportsIndex | Sequence[SupportsIndex] = (1, 2, 3, 4),
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw the relative error of `comp_de_casteljau_k` against the condition number, with `error_bound`.

    Parameters
    ----------
    coeffs : sequence of real numbers
    s : array_like
        The points. Those where p(s) is zero have no relative error, and are left out.
    K : int or sequence of int, default (1, 2, 3, 4)
    ax : Axes, optional
        By default a new figure's.

    Returns
    -------
    Axes
        Errors are measured against exact arithmetic. Those of zero, or above 100, are off the scale.

    Examples
    --------
    >>> accuracy([-27, 9, -3, 1], 0.75 - 1.3 ** np.arange(-5.0, -90, -1), K=[1, 2]).get_xscale()
    'log'
    """
    coefficients, points = one_polynomial(coeffs), real_points("s", s).ravel()
    counts = [integer("K", count, 1, MAX_K) for count in np.array(K, dtype=object).flat]
    condition = condition_number(coefficients, points)
    order = np.argsort(condition)[: np.count_nonzero(np.isfinite(condition))]
    if not order.size:
        raise ValueError("s has no point with a finite condition number")
    ax = axes(ax)
    points, condition = points[order], condition[order]
    p = Bernstein.of(coefficients.tolist())
    exact = [Fraction(*p.value(point)) for point in points.tolist()]

    def relative(values: NDArray[Any], share: int) -> list[float]:
        """|value - share * p(s)| / |p(s)|, or NaN where a log scale cannot show that."""
        ratios = (
            abs(Fraction(v) / e - share) if math.isfinite(v) else 0 for v, e in zip(values.tolist(), exact, strict=True)
        )
        return [nearest(ratio.numerator, ratio.denominator) or math.nan for ratio in ratios]

    for index, count in enumerate(counts):
        errors = relative(comp_de_casteljau_k(coefficients, points, count), 1)
        marker = "odsv^"[index % 5]
        ax.plot(condition, errors, marker, color=f"C{index}", markersize=3.5, label=f"K = {count}")
        ax.plot(condition, relative(error_bound(coefficients, points, count), 0), color=f"C{index}", linewidth=0.9)
    ax.plot([], [], color="gray", linewidth=0.9, label="error bounds")
    limits = (float(np.finfo(condition.dtype).eps) / 1e3, 1e2)
    ax.set(xscale="log", yscale="log", ylim=limits, xlabel="condition number", ylabel="relative error")
    ax.grid(alpha=0.25)
    legend_below(ax)
    return ax
