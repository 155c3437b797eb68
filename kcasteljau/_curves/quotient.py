"""One coordinate of a rational curve, exactly."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from .._exact.bernstein import Bernstein
from .._exact.convolution import convolve
from .._exact.polynomial import binomials
from .._runtime.stopping import poll


def _from_scaled(scaled: list[int], denominator: int) -> Bernstein:
    """The reverse of `Bernstein.scaled`."""
    factors = binomials(len(scaled) - 1)
    common = math.lcm(*factors)
    return Bernstein(
        [top * (common // factor) for top, factor in zip(scaled, factors, strict=True)], denominator * common
    )


def product(p: Bernstein, q: Bernstein) -> Bernstein:
    return _from_scaled(convolve(p.scaled, q.scaled), p.denominator * q.denominator)


def combination(p: Bernstein, factor: Fraction | float, q: Bernstein) -> Bernstein:
    """p + factor q, where their degrees are equal."""
    top, bottom = factor.as_integer_ratio()
    of_p, of_q = q.denominator * bottom, p.denominator * top
    numerators = [a * of_p + b * of_q for a, b in zip(p.numerators, q.numerators, strict=True)]
    return Bernstein(numerators, p.denominator * of_p)


class Quotient(NamedTuple):
    """Two polynomials of one degree."""

    top: Bernstein
    bottom: Bernstein

    @classmethod
    def of(cls, points: Bernstein, weights: Bernstein | None) -> Quotient:
        weights = weights or Bernstein([1] * (points.degree + 1), 1)
        numerators = [a * b for a, b in zip(points.numerators, weights.numerators, strict=True)]
        return cls(Bernstein(numerators, points.denominator * weights.denominator), weights)

    def control_points(self) -> list[tuple[int, int]]:
        """The control points as ratios. The denominator has the sign of the weight."""
        pairs = zip(self.top.numerators, self.bottom.numerators, strict=True)
        return [(a * self.bottom.denominator, b * self.top.denominator) for a, b in pairs]

    def excess(self, level: Fraction | float) -> Bernstein:
        """Its value less the level, times the bottom."""
        return combination(self.top, -level, self.bottom)

    def slope(self) -> Bernstein:
        """The derivative times the square of the bottom; if that is constant, times the bottom."""
        top, bottom = self
        if len(set(bottom.numerators)) == 1:
            return top.derivative(1)
        return combination(product(top.derivative(1), bottom), -1, product(top, bottom.derivative(1)))

    def derivative(self, nu: int) -> Quotient:
        """Its bottom is this one's to the power nu + 1."""
        top, power, bottom = self.top, self.bottom, self.bottom
        if not bottom.degree:
            return Quotient(top.derivative(nu), bottom)
        for k in range(1, nu + 1):
            top = combination(product(top.derivative(1), bottom), -k, product(top, bottom.derivative(1)))
            top, power = product(top, Bernstein([1, 1], 1)), product(power, bottom)
        return Quotient(top, power)

    def value(self, s: Fraction | float, nu: int = 0) -> tuple[int, int] | None:
        """The `nu`-th derivative as a numerator and a positive denominator; None at a pole."""
        orders = range(min(nu, self.top.degree) + 1)
        ratios = [[p.derivative(k).value(s) for k in orders] for p in self]
        common = math.lcm(*(bottom for row in ratios for _, bottom in row))
        N, D = ([top * (common // bottom) for top, bottom in row] for row in ratios)
        if not D[0]:
            return None
        # By Leibniz's rule, the k-th derivative is c[k] / D^(k + 1).
        c: list[int] = []
        for k in range(nu + 1):
            poll()
            total = N[k] if k in orders else 0
            for i in range(min(k, orders[-1]), 0, -1):
                total = total * D[0] - math.comb(k, i) * D[i] * c[-i]
            c = [*c[-len(orders) :], total]
        bottom = D[0] ** (nu + 1)
        return (c[-1], bottom) if bottom > 0 else (-c[-1], -bottom)
