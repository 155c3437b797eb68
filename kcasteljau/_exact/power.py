"""A polynomial in the power basis, with exact rational coefficients."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from typing import final

from .._runtime.stopping import poll
from .floats import twos
from .polynomial import Polynomial, homogeneous


@final
class Power(Polynomial):
    """Coefficient j is that of x^j."""

    def less(self, level: Fraction | float) -> Power:
        first, *rest = self.fractions()
        return Power.of([first - Fraction(level), *rest])

    def _derivative_numerators(self, nu: int) -> list[int]:
        row, factor = [], math.factorial(nu)
        for j, numerator in enumerate(self.numerators[nu:], 1):
            poll()
            row.append(factor * numerator)
            factor = factor * (nu + j) // j
        return row

    @cached_property
    def power_basis(self) -> list[int]:
        return self.numerators[: 1 + max((j for j, top in enumerate(self.numerators) if top), default=0)]

    def value(self, s: Fraction | float) -> tuple[int, int]:
        top, bottom = s.as_integer_ratio()
        return homogeneous(self.numerators, top, bottom), self.denominator << twos(bottom) * self.degree
