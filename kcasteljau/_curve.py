"""Bezier curves."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import rules
from ._arrays.dispatch import apply
from ._arrays.numbers import finite_point, finite_reals, integer
from ._exact.extent import extent
from ._exact.floats import nearest
from ._exact.polynomial import Polynomial
from ._float_mode import in_default_mode
from ._forms.curve_points import curve_form
from ._forms.polynomial_items import carried
from ._kernels.coefficient_words import MAX_K
from ._pictures.paths import draw_curve
from ._typing import Coefficients, Out, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Curve:
    """An immutable Bezier curve in any dimension.

    Parameters
    ----------
    points : array_like, shape (n + 1, dim)
        One row of finite real numbers for each control point. They count as the exact numbers they are.

    Examples
    --------
    >>> arch = Curve([[0, 0], [1, 2], [2, 0]])
    >>> arch([0.25, 0.5])
    array([[0.5 , 0.75],
           [1.  , 1.  ]])
    """

    __slots__ = ("_form", "_items", "_points")

    @in_default_mode
    def __init__(self, points: Coefficients) -> None:
        array = finite_reals("points", points)
        if array.ndim != 2 or array.shape[1] == 0:
            raise ValueError(f"points must have the shape (n + 1, dim), one row per control point, got {array.shape}")
        rules.check_degree("points", len(array))
        dtype = object if array.dtype.hasobject else np.float32 if array.dtype.char in "ef" else np.float64
        self._points = np.array(array, dtype)
        self._points.flags.writeable = False
        self._items = carried(self._points.T)
        self._form = curve_form(array.shape[1], 0, None)

    @property
    def points(self) -> NDArray[Any]:
        """The control points, read-only: floats, or Python numbers if floats cannot hold them all."""
        return self._points.view()

    @property
    def degree(self) -> int:
        """One less than the number of control points."""
        return len(self._points) - 1

    def __call__(
        self,
        s: ArrayLike,
        nu: SupportsIndex = 0,
        K: SupportsIndex | None = None,
        *,
        out: Out = None,
        workers: int | None = None,
    ) -> Result:
        """The curve, or its `nu`-th derivative, at `s`, with the shape ``s.shape + (dim,)``.

        Correctly rounded, or by `comp_de_casteljau_k` if `K` is given. `out` and `workers` are as for `evaluate`.
        Without `out`, each coordinate of the result is contiguous in memory.
        """
        form = self._form
        if K is not None or type(nu) is not int or nu:
            form = curve_form(form.tail[0], integer("nu", nu, 0), K if K is None else integer("K", K, 1, MAX_K))
        return apply(form, self._items, s, -1, out, workers)

    def _coordinates(self) -> list[Polynomial]:
        return [Polynomial.of(column) for column in self._points.T.tolist()]

    @in_default_mode
    def derivative(self) -> Curve:
        """The derivative as a curve, with exact control points. That of a single point is zero.

        Examples
        --------
        >>> Curve([[0, 0], [1, 2], [2, 0]]).derivative()
        <Curve of degree 1 in 2-D: [[2.0, 4.0], [2.0, -4.0]]>
        """
        exact = Curve(np.array([p.derivative(1).fractions() for p in self._coordinates()], object).T)
        with np.errstate(all="ignore"):
            stays_single = self._points.dtype == np.float32 and (np.float32(exact._points) == exact._points).all()
        return Curve(np.float32(exact._points)) if stays_single else exact

    @in_default_mode
    def split(self, s: float) -> tuple[Curve, Curve]:
        """The parts before and after `s`, whose control points are the exact ones rounded once.

        They meet in exactly ``curve(s)``. The outer ends are unchanged, even if floats cannot hold them.

        Examples
        --------
        >>> Curve([[0, 0], [1, 2], [2, 0]]).split(0.5)[0].points
        array([[0. , 0. ],
               [0.5, 1. ],
               [1. , 1. ]])
        """
        given = finite_point("s", s)
        dtype = rules.working_type(self._points.dtype, s if rules.is_weak(s) else given.dtype)
        single = dtype == np.float32
        at = float(rules.narrowed("s", s) if single else given)
        before, after = (
            np.array([[nearest(top, p.denominator, single) for top in p.numerators] for p in part], dtype).T
            for part in zip(*(p.split(at) for p in self._coordinates()), strict=True)
        )
        if np.isinf(before).any() or np.isinf(after).any():
            raise OverflowError(f"splitting at s = {at} gives control points too large for {dtype}")
        if self._points.dtype.hasobject and self.degree:
            before, after = (np.vstack([self._points[:1], before[1:]]), np.vstack([after[:-1], self._points[-1:]]))
        return Curve(before), Curve(after)

    @in_default_mode
    def bounds(self) -> NDArray[np.float64]:
        """The lower and the upper corner, shape (2, dim): the tightest float64s that contain the curve.

        Examples
        --------
        >>> Curve([[0, 0], [1, 2], [2, 0]]).bounds()
        array([[0., 0.],
               [2., 1.]])
        """
        return np.array([extent(p) for p in self._coordinates()]).T.copy()

    @in_default_mode
    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the curve and its control polygon, and return the Axes. It needs the extra ``plot``.

        One dimension is drawn against s, and three on 3-D Axes. More are a ValueError.
        """
        return draw_curve(self, self._points, ax)

    def __reduce__(self) -> tuple[type[Curve], tuple[NDArray[Any]]]:
        return Curve, (self._points,)

    @in_default_mode
    def __repr__(self) -> str:
        rows = [str(row) for row in self._points.tolist()]
        shown = ", ".join(rows if len(rows) <= 8 else [*rows[:3], "...", *rows[-3:]])
        return f"<Curve of degree {self.degree} in {self._points.shape[1]}-D: [{shown}]>"
