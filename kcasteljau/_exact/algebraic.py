"""Every root in [0, 1] of an exact polynomial, with its multiplicity, and the float nearest to it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from .brackets import Bracket, isolate, scaled_value, sign_changes
from .floats import from_ordinal, ordinal, twos
from .polynomial import Polynomial
from .squarefree import square_free_factors

_FINEST = 1075
"""Every midpoint between floats is a multiple of 2^-1075."""


class Root:
    """A simple root of `factor`, which is given by its weighted Bernstein coefficients."""

    def __init__(self, factor: list[int], bracket: Bracket, multiplicity: int) -> None:
        self._factor = factor
        self._bracket = bracket
        self.multiplicity = multiplicity

    def _probe(self, x: Fraction) -> int:
        """Narrow the bracket at a point inside it. Returns the `scaled_value` there."""
        value = scaled_value(self._factor, x)
        low, high, rises = self._bracket
        self._bracket = (
            Bracket(x, x) if not value else Bracket(*((x, high) if (value < 0) == rises else (low, x)), rises)
        )
        return value

    @cached_property
    def nearest(self) -> float:
        """Probes midpoints between floats: where the secant method points, or by bisection if that is slow."""
        best: list[tuple[int, int, float]] = []
        probes = 0
        while True:
            low, high, _ = self._bracket
            if low == high:
                return float(low)
            # The midpoints above the floats `first` to `last - 1` are those strictly inside the bracket.
            first, last = ordinal(float(low)), ordinal(float(high))
            first += _midpoint(first) == low
            last -= last > 0 and _midpoint(last - 1) == high
            if first == last:
                return from_ordinal(first)

            probes += 1
            guess = float((low + high) / 2)
            # Where the factor is all but flat, the secant's step would overflow.
            if len(best) == 2 and abs(best[0][1] - best[1][1]) << 1000 > best[0][0]:
                (_, value, x), (_, other_value, other_x) = best
                secant = x + (other_x - x) * (value / (value - other_value))
                guess = secant if float(low) <= secant <= float(high) else guess
            place = (first + last - 1) // 2 if probes % 5 == 0 else min(max(ordinal(guess), first), last - 1)
            point = _midpoint(place)
            value = self._probe(point) << (_FINEST - twos(point.denominator)) * (len(self._factor) - 1)
            best = sorted([*best, (abs(value), value, from_ordinal(place))])[:2]

    def __lt__(self, other: Root) -> bool:
        if self.nearest != other.nearest:
            return self.nearest < other.nearest
        while self._bracket.low < other._bracket.high and other._bracket.low < self._bracket.high:
            wider = max(self, other, key=lambda root: root._bracket.high - root._bracket.low)
            wider._probe((wider._bracket.low + wider._bracket.high) / 2)
        return self._bracket[:2] < other._bracket[:2]


def _midpoint(place: int) -> Fraction:
    return (Fraction(from_ordinal(place)) + Fraction(from_ordinal(place + 1))) / 2


def inner_roots(p: Polynomial) -> Iterator[Root]:
    """The distinct roots in (0, 1), in no order. The zero polynomial has none.

    Weighted Bernstein coefficients multiply as those of the power basis do, so they can be factored as they are.
    """
    changes = sign_changes(p.numerators)
    if not changes:
        return
    nonzero = [j for j, numerator in enumerate(p.numerators) if numerator]
    c = p.weighted[nonzero[0] : nonzero[-1] + 1]
    if changes == 1:
        yield Root(c, Bracket(Fraction(0), Fraction(1), c[0] < 0), 1)
        return
    for factor, multiplicity in square_free_factors(c):
        for bracket in isolate(factor):
            yield Root(factor, bracket, multiplicity)
