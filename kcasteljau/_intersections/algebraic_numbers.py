"""A real algebraic number s in [0, 1], and polynomials in t at that s."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

from .._exact.polynomial import common_denominator, homogeneous
from .._polynomials.conversions import power_sum
from .._roots.algebraic import PowerRoot, Root
from .._roots.brackets import Bracket, isolate, sign_changes
from .._roots.squarefree import common_factor, square_free_factors, trimmed
from .subresultants import Row, Table, at, by_powers_of_s, pseudo_quotient, slope_in_t, subresultants

_ZERO, _ONE = Fraction(0), Fraction(1)
_FIRST_BITS = 80


def _scaled_on(f: Row, low: Fraction, high: Fraction) -> Row:
    """Its scaled Bernstein coefficients there, times a positive number that depends on its length alone."""
    (start, end), scale = common_denominator([low, high])
    return power_sum(f, start, end, scale)


class Place(PowerRoot):
    """Its multiplicity is that in the polynomial that it came from."""

    @classmethod
    def rational(cls, s: Fraction) -> Place:
        return cls([], Bracket(s, s), 0)

    def narrow(self, bits: int) -> None:
        """Until the bracket is no wider than 2^-bits. A secant step that proves right is bolder the next time."""
        n, boldness = len(self._factor) - 1, 2
        while (width := self._bracket.high - self._bracket.low).numerator << bits > width.denominator:
            low, high, _ = self._bracket
            before, after = (abs(self._integer_value(x)) * y.denominator**n for x, y in ((low, high), (high, low)))
            cell = min((before << boldness) // (before + after or 1), (1 << boldness) - 1)
            for x in low + width * (cell + 1) / (1 << boldness), low + width * cell / (1 << boldness):
                if self._bracket.low < x < self._bracket.high:
                    self._probe(x)
            is_right = (self._bracket.high - self._bracket.low) * (1 << boldness) <= width
            boldness = min(2 * boldness, bits) if is_right else max(boldness // 2, 1)

    def sign(self, f: Row) -> int:
        """That of f here."""
        bits, slope = _FIRST_BITS, sum(k * abs(c) for k, c in enumerate(f))
        while slope:
            self.narrow(bits)
            low, high, _ = self._bracket
            value, width = homogeneous(f, low.numerator, low.denominator), high - low
            if not width or abs(value) * width.denominator > slope * width.numerator * low.denominator ** (len(f) - 1):
                return (value > 0) - (value < 0)
            # A common factor has no other root in the bracket, and Descartes' rule gives the parity of its roots.
            if bits == _FIRST_BITS and sign_changes(_scaled_on(common_factor(self._factor, f), low, high)) % 2:
                return 0
            bits *= 2
        return (f[0] > 0) - (f[0] < 0) if f else 0

    def before(self, later: Place) -> Place:
        """A rational place strictly between the two."""
        bits = 8
        while not self._bracket.high < later._bracket.low:
            for place in self, later:
                place.narrow(bits)
            bits *= 2
        low, high = self._bracket.high, later._bracket.low
        scale = 1 << (2 // (high - low)).bit_length()
        return Place.rational(Fraction(low * scale // 1 + 1, scale))

    def trim(self, f: Table) -> Table:
        """Without the leading coefficients that vanish here."""
        return self.trim(f[:-1]) if f and not self.sign(f[-1]) else f

    def gcd(self, f: Table, g: Table, chain: Callable[[Table, Table], list[Table]] = subresultants) -> Table:
        """Of f and g here, where its leading coefficient does not vanish."""
        f, g = self.trim(f), self.trim(g)
        return next(each for each in chain(f, g) if self.sign(each[-1])) if f and g else f or g

    def without_repeats(self, f: Table) -> Table:
        """With the same roots here, each simple."""
        repeated = self.gcd(f, slope_in_t(f)) if len(f) > 2 else []
        return pseudo_quotient(f, repeated) if len(repeated) > 1 else f

    def _signs_on(self, f: Table, low: Fraction, high: Fraction) -> list[int]:
        columns = [_scaled_on(column, low, high) for column in by_powers_of_s(f)]
        return [sign for row in zip(*columns, strict=True) if (sign := self.sign(trimmed(list(row))))]

    def roots(self, f: Table) -> Iterator[RootAtPlace]:
        """Those of f here that lie in [0, 1]. They must be simple."""
        points, intervals = [_ZERO, _ONE], [(_ZERO, _ONE)]
        while intervals:
            low, high = intervals.pop()
            changes = sign_changes(signs := self._signs_on(f, low, high))
            if changes == 1:
                yield RootAtPlace(self, f, Bracket(low, high, signs[0] < 0))
            elif changes:
                points.append(middle := (low + high) / 2)
                intervals += [(low, middle), (middle, high)]
        yield from (RootAtPlace(self, f, Bracket(t, t)) for t in points if not self.sign(at(f, t)))


class RootAtPlace(Root):
    """A root in t of a polynomial at a place."""

    def __init__(self, place: Place, f: Table, bracket: Bracket) -> None:
        super().__init__([], bracket, 1)
        self._place, self._table = place, f

    def _integer_value(self, x: Fraction) -> int:
        return self._place.sign(at(self._table, x))

    @property
    def nearest(self) -> float:
        if len(self._table) == 2:
            # A line's root at a number beside the place is nearly always within a float of this one.
            s, length = self._place._bracket.low, max(map(len, self._table))
            value, slope = (homogeneous(row + [0] * (length - len(row)), *s.as_integer_ratio()) for row in self._table)
            guess = -value / slope if abs(value) < abs(slope) else 1.0
            for t in (Fraction(math.nextafter(guess, side)) for side in (0, 1)):
                if self._bracket.low < t < self._bracket.high:
                    self._probe(t)
        return self.nearest_between(_ZERO, _ONE)

    def is_root_of(self, g: Table) -> bool:
        """Of another polynomial at its place."""
        low, high, _ = self._bracket
        if low == high:
            return not self._place.sign(at(g, low))
        signs = self._place._signs_on(g, low, high)
        if signs and not sign_changes(signs):
            return False
        # A common divisor has no other root in the bracket.
        return sign_changes(self._place._signs_on(self._place.gcd(self._table, g), low, high)) % 2 == 1


def places_of(f: Row) -> Iterator[Place]:
    """The roots in [0, 1] of a polynomial that is not zero, in no order."""
    for factor, multiplicity in square_free_factors(f) if len(f) > 1 else ():
        scaled = _scaled_on(factor, _ZERO, _ONE)
        brackets = [Bracket(s, s) for s, value in ((_ZERO, scaled[0]), (_ONE, scaled[-1])) if not value]
        inner = scaled[not scaled[0] : len(scaled) - (not scaled[-1])]
        for bracket in (*brackets, *(isolate(inner) if len(inner) > 1 else ())):
            yield Place(factor, bracket, multiplicity)
