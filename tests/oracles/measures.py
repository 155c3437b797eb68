"""Lengths by Arb's integrals, and tangents and curvature by python-flint's polynomials."""

import math
from fractions import Fraction
from itertools import combinations, pairwise

import flint

from . import splines
from .curves import S, as_fraction, homogeneous, rational, real_roots
from .polynomials import fraction, nearest

BITS = 280


def _nearest_root(sign, square):
    """Of a rational. Unless the root is one too, it is no tie."""
    if square.p.is_square() and square.q.is_square():
        return nearest(sign * as_fraction(square.sqrt()))
    with flint.ctx.workprec(6000):
        return nearest(sign * as_fraction(flint.arb(square).sqrt()))


def _integral(g, q, w, low, high):
    """Of |g| sqrt(q) / w^2, where g keeps its sign. Arb is quick where the polynomials change little."""
    line = rational(low + high) / 2 + rational(high - low) / 2 * S
    with flint.ctx.workprec(BITS + 60):
        factor, square, weight = (flint.acb_poly(p(line).coeffs()) for p in (g, q, w))
        if any(sum(abs(c) * 2**k for k, c in enumerate(p.coeffs())) > 2 * abs(p[0]) for p in (square, weight)):
            return _integral(g, q, w, low, (low + high) / 2) + _integral(g, q, w, (low + high) / 2, high)

        def speed(z, analytic):
            return factor(z) * square(z).sqrt(analytic=analytic) / weight(z) ** 2

        found = flint.acb.integral(speed, -1, 1, rel_tol=2.0**-BITS, abs_tol=0).real
        assert found.rel_accuracy_bits() > 250
        return abs(as_fraction(found)) * (high - low) / 2


def _lowest(p):
    return next((k for k, c in enumerate(p.coeffs()) if c), math.inf)


class Path:
    """`piece(i)` gives numerators and their denominator, in x. The breaks ascend."""

    def __init__(self, breaks, piece):
        self.breaks, self.piece = [fraction(x) for x in breaks], piece

    @classmethod
    def of_curve(cls, points, weights=None):
        tops, bottom = homogeneous(points, weights)
        return cls([0, 1], lambda i: ([top + 0 * S for top in tops], bottom + 0 * S))

    @classmethod
    def of_spline(cls, knots, coeffs, k, weights=None):
        parts = [splines.b_spline(knots, column, k, weights) for column in zip(*coeffs, strict=True)]
        return cls(parts[0].breaks, lambda i: ([part.piece(i)[0] for part in parts], parts[0].piece(i)[1]))

    def velocity(self, i):
        tops, bottom = self.piece(i)
        return [top.derivative() * bottom - top * bottom.derivative() for top in tops], bottom

    def _within(self, i, a, b):
        (H, W), common = self.velocity(i), 0 * S
        for p in H:
            common = common.gcd(p)
        if not common or a >= b:
            return Fraction(0)
        q = sum((p // common) ** 2 for p in H)
        cuts = [a, *(x for x, _ in real_roots(common) if a < x < b), b]
        return sum(_integral(common, q, W, *span) for span in pairwise(cuts))

    def exact_length(self, a, b):
        """To 250 bits."""
        a, b = sorted(map(fraction, (a, b)))
        spans = enumerate(pairwise(self.breaks))
        return sum(self._within(i, max(a, low), min(b, high)) for i, (low, high) in spans)

    def length(self, a, b):
        length = self.exact_length(a, b)
        below, above = (nearest(length * (1 + Fraction(side, 2**200))) for side in (-1, 1))
        return below if below == above else nearest((fraction(below) + fraction(above)) / 2)

    def is_parameter(self, s, d):
        """Whether the length first reaches d between the midpoints around s."""
        first, last, d = self.breaks[0], self.breaks[-1], fraction(d)
        low, high = ((fraction(s) + fraction(math.nextafter(s, side))) / 2 for side in (-math.inf, math.inf))
        # Of two floats, the even one has the tie.
        hair = Fraction(1, 2**200) * (1 if nearest(high) == s else -1)
        low, high = max(low - abs(low) * hair, first), min(high + abs(high) * hair, last)
        before = self.exact_length(first, low)
        return before < d * (1 - Fraction(1, 2**240)) and before + self.exact_length(low, high) >= d * (
            1 - Fraction(1, 2**240)
        )

    def frame(self, x):
        """The tangent and the curvature."""
        x = fraction(x)
        H, W = self.velocity(sum(x >= each for each in self.breaks[1:-1]))
        line = rational(x) + (-S if x == self.breaks[-1] else S)
        if not any(H) or not W(rational(x)):
            return [math.nan] * len(H), math.nan
        minors = [(p * q.derivative() - p.derivative() * q)(line) for p, q in combinations(H, 2)]
        H = [p(line) for p in H]
        m, k = min(map(_lowest, H)), min(map(_lowest, minors), default=math.inf)
        square = sum(p[m] ** 2 for p in H)
        tangent = [_nearest_root(-1 if p[m] < 0 else 1, p[m] ** 2 / square) for p in H]
        if k > 3 * m:
            return tangent, 0.0
        sign = -1 if len(H) == 2 and minors[0][k] < 0 else 1
        if k < 3 * m:
            return tangent, sign * math.inf
        return tangent, _nearest_root(sign, sum(p[k] ** 2 for p in minors) * W(rational(x)) ** 4 / square**3)
