"""`Spline`."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from .._arrays.annotations import Coefficients, Out, OwnKind, Points
from .._arrays.containers import as_array
from .._arrays.dispatch import adaptable, apply
from .._arrays.last_axis import into_axes_first, with_axes_first
from .._arrays.numbers import finite_reals, integer, real_points, worker_limit
from .._arrays.several import apply_to_several
from .._arrays.signature import Signature, coordinate_names
from .._curves.api import Curve
from .._curves.control_points import frozen, shown
from .._engine.form import NO_COEFFS, Shape
from .._measures.api import Measured
from .._measures.paths import OfPath, Path
from .._roots.api import Roots
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_DEGREE, MAX_INTEGRATIONS, MAX_ROOTS_DEGREE
from .._runtime.subclasses import restore_subclass, subclass_state
from .curves import control_points
from .definitions import Definition, b_spline
from .evaluate import Extrapolate, spline_signature
from .from_scipy import read_scipy
from .function import Function, checked_mode
from .integrate import Integrals
from .path import SplinePath
from .pieces import Pieces
from .roots import crossings, padded_lists

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEWEST_FORMAT = 2
"""Format 1 has no derivative or antiderivative, and is still written where that will do."""


class Spline(Measured):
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
    extrapolate : True, False, "periodic", "zero" or "constant"
        Beyond the base interval: continue the first and the last piece, give NaN, repeat it exactly, give 0, or give
        the value at the nearer end.

    Examples
    --------
    >>> hat = Spline([0, 0, 1, 3, 3], [0, 1, 0], 1)
    >>> hat([0.5, 1, 2])
    array([0.5, 1. , 0.5])
    """

    __slots__ = ("__weakref__", "_axis", "_coeffs", "_compiled", "_function", "_integral", "_measured", "_signature")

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
        self._become(Function(pieces, checked_mode(extrapolate, pieces)), value_shape, is_complex, axis)

    def _become(self, function: Function, value_shape: Shape, is_complex: bool, axis: int) -> None:
        pieces, nu = function.pieces()
        self._function, self._coeffs, self._axis = function, np.array([[pieces]], object), axis
        self._signature = spline_signature(value_shape, is_complex, function.extrapolate, nu)
        self._integral: tuple[Signature, NDArray[Any]] | None = None
        self._measured: Path | None = None

    def _with(self, function: Function) -> Spline:
        spline = object.__new__(Spline)
        spline._become(function, self._signature.value_shape, self._signature.is_complex, self._axis)
        return spline

    @classmethod
    @in_default_mode
    def from_scipy(cls, obj: object) -> Spline:
        """Exactly the function that a SciPy spline's stored numbers define, with its shapes and its `extrapolate`.

        It takes a `BSpline`, `BPoly` or `PPoly`, a subclass such as `CubicSpline`, a `UnivariateSpline`, or a `tck` of
        `splrep` or `splprep`.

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
        return self._function.source

    @property
    @in_default_mode
    def breaks(self) -> NDArray[Any]:
        """The distinct ends of the pieces, read-only, and descending if those of a SciPy object were."""
        breaks = self._pieces.breaks
        return frozen(breaks[np.append(True, breaks[:-1] < breaks[1:])] * self._pieces.direction + 0)

    @property
    def degree(self) -> int:
        """That of its pieces. The `nu`-th derivative of a NURBS of degree k has k (nu + 1)."""
        return self._pieces.degree_of(self._function.nu) + self._function.times

    @property
    def extrapolate(self) -> Extrapolate:
        """What it is beyond its base interval."""
        return self._function.extrapolate

    @overload
    def __call__(
        self,
        x: OwnKind,
        nu: SupportsIndex = 0,
        *,
        extrapolate: Extrapolate | None = None,
        out: Out = None,
        workers: int | None = None,
    ) -> Any: ...
    @overload
    def __call__(
        self,
        x: Points,
        nu: SupportsIndex = 0,
        *,
        extrapolate: Extrapolate | None = None,
        out: Out = None,
        workers: int | None = None,
    ) -> NDArray[np.inexact[Any]]: ...
    def __call__(
        self,
        x: Any,
        nu: SupportsIndex = 0,
        *,
        extrapolate: Extrapolate | None = None,
        out: Out = None,
        workers: int | None = None,
    ) -> Any:
        """The spline, or its `nu`-th derivative, at `x`: correctly rounded, and in the shape that SciPy gives.

        Each piece owns its first break, and the last piece both of its own. `extrapolate` overrides the spline's own.
        `out` and `workers` are as for `evaluate`.
        """
        signature, coeffs = self._signature, self._coeffs
        if type(nu) is not int or nu or extrapolate is not None:
            function = self._function
            if extrapolate is not None:
                function = function._replace(extrapolate=in_default_mode(checked_mode)(extrapolate, function.source))
            function = function.derivative(self._order(nu))
            pieces, order = function.pieces()
            signature = spline_signature(signature.value_shape, signature.is_complex, function.extrapolate, order)
            coeffs = coeffs if pieces is coeffs.item(0) else np.array([[pieces]], object)
        if not self._axis:
            return apply(signature, coeffs, x, -1, out, workers)
        x = in_default_mode(adaptable)("x", x)
        compute = partial(apply, signature, coeffs, x, -1, workers=workers)
        return into_axes_first(compute, out, np.shape(x), signature.value_shape, self._axis)

    def _order(self, nu: Any, most: float = math.inf) -> int:
        """SciPy takes a bool too. The derivatives of a NURBS do not end in zero, so their work has to be limited."""
        most = MAX_DEGREE - self._function.nu if self._pieces.is_rational else most
        return integer("nu", int(nu) if isinstance(nu, bool | np.bool) else nu, 0, most)

    def _check_integrable(self, what: str) -> None:
        if self._pieces.is_rational:
            raise ValueError(f"{what} needs a spline without weights: the integral of a NURBS is not rational")

    @in_default_mode
    def derivative(self, nu: SupportsIndex = 1) -> Spline:
        """The `nu`-th derivative, as a spline that is exactly that function.

        Examples
        --------
        >>> Spline([0, 0, 0, 2, 2, 2], [0, 3, 1], 2).derivative().roots().values  # where it has its peak
        array([1.2])
        """
        return self._with(self._function.derivative(self._order(nu)))

    @in_default_mode
    def antiderivative(self, nu: SupportsIndex = 1) -> Spline:
        """The spline that is continuous, is 0 at the first break, and has exactly this one as its `nu`-th derivative.

        Beyond the base interval it follows this spline's own extension, but that of a periodic spline is NaN there.

        Examples
        --------
        >>> Spline([0, 1, 2], [1, 0.5], 0).antiderivative()([0.5, 1, 2])
        array([0.5, 1. , 1.5])
        """
        order = self._order(nu, MAX_INTEGRATIONS - self._function.times)
        self._check_integrable("antiderivative")
        return self._with(self._function.antiderivative(order))

    def integrate(self, a: Points | OwnKind, b: Points | OwnKind, *, workers: int | None = None) -> Any:
        """The exact integral from `a` to `b`, rounded once. They broadcast, and it follows `extrapolate`.

        Examples
        --------
        >>> Spline([0, 0, 1, 3, 3], [0, 1, 0], 1).integrate(0, [1, 3])
        array([0.5, 1.5])
        """
        if self._integral is None:
            self._check_integrable("integrate")
            F, extrapolate = in_default_mode(self._function.integral)()
            self._integral = replace(self._signature, form=Integrals(extrapolate)), np.array([[F]], object)
        found = apply_to_several(*self._integral, {"a": a, "b": b}, worker_limit(workers))
        return with_axes_first(found, len(self._signature.value_shape), self._axis) if self._axis else found

    def _scalar_pieces(self, what: str) -> tuple[Pieces, int]:
        if math.prod(self._signature.value_shape) != 1 or self._signature.is_complex:
            kind = "complex" if self._signature.is_complex else f"of shape {self._signature.value_shape}"
            raise ValueError(f"{what} needs a spline whose values are real scalars, but they are {kind}")
        return self._finite_pieces(what)

    def _finite_pieces(self, what: str) -> tuple[Pieces, int]:
        if self.degree > MAX_ROOTS_DEGREE:
            raise ValueError(f"{what} needs a degree of at most {MAX_ROOTS_DEGREE}, but it is {self.degree}")
        self._pieces.check_finite(what)
        return self._function.pieces(False)

    @in_default_mode
    def roots(self, y: Points = 0, *, extrapolate: bool = False) -> Roots:
        """Every x in the base interval where a scalar spline equals `y`, as the nearest floats, ascending.

        With `extrapolate`, also those of the first and the last piece beyond it.

        A root on a break has its multiplicity in the piece that owns it. A break where the spline jumps across y has 0.
        A piece that equals y throughout gives its first break, with -1. For an array `y`, the lists lie along a new
        last axis, padded with NaN and 0. Solving a `CubicSpline` or its kin for a datum lists that datum's x once.

        Examples
        --------
        >>> Spline([0, 0, 1, 3, 3], [0, 1, 0], 1).roots(0.5)
        Roots(values=array([0.5, 2. ]), multiplicities=array([1, 1]))
        """
        if not isinstance(extrapolate, bool | np.bool):
            raise ValueError(f"extrapolate must be True or False for roots, got {extrapolate!r}")
        (pieces, nu), targets = self._scalar_pieces("roots"), as_array("y", y)
        outer, is_periodic = self._function.pieces()[0] if extrapolate else None, self.extrapolate == "periodic"
        solve = partial(crossings, pieces, nu=nu, is_periodic=is_periodic and not extrapolate, outer=outer)
        if targets.ndim:
            return Roots(*padded_lists(solve, real_points("y", targets)))
        level = finite_reals("y", targets).reshape(1)
        return Roots(*solve(level if level.dtype.hasobject else level.astype(float))[1:])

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
        return Curve(*control_points(*self._finite_pieces("curves")))

    def _path(self, what: str) -> Path:
        if self._measured is None:
            shape, is_complex = self._signature.value_shape, self._signature.is_complex
            if not (shape or is_complex) or not math.prod(shape):
                raise ValueError(f"{what} needs a spline whose values are points, but they have the shape {shape}")
            self._pieces.check_finite(what)
            self._measured = SplinePath(*self._function.pieces(), self.extrapolate)
        return self._measured

    def _measure(self, form: OfPath, given: dict[str, Any], is_vector: bool, workers: int | None) -> Any:
        shape = (*self._signature.value_shape, *[2] * self._signature.is_complex) * is_vector
        signature = Signature(form, "x", shape, coordinate_names(len(shape)), len(shape) == 1)
        found = apply_to_several(signature, NO_COEFFS, given, worker_limit(workers))
        return with_axes_first(found, len(shape), self._axis) if self._axis and is_vector else found

    @in_default_mode
    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw it over the base interval, and return the Axes. It needs the extra ``plot``.

        Scalar values are drawn against x, and two or three numbers as a path. The style goes to matplotlib's `Line2D`.
        """
        from .._plots.paths import draw_spline

        dim = self._pieces.components - self._pieces.is_rational
        flat = spline_signature((dim,), False, False, self._function.pieces()[1])
        return draw_spline(lambda x: apply(flat, self._coeffs, x, -1, None, None), self.breaks, dim, ax, style)

    def __getstate__(self) -> dict[str, Any]:
        signature = self._signature
        shape = {
            "tail": signature.value_shape,
            "is_complex": signature.is_complex,
            "extrapolate": self.extrapolate,
            "axis": self._axis,
        }
        orders = {"format": 2, "orders": self._function[2:]} if any(self._function[2:]) else {"format": 1}
        return {**orders, **shape, **self._pieces.arguments, **subclass_state(self, Spline)}

    @in_default_mode
    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > _NEWEST_FORMAT:
            raise ValueError(f"this Spline was stored in format {state['format']}, by a later release of kcasteljau")
        pieces = Pieces(**{name: state[name] for name in Pieces.ARGUMENTS if name in state})
        function = Function(pieces, state["extrapolate"], *state.get("orders", ()))
        self._become(function, state["tail"], state["is_complex"], state["axis"])
        restore_subclass(self, state)

    @in_default_mode
    def __repr__(self) -> str:
        pieces, breaks = self._pieces, self.breaks
        details = (
            f", values of shape {self._signature.value_shape}" * bool(self._signature.value_shape)
            + ", with weights" * pieces.is_rational
        )
        count = "1 piece" if len(breaks) == 2 else f"{len(breaks) - 1} pieces"
        return f"<Spline of degree {self.degree}: {count} on {shown(breaks[[0, -1]])}{details}>"
