"""Series in the classical families of polynomials, written out exactly in powers of x."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from .._runtime.stopping import poll
from .polynomial import common_denominator
from .power import Power

Number = Fraction | int
RECURRENCES: dict[str, Callable[[int], tuple[Number, Number, Number]]] = {
    "power": lambda k: (1, 0, 0),
    "chebyshev": lambda k: (2 if k else 1, 0, 1),
    "legendre": lambda k: (Fraction(2 * k + 1, k + 1), 0, Fraction(k, k + 1)),
    "laguerre": lambda k: (Fraction(-1, k + 1), Fraction(2 * k + 1, k + 1), Fraction(k, k + 1)),
    "hermite": lambda k: (2, 0, 2 * k),
    "hermite_e": lambda k: (1, 0, k),
}
"""A, B and C in P_(k+1)(t) = (A t + B) P_k(t) - C P_(k-1)(t), where P_0 = 1 and P_(-1) = 0."""


class Series(NamedTuple):
    """The sum of c_k P_k(offset + scale x). Like a subclass of `Polynomial`, it makes one `of` the coefficients."""

    family: str
    offset: Fraction
    scale: Fraction

    def of(self, coefficients: Iterable[Fraction | float]) -> Power:
        return _in_powers(self, tuple(coefficients))


@lru_cache(maxsize=8)
def _in_powers(series: Series, coefficients: tuple[Fraction | float, ...]) -> Power:
    """Clenshaw's recurrence on rows of integers. Each row has its own denominator."""
    numerators, denominator = common_denominator(coefficients)
    recurrence, row, later, bottom, later_bottom = RECURRENCES[series.family], numerators[-1:], [0], 1, 1
    for k in range(len(numerators) - 2, -1, -1):
        poll()
        (A, B, _), C = recurrence(k), Fraction(recurrence(k + 1)[2])
        (slope, constant), step = common_denominator([A * series.scale, A * series.offset + B])
        common = lcm(bottom * step, later_bottom * C.denominator)
        up, back = common // (bottom * step), C.numerator * (common // (later_bottom * C.denominator))
        new = [(constant * this + slope * before) * up for before, this in pairwise([0, *row, 0])]
        if back:
            new[: len(later)] = [a - back * b for a, b in zip(new, later, strict=False)]
        new[0] += numerators[k] * common
        row, later, bottom, later_bottom = new, row, common, bottom
    return Power(row, denominator * bottom)
