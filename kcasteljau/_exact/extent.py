"""The tightest floats around the values that a coordinate takes on [0, 1]."""

import math
from fractions import Fraction

from .._roots.algebraic import inner_roots
from .floats import from_ordinal, nearest, ordinal
from .polynomial import Polynomial
from .quotient import Quotient


def _stays_above(f: Quotient, level: float) -> bool:
    """Whether f >= level on all of [0, 1]: it starts so, and never crosses."""
    if math.isinf(level):
        return level < 0
    excess = f.excess(level)
    if next(filter(None, excess.numerators), 0) < 0:
        return False
    return all(root.multiplicity % 2 == 0 for root in inner_roots(excess))


def _floor(f: Quotient, least: Fraction) -> float:
    """The largest float that f stays above, from a value that it takes."""
    # So the next float up is too high. Nearly always the answer is one of the next two down.
    bad = ordinal(nearest(least.numerator, least.denominator)) + 1
    good, lowest = bad - 1, ordinal(-math.inf)
    while not _stays_above(f, from_ordinal(good)):
        good, bad = max(good - 2 * (bad - good) ** 2, lowest), good
    while bad - good > 1:
        middle = 0 if good < 0 < bad else 1 if good == 0 else (good + bad) // 2
        if _stays_above(f, from_ordinal(middle)):
            good = middle
        else:
            bad = middle
    return from_ordinal(good)


def extent(f: Quotient) -> tuple[float, float]:
    turning_points = [root.nearest for root in inner_roots(f.slope())]
    values = [Fraction(*f.top.value(s)) / Fraction(*f.bottom.value(s)) for s in (0.0, 1.0, *turning_points)]
    mirrored = Quotient(Polynomial([-numerator for numerator in f.top.numerators], f.top.denominator), f.bottom)
    return _floor(f, min(values)), 0.0 - _floor(mirrored, -max(values))
