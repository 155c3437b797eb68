"""`Curve`."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from .._arrays.annotations import Coefficients, Floats, Out, OwnKind, Points
from .._arrays.dispatch import apply
from .._arrays.numbers import integer, worker_limit
from .._arrays.rules import check_degree
from .._arrays.several import BATCH, apply_to_several
from .._arrays.signature import Signature
from .._engine.form import NO_COEFFS
from .._engine.run import run
from .._exact.bernstein import Bernstein
from .._measures.api import Measured
from .._measures.paths import OfPath, Path
from .._polynomials.tables import carried
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_DEGREE, MAX_K
from .._runtime.subclasses import restore_subclass, subclass_state
from .batch import Batch
from .bounds import bounds_form
from .control_points import few_floats, frozen, read_numbers, read_targets, shown
from .derivative import derivative_degree, derivative_numbers
from .evaluate import curve_signature
from .labels import Labels
from .nearest import Nearest
from .path import CurvePath
from .split import pieces

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEAREST = Nearest(False), Nearest(True)
_NO_POINT = np.zeros(())


class Curve(Measured, Batch):
    """An immutable Bezier curve in any dimension, or a batch of them, which indexes and iterates as an array does.

    Parameters
    ----------
    points : array_like, shape (..., n + 1, dim)
        One row of finite numbers for each control point, which count as the exact numbers they are. The leading
        axes are the batch. Complex points, shape (..., n + 1), are planar.
    weights : array_like, shape (..., n + 1), optional
        Positive numbers, which make it a rational curve.

    Examples
    --------
    >>> arch = Curve([[0, 0], [1, 2], [2, 0]])
    >>> arch([0.25, 0.5])
    array([[0.5 , 0.75],
           [1.  , 1.  ]])
    >>> Curve([1, 1 + 1j, 1j], weights=[1, 1, 2])(0.5)  # on the unit circle
    array([0.6, 0.8])
    """

    __slots__ = ("__weakref__", "_coeffs", "_compiled", "_is_rational", "_labels", "_numbers", "_parent", "_signature")
    _noun = "curve"

    def __init__(self, points: Coefficients, weights: Coefficients | None = None) -> None:
        self._is_rational, self._labels = weights is not None, None
        self._parent: tuple[Curve, int] | None = None
        if weights is None and (numbers := few_floats(points)) is not None:
            self._numbers, self._coeffs, self._signature = (
                numbers,
                numbers.T,
                curve_signature(numbers.shape[1], False, 0, None),
            )
            return
        self._numbers, self._coeffs, dim, self._labels = read_numbers(points, weights)
        self._signature = curve_signature(dim, self._is_rational, 0, None)

    def _with(self, numbers: NDArray[Any] | None, labels: Labels | None) -> Curve:
        """Curves of the same kind. The numbers are valid, and read-only."""
        curve = object.__new__(Curve)
        if numbers is not None:
            curve._numbers, curve._coeffs = numbers, carried(numbers.swapaxes(-1, -2), Bernstein)
        curve._is_rational, curve._signature, curve._labels, curve._parent = (
            self._is_rational,
            self._signature,
            labels,
            None,
        )
        return curve

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """A derivative gets its values from its `_parent` and an order. Its numbers wait until they are used."""
            if name in ("_numbers", "_coeffs") and self._parent:
                made = in_default_mode(self._parent[0]._exact_derivative)(self._parent[1])
                self._numbers, self._coeffs = made._numbers, made._coeffs
            return object.__getattribute__(self, name)

    @property
    def points(self) -> NDArray[Any]:
        """The control points, read-only: floats, or Python numbers if floats cannot hold them all."""
        return frozen(self._numbers[..., :-1]) if self._is_rational else self._numbers.view()

    @property
    def weights(self) -> NDArray[Any] | None:
        """Like `points`, or None."""
        return frozen(self._numbers[..., -1]) if self._is_rational else None

    @property
    def degree(self) -> int:
        """One less than the number of control points."""
        if self._parent:
            return derivative_degree(self._parent[0].degree, self._is_rational, self._parent[1])
        return self._numbers.shape[-2] - 1

    @property
    def dim(self) -> int:
        """The number of coordinates."""
        return self._signature.value_shape[0]

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the batch: () for one curve."""
        return self._parent[0].shape if self._parent else self._numbers.shape[:-2]

    @overload
    def __call__(
        self,
        s: OwnKind,
        nu: SupportsIndex = 0,
        K: SupportsIndex | None = None,
        *,
        out: Out = None,
        workers: int | None = None,
    ) -> Any: ...
    @overload
    def __call__(
        self,
        s: Points,
        nu: SupportsIndex = 0,
        K: SupportsIndex | None = None,
        *,
        out: Out = None,
        workers: int | None = None,
    ) -> Floats: ...
    def __call__(
        self,
        s: Any,
        nu: SupportsIndex = 0,
        K: SupportsIndex | None = None,
        *,
        out: Out = None,
        workers: int | None = None,
    ) -> Any:
        """The curve, or its `nu`-th derivative, at `s`, which broadcasts against the batch; the last axis is `dim`.

        Correctly rounded, or by `comp_de_casteljau_k` if `K` is given. `out` and `workers` are as for `evaluate`.
        Without `out`, each coordinate of the result is contiguous in memory.
        """
        curve, signature = self, self._signature
        if K is not None or type(nu) is not int or nu or self._parent:
            if K is not None and self._is_rational:
                raise ValueError("K cannot be used with weights: the paper's algorithm has no quotient")
            K = K if K is None else integer("K", K, 1, MAX_K)
            order = self._order(nu)
            while (parent := curve._parent) and K is None:
                curve, order = parent[0], order + parent[1]
            signature = curve_signature(self.dim, self._is_rational, order, K)
        if self._labels is None:
            return apply(signature, curve._coeffs, s, -1, out, workers)
        return self._labels.put_on(apply(signature, self._labels.beside(curve._coeffs, s), s, -1, out, workers))

    def _order(self, nu: SupportsIndex) -> int:
        """A rational curve's derivatives do not end in zero, so their work has to be limited."""
        return integer("nu", nu, 0, MAX_DEGREE) if self._is_rational else integer("nu", nu, 0)

    @in_default_mode
    def derivative(self, nu: SupportsIndex = 1) -> Curve:
        """The `nu`-th derivative as a curve, with exact control points. With weights its degree is n (nu + 1).

        Examples
        --------
        >>> Curve([[0, 0], [1, 2], [2, 0]]).derivative()
        <Curve of degree 1 in 2-D: [[2.0, 4.0], [2.0, -4.0]]>
        """
        check_degree("the derivative", derivative_degree(self.degree, self._is_rational, order := self._order(nu)) + 1)
        if not self._parent and self._numbers.dtype == np.float32:
            return self._exact_derivative(order)  # Its numbers decide its precision.
        curve = self._with(None, self._labels)
        if self._parent and not self._is_rational:
            curve._parent = self._parent[0], self._parent[1] + order
        else:
            curve._parent = self, order
        return curve

    def _exact_derivative(self, nu: int) -> Curve:
        return self._with(frozen(derivative_numbers(self._numbers, self._is_rational, nu)), self._labels)

    @in_default_mode
    def split(self, s: Points, *, workers: int | None = None) -> tuple[Curve, Curve]:
        """The parts before and after `s`, whose control points and weights are the exact ones rounded once.

        They meet in exactly ``curve(s)``. The outer ends are unchanged, even if floats cannot hold them.

        Examples
        --------
        >>> Curve([[0, 0], [1, 2], [2, 0]]).split(0.5)[0].points
        array([[0. , 0. ],
               [0.5, 1. ],
               [1. , 1. ]])
        """
        halves, labels = self._pieces({"s": s}, workers)
        if not (self._numbers.dtype.hasobject and self.degree):
            return self._with(halves[..., 0, :, :], labels), self._with(halves[..., 1, :, :], labels)
        before, after = (halves[..., side, :, :].astype(object) for side in (0, 1))
        before[..., 0, : self.dim], after[..., -1, : self.dim] = self.points[..., 0, :], self.points[..., -1, :]
        return self._with(frozen(before), labels), self._with(frozen(after), labels)

    @in_default_mode
    def segment(self, a: Points, b: Points, *, workers: int | None = None) -> Curve:
        """The piece from `a` to `b`, whose control points and weights are the exact ones rounded once.

        It starts at ``curve(a)`` and ends at ``curve(b)``, and runs backwards if b < a.

        Examples
        --------
        >>> cuts = [0, 0.25, 0.5, 1]
        >>> Curve([[0], [4], [0]]).segment(cuts[:-1], cuts[1:]).points[..., 0]
        array([[0. , 1. , 1.5],
               [1.5, 2. , 2. ],
               [2. , 2. , 0. ]])
        """
        piece, labels = self._pieces({"a": a, "b": b}, workers)
        return self._with(piece[..., 0, :, :], labels)

    def _pieces(self, cuts: dict[str, Any], workers: int | None) -> tuple[NDArray[Any], Labels | None]:
        labels = self._labels
        numbers, axes = pieces(
            self._coeffs, self._is_rational, cuts, labels.batch if labels else (), worker_limit(workers)
        )
        return numbers, labels and labels.widened(self.shape, numbers.shape[:-3], axes)

    @in_default_mode
    def bounds(self, *, workers: int | None = None) -> NDArray[np.float64]:
        """The lower and the upper corner, shape (..., 2, dim): the tightest float64s that contain each curve.

        Examples
        --------
        >>> Curve([[0, 0], [1, 2], [2, 0]]).bounds()
        array([[0., 0.],
               [2., 1.]])
        """
        corners = np.empty((*(shape := self.shape), 2, self.dim))
        run(bounds_form(self._is_rational, self.degree), self._coeffs, _NO_POINT, corners, shape, worker_limit(workers))
        return corners

    @in_default_mode
    def nearest(self, point: Coefficients | complex, *, workers: int | None = None) -> np.float64 | NDArray[np.float64]:
        """The parameter in [0, 1] at which the curve is nearest to `point`, whose shape is (..., dim).

        Of 0, 1 and the floats nearest to where the distance is stationary, it is the one whose exact distance is least,
        and the smallest on a tie. A complex point is planar, and one that is not finite gives NaN.

        Examples
        --------
        >>> Curve([[0, 0], [1, 2], [2, 0]]).nearest([[1, 3], [1, -5], [5, 0]])
        array([0.5, 0. , 1. ])
        """
        targets, shape = read_targets(point, (*self._numbers.shape[:-1], self.dim), self._labels)
        run(_NEAREST[self._is_rational], self._coeffs, targets, found := np.empty(shape), shape, worker_limit(workers))
        return found[()]

    def _path(self, what: str) -> Path:
        return CurvePath(self._coeffs, self._is_rational)

    def _measure(self, form: OfPath, given: dict[str, Any], is_vector: bool, workers: int | None) -> Any:
        signature = Signature(form, "s", (self.dim,) * is_vector, ("coordinate",) * is_vector, is_vector)
        if self.shape:
            given = given | {BATCH: (self._labels or Labels()).numbering(self.shape, given)}
        found = apply_to_several(signature, NO_COEFFS, given, worker_limit(workers))
        return self._labels.put_on(found) if self._labels and is_vector else found

    @in_default_mode
    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw one curve with its control polygon, or a batch as one collection, and return the Axes.

        It needs the extra ``plot``. The style goes to matplotlib's `Line2D` or `LineCollection`. One dimension is drawn
        against s, and three on 3-D Axes. More are a ValueError.
        """
        from .._plots.paths import draw_curves

        return draw_curves(self[..., None], self.points, ax, style)

    @in_default_mode
    def __getitem__(self, index: Any) -> Curve:
        if self._parent:
            return self._parent[0][index].derivative(self._parent[1])
        indices = index if isinstance(index, tuple) else (index,)
        try:
            numbers = self._numbers[(*indices, slice(None), slice(None))]
        except IndexError:
            np.broadcast_to(False, self.shape)[index]  # Its message counts the batch's axes alone.
            raise
        return self._with(frozen(numbers), self._labels and self._labels.indexed(indices))

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = (self.points, self.weights) if self._is_rational else (self.points,)
        state = subclass_state(self, Curve) | ({"labels": self._labels.stored()} if self._labels else {})
        if type(self) is Curve:
            return Curve, arguments, state or None
        return object.__new__, (type(self),), state | {"arguments": arguments}  # Its __init__ may take others.

    def __setstate__(self, state: dict[str, Any] | tuple[Hashable, ...]) -> None:
        if isinstance(state, tuple):  # the column names, in format 2
            state = {"labels": ((), (None, np.fromiter(state, object)), True)}
        if "arguments" in state:
            Curve.__init__(self, *state["arguments"])
        self._labels = Labels.restored(*state["labels"]) if "labels" in state else None
        restore_subclass(self, state)

    @in_default_mode
    def __repr__(self) -> str:
        kind = f"of degree {self.degree} in {self.dim}-D"
        if self.shape:
            return f"<Curve batch of shape {self.shape}, {kind}{', with weights' * self._is_rational}>"
        weights = "" if self.weights is None else f", weights {shown(self.weights)}"
        return f"<Curve {kind}: {shown(self.points)}{weights}>"
