"""Tensor-product splines, from python-flint's polynomials in several variables."""

import math
from functools import cache

import flint
import numpy as np

from . import splines
from .curves import as_fraction, rational
from .polynomials import fraction, nearest


class Surface:
    def __init__(self, knots, coeffs, degrees, weights=None, extrapolate=True):
        """`coeffs` has one axis for the components."""
        self.coeffs, self.weights, self.extrapolate = np.asarray(coeffs), weights, extrapolate
        self.ring, self.knots, self.degrees = flint.fmpq_mpoly_ctx.get(("x", len(knots))), knots, degrees
        self.breaks = [splines.b_spline(t, [0] * len(t), k).breaks for t, k in zip(knots, degrees, strict=True)]
        self.basis, self.cell = cache(self._basis), cache(self._cell)

    @classmethod
    def of_patch(cls, points, weights=None):
        degrees = [length - 1 for length in np.shape(points)[:2]]
        return cls([[0] * (k + 1) + [1] * (k + 1) for k in degrees], points, degrees, weights)

    def _basis(self, v, piece):
        """The B-splines that act on that piece, by their numbers."""
        t, k = self.knots[v], self.degrees[v]
        units = (splines.b_spline(t, row, k).piece(piece)[0] for row in np.eye(len(t) - k - 1, dtype=int).tolist())
        return {j: sum(c * self.ring.gen(v) ** r for r, c in enumerate(p.coeffs())) for j, p in enumerate(units) if p}

    def _cell(self, pieces, nu):
        def total(numbers, v=0):
            if v == len(pieces):
                return rational(numbers)
            return sum(p * total(numbers[j], v + 1) for j, p in self.basis(v, pieces[v]).items())

        exact, found = np.vectorize(fraction, [object]), []
        weights = 1 if self.weights is None else exact(np.asarray(self.weights))
        bottom = self.ring.constant(1) if self.weights is None else total(weights)
        for top in np.moveaxis(exact(self.coeffs), -1, 0):
            top = total(top * weights)
            for power, v in enumerate(np.repeat(range(len(nu)), nu).tolist(), 1):
                top = top.derivative(v) * bottom - power * top * bottom.derivative(v)
            found.append(top)
        return found, bottom

    def value(self, x, nu, dtype):
        x, is_held = [*map(fraction, x)], False
        for v, breaks in enumerate(self.breaks):
            if not breaks[0] <= x[v] <= breaks[-1] and self.extrapolate is not True:
                if not self.extrapolate:
                    return [math.nan] * self.coeffs.shape[-1]
                x[v], is_held = min(max(x[v], breaks[0]), breaks[-1]), is_held or nu[v]
        pieces = tuple(sum(each >= b for b in breaks[1:-1]) for each, breaks in zip(x, self.breaks, strict=True))
        (tops, bottom), at = self.cell(pieces, tuple(nu)), [*map(rational, x)]
        divisor = bottom(*at) ** (sum(nu) + 1)
        return [
            0.0 if is_held else nearest(as_fraction(top(*at) / divisor), dtype) if divisor else math.nan for top in tops
        ]

    def __call__(self, *coordinates, nu=None, dtype=np.float64):
        points = np.broadcast(*coordinates)
        found = [self.value(x, nu or [0] * len(x), dtype) for x in points]
        return np.array(found, dtype).reshape(*points.shape, -1)
