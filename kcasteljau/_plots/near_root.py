"""Noise beside the true curve."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np

from .._arrays.annotations import Coefficients, Number
from .._arrays.numbers import finite_reals, integer
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_K
from .._splines.api import Spline
from .canvas import axes, legend_below
from .framing import telling_width, window, worst_root
from .subjects import subject_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _one_number(name: str, given: Any, dtype: np.dtype[Any]) -> Fraction:
    array = finite_reals(name, given)
    if array.ndim:
        raise ValueError(f"{name} must be one number, got shape {array.shape}")
    if abs(number := Fraction(array.item())) > float(np.finfo(dtype).max):
        raise ValueError(f"{name} is beyond the range of {dtype}")
    return number


def _minus(number: Fraction) -> str:
    is_short_ratio = float(number) != number and max(abs(number.numerator), number.denominator) < 10**8
    return f"{'+' if number < 0 else '-'} {abs(number) if is_short_ratio else float(abs(number))}"


@in_default_mode
def near_root(
    coeffs: Coefficients | np.poly1d | np.polynomial.Polynomial | Spline,
    root: Number | None = None,
    width: Number | None = None,
    *,
    K: SupportsIndex = 2,
    ax: Axes | None = None,
) -> Axes:
    """Draw the plain algorithm's noise beside the compensated and the true curve.

    Parameters
    ----------
    coeffs : sequence of real numbers, numpy.poly1d, numpy.polynomial.Polynomial or scalar Spline
        Bernstein coefficients, for de Casteljau's algorithm in s; or a polynomial in x, for Horner's scheme on
        its coefficients in x; or a spline, for that scheme on each piece.
    root : float, Fraction or Decimal, optional
        The middle of the window. By default the root whose noise reaches furthest, of those that `roots`
        finds. Turning points count too where they are lost in the noise, as happens when rounding the
        coefficients has turned a multiple root into complex ones.
    width : float, optional
        The width of the window. By default one at which the noise shows. Where there is none to show, one
        that shows the curve's shape, out to the next root or turning point.
    K : int, default 2
        For the compensated curve.
    ax : Axes, optional
        By default a new figure's.

    Returns
    -------
    Axes
        It shows distances from the middle, so that the labels stay short at any width. A polynomial in x is
        drawn against x itself, unless the window is narrower than a hundredth of its distance from 0.

    Examples
    --------
    >>> near_root([-27, 9, -3, 1]).get_xlabel()
    's - 0.75'
    >>> near_root(np.poly1d([1, -2]) ** 9).get_xlabel()
    'x'
    """
    count = integer("K", K, 1, MAX_K)
    span = None if width is None else float(_one_number("width", width, np.dtype(float)))
    if span is not None and span <= 0:
        raise ValueError(f"width must be positive, got {width!r}")
    subject = subject_of(coeffs, root is None)
    middle = Fraction(worst_root(subject)) if root is None else _one_number("root", root, subject.dtype)
    centre, name = float(middle), subject.variable
    span = span or telling_width(subject, centre)
    points = window(subject, centre, span)
    if name == "x" and span >= abs(centre) / 100:
        x, label = points.astype(np.float64), name
    else:
        x, label = points.astype(np.float64) - centre - float(middle - Fraction(centre)), f"{name} {_minus(middle)}"
    ax = axes(ax)
    ax.plot(x, subject.values(points, 1), color="C1", linewidth=0.7, label=subject.algorithm)
    ax.plot(x, subject.values(points, count), color="C0", linewidth=4, alpha=0.55, label=f"compensated, K = {count}")
    ax.plot(x, subject.values(points), color="black", linewidth=1.2, label="correctly rounded")
    ax.set(xlabel=label, ylabel=f"p({name})")
    ax.ticklabel_format(style="sci", scilimits=(-2, 3), useOffset=False, useMathText=True)
    ax.locator_params(axis="x", nbins=7)
    ax.grid(alpha=0.25)
    legend_below(ax)
    return ax
