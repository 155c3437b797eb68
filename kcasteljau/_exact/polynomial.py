"""A polynomial with exact rational coefficients, in any basis."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_
from typing import Self

from .._runtime.stopping import poll
from .floats import ball, extended_words, twos, words

_SHORT_BITS = 1 << 19
"""A product of two integers of this size takes some tens of milliseconds, all of it with the GIL held."""


def binomials(n: int) -> list[int]:
    row = [1]
    for j in range(n):
        row.append(row[-1] * (n - j) // (j + 1))
    return row


def common_denominator(values: Iterable[Fraction | float]) -> tuple[list[int], int]:
    ratios = [value.as_integer_ratio() for value in values]
    denominator = math.lcm(*{bottom for _, bottom in ratios})
    return [top * (denominator // bottom) for top, bottom in ratios], denominator


def _product(a: int, b: int) -> int:
    """a * b, by Karatsuba's splitting while the factors are too long to multiply without a pause."""
    if a.bit_length() * b.bit_length() <= _SHORT_BITS**2:
        poll()
        return a * b
    half = max(a.bit_length(), b.bit_length()) // 2
    mask = (1 << half) - 1
    high, low = _product(a >> half, b >> half), _product(a & mask, b & mask)
    both = _product((a >> half) + (a & mask), (b >> half) + (b & mask))
    return (high << 2 * half) + ((both - high - low) << half) + low


def homogeneous(c: Sequence[int], x: int, y: int) -> int:
    """The sum of c_j x^j y^(n - j)."""
    if len(c) <= 32:
        total, power = 0, 1
        for coefficient in c:
            total = total * y + coefficient * power
            power *= x
        return total

    # Halving keeps the factors of each product alike in size, which is where Karatsuba's method gains.
    def part(start: int, stop: int, whole: bool) -> tuple[int, int, int]:
        if stop - start <= 32:
            return homogeneous(c[start:stop], x, y), x ** (stop - start), y ** (stop - start)
        middle = (start + stop) // 2
        (low, low_x, low_y), (high, high_x, high_y) = part(start, middle, False), part(middle, stop, False)
        total = _product(low, high_y) + _product(high, low_x)
        return (total, 0, 0) if whole else (total, _product(low_x, high_x), _product(low_y, high_y))

    return part(0, len(c), True)[0]


class Polynomial(ABC):
    """Coefficient j is `numerators[j] / denominator`. Immutable; what is derived from it is kept."""

    def __init__(self, numerators: list[int], denominator: int) -> None:
        self.numerators = numerators
        self.denominator = denominator
        self.degree = len(numerators) - 1
        self._words: dict[tuple[int, bool], list[list[float]]] = {}
        self._derivatives: dict[int, Self] = {}

    @classmethod
    def of(cls, coefficients: Iterable[Fraction | float]) -> Self:
        return cls(*common_denominator(coefficients))

    def __reduce__(self) -> tuple[type[Polynomial], tuple[list[int], int]]:
        """Without what is derived, so that Dask's token for it stays the same."""
        return type(self), (self.numerators, self.denominator)

    @abstractmethod
    def value(self, s: Fraction | float) -> tuple[int, int]:
        """p(s) as a numerator and a positive denominator, not reduced."""

    @abstractmethod
    def less(self, level: Fraction | float) -> Self:
        """p - level"""

    @cached_property
    @abstractmethod
    def power_basis(self) -> list[int]:
        """The numerators of s^0, s^1 and so on, up to the last that is not zero."""

    @abstractmethod
    def _derivative_numerators(self, nu: int) -> list[int]:
        """For nu from 1 to the degree."""

    def ratios(self) -> list[tuple[int, int]]:
        return [(numerator, self.denominator) for numerator in self.numerators]

    def fractions(self) -> list[Fraction]:
        return [Fraction(numerator, self.denominator) for numerator in self.numerators]

    def words(self, count: int, single: bool = False) -> list[list[float]]:
        """For each coefficient, its leading `count` words, which are float32s if `single`."""
        if (count, single) not in self._words:
            self._words[count, single] = [words(top, self.denominator, count, single) for top in self.numerators]
        return self._words[count, single]

    @cached_property
    def balls(self) -> list[list[float]]:
        return [ball(top, self.denominator) for top in self.numerators]

    @cached_property
    def extended_words(self) -> list[list[float]]:
        return [extended_words(top, self.denominator) for top in self.numerators]

    def derivative(self, nu: int) -> Self:
        if nu == 0:
            return self
        if nu > self.degree:
            return type(self)([0], 1)
        if nu not in self._derivatives:
            self._derivatives[nu] = type(self)(self._derivative_numerators(nu), self.denominator)
        return self._derivatives[nu]

    @cached_property
    def granularity(self) -> tuple[float, float]:
        """Powers of two, or zero: all coefficients are whole multiples of spacing / D, for an odd D <= 1 / share."""
        if not any(self.numerators):
            return math.inf, 1.0
        shift = twos(self.denominator)
        exponent = twos(reduce(or_, self.numerators)) - shift
        odd = self.denominator >> shift
        odd //= math.gcd(odd, *self.numerators)
        return math.ldexp(1.0, min(exponent, 1023)), math.ldexp(1.0, -(odd - 1).bit_length())

    def taylor(self, centre: float) -> list[tuple[int, int]]:
        """The coefficients of (s - centre)^0, (s - centre)^1 and so on, as ratios like those of `value`."""
        top, bottom = centre.as_integer_ratio()
        shift, n = twos(bottom), len(self.power_basis) - 1
        row = [numerator << shift * (n - k) for k, numerator in enumerate(self.power_basis)]
        for done in range(n):
            for k in range(n - 1, done - 1, -1):
                row[k] += top * row[k + 1]
        return [(numerator, self.denominator << shift * (n - k)) for k, numerator in enumerate(row)]
