"""The form of a rational curve's points: balls, then expansions for zeros and ties, then Python's integers."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.expansion_triangle import MAX_EXACT_DEGREE
from .._arithmetic.leibniz import MAX_EXACT_ORDER
from .._exact.floats import nearest
from .._kernels.curves.exact_quotients import exact_quotients
from .._kernels.curves.quotient_block import quotient_block
from .._polynomials.exact_value import exact_cost
from .._polynomials.factors import ladder_weights
from .._polynomials.tables import ball_table
from .curve_items import OfCurves, constant_balls, exact_coordinates

_MAX_DEGREE = 850
_MAX_TERMS = 20_000
"""Beyond these the sums leave the range of balls, or take too much memory."""


@lru_cache(maxsize=64)
def _factors(n: int, orders: int) -> NDArray[np.float64]:
    ratios = ((math.comb(n, k) * math.comb(n - k, j), 1) for k in range(orders) for j in range(n + 1))
    return constant_balls(ratios, (orders, n + 1))


class RationalPoints(OfCurves):
    """The `nu`-th derivative, with the quotient rounded once. It is NaN at a pole."""

    def __init__(self, nu: int) -> None:
        self.nu, self.kernel = nu, quotient_block

    def cost(self, items: NDArray[Any]) -> float:
        return items.shape[-2] * (self.nu + 1) * (1.0 + 0.6 * items.shape[-1])

    def compiled(self, items: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Any:
        n, nu = items.shape[-1] - 1, self.nu
        orders = min(n, nu) + 1
        if n > _MAX_DEGREE or orders * n > _MAX_TERMS:
            return self.all_of(points)
        table = ball_table(items)
        if not quotient_block.call(table, _factors(n, orders), ladder_weights(n, 0), nu, points, out):
            return None
        pending = np.isnan(out).any(axis=-1) & np.isfinite(points)
        if n > MAX_EXACT_DEGREE or nu > MAX_EXACT_ORDER or not pending.any():
            return pending
        if not exact_quotients.is_worth(np.count_nonzero(pending) * self.exact_cost(items)):
            return pending
        return pending & np.isnan(out).any(axis=-1) if exact_quotients.call(table, nu, points, out) else None

    def exact_cost(self, items: NDArray[Any]) -> float:
        return 2 * items.shape[-2] * (self.nu + 1) * exact_cost(items.shape[-1] - 1)

    def exact(self, item: NDArray[Any], single: bool) -> Callable[[float], list[float]]:
        quotients = exact_coordinates(item, True)

        def point(s: float) -> list[float]:
            ratios = (f.value(s, self.nu) if math.isfinite(s) else None for f in quotients)
            return [nearest(*ratio, single) if ratio else math.nan for ratio in ratios]

        return point
