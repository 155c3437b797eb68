"""The tightest floats around the values that a polynomial takes on [0, 1]."""

import math
from fractions import Fraction

from .algebraic import inner_roots
from .floats import from_ordinal, nearest, ordinal
from .polynomial import Polynomial


def _stays_above(p: Polynomial, level: float) -> bool:
    """Whether p >= level on all of [0, 1]: it starts so, and never crosses."""
    if math.isinf(level):
        return level < 0
    top, bottom = level.as_integer_ratio()
    excess = [numerator * bottom - top * p.denominator for numerator in p.numerators]
    if next(filter(None, excess), 0) < 0:
        return False
    return all(root.multiplicity % 2 == 0 for root in inner_roots(Polynomial(excess, 1)))


def _floor(p: Polynomial, turning_points: list[float]) -> float:
    """The largest float that p stays above."""
    least = min(Fraction(*p.value(s)) for s in (0.0, 1.0, *turning_points))
    # p takes this value, so the next float up is too high. Nearly always the answer is one of the next two down.
    bad = ordinal(nearest(least.numerator, least.denominator)) + 1
    good, lowest = bad - 1, ordinal(-math.inf)
    while not _stays_above(p, from_ordinal(good)):
        good, bad = max(good - 2 * (bad - good) ** 2, lowest), good
    while bad - good > 1:
        middle = 0 if good < 0 < bad else 1 if good == 0 else (good + bad) // 2
        if _stays_above(p, from_ordinal(middle)):
            good = middle
        else:
            bad = middle
    return from_ordinal(good)


def extent(p: Polynomial) -> tuple[float, float]:
    turning_points = [root.nearest for root in inner_roots(p.derivative(1))]
    mirrored = Polynomial([-numerator for numerator in p.numerators], p.denominator)
    return _floor(p, turning_points), 0.0 - _floor(mirrored, turning_points)
