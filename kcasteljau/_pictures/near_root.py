"""Noise beside the true curve."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._arrays.numbers import finite_point, integer
from .._arrays.rules import working_type
from .._evaluate import condition_number, evaluate
from .._exact.polynomial import Polynomial
from .._float_mode import in_default_mode
from .._kernels.coefficient_words import MAX_K
from .._kfold import comp_de_casteljau_k
from .._roots import roots
from .._typing import Coefficients
from .canvas import SAMPLES, axes, one_polynomial

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _window(coefficients: NDArray[Any], centre: float, width: float) -> NDArray[Any]:
    dtype = working_type(coefficients.dtype, 0.0)
    return np.unique((centre + np.linspace(-0.5, 0.5, SAMPLES) * width).astype(dtype))


def _noisy_width(coefficients: NDArray[Any], centre: float) -> float:
    """The largest power of two at which plain de Casteljau's noise is a fair share of the picture's height.

    Around a well-conditioned root it never is, and the window is then a few floats wide.
    """
    narrowest = 16 * float(np.finfo(working_type(coefficients.dtype, 0.0)).eps) * (abs(centre) or 1.0)
    width = 0.5
    while width > narrowest:
        s = _window(coefficients, centre, width)
        true = evaluate(coefficients, s)
        if np.abs(comp_de_casteljau_k(coefficients, s, 1) - true).max() > 0.1 * np.abs(true).max():
            break
        width /= 2
    return width


@in_default_mode
def near_root(
    coeffs: Coefficients,
    root: float | None = None,
    width: float | None = None,
    *,
    K: SupportsIndex = 2,
    ax: Axes | None = None,
) -> Axes:
    """Draw plain de Casteljau's noise beside the compensated and the true curve.

    Parameters
    ----------
    coeffs : sequence of real numbers
    root : float, optional
        The middle of the window. By default the worst-conditioned root in [0, 1]: the one whose noise
        reaches furthest. Turning points count too where they are lost in the noise, as happens when
        rounding the coefficients has turned a multiple root into complex ones.
    width : float, optional
        The width of the window. By default one at which the noise shows.
    K : int, default 2
        For the compensated curve.
    ax : Axes, optional
        By default a new figure's.

    Returns
    -------
    Axes
        Its x values are distances from the middle, so that the labels stay short at any width.

    Examples
    --------
    >>> near_root([-27, 9, -3, 1]).get_xlabel()
    's - 0.75'
    """
    coefficients, count = one_polynomial(coeffs), integer("K", K, 1, MAX_K)
    if width is not None and not finite_point("width", width) > 0:
        raise ValueError(f"width must be positive, got {width!r}")
    centre = _worst_root(coefficients) if root is None else float(finite_point("root", root))
    ax = axes(ax)
    s = _window(coefficients, centre, width or _noisy_width(coefficients, centre))
    x = s.astype(np.float64) - centre
    ax.plot(x, comp_de_casteljau_k(coefficients, s, 1), color="C1", linewidth=0.7, label="de Casteljau")
    compensated = comp_de_casteljau_k(coefficients, s, count)
    ax.plot(x, compensated, color="C0", linewidth=4, alpha=0.55, label=f"compensated, K = {count}")
    ax.plot(x, evaluate(coefficients, s), color="black", linewidth=1.2, label="correctly rounded")
    ax.set(xlabel=f"s {'+' if centre < 0 else '-'} {abs(centre)!r}", ylabel="p(s)")
    ax.ticklabel_format(style="sci", scilimits=(-2, 3), useOffset=False, useMathText=True)
    ax.locator_params(axis="x", nbins=7)
    ax.legend()
    return ax


def _worst_root(coefficients: NDArray[Any]) -> float:
    candidates = roots(coefficients).values.tolist()
    slope = Polynomial.of(coefficients.tolist()).derivative(1)
    if any(slope.numerators):
        turning = roots(slope.fractions()).values
        noisy = 0.01 / np.finfo(working_type(coefficients.dtype, 0.0)).eps
        candidates += turning[condition_number(coefficients, turning) > noisy].tolist()
    if not candidates:
        raise ValueError("coeffs has no root in [0, 1]; pass the middle of the window as root")
    return max(candidates, key=lambda centre: _noisy_width(coefficients, centre))
