"""`Patch` and `NdSpline`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._arrays.annotations import Coefficients, Out, OwnKind, Points
from .._arrays.numbers import integer, worker_limit
from .._arrays.several import BATCH, apply_to_several
from .._arrays.signature import coordinate_names
from .._curves.batch import Batch
from .._curves.control_points import frozen
from .._curves.labels import Labels
from .._engine.form import NO_COEFFS, Shape
from .._runtime.dtypes import FLOAT64
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_RATIONAL_ORDER, MAX_SPLINE_DEGREE
from .._runtime.subclasses import restore_subclass, subclass_state
from .definitions import nd_spline, patch_numbers, patch_surface, read_scipy
from .evaluate import SurfaceSignature, SurfaceValues
from .surface import Surface

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEWEST_FORMAT = 1


class _TensorProduct:
    __slots__ = ()
    _names: tuple[str, ...]
    _signatures: dict[Any, SurfaceSignature]

    def _signature(self, nu: tuple[int, ...]) -> SurfaceSignature:
        raise NotImplementedError

    def _arguments(self, coordinates: tuple[Any, ...], nu: Any) -> tuple[SurfaceSignature, dict[str, Any]]:
        if len(coordinates) != len(names := self._names):
            hint = ". For SciPy's one array of points, write f(*numpy.moveaxis(xi, -1, 0))" * (len(coordinates) == 1)
            hint += ". Orders of a derivative go by keyword, as nu=(1, 0)" * (len(coordinates) == len(names) + 1)
            raise TypeError(
                f"this takes {len(names)} arrays of coordinates, one for each variable, got {len(coordinates)}{hint}"
            )
        if nu is not None:
            if np.shape(nu) != (len(names),):
                raise ValueError(f"nu must have an order for each of the {len(names)} variables, got {nu!r}")
            nu = tuple(min(integer(f"nu[{v}]", order, 0), MAX_SPLINE_DEGREE + 1) for v, order in enumerate(nu))
        if (signature := self._signatures.get(nu)) is None:
            signature = in_default_mode(self._signature)(nu or (0,) * len(names))
            if signature.form.surface.is_rational and sum(nu or ()) > MAX_RATIONAL_ORDER:
                raise ValueError(f"with weights, nu may be at most {MAX_RATIONAL_ORDER} in all, got {nu}")
            self._signatures[nu] = signature
        return signature, dict(zip(names, coordinates, strict=False))


class Patch(_TensorProduct, Batch):
    """An immutable tensor-product Bezier surface, or a batch of them, which indexes and iterates as an array does.

    Parameters
    ----------
    points : array_like, shape (..., m + 1, n + 1, dim)
        Finite control points, with degrees m and n up to 30. The leading axes are the batch. Complex points, shape
        (..., m + 1, n + 1), are planar.
    weights : array_like, shape (..., m + 1, n + 1), optional
        Positive numbers, which make it rational.

    Examples
    --------
    >>> saddle = Patch([[[0, 0, 0], [0, 1, 1]], [[1, 0, 1], [1, 1, 0]]])
    >>> saddle(0.5, 0.25), saddle(0.5, 0.25, nu=(1, 0))
    (array([0.5 , 0.25, 0.5 ]), array([1. , 0. , 0.5]))
    """

    __slots__ = ("__weakref__", "_is_rational", "_labels", "_numbers", "_signatures", "_surface")
    _noun = "patch"
    _names = "u", "v"

    @in_default_mode
    def __init__(self, points: Coefficients, weights: Coefficients | None = None) -> None:
        self._become(*patch_numbers(points, weights), weights is not None)

    def _become(self, numbers: NDArray[Any], labels: Labels | None, is_rational: bool) -> None:
        self._numbers, self._labels, self._is_rational, self._signatures = numbers, labels, is_rational, {}
        self._surface: Surface | None = None

    def _signature(self, nu: tuple[int, ...]) -> SurfaceSignature:
        self._surface = self._surface or patch_surface(self._numbers, self._is_rational)
        form = SurfaceValues(self._surface, True, nu + (0,) * bool(self.shape))
        return SurfaceSignature(form, "u", (self.dim,), ("coordinate",), is_component_major=True)

    @property
    def points(self) -> NDArray[Any]:
        """The control points, read-only: floats, or Python numbers if floats cannot hold them all."""
        return frozen(self._numbers[..., : self.dim])

    @property
    def weights(self) -> NDArray[Any] | None:
        """Like `points`, or None."""
        return frozen(self._numbers[..., -1]) if self._is_rational else None

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the batch: () for one patch."""
        return self._numbers.shape[:-3]

    @property
    def degrees(self) -> tuple[int, int]:
        """In u and in v."""
        return self._numbers.shape[-3] - 1, self._numbers.shape[-2] - 1

    @property
    def dim(self) -> int:
        """The number of coordinates."""
        return self._numbers.shape[-1] - self._is_rational

    def __call__(
        self,
        *coordinates: Points | OwnKind,
        nu: Sequence[SupportsIndex] | None = None,
        out: Out = None,
        workers: int | None = None,
    ) -> Any:
        """Its points, or a partial derivative, at u and v: correctly rounded, with a last axis of `dim`.

        u, v and the batch broadcast, so ``patch(u[:, None], v)`` is a grid. `nu` is the orders in u and v. `out` and
        `workers` are as for `evaluate`.
        """
        (signature, given), labels = self._arguments(coordinates, nu), self._labels
        if self._numbers.ndim > 3:
            given[BATCH] = (labels or Labels()).numbering(self.shape, given)
        found = apply_to_several(signature, NO_COEFFS, given, worker_limit(workers), out)
        return labels.put_on(found) if labels else found

    @in_default_mode
    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw each patch in three dimensions, or a single one with one coordinate as filled contours; return the Axes.

        It needs the extra ``plot``. The style goes to matplotlib's `plot_surface` or `contourf`.
        """
        from .._plots.surfaces import draw_surfaces

        return draw_surfaces(
            [*map(self.__getitem__, np.ndindex(self.shape))], [np.array([0.0, 1.0])] * 2, self.dim, ax, style
        )

    @in_default_mode
    def __getitem__(self, index: Any) -> Patch:
        np.broadcast_to(False, self.shape)[index]  # The message of an IndexError counts the batch's axes alone.
        indices, patch = index if isinstance(index, tuple) else (index,), object.__new__(Patch)
        numbers = frozen(self._numbers[(*indices, *[slice(None)] * 3)])
        patch._become(numbers, self._labels and self._labels.indexed(indices), self._is_rational)
        return patch

    def __getstate__(self) -> dict[str, Any]:
        labels = self._labels and self._labels.stored()
        return {
            "format": 1,
            "points": self.points,
            "weights": self.weights,
            "labels": labels,
            **subclass_state(self, Patch),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        _check_format(self, state)
        Patch.__init__(self, state["points"], state["weights"])
        self._labels = state["labels"] and Labels.restored(*state["labels"])
        restore_subclass(self, state)

    def __repr__(self) -> str:
        batch = f" batch of shape {self.shape}," * bool(self.shape)
        return f"<Patch{batch} of degrees {self.degrees} in {self.dim}-D{', with weights' * self._is_rational}>"


class NdSpline(_TensorProduct):
    """An immutable tensor-product B-spline or NURBS in 2 to 4 variables, whose values are the exact ones rounded once.

    Parameters
    ----------
    knots : sequence of array_like
        Those of each variable, as for `Spline`.
    coeffs : array_like, shape (count_0, count_1, ..., ...)
        Real or complex. An axis for each variable, and then those of one value.
    degrees : int, or one for each variable
        From 0 to 30. At most 4,096 coefficients may act on one point.
    weights : array_like, shape (count_0, count_1, ...), optional
        Positive numbers, which make it a NURBS.
    extrapolate : True, False or "constant"
        Beyond the base interval of a variable: continue the outer pieces, give NaN, or hold that variable at its end.

    Examples
    --------
    >>> table = NdSpline([[0, 0, 1, 1], [0, 0, 2, 2]], [[0, 2], [4, 8]], 1)
    >>> table([[0], [0.5]], [0, 1, 2])  # a grid
    array([[0. , 1. , 2. ],
           [2. , 3.5, 5. ]])
    """

    __slots__ = ("__weakref__", "_extrapolate", "_is_complex", "_names", "_signatures", "_surface", "_value_shape")

    @in_default_mode
    def __init__(
        self,
        knots: Sequence[Coefficients],
        coeffs: Coefficients,
        degrees: SupportsIndex | Sequence[SupportsIndex],
        weights: Coefficients | None = None,
        *,
        extrapolate: bool | Literal["constant"] = True,
    ) -> None:
        if not (
            isinstance(extrapolate, bool | np.bool) or (isinstance(extrapolate, str) and extrapolate == "constant")
        ):
            raise ValueError(f'extrapolate must be True, False or "constant", got {extrapolate!r}')
        self._become(
            *nd_spline(knots, coeffs, degrees, weights),
            extrapolate if isinstance(extrapolate, str) else bool(extrapolate),
        )

    def _become(self, surface: Surface, value_shape: Shape, is_complex: bool, extrapolate: bool | str) -> None:
        self._surface, self._value_shape, self._is_complex, self._extrapolate = (
            surface,
            value_shape,
            is_complex,
            extrapolate,
        )
        self._names, self._signatures = tuple(f"coordinates[{v}]" for v in range(len(surface.knots))), {}

    @classmethod
    @in_default_mode
    def from_scipy(cls, obj: object) -> NdSpline:
        """Exactly the function that the stored numbers of a SciPy object define, with its behaviour beyond the edges.

        It takes an `NdBSpline`, a `BivariateSpline` such as `RectBivariateSpline`, the `tck` of `bisplrep`, or a linear
        `RegularGridInterpolator`.

        Examples
        --------
        >>> NdSpline.from_scipy(([0, 0, 1, 1], [0, 0, 2, 2], [0, 2, 4, 8], 1, 1))(0.5, 9)
        np.float64(5.0)
        """
        *arguments, extrapolate = read_scipy(obj)
        spline = object.__new__(cls)
        spline._become(*nd_spline(*arguments, weights=None), extrapolate)  # type: ignore[misc]
        return spline

    def _signature(self, nu: tuple[int, ...]) -> SurfaceSignature:
        form, shape = SurfaceValues(self._surface, self._extrapolate, nu), self._value_shape
        is_major = len(shape) == 1 and not self._is_complex
        return SurfaceSignature(form, "x", shape, coordinate_names(len(shape)), is_major, is_complex=self._is_complex)

    @property
    def degrees(self) -> tuple[int, ...]:
        """That of each variable."""
        return tuple(self._surface.degrees)

    @property
    def extrapolate(self) -> bool | str:
        """What it is beyond its base intervals."""
        return self._extrapolate

    def __call__(
        self,
        *coordinates: Points | OwnKind,
        nu: Sequence[SupportsIndex] | None = None,
        out: Out = None,
        workers: int | None = None,
    ) -> Any:
        """Its values, or a partial derivative, correctly rounded. It takes one array for each variable.

        They broadcast, so ``f(x[:, None], y)`` is a grid. `nu` is the order in each variable. `out` and `workers` are
        as for `evaluate`.
        """
        if (
            nu is None is out
            and workers is None
            and (known := self._signatures.get(None))
            and len(coordinates) == len(self._names)
        ):
            is_plain = not (self._is_complex or self._value_shape) and self._surface.precision is FLOAT64
            if is_plain and known.form.at_one_point(coordinates, value := np.empty(1)):
                return value[0]
        signature, given = self._arguments(coordinates, nu)
        return apply_to_several(signature, NO_COEFFS, given, worker_limit(workers), out)

    @in_default_mode
    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """For two variables, draw points in space as a surface, or scalars as filled contours; return the Axes.

        It needs the extra ``plot``. The style goes to matplotlib's `plot_surface` or `contourf`.
        """
        from .._plots.surfaces import draw_surfaces

        dim = math.prod(self._value_shape) * (1 + self._is_complex)
        return draw_surfaces([self], [each.breaks for each in self._surface.variables], dim, ax, style)

    def __getstate__(self) -> dict[str, Any]:
        surface = {name: getattr(self._surface, name) for name in _SURFACE}
        values = {"value_shape": self._value_shape, "is_complex": self._is_complex, "extrapolate": self._extrapolate}
        return {"format": 1, **surface, **values, **subclass_state(self, NdSpline)}

    @in_default_mode
    def __setstate__(self, state: dict[str, Any]) -> None:
        _check_format(self, state)
        surface = Surface(*(state[name] for name in _SURFACE))
        self._become(surface, state["value_shape"], state["is_complex"], state["extrapolate"])
        restore_subclass(self, state)

    def __repr__(self) -> str:
        shape, surface = self._value_shape, self._surface
        details = f", values of shape {shape}" * bool(shape) + ", with weights" * surface.is_rational
        counts = " x ".join(map(str, surface.numbers.shape[:-1]))
        return f"<NdSpline of degrees {self.degrees}: {counts} coefficients{details}>"


_SURFACE = "knots", "degrees", "numbers", "is_rational"


def _check_format(instance: object, state: dict[str, Any]) -> None:
    if state["format"] > _NEWEST_FORMAT:
        name = type(instance).__name__
        raise ValueError(f"this {name} was stored in format {state['format']}, by a later release of kcasteljau")
