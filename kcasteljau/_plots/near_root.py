"""Noise beside the true curve."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._arrays.annotations import Coefficients, Number
from .._arrays.numbers import finite_reals, integer
from .._compiler.budget import BUDGET
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_K
from .._splines.api import Spline
from .canvas import axes, legend_below
from .framing import telling_width, window, worst_root
from .subjects import Subject, subject_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_SHORT = 9


def _one_number(name: str, given: Any, dtype: np.dtype[Any]) -> Fraction:
    array = finite_reals(name, given)
    if array.ndim:
        raise ValueError(f"{name} must be one number, got shape {array.shape}")
    if abs(number := Fraction(array.item())) > float(np.finfo(dtype).max):
        raise ValueError(f"{name} is beyond the range of {dtype}")
    return number


def _minus(number: Fraction) -> str:
    return f"{'+' if number < 0 else '-'} {abs(number) if _is_short_ratio(number) else float(abs(number))}"


def _is_short_ratio(number: Fraction) -> bool:
    return float(number) != number and max(abs(number.numerator), number.denominator) < 10**8


def _offset(middle: Fraction, span: float) -> tuple[Fraction, str]:
    """What is subtracted on the axis, and how it is written: a short number near the middle, if there is one."""
    if _is_short_ratio(middle) or len(repr(float(middle))) <= _SHORT:
        return middle, _minus(middle)
    for digits in range(_SHORT):
        if abs((short := Fraction(f"{float(middle):.{digits}e}")) - middle) <= span / 2:
            return short, _minus(Fraction(float(short)))
    return middle, ""


def _mark_roots(ax: Axes, subject: Subject, points: NDArray[Any], on_axis: Callable[[Any], Any]) -> None:
    ax.hlines(0, *on_axis(points[[0, -1]]), color="gray", linewidth=0.8, zorder=1)
    if (roots := subject.roots_between(float(points[0]), float(points[-1]))).size:
        ax.scatter(on_axis(roots), 0 * roots, 25, color="C3", zorder=3, label="real roots")


@in_default_mode
@BUDGET.small_work()
def near_root(
    coeffs: Coefficients | np.poly1d | np.polynomial.Polynomial | Spline,
    root: Number | None = None,
    width: Number | None = None,
    *,
    K: SupportsIndex = 2,
    ax: Axes | None = None,
) -> Axes:
    """Draw the plain algorithm's noise beside the compensated and the true curve, and mark the real roots.

    Parameters
    ----------
    coeffs : sequence of real numbers, numpy.poly1d, numpy.polynomial.Polynomial or scalar Spline
        Bernstein coefficients, for de Casteljau's algorithm in s; or a polynomial in x, for Horner's scheme on
        its coefficients in x; or a spline, for that scheme on each piece.
    root : float, Fraction or Decimal, optional
        The middle of the window. By default the root whose noise reaches furthest, of those that `roots`
        finds. Turning points count too where they are lost in the noise, as happens when rounding the
        coefficients has turned a multiple root into complex ones. The title then says so.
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
    centre, is_turning = worst_root(subject) if root is None else (math.nan, False)
    middle = Fraction(centre) if root is None else _one_number("root", root, subject.dtype)
    centre, name = float(middle), subject.variable
    span = span or telling_width(subject, centre)
    points, offset, label = window(subject, centre, span), Fraction(0), name
    if name != "x" or span < abs(centre) / 100:
        offset, text = _offset(middle, span)
        label = f"{name} {text}" if text else f"{name} - c, where c ≈ {centre:.6g}"

    def on_axis(x: NDArray[Any]) -> Any:
        return x.astype(np.float64) - float(offset) - float(offset - Fraction(float(offset)))

    x = on_axis(points)
    ax = axes(ax)
    ax.plot(x, subject.values(points, 1), color="C1", linewidth=0.7, label=subject.algorithm)
    ax.plot(x, subject.values(points, count), color="C0", linewidth=4, alpha=0.55, label=f"compensated, K = {count}")
    ax.plot(x, subject.values(points), color="black", linewidth=1.2, label="correctly rounded")
    _mark_roots(ax, subject, points, on_axis)
    if is_turning:
        ax.set_title(
            "centred on a turning point: rounding has split a multiple root", fontsize="small", loc="right", pad=16
        )
    ax.set(xlabel=label, ylabel=f"p({name})")
    ax.ticklabel_format(style="sci", scilimits=(-2, 3), useOffset=False, useMathText=True)
    ax.locator_params(axis="x", nbins=7)
    ax.grid(alpha=0.25)
    legend_below(ax)
    return ax
