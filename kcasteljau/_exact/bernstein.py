"""A Bernstein polynomial with exact rational coefficients."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import final

from .._runtime.stopping import poll
from .convolution import convolve
from .floats import twos
from .polynomial import Polynomial, binomials, homogeneous

_ONE_DIFFERENCE_AT_A_TIME = 1500
"""For derivatives of higher order, one convolution with the signed binomials is quicker."""


@final
class Bernstein(Polynomial):
    def less(self, level: Fraction | float) -> Bernstein:
        top, bottom = level.as_integer_ratio()
        return Bernstein(
            [each * bottom - top * self.denominator for each in self.numerators], self.denominator * bottom
        )

    def times(self, factor: Fraction) -> Bernstein:
        return Bernstein([each * factor.numerator for each in self.numerators], self.denominator * factor.denominator)

    def integral(self) -> Bernstein:
        """From 0 to s."""
        return Bernstein([0, *accumulate(self.numerators)], self.denominator * (self.degree + 1))

    def _derivative_numerators(self, nu: int) -> list[int]:
        row = self.numerators
        if nu > _ONE_DIFFERENCE_AT_A_TIME:
            signed = [-binomial if j % 2 else binomial for j, binomial in enumerate(binomials(nu))]
            row = convolve(row, signed, whole=False)
        else:
            for _ in range(nu):
                poll()
                row = [after - before for before, after in pairwise(row)]
        factor, numerators = math.perm(self.degree, nu), []
        for difference in row:
            poll()
            numerators.append(factor * difference)
        return numerators

    @cached_property
    def magnitudes(self) -> tuple[Bernstein, Bernstein]:
        """The polynomials with coefficients |b_j| and (-1)^j |b_j|."""
        sizes = [abs(numerator) for numerator in self.numerators]
        alternating = [-size if j % 2 else size for j, size in enumerate(sizes)]
        return Bernstein(sizes, self.denominator), Bernstein(alternating, self.denominator)

    @cached_property
    def scaled(self) -> list[int]:
        """The numerators times their binomials."""
        return [binomial * top for binomial, top in zip(binomials(self.degree), self.numerators, strict=True)]

    @cached_property
    def power_basis(self) -> list[int]:
        row, result = self.numerators, []
        for binomial in binomials(self.degree):
            result.append(binomial * row[0])
            row = [after - before for before, after in pairwise(row)]
            if not any(row):
                break
        return result

    def value(self, s: Fraction | float) -> tuple[int, int]:
        top, bottom = s.as_integer_ratio()
        denominator = self.denominator * (bottom >> twos(bottom)) ** self.degree << twos(bottom) * self.degree
        return homogeneous(self.scaled, top, bottom - top), denominator

    def split(self, s: Fraction | float) -> tuple[Bernstein, Bernstein]:
        """The parts before and after s, each with its own parameter from 0 to 1."""
        top, bottom = s.as_integer_ratio()
        row, before, after, power = self.numerators, [], [], bottom**self.degree
        denominator = self.denominator * power
        while row:
            poll()
            before.append(row[0] * power)
            after.append(row[-1] * power)
            row, power = [a * bottom + top * (b - a) for a, b in pairwise(row)], power // bottom
        return Bernstein(before, denominator), Bernstein(after[::-1], denominator)

    def segment(self, a: Fraction | float, b: Fraction | float) -> Bernstein:
        """The part from a to b."""
        if b:
            return self.split(b)[0].split(Fraction(a) / Fraction(b))[1]
        backwards = self.split(a)[0]
        return Bernstein(backwards.numerators[::-1], backwards.denominator)
