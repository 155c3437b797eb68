"""The forms of a series' values: in a classical family, or in the power basis."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Form, Stage, Unsettled
from .._engine.threads import interruptibly
from .._exact.floats import nearest
from .._exact.power import Power
from .._exact.series import Series, series_value
from .evaluate import HornerInPowers, unsettled
from .kernels.evaluate import evaluate_kernel
from .kernels.hard_series import series_in_bigfloats, series_in_three_words
from .kernels.powers import powers_kernel
from .kernels.series import series_kernel
from .recurrence_tables import exact_table, float_tables
from .tables import as_polynomial, as_polynomials, finite_rows, granularity_table, word_table

_MAX_BIG_DEGREE = 2000
"""Bigfloats hold so many steps only at the shortest points."""
_WHOLE = np.array([math.nan, 1.0, 1.0])


class SeriesValues(Form):
    """The `nu`-th derivative. Exact coefficients come in a `Power`, which only holds them."""

    kernels = (series_kernel,)

    def __init__(self, series: Series, nu: int) -> None:
        self.series, self.nu, self._tables = series, nu, dict[int, Any]()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.series, self.nu)

    def cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.shape[-2] * (1.0 + 0.6 * coeffs.shape[-1])

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        if (n := coeffs.shape[-1] - 1 - self.nu) < 0:
            out[...] = np.where(finite_rows(coeffs) & np.isfinite(points)[..., None], 0.0, np.nan)
            return None
        if (recurrence := self._tables.get(n) or float_tables(self.series, self.nu, n)) is None:
            return self.all_of(points)
        self._tables = {n: recurrence}  # It saves hashing the series.
        arguments = word_table(coeffs, 3), granularity_table(coeffs), recurrence, n, points, out
        if not series_kernel.call(*arguments):
            return None

        def in_bigfloats() -> int:
            call = partial(series_in_bigfloats.call, coeffs, exact_table(self.series, self.nu, n), points, out)
            return interruptibly(call, out.size * n * n)

        stages = [Stage(series_in_three_words, partial(series_in_three_words.call, *arguments))]
        stages += [Stage(series_in_bigfloats, in_bigfloats)] * (n <= _MAX_BIG_DEGREE and not coeffs.dtype.hasobject)
        return Unsettled(partial(unsettled, coeffs, points, out), stages)

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.shape[-2] * (4000 + coeffs.shape[-1] * (1000 + 15 * coeffs.shape[-1]))

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[float], list[float]]:
        components = [as_polynomial(row, Power) for row in coeffs]

        @lru_cache(maxsize=64)
        def values(x: float) -> list[float]:
            ratios = (p and math.isfinite(x) and series_value(self.series, self.nu, p, float(x)) for p in components)
            return [nearest(*ratio, single) if ratio else math.nan for ratio in ratios]

        return values


class PowerValues(HornerInPowers):
    """Its hard points get the stages that it shares with Bernstein's basis."""

    kernels = (powers_kernel,)

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        own = as_polynomials(coeffs, Power, self.nu) if self.nu else coeffs
        if not powers_kernel.call(word_table(own, 2), granularity_table(own), _WHOLE, points, out):
            return None
        return Unsettled(partial(unsettled, coeffs, points, out), self._later_stages(own, points, out))

    def _later_stages(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Iterator[Stage]:
        left: list[Unsettled | None] = []
        yield Stage(evaluate_kernel, lambda: left.append(HornerInPowers().compiled(coeffs, points, out)) or left[0])  # type: ignore[func-returns-value]
        for each in filter(None, left):
            yield from each.stages
