"""The real roots of an exact polynomial, each with its multiplicity and the float nearest to it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from .._exact.bernstein import Bernstein
from .._exact.floats import from_ordinal, midpoint_above, nearest, ordinal, twos
from .._exact.polynomial import Polynomial, homogeneous
from .._runtime.stopping import poll
from .brackets import Bracket, integer_value, isolate, sign_changes
from .squarefree import common_factor, exact_quotient, square_free_factors

_FINEST = 1075
"""Every midpoint between floats is a multiple of 2^-1075."""


class Root:
    """A simple root of `factor`, which is given by its scaled Bernstein coefficients. It is not negative."""

    def __init__(self, factor: list[int], bracket: Bracket, multiplicity: int) -> None:
        self._factor = factor
        self._bracket = bracket
        self.multiplicity = multiplicity

    def _integer_value(self, x: Fraction) -> int:
        return integer_value(self._factor, x)

    def _probe(self, x: Fraction) -> int:
        """Narrow the bracket at a point inside it. Returns the `integer_value` there."""
        poll()
        value = self._integer_value(x)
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
                return _float(low)
            first, last = _midpoints_within(low, high)
            if first == last:
                return from_ordinal(first)

            probes += 1
            guess = _float((low + high) / 2)
            # Where the factor is all but flat, the secant's step would overflow.
            if len(best) == 2 and abs(best[0][1] - best[1][1]) << 1000 > best[0][0]:
                (_, value, x), (_, other_value, other_x) = best
                secant = x + (other_x - x) * (value / (value - other_value))
                guess = secant if _float(low) <= secant <= _float(high) else guess
            place = (first + last - 1) // 2 if probes % 5 == 0 else min(max(ordinal(guess), first), last - 1)
            point = midpoint_above(place)
            value = self._probe(point) << (_FINEST - twos(point.denominator)) * (len(self._factor) - 1)
            best = sorted([*best, (abs(value), value, from_ordinal(place))])[:2]

    def nearest_between(self, start: Fraction, end: Fraction) -> float:
        """The float nearest to start + (end - start) times the root."""
        while True:
            low, high = sorted(start + (end - start) * s for s in self._bracket[:2])
            if low == high:
                return _float(low)
            first, last = _midpoints_within(low, high)
            if first == last and not low < 0 < high:
                return _float((low + high) / 2)
            x = Fraction(0) if low < 0 < high else midpoint_above((first + last - 1) // 2)
            self._probe((x - start) / (end - start))

    def __lt__(self, other: Root) -> bool:
        if self.nearest != other.nearest:
            return self.nearest < other.nearest
        while self._bracket.low < other._bracket.high and other._bracket.low < self._bracket.high:
            wider = max(self, other, key=lambda root: root._bracket.high - root._bracket.low)
            wider._probe((wider._bracket.low + wider._bracket.high) / 2)
        return self._bracket[:2] < other._bracket[:2]


class PowerRoot(Root):
    """A positive root of a factor in the power basis."""

    def _integer_value(self, x: Fraction) -> int:
        return homogeneous(self._factor, x.numerator, x.denominator)


def _float(x: Fraction) -> float:
    return nearest(x.numerator, x.denominator)


def _midpoints_within(low: Fraction, high: Fraction) -> tuple[int, int]:
    """The midpoints above the floats in the places from `first` to `last - 1` are those strictly between the two."""
    first, last = ordinal(_float(low)), ordinal(_float(high))
    first += first < last and midpoint_above(first) == low
    last -= first < last and midpoint_above(last - 1) == high
    return first, last


def nonzero_places(row: list[int]) -> list[int]:
    """The zeros before the first, and after the last, count the roots at the ends."""
    return [j for j, number in enumerate(row) if number]


def inner_roots(p: Bernstein) -> Iterator[Root]:
    """The distinct roots in (0, 1), in no order. The zero polynomial has none.

    Scaled Bernstein coefficients multiply as those of the power basis do, so they can be factored as they are.
    """
    changes = sign_changes(p.numerators)
    if not changes:
        return
    nonzero = nonzero_places(p.numerators)
    c = p.scaled[nonzero[0] : nonzero[-1] + 1]
    if changes == 1:
        yield Root(c, Bracket(Fraction(0), Fraction(1), c[0] < 0), 1)
        return
    for factor, multiplicity in square_free_factors(c):
        for bracket in isolate(factor):
            yield Root(factor, bracket, multiplicity)


def all_roots(p: Polynomial) -> list[tuple[float, int]]:
    """Those in [0, 1], or in another basis all real ones: ascending, with their multiplicities. p is not zero."""
    if not isinstance(p, Bernstein):
        return _real_roots(p.power_basis)
    nonzero = nonzero_places(p.numerators)
    inner = [(root.nearest, root.multiplicity) for root in sorted(inner_roots(p))]
    return [root for root in [(0.0, nonzero[0]), *inner, (1.0, p.degree - nonzero[-1])] if root[1]]


def _real_roots(a: list[int]) -> list[tuple[float, int]]:
    nonzero = nonzero_places(a)
    factors = list(square_free_factors(a[nonzero[0] : nonzero[-1] + 1])) if len(nonzero) > 1 else []
    mirrored = [([-c if k % 2 else c for k, c in enumerate(factor)], count) for factor, count in factors]
    return [
        *((-root.nearest, root.multiplicity) for root in sorted(_positive_roots(mirrored), reverse=True)),
        *[(0.0, nonzero[0])] * (nonzero[0] > 0),
        *((root.nearest, root.multiplicity) for root in sorted(_positive_roots(factors))),
    ]


def _positive_roots(factors: list[tuple[list[int], int]]) -> Iterator[Root]:
    """With x = s / (1 - s), coefficients in x are scaled Bernstein coefficients in s."""
    for factor, multiplicity in factors:
        beyond = Fraction(1 << (2 + max(map(abs, factor)) // abs(factor[-1])).bit_length())  # Cauchy's bound
        for *ends, rises in isolate(factor):
            low, high = (s / (1 - s) if s < 1 else beyond for s in ends)
            yield PowerRoot(factor, Bracket(low, high, rises), multiplicity)


def positive_roots(a: list[int], poles: list[int]) -> list[Root]:
    """Those of one polynomial in powers that are not roots of another, ascending. The zero polynomial has none."""
    a = a[min(nonzero_places(a), default=len(a)) :]
    while len(a) > 1 and len(poles) > 1 and len(shared := common_factor(a, poles)) > 1:
        a = exact_quotient(a, shared) or []
    return sorted(_positive_roots(list(square_free_factors(a)))) if len(a) > 1 else []
