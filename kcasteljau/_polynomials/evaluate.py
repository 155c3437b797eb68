"""The form of correctly rounded values. Its compiled route starts with the ladder, which every point goes through."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Form
from .._exact.polynomial import Polynomial
from .._runtime.dtypes import FLOAT64
from .._runtime.limits import MAX_DEGREE
from . import hard_points
from .exact_value import exact_cost, rounded_value
from .factors import ladder_weights, wide_weights
from .kernels.centred import MAX_POWER_DEGREE
from .kernels.evaluate import OUT_OF_RANGE, linear_block
from .kernels.extended_horner import wide_block
from .kernels.horner import MAX_LADDER_DEGREE
from .kernels.shared_basis import basis_block
from .tables import NOTHING, Basis, exact, exact_form, finite_rows, scaled_table, two_word_tables

_ORIGIN = np.zeros(1)

_MAX_GRID_DEGREE = 40
_MAX_POWER_LENGTH = MAX_POWER_DEGREE + 1

_FEW_DIFFERENCES = 8
"""Two words seldom hold more, so above the ladder's degree they are not tried."""


class Rounded(Form):
    """Each part's `nu`-th derivative, exact and rounded once."""

    def __init__(self, nu: int = 0, basis: Basis = Polynomial) -> None:
        self.nu, self.basis, self.kernel = nu, basis, linear_block
        self._is_bernstein, self._centre = basis.is_bernstein, NOTHING if basis.is_bernstein else _ORIGIN
        self._max_ladder_degree = MAX_LADDER_DEGREE if basis.is_bernstein else MAX_DEGREE

    def cost(self, items: NDArray[Any]) -> float:
        shape = items.shape
        if shape[-1] <= _MAX_POWER_LENGTH:
            return 0.14 * (shape[-2] * (shape[-1] + 3))
        return shape[-2] * (1.0 + 0.3 * shape[-1])

    def _needs_exact_derivative(self, items: NDArray[Any]) -> bool:
        is_long = self.nu > _FEW_DIFFERENCES and items.shape[-1] > MAX_LADDER_DEGREE + 1
        return is_long or items.dtype.hasobject or not self.basis.is_bernstein

    def prepared(self, items: NDArray[Any]) -> NDArray[Any]:
        if self.nu and items.ndim == 2 and self._needs_exact_derivative(items):
            items = exact_form(items, basis=self.basis)
            exact_form(items, self.nu)  # Each polynomial keeps its derivative.
        return items

    def compiled(self, items: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Any:
        nu = self.nu
        n = items.shape[-1] - 1 - nu
        if nu:
            if n < 0:
                out[...] = np.where(finite_rows(items) & np.isfinite(points)[..., None], 0.0, np.nan)
                return None
            if self._needs_exact_derivative(items):
                items, nu = exact_form(items, nu, self.basis), 0
        elif points.ndim == 2 and self._is_bernstein and _is_grid(items, points):
            if not (left := basis_block.call(items[0], points[:, 0], out.swapaxes(0, 1))):
                return None
            if left < points.shape[1] // 16:
                return hard_points.finish(items, nu, self.basis, points, out)
        if n > self._max_ladder_degree:
            out[...] = np.nan
            return self._later_stages(items, nu, OUT_OF_RANGE, points, out)
        high, low, lattices = (items, NOTHING, NOTHING) if items.dtype is FLOAT64 else two_word_tables(items)
        weights = ladder_weights(n, nu, self._is_bernstein)
        flags = linear_block.call(high, low, lattices, weights, self._centre, points, out)
        return self._later_stages(items, nu, flags, points, out) if flags else None

    def _later_stages(self, items: NDArray[Any], nu: int, flags: int, points: NDArray[Any], out: NDArray[Any]) -> Any:
        n, basis = items.shape[-1] - 1 - nu, self.basis
        if flags & OUT_OF_RANGE and hard_points.is_worth(wide_block, items, points, out):
            weights = wide_weights(n, nu, basis.is_bernstein)
            if not wide_block.call(scaled_table(items), weights, basis.is_bernstein, points, out):
                return None
        if nu and items.shape[-3:-2] in ((), (1,)) and points.shape[-1] > 1 and np.isnan(out).mean() > 0.25:
            # Most likely two words could not hold a difference, though they can approach it.
            return Rounded().compiled(exact_form(items, nu), points, out)
        return hard_points.finish(items, nu, basis, points, out)

    def exact_cost(self, items: NDArray[Any]) -> float:
        return items.shape[-2] * exact_cost(items.shape[-1] - 1)

    def exact(self, item: NDArray[Any], single: bool) -> Callable[[float], list[float]]:
        parts = [p and p.derivative(self.nu) for p in (exact(row, self.basis) for row in item)]
        return lambda s: [rounded_value(p, float(s), single) if p and math.isfinite(s) else math.nan for p in parts]


def _is_grid(items: NDArray[Any], points: NDArray[Any]) -> bool:
    """Whether the block has many polynomials of floats at the same few points, and the kernel for that is there."""
    is_shared = items.ndim == 4 and len(items) == 1 and points.strides[1] == 0 and not items.dtype.hasobject
    is_large = len(points) >= 4 and items.shape[1] >= 16 * items.shape[-1] and items.shape[-1] <= _MAX_GRID_DEGREE + 1
    return is_shared and is_large and basis_block.is_worth(points.size * items.shape[-2] * float(items.shape[-1]))
