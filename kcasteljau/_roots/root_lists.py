"""The form of `roots`: its points are the targets y."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_polynomials import MAX_BIG_DEGREE
from .._engine.form import Form, Unsettled
from .._engine.threads import interruptibly
from .._exact.polynomial import Polynomial
from .._polynomials.bases import BERNSTEIN, Basis
from .._polynomials.signature import OfCoefficients
from .._polynomials.tables import NOTHING, Holder, as_polynomial, ball_table
from .._runtime.dtypes import DType
from .algebraic import all_roots
from .kernels.big_roots import roots_in_bigfloats
from .kernels.roots import NO_LIST as NO_LIST
from .kernels.roots import UNDECIDED, roots_kernel

_ZERO = np.zeros(1)


def values_of(lists: Any) -> Any:
    """A result is one array of integers. The first half of each row has the bits of the values."""
    return lists[..., : lists.shape[-1] // 2].view(np.float64)


def multiplicities_of(lists: Any) -> Any:
    return lists[..., lists.shape[-1] // 2 :]


def inner_roots_of_balls(balls: NDArray[Any], values: NDArray[Any], counts: NDArray[Any], ends: Any = NOTHING) -> int:
    """`roots_kernel` on `balls[..., word, j]`, for y = 0 and without the roots at 0 and 1."""
    call = partial(roots_kernel.call, balls[..., None, :, :], _ZERO, False, ends, values, counts)
    return interruptibly(call, balls.size * balls.shape[-1] * 10.0)


def padded(found: list[tuple[float, int]], length: int) -> NDArray[np.intp]:
    """One row of a result."""
    row = np.zeros(2 * length, np.intp)
    values_of(row)[:] = [value for value, _ in found] + [math.nan] * (length - len(found))
    multiplicities_of(row)[: len(found)] = [count for _, count in found]
    return row


class RootSignature(OfCoefficients):
    @property
    def holder(self) -> Holder[Polynomial]:
        return self.basis.polynomial

    def result_type(self, coeffs: NDArray[Any], working: DType) -> DType:
        if coeffs.shape[-2] > 1:
            raise TypeError("coeffs must be real, got complex numbers")
        return np.dtype(np.intp)


class RootLists(Form):
    """Where a polynomial of degree n equals y."""

    def __init__(self, n: int, basis: Basis) -> None:
        self.n, self.basis, self.kernels = n, basis, (roots_kernel,) if basis is BERNSTEIN else ()

    def cost(self, coeffs: NDArray[Any]) -> float:
        return 30.0 + 6.0 * self.n**2

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        if not self.kernels:
            return self.all_of(points)
        counts = multiplicities_of(out)
        table, values = ball_table(coeffs), values_of(out)
        if not self.call(roots_kernel, coeffs, table, points, True, NOTHING, values, counts):
            return None
        stage = self.stage(roots_in_bigfloats, coeffs, table, points, values, counts)
        return Unsettled(lambda: counts[..., 0] == UNDECIDED, [stage] * (self.n <= MAX_BIG_DEGREE))

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 3e5 * self.n

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[float], Any]:
        p = as_polynomial(coeffs[0], self.basis.polynomial)

        def roots(y: float) -> NDArray[np.intp]:
            excess = p.less(y) if p and math.isfinite(y) else None
            found = all_roots(excess) if excess and any(excess.numerators) else [(math.nan, NO_LIST)]
            return padded(found, max(self.n, 1))

        return roots
