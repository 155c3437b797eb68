"""The form of correctly rounded values: which stages a block takes. docs/architecture.md lists them.

Each stage gives the correctly rounded value or NaN. So the choice, made from estimates of cost and from the other
points in the block, changes only the time and never a result.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_polynomials import MAX_BIG_DEGREE
from .._compiler.budget import BUDGET
from .._engine.form import Form, Stage, Unsettled
from .._engine.threads import interruptibly
from .._exact.bernstein import Bernstein
from .._exact.polynomial import Polynomial
from .._exact.power import Power
from .._runtime.dtypes import FLOAT64
from .._runtime.limits import MAX_DEGREE
from .clusters import settle_clusters
from .exact_value import exact_cost, rounded_value
from .factors import Factors, binomial_factors, extended_factors, factor_words, unit_factors
from .kernels.big_values import values_in_bigfloats
from .kernels.centred import MAX_CENTRED_DEGREE
from .kernels.evaluate import OUT_OF_RANGE, UNSETTLED, evaluate_kernel
from .kernels.extended_horner import extended_kernel
from .kernels.horner import MAX_RATIO_DEGREE
from .kernels.multiword_horner import WORDS, multiword_kernel
from .kernels.shared_basis import shared_basis_kernel
from .tables import (
    NOTHING,
    Holder,
    as_polynomial,
    as_polynomials,
    ball_table,
    extended_table,
    finite_rows,
    granularity_table,
    two_word_tables,
    word_table,
)

_MAX_SHARED_DEGREE = 40
_MAX_CENTRED_LENGTH = MAX_CENTRED_DEGREE + 1

_FEW_DIFFERENCES = 8
"""Two words seldom hold more, so above `MAX_RATIO_DEGREE` they are not tried."""
_EIGHT_WORDS_NS = 100
"""What a coefficient costs multiword Horner in eight words. One hard point takes a whole vector there."""


class _HornerValues(Form):
    """Each component's `nu`-th derivative, exact and rounded once, in a basis that Horner's scheme can sum."""

    kernels = (evaluate_kernel,)
    polynomial: Holder[Polynomial]
    factors: Factors
    centre: NDArray[np.float64]
    """The scheme runs in s less this one number, or in s / (1 - s) if it is empty."""
    max_degree: int
    """Above it, only the stage with an extended range applies."""

    def __init__(self, nu: int = 0) -> None:
        self.nu = nu

    def cost(self, coeffs: NDArray[Any]) -> float:
        shape = coeffs.shape
        if shape[-1] <= _MAX_CENTRED_LENGTH:
            return 0.14 * (shape[-2] * (shape[-1] + 3))
        return shape[-2] * (1.0 + 0.3 * shape[-1])

    def _needs_exact_derivative(self, coeffs: NDArray[Any]) -> bool:
        """Otherwise the kernels take differences."""
        return True

    def prepared(self, coeffs: NDArray[Any], count: int) -> NDArray[Any]:
        if self.nu and coeffs.ndim == 2 and self._needs_exact_derivative(coeffs):
            coeffs = as_polynomials(coeffs, self.polynomial)
            as_polynomials(coeffs, self.polynomial, self.nu)  # Each polynomial keeps its derivative.
        return coeffs

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        nu, n = self.nu, coeffs.shape[-1] - 1 - self.nu
        if points.ndim == 2 and not (nu or self.centre.size) and _shares_basis(coeffs, points):
            if not (left := shared_basis_kernel.call(coeffs[0], points[:, 0], out.swapaxes(0, 1))):
                return None
            if left < points.shape[1] // 16:
                return self._left(coeffs, 0, UNSETTLED, points, out)
        if n < 0:
            out[...] = np.where(finite_rows(coeffs) & np.isfinite(points)[..., None], 0.0, np.nan)
            return None
        if nu and self._needs_exact_derivative(coeffs):
            coeffs, nu = as_polynomials(coeffs, self.polynomial, nu), 0
        if n > self.max_degree:
            out[...] = np.nan
            return self._left(coeffs, nu, OUT_OF_RANGE, points, out)
        high, low, granularities = (coeffs, NOTHING, NOTHING) if coeffs.dtype is FLOAT64 else two_word_tables(coeffs)
        flags = evaluate_kernel.call(
            high, low, granularities, factor_words(self.factors, n, nu), self.centre, points, out
        )
        return self._left(coeffs, nu, flags, points, out) if flags else None

    def _left(self, coeffs: NDArray[Any], nu: int, flags: int, s: NDArray[Any], out: NDArray[Any]) -> Unsettled:
        return Unsettled(partial(unsettled, coeffs, s, out), self._stages(coeffs, nu, flags, s, out))

    def _stages(self, coeffs: NDArray[Any], nu: int, flags: int, s: NDArray[Any], out: NDArray[Any]) -> Iterator[Stage]:
        n, in_ratio = coeffs.shape[-1] - 1 - nu, not self.centre.size

        def in_extended_range() -> int:
            return extended_kernel.call(extended_table(coeffs), extended_factors(self.factors, n, nu), in_ratio, s, out)

        def in_more_words() -> int:
            tables = word_table(coeffs, WORDS), granularity_table(coeffs), factor_words(self.factors, n, nu, WORDS)
            nanoseconds = min(16 * int(np.count_nonzero(np.isnan(out))), out.size) * n * _EIGHT_WORDS_NS
            return interruptibly(partial(multiword_kernel.call, *tables, in_ratio, s, out), nanoseconds)

        if flags & OUT_OF_RANGE:
            yield Stage(extended_kernel, in_extended_range)
        if nu and coeffs.shape[-3:-2] in ((), (1,)) and s.shape[-1] > 1 and np.isnan(out).mean() > 0.25:
            # Most likely two words could not hold a difference, though they can approach it.
            if left := type(self)().compiled(as_polynomials(coeffs, self.polynomial, nu), s, out):
                yield from left.stages
            return
        settle_clusters(coeffs, nu, self.polynomial, s, out)
        if n <= self.max_degree:
            yield Stage(multiword_kernel, in_more_words)
        if n + nu <= MAX_BIG_DEGREE and not coeffs.dtype.hasobject:
            call = partial(values_in_bigfloats.call, ball_table(coeffs), not in_ratio, nu, s, out)
            yield Stage(values_in_bigfloats, call)

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.shape[-2] * exact_cost(coeffs.shape[-1] - 1)

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[float], list[float]]:
        components = [p and p.derivative(self.nu) for p in (as_polynomial(row, self.polynomial) for row in coeffs)]
        return lambda s: [
            rounded_value(p, float(s), single) if p and math.isfinite(s) else math.nan for p in components
        ]


class HornerInPowers(_HornerValues):
    polynomial: Holder[Polynomial] = Power
    factors, centre, max_degree = staticmethod(unit_factors), np.zeros(1), MAX_DEGREE


class BernsteinValues(_HornerValues):
    polynomial, factors, centre, max_degree = Bernstein, staticmethod(binomial_factors), NOTHING, MAX_RATIO_DEGREE

    def _needs_exact_derivative(self, coeffs: NDArray[Any]) -> bool:
        return coeffs.dtype.hasobject or (self.nu > _FEW_DIFFERENCES and coeffs.shape[-1] > MAX_RATIO_DEGREE + 1)


def unsettled(coeffs: NDArray[Any], s: NDArray[Any], out: NDArray[Any]) -> Any:
    """Which points have a NaN although their input is finite."""
    left, where = np.zeros(s.shape, bool), np.unravel_index(np.flatnonzero(np.isnan(out)), out.shape)
    if where[0].size * coeffs.shape[-1] > coeffs.size:
        is_finite = np.broadcast_to(finite_rows(coeffs), out.shape)[where]
    else:
        is_finite = finite_rows(np.broadcast_to(coeffs, out.shape + coeffs.shape[-1:])[where])
    left[tuple(index[is_finite] for index in where[:-1])] = True
    return left & np.isfinite(s)


def _shares_basis(coeffs: NDArray[Any], points: NDArray[Any]) -> bool:
    """Whether the block has many polynomials of floats at the same few points, and the kernel for that is there."""
    is_shared = coeffs.ndim == 4 and len(coeffs) == 1 and points.strides[1] == 0 and not coeffs.dtype.hasobject
    is_large = (
        len(points) >= 4 and coeffs.shape[1] >= 16 * coeffs.shape[-1] and coeffs.shape[-1] <= _MAX_SHARED_DEGREE + 1
    )
    return (
        is_shared
        and is_large
        and BUDGET.request([shared_basis_kernel], points.size * coeffs.shape[-2] * float(coeffs.shape[-1]))
    )
