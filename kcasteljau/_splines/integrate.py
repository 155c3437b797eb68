"""The form of `Spline.integrate`. A point is the two limits, and its `coeffs` hold the antiderivative."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._curves.tables import RowByRow
from .._engine.form import Stage, Unsettled
from .._exact.floats import all_finite, nearest
from .antiderivative import TABLE_KERNELS, Antiderivative
from .evaluate import Extrapolate
from .kernels import MODES
from .kernels.integrate import integrate_in_bigfloats, integrate_kernel

_FEW = 8
"""So many pieces are added up directly, with no need of those before them."""


class Integrals(RowByRow):
    point_ndim, kernels = 1, (integrate_kernel, *TABLE_KERNELS)

    def __init__(self, extrapolate: Extrapolate) -> None:
        self.extrapolate, self.mode = extrapolate, MODES.index(extrapolate)

    def cost(self, coeffs: NDArray[Any]) -> float:
        return 8 * coeffs.item(0).cost

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        F: Antiderivative = coeffs.item(0)
        if not F.is_ready(len(points)):
            return self.all_of(points)
        arguments = self.mode, float(F.direction), points, out
        if not integrate_kernel.call(F.breaks, F.buckets, *F.in_balls, *arguments):
            return None
        x = points * F.direction
        is_valid = ~np.isnan(x) if self.extrapolate == "zero" else np.isfinite(x)
        is_valid = (is_valid if self.extrapolate else (x >= F.breaks[0]) & (x <= F.breaks[-1])).all(axis=1)

        def left() -> Any:
            return np.isnan(out).any(axis=1) & is_valid

        stage = Stage(
            integrate_in_bigfloats, lambda: integrate_in_bigfloats.call(F.exact_arrays(), F.buckets, *arguments)
        )
        return Unsettled(left, [stage]) if left().any() else None

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 2 * coeffs.item(0).exact_cost()

    def exact_outlay(self, coeffs: NDArray[Any]) -> float:
        return coeffs.item(0).exact_outlay()

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[list[float]], Any]:
        F: Antiderivative = coeffs.item(0)
        first, last = map(Fraction, F.breaks[[0, -1]].tolist())

        def integral(limits: list[float]) -> Any:
            ends: list[Any] = [x * F.direction for x in limits]
            if self.extrapolate == "zero":
                ends = [first if x < first else last if x > last else x for x in ends]
            if not all_finite(ends) or not (self.extrapolate or all(first <= x <= last for x in ends)):
                return math.nan
            (a, b), sign = sorted(map(Fraction, ends)), 1 if ends[0] <= ends[1] else -1
            parts: list[Any] = [(1, a, b)]
            if self.extrapolate == "periodic":
                (m, a), (n, b) = divmod(a - first, last - first), divmod(b - first, last - first)
                parts = (
                    [(1, first + a, last), (n - m - 1, first, last), (1, first, first + b)]
                    if m < n
                    else [(1, first + a, first + b)]
                )
            totals = _summed([[x and sign * count * x for x in _within(F, *span)] for count, *span in parts if count])
            return [math.nan if x is None else nearest(x.numerator, x.denominator, single) for x in totals]

        return integral


def _summed(rows: list[list[Any]]) -> list[Any]:
    return [None if None in column else sum(column) for column in zip(*rows, strict=True)]


def _within(F: Antiderivative, a: Fraction, b: Fraction) -> list[Any]:
    """From a to b >= a: for each component a Fraction, or None if it is not finite."""
    i, j = F.locate(a), F.locate(b)
    terms: list[list[Any]] = [[Fraction(0)] * F.components]
    if j - i > _FEW:
        pairs = zip(F.sums_before(i + 1), F.sums_before(j), strict=True)
        terms.append([after - before if m == n else None for (before, m), (after, n) in pairs])
    for piece in (i, j) if j - i > _FEW else range(i, j + 1):
        low, high = (
            x if piece == own else Fraction(F.breaks[piece + side]) for side, (x, own) in enumerate([(a, i), (b, j)])
        )
        if low < high:
            start, width, components, _ = F.local_piece(piece)
            s, t = (low - start) / width, (high - start) / width
            terms.append([p and Fraction(*p.value(t)) - Fraction(*p.value(s)) for p in components])
    return _summed(terms)
