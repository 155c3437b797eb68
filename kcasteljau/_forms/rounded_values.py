"""The form of correctly rounded values. Its compiled route starts with the ladder, which every point goes through."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Form, Poll
from .._engine.threads import Stop
from .._exact.floats import words
from .._exact.last_stage import exact_cost, rounded_value
from .._exact.polynomial import binomials
from .._kernels.ladder import MAX_LADDER_DEGREE
from .._kernels.linear_block import linear_block
from .._kernels.power_basis import MAX_POWER_DEGREE
from . import compensated, hard_points
from .polynomial_items import NOTHING, exact, exact_form, finite_rows, two_word_tables


@lru_cache(maxsize=256)
def ladder_weights(n: int, nu: int) -> NDArray[np.float64]:
    """The binomials of degree n, times the factor of a `nu`-th derivative, in one word if that is exact."""
    factor = math.perm(n + nu, nu)
    table = np.array([words(factor * binomial, 1, 2) for binomial in binomials(n)]).T
    return np.ascontiguousarray(table if table[1].any() else table[:1])


class Rounded(Form):
    """Each part's `nu`-th derivative, exact and rounded once."""

    def __init__(self, nu: int = 0) -> None:
        self.nu, self.kernel = nu, linear_block

    def cost(self, items: NDArray[Any]) -> float:
        shape = items.shape
        if shape[-1] <= MAX_POWER_DEGREE + 1:
            return 0.14 * (shape[-2] * (shape[-1] + 3))
        n = shape[-1] - 1
        return shape[-2] * (1.2 + 0.3 * n if n <= MAX_LADDER_DEGREE else compensated.cost(n, 2))

    def compiled(self, items: NDArray[Any], points: NDArray[Any], out: NDArray[Any], stop: Stop) -> Any:
        nu, n = self.nu, items.shape[-1] - 1 - self.nu
        if n < 0:
            out[...] = np.where(finite_rows(items) & np.isfinite(points)[..., None], 0.0, np.nan)
            return None
        if nu and (items.dtype.hasobject or n + nu > MAX_LADDER_DEGREE):
            items, nu = exact_form(items, nu, hard_points.poller(stop)), 0
        if n > MAX_LADDER_DEGREE:
            out[...] = np.nan
            return hard_points.finish(items, nu, points, out, stop)
        high, low, lattices = two_word_tables(items)
        if not linear_block.call(high, low, lattices, ladder_weights(n, nu), NOTHING, points, out):
            return None
        if nu and items.shape[-3:-2] in ((), (1,)) and points.shape[-1] > 1 and np.isnan(out).mean() > 0.25:
            # Most likely two words could not hold a difference, though they can approach it.
            return Rounded().compiled(exact_form(items, nu), points, out, stop)
        return hard_points.finish(items, nu, points, out, stop)

    def exact_cost(self, items: NDArray[Any]) -> float:
        return items.shape[-2] * exact_cost(items.shape[-1] - 1)

    def exact(self, item: NDArray[Any], single: bool, poll: Poll) -> Callable[[float], list[float]]:
        parts = [p and p.derivative(self.nu, poll) for p in map(exact, item)]
        return lambda s: [
            rounded_value(p, float(s), single, poll) if p and math.isfinite(s) else math.nan for p in parts
        ]
