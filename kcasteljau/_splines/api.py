"""`Spline`."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from .._arrays.annotations import Coefficients, Out, OwnKind, Points
from .._arrays.containers import as_array
from .._arrays.dispatch import adaptable, apply
from .._arrays.last_axis import into_axes_first
from .._arrays.numbers import finite_reals, integer, real_points
from .._curves.api import Curve
from .._curves.control_points import frozen, shown
from .._roots.api import Roots
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_DEGREE
from .._runtime.subclasses import restore_subclass, subclass_state
from .curves import control_points
from .definitions import Definition, b_spline
from .evaluate import Extrapolate, spline_signature
from .from_scipy import read_scipy
from .pieces import Pieces
from .roots import crossings, padded_lists

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMAT = 1


class Spline:
    """An immutable B-spline or NURBS, whose values are the exact ones rounded once.

    Parameters
    ----------
    knots : array_like, shape (count + degree + 1,)
        Finite and sorted. The base interval runs from ``knots[degree]`` to ``knots[count]``.
    coeffs : array_like, shape (count, ...)
        Real or complex. Any beyond the count are ignored, with a warning unless they are SciPy's own padding.
    degree : int
        From 0 to 30.
    weights : array_like, shape (count,), optional
        Positive numbers, which make it a NURBS.
    extrapolate : True, False or "periodic"
        Beyond the base interval: continue the first and the last piece, give NaN, or repeat it exactly.

    Examples
    --------
    >>> hat = Spline([0, 0, 1, 3, 3], [0, 1, 0], 1)
    >>> hat([0.5, 1, 2])
    array([0.5, 1. , 0.5])
    """

    __slots__ = ("__weakref__", "_axis", "_coeffs", "_signature")

    @in_default_mode
    def __init__(
        self,
        knots: Coefficients,
        coeffs: Coefficients,
        degree: SupportsIndex,
        weights: Coefficients | None = None,
        *,
        extrapolate: Extrapolate = True,
    ) -> None:
        self._define(b_spline(knots, coeffs, degree, weights), extrapolate, 0)

    def _define(self, definition: Definition, extrapolate: Any, axis: int) -> None:
        pieces, value_shape, is_complex = definition
        if not (
            isinstance(extrapolate, bool | np.bool) or (isinstance(extrapolate, str) and extrapolate == "periodic")
        ):
            raise ValueError(f'extrapolate must be True, False or "periodic", got {extrapolate!r}')
        if extrapolate == "periodic" and pieces.breaks[0] == pieces.breaks[-1]:
            raise ValueError("a periodic spline needs a base interval, but all of its breaks are equal")
        self._coeffs, self._axis = np.array([[pieces]], object), axis
        self._signature = spline_signature(
            value_shape, is_complex, "periodic" if extrapolate == "periodic" else bool(extrapolate), 0
        )

    @classmethod
    @in_default_mode
    def from_scipy(cls, obj: object) -> Spline:
        """Exactly the function that a SciPy spline's stored numbers define, with its shapes and its `extrapolate`.

        It takes a `BSpline`, `BPoly` or `PPoly`, a subclass such as `CubicSpline`, or a `tck` of `splrep` or `splprep`.

        Examples
        --------
        >>> Spline.from_scipy(([0, 0, 1, 1], [2, 4, 0, 0], 1))(0.25)
        np.float64(2.5)
        """
        spline = object.__new__(cls)
        spline._define(*read_scipy(obj))
        return spline

    @property
    def _pieces(self) -> Pieces:
        return self._coeffs.item(0)

    @property
    @in_default_mode
    def breaks(self) -> NDArray[Any]:
        """The distinct ends of the pieces, read-only, and descending if those of a SciPy object were."""
        breaks = self._pieces.breaks
        return frozen(breaks[np.append(True, breaks[:-1] < breaks[1:])] * self._pieces.direction + 0)

    @overload
    def __call__(self, x: OwnKind, nu: SupportsIndex = 0, *, out: Out = None, workers: int | None = None) -> Any: ...
    @overload
    def __call__(
        self, x: Points, nu: SupportsIndex = 0, *, out: Out = None, workers: int | None = None
    ) -> NDArray[np.inexact[Any]]: ...
    def __call__(self, x: Any, nu: SupportsIndex = 0, *, out: Out = None, workers: int | None = None) -> Any:
        """The spline, or its `nu`-th derivative, at `x`: correctly rounded, and in the shape that SciPy gives.

        Each piece owns its first break, and the last piece both of its own. `out` and `workers` are as for `evaluate`.
        """
        signature = self._signature
        if type(nu) is not int or nu:
            nu = int(nu) if isinstance(nu, bool | np.bool) else nu  # SciPy takes these.
            order = integer("nu", nu, 0, MAX_DEGREE if self._pieces.is_rational else math.inf)
            if not self._pieces.is_rational:
                order = min(order, self._pieces.degree + 1)  # All higher ones are zero, and share its prepared words.
            signature = spline_signature(signature.value_shape, signature.is_complex, signature.form.extrapolate, order)
        if not self._axis:
            return apply(signature, self._coeffs, x, -1, out, workers)
        x = in_default_mode(adaptable)("x", x)
        compute = partial(apply, signature, self._coeffs, x, -1, workers=workers)
        return into_axes_first(compute, out, np.shape(x), signature.value_shape, self._axis)

    def _scalar_pieces(self, what: str) -> Pieces:
        if math.prod(self._signature.value_shape) != 1 or self._signature.is_complex:
            kind = "complex" if self._signature.is_complex else f"of shape {self._signature.value_shape}"
            raise ValueError(f"{what} needs a spline whose values are real scalars, but they are {kind}")
        self._pieces.check_finite(what)
        return self._pieces

    @in_default_mode
    def roots(self, y: Points = 0) -> Roots:
        """Every x in the base interval where a scalar spline equals `y`, as the nearest floats, ascending.

        A root on a break has its multiplicity in the piece that owns it. A break where the spline jumps across y has 0.
        A piece that equals y throughout gives its first break, with -1. For an array `y`, the lists lie along a new
        last axis, padded with NaN and 0. Solving a `CubicSpline` or its kin for a datum lists that datum's x once.

        Examples
        --------
        >>> Spline([0, 0, 1, 3, 3], [0, 1, 0], 1).roots(0.5)
        Roots(values=array([0.5, 2. ]), multiplicities=array([1, 1]))
        """
        pieces, targets = self._scalar_pieces("roots"), as_array("y", y)
        is_periodic = self._signature.form.extrapolate == "periodic"
        if targets.ndim:
            return Roots(*padded_lists(pieces, real_points("y", targets), is_periodic))
        level = finite_reals("y", targets).reshape(1)
        return Roots(*crossings(pieces, level if level.dtype.hasobject else level.astype(float), 0, is_periodic)[1:])

    @in_default_mode
    def curves(self) -> Curve:
        """The pieces between the `breaks`, as a batch of curves whose control points are the exact ones rounded once.

        The coordinates are the numbers of one value, in C order, with two for a complex one.

        Examples
        --------
        >>> Spline([0, 0, 0, 1, 2, 2, 2], [0, 4, 2, 0], 2).curves().points[..., 0]
        array([[0., 4., 3.],
               [3., 2., 0.]])
        """
        if not math.prod(self._signature.value_shape):
            raise ValueError(
                f"curves needs values with at least one number, but they have the shape {self._signature.value_shape}"
            )
        self._pieces.check_finite("curves")
        return Curve(*control_points(self._pieces, 0))

    @in_default_mode
    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw it over the base interval, and return the Axes. It needs the extra ``plot``.

        Scalar values are drawn against x, and two or three numbers as a path. The style goes to matplotlib's `Line2D`.
        """
        from .._plots.paths import draw_spline

        pieces = self._pieces
        dim = pieces.coeffs.shape[1] - pieces.is_rational
        flat = spline_signature((dim,), False, False, 0)
        return draw_spline(lambda x: apply(flat, self._coeffs, x, -1, None, None), self.breaks, dim, ax, style)

    def __getstate__(self) -> dict[str, Any]:
        signature = self._signature
        shape = {
            "tail": signature.value_shape,
            "is_complex": signature.is_complex,
            "extrapolate": signature.form.extrapolate,
            "axis": self._axis,
        }
        return {"format": _FORMAT, **shape, **self._pieces.arguments, **subclass_state(self, Spline)}

    @in_default_mode
    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] != _FORMAT:
            raise ValueError(f"this Spline was stored in format {state['format']}, by a later release of kcasteljau")
        pieces = Pieces(**{name: state[name] for name in Pieces.ARGUMENTS if name in state})
        self._define(Definition(pieces, state["tail"], state["is_complex"]), state["extrapolate"], state["axis"])
        restore_subclass(self, state)

    @in_default_mode
    def __repr__(self) -> str:
        pieces, breaks = self._pieces, self.breaks
        details = (
            f", values of shape {self._signature.value_shape}" * bool(self._signature.value_shape)
            + ", with weights" * pieces.is_rational
        )
        count = "1 piece" if len(breaks) == 2 else f"{len(breaks) - 1} pieces"
        return f"<Spline of degree {pieces.degree}: {count} on {shown(breaks[[0, -1]])}{details}>"
