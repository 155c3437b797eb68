"""The form of a surface's values. Its points are the inner coordinates, and its `coeffs` the outer ones, in one row."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.signature import Signature
from .._curves.tables import RowByRow
from .._engine.form import Form, Shape, Stage, Unsettled
from .._engine.run import run_several
from .._engine.threads import interruptibly
from .._runtime.dtypes import DType
from .._runtime.float_mode import is_default_mode
from .._splines.kernels import MODES
from .exact_value import exact_values
from .kernels.basis import prepare_kernel
from .kernels.big_values import surface_in_bigfloats
from .kernels.evaluate import surface_kernel
from .surface import Surface

_NO_ROWS = np.empty((1, 0))
_FLOATS = {float, np.float64}
_FEWEST_LINES = 4
"""A grid with fewer rows or columns than this is taken as scattered points."""


def _is_grid(coeffs: NDArray[Any], points: NDArray[Any], axis: int) -> bool:
    """Whether a block's outer variables change along that axis alone, and its points along the other."""
    return coeffs.ndim == 4 and points.ndim == 3 and coeffs.shape[1 - axis] == 1 and not points.strides[axis]


class SurfaceValues(RowByRow):
    point_ndim = 1

    def __init__(
        self, surface: Surface, extrapolate: bool | str, nu: tuple[int, ...], outer: tuple[int, ...] = ()
    ) -> None:
        self.surface, self.extrapolate, self.nu, self.outer = surface, extrapolate, nu, outer
        self.kernels = (surface_kernel, prepare_kernel) * surface.is_compiled
        self._plans: dict[tuple[int, ...], tuple[Any, ...]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return SurfaceValues, (self.surface, self.extrapolate, self.nu, self.outer)

    @cached_property
    def _table(self) -> NDArray[np.float64]:
        return self.surface.moved_table if any(self.nu) else self.surface.table

    def _arguments(self, outer: tuple[int, ...]) -> tuple[Any, ...]:
        if outer not in self._plans:
            plan = *self.surface.plan(self.nu, outer), MODES.index(self.extrapolate)
            self._plans[outer] = self.surface.axes, plan, self.surface.is_rational
        return self._plans[outer]

    def at_one_point(self, coordinates: tuple[Any, ...], out: NDArray[np.float64]) -> bool:
        """Whether the first stage settled it, without the engine's overhead."""
        if not (
            surface_kernel.is_loaded
            and () in self._plans
            and {*map(type, coordinates)} <= _FLOATS
            and is_default_mode()
        ):
            return False
        return not surface_kernel.call(self._table, *self._plans[()], _NO_ROWS, np.array(coordinates), out)

    def on_grid(self, outer: tuple[int, ...]) -> "SurfaceValues":
        form = SurfaceValues(self.surface, self.extrapolate, self.nu, outer)
        form._plans = self._plans
        return form

    def cost(self, coeffs: NDArray[Any]) -> float:
        surface = self.surface
        terms = math.prod(surface.degrees[axis] + 1 for axis in self.outer) if self.outer else surface.stencil + 15
        return 0.7 * terms * surface.numbers.shape[-1] * (1 + 3 * surface.is_rational * any(self.nu))

    def prepared(self, coeffs: NDArray[Any], count: int) -> NDArray[Any]:
        if self.kernels and prepare_kernel.is_loaded:
            self._table, self.surface.axes  # noqa: B018  (before threads would each make them)
        return coeffs

    def _as_grid(
        self, coeffs: NDArray[Any], points: NDArray[Any]
    ) -> tuple[tuple[int, ...], NDArray[Any], NDArray[Any]]:
        """The block's outer variables, their coordinates on each row, and the others. Failing that, it is one row."""
        given, others = coeffs[..., 0, :], tuple(axis for axis in range(len(self.nu)) if axis not in self.outer)
        if _is_grid(coeffs, points, 0):
            return self.outer, np.broadcast_to(given[:, 0], (len(points), len(self.outer))), points[0]
        if _is_grid(coeffs, points, 1):
            return others, points[:, 0], np.broadcast_to(given[0], (points.shape[1], len(self.outer)))
        whole = np.empty((*points.shape[:-1], len(self.nu)))
        whole[..., self.outer], whole[..., others] = given, points
        return (), _NO_ROWS, whole.reshape(-1, len(self.nu))

    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        is_grid = self.outer and (_is_grid(coeffs, points, 0) or _is_grid(coeffs, points, 1))
        (Form if is_grid else RowByRow).fill(self, coeffs, points, out)

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        if not self.kernels:
            return self.all_of(points)
        outer, rows, inner = self._as_grid(coeffs, points) if self.outer else ((), _NO_ROWS, points)
        arguments = *self._arguments(outer), rows, inner, out
        if not surface_kernel.call(self._table, *arguments):
            return None
        left: list[NDArray[Any]] = []

        def in_bigfloats() -> int:
            left.append(np.zeros(out.shape[:-1]))
            call = partial(surface_in_bigfloats.call, self.surface.flat, *arguments, left[0])
            return interruptibly(call, 20.0 * out.size * self.surface.stencil * (self.surface.stencil > 64))

        stages = [Stage(surface_in_bigfloats, in_bigfloats)] * (not self.surface.numbers.dtype.hasobject)
        return Unsettled(lambda: left[0] > 0 if left else np.isnan(out).any(axis=-1), stages)

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        surface = self.surface
        return (1e4 * sum(k * k + 1 for k in surface.degrees) + 1e3 * surface.stencil * surface.numbers.shape[-1]) * (
            1 + 3 * surface.is_rational
        )

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[list[float]], Any]:
        given = dict(zip(self.outer, coeffs.ravel().tolist(), strict=False))
        return exact_values(self.surface, self.extrapolate, self.nu, given, single)


@dataclass
class SurfaceSignature(Signature):
    form: SurfaceValues
    is_complex: bool = False

    def precision(self, coeffs: NDArray[Any]) -> DType:
        return self.form.surface.precision

    def narrows(self, coeffs: NDArray[Any]) -> bool:
        return self.form.surface.has_single_knots

    def result_type(self, coeffs: NDArray[Any], working: DType) -> DType:
        return np.result_type(working, np.complex64) if self.is_complex else working

    def run(
        self, coeffs: NDArray[Any], numbers: list[NDArray[Any]], out: NDArray[Any], shape: Shape, workers: int | None
    ) -> None:
        """The outer variables of a grid are those that do not change along its last long axis."""
        lane = max((axis for axis, length in enumerate(shape) if length >= _FEWEST_LINES), default=0)
        outer = tuple(
            v for v, x in enumerate(numbers) if len(shape) > 1 and not np.broadcast_to(x, shape).strides[lane]
        )
        inner = [x for v, x in enumerate(numbers) if v not in outer]
        if not (outer and inner) or math.prod(shape) < _FEWEST_LINES * np.broadcast(0, *inner).size:
            return run_several(self.form, coeffs, numbers, out, shape, workers)
        run_several(self.form.on_grid(outer), [numbers[v] for v in outer], inner, out, shape, workers)
