"""Right answers for splines: de Boor's algorithm on python-flint's rational polynomials."""

import math
from fractions import Fraction
from functools import cache

import flint
import numpy as np

from .curves import S, as_fraction, polynomial, rational, real_roots
from .polynomials import fraction, nearest


class Piecewise:
    """`breaks`, and for each piece a numerator and a denominator in x. The breaks may descend, or repeat."""

    def __init__(self, breaks, piece, extrapolate=True):
        self.breaks, self.piece, self.extrapolate = [fraction(x) for x in breaks], cache(piece), extrapolate
        self.sign = -1 if self.breaks[-1] < self.breaks[0] else 1

    def value(self, x, nu, dtype):
        if not math.isfinite(x):
            return math.nan
        x, first, last = fraction(x), self.breaks[0], self.breaks[-1]
        if self.extrapolate == "periodic":
            x = first + (x - first) % (last - first)
        elif not self.extrapolate and (x - first) * (x - last) > 0:
            return math.nan
        top, bottom = self.piece(sum(self.sign * (x - each) >= 0 for each in self.breaks[1:-1]))
        for k in range(1, nu + 1):
            top = top.derivative() * bottom - k * top * bottom.derivative()
        divisor = bottom(rational(x)) ** (nu + 1)
        return nearest(as_fraction(top(rational(x)) / divisor), dtype) if divisor else math.nan

    def __call__(self, x, nu=0, dtype=np.float64):
        return np.array([self.value(point, nu, dtype) for point in x], dtype)

    def roots(self, y):
        found, arriving, count = [], 0, len(self.breaks) - 1
        for index, (a, b) in enumerate(zip(self.breaks, self.breaks[1:], strict=False)):
            if a == b and index < count - 1:
                continue
            top, bottom = self.piece(index)
            p = top - rational(y) * bottom
            if not p or arriving * p(rational(a)) < 0:
                found.append((a, 0 if p else -1))
            for x, multiplicity in real_roots(p) if p else []:
                if x == a or (x - a) * (x - b) < 0 or (x == b and index == count - 1):
                    found.append((x, multiplicity))
            arriving = p(rational(b))
        if self.extrapolate == "periodic" and not any(x == self.breaks[0] for x, _ in found):
            found = [root for root in found if root[0] != self.breaks[-1]]
        return [(nearest(x), multiplicity) for x, multiplicity in sorted(found)]


def _de_boor(t, c, k, span):
    d = {j: flint.fmpq_poly([c[j]]) for j in range(span - k, span + 1)}
    for r in range(1, k + 1):
        ratios = {j: (S - t[j]) / (t[j + k + 1 - r] - t[j]) for j in range(span - k + r, span + 1)}
        d = {j: (1 - alpha) * d[j - 1] + alpha * d[j] for j, alpha in ratios.items()}
    return d[span]


def b_spline(knots, coeffs, k, weights=None, extrapolate=True):
    t, count = [rational(x) for x in knots], len(knots) - k - 1
    w = [rational(x) for x in ([1] * count if weights is None else weights)]
    c = [rational(x) * weight for x, weight in zip(coeffs[:count], w, strict=False)]
    spans = [span for span in range(k, count) if t[span] < t[span + 1] or (not k and span in (0, count - 1))]
    breaks = [*(knots[span] for span in spans), knots[count]]
    return Piecewise(breaks, lambda i: (_de_boor(t, c, k, spans[i]), _de_boor(t, w, k, spans[i])), extrapolate)


def of_scipy(obj, c=None):
    """`c` has the coefficients of one real part of its values, if it has more."""
    c, one = obj.c if c is None else c, flint.fmpq_poly([1])
    if hasattr(obj, "t"):
        return b_spline(obj.t, c, obj.k, None, obj.extrapolate)
    x = [rational(each) for each in obj.x]
    if type(obj).__name__ != "BPoly":
        return Piecewise(
            obj.x, lambda i: (flint.fmpq_poly([*map(rational, c[::-1, i])])(S - x[i]), one), obj.extrapolate
        )
    wide = np.flatnonzero(np.diff(obj.x))

    def piece(index):
        i = wide[index]
        return polynomial(c[:, i])((S - x[i]) / (x[i + 1] - x[i])), one

    return Piecewise([*obj.x[wide], obj.x[-1]], piece, obj.extrapolate)


def hermite_roots(obj, data, last_slope, y):
    """Those of an interpolant, whose pieces that end on the datum y are the exact cubics through their data."""
    stored, slopes = of_scipy(obj), [*obj.c[2], last_slope]

    def piece(i):
        if data[i + 1] != y:
            return stored.piece(i)
        (a, b), one = map(rational, obj.x[i : i + 2]), flint.fmpq_poly([1])
        p, d, q, e = map(rational, (data[i], slopes[i], y, slopes[i + 1]))
        cubic = polynomial([as_fraction(each) for each in (p, p + d * (b - a) / 3, q - e * (b - a) / 3, q)])
        return cubic((S - a) / (b - a)), one

    return Piecewise(obj.x, piece, obj.extrapolate).roots(y)


def beside(knots):
    """Each knot, and the floats next to it."""
    knots = np.unique([float(Fraction(x)) for x in knots])
    return np.concatenate([knots, np.nextafter(knots, -np.inf), np.nextafter(knots, np.inf)])


class Extended:
    """A `Piecewise` without weights, and what it is before its first break and after its last: polynomials or None."""

    def __init__(self, breaks, pieces, outer, is_periodic=False):
        self.breaks, self.pieces, self.outer, self.is_periodic = breaks, pieces, outer, is_periodic
        self.sign = -1 if breaks[-1] < breaks[0] else 1

    @classmethod
    def of(cls, f, extrapolate):
        pieces = [f.piece(i)[0] for i in range(len(f.breaks) - 1)]
        ends = [flint.fmpq_poly([pieces[side](rational(f.breaks[side]))]) for side in (0, -1)]
        outer = {True: [pieces[0], pieces[-1]], "zero": [0 * S] * 2, "constant": ends}.get(extrapolate, [None] * 2)
        return cls(f.breaks, pieces, outer, extrapolate == "periodic")

    def derivative(self):
        outer = [None if p is None else p.derivative() for p in self.outer]
        return Extended(self.breaks, [p.derivative() for p in self.pieces], outer, self.is_periodic)

    def antiderivative(self):
        def through(p, x, y):
            return None if p is None else p.integral() + (y - p.integral()(rational(x)))

        pieces, y = [], 0
        for p, a, b in zip(self.pieces, self.breaks, self.breaks[1:], strict=False):
            pieces.append(through(p, a, y))
            y = pieces[-1](rational(b))
        outer = [through(self.outer[0], self.breaks[0], 0), through(self.outer[1], self.breaks[-1], y)]
        return Extended(self.breaks, pieces, outer)

    def exact(self, x):
        x, first, last = fraction(x), self.breaks[0], self.breaks[-1]
        x = first + (x - first) % (last - first) if self.is_periodic else x
        p = self.pieces[sum(self.sign * (x - each) >= 0 for each in self.breaks[1:-1])]
        p = self.outer[0] if self.sign * (x - first) < 0 else self.outer[1] if self.sign * (x - last) > 0 else p
        return None if p is None else as_fraction(p(rational(x)))

    def __call__(self, x, dtype=np.float64):
        return np.array([math.nan if (y := self.exact(each)) is None else nearest(y, dtype) for each in x], dtype)

    def integrate(self, a, b, dtype=np.float64):
        F, first, last = self.antiderivative(), self.breaks[0], self.breaks[-1]

        def up_to(x):
            periods, rest = divmod(fraction(x) - first, last - first)
            return periods * F.exact(last) + F.exact(first + rest) if self.is_periodic else F.exact(x)

        ends = zip(map(up_to, a), map(up_to, b), strict=True)
        return np.array([math.nan if None in pair else nearest(pair[1] - pair[0], dtype) for pair in ends], dtype)

    def piecewise(self):
        return Piecewise(self.breaks, lambda i: (self.pieces[i], flint.fmpq_poly([1])))
