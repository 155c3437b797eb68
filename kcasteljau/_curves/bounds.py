"""`bounds`: slopes, their roots, and the values there. Its form takes no points, and ignores them."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_polynomials import MAX_BIG_DEGREE
from .._engine.form import Unsettled
from .._exact.bernstein import Bernstein
from .._exact.floats import from_ordinal, nearest, ordinal
from .._roots.algebraic import inner_roots
from .._roots.kernels.quadratic import quadratic_kernel
from .._roots.kernels.roots import UNDECIDED, roots_kernel
from .._roots.root_lists import inner_roots_of_balls
from .kernels.big_extremes import bounds_in_bigfloats
from .kernels.bounds import bounds_kernel
from .kernels.coordinate import slopes_kernel
from .quotient import Quotient
from .tables import RowByRow, exact_coordinates, slope_factors

_MAX_SLOPE_DEGREE = 400
"""The kernels take up to cubic time, during which Ctrl-C waits."""


class Bounds(RowByRow):
    def __init__(self, is_rational: bool, has_quadratic_slope: bool) -> None:
        self.is_rational = is_rational
        self.kernels = slopes_kernel, quadratic_kernel if has_quadratic_slope else roots_kernel, bounds_kernel

    def cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.shape[-2] * coeffs.shape[-1] ** 2 * (30.0 if self.is_rational else 6.0)

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        n = coeffs.shape[-1] - 1
        length = 2 * n - 1 if self.is_rational else n
        if coeffs.dtype.hasobject or length > _MAX_SLOPE_DEGREE + 1:
            return self.all_of(points)
        if n < 2:
            out[..., 0, :] = coeffs[..., : out.shape[-1], :].min(axis=-1) + 0.0
            out[..., 1, :] = coeffs[..., : out.shape[-1], :].max(axis=-1) + 0.0
            return None
        count, dim = len(out), out.shape[2]
        slopes, turns = np.empty((count, dim, 3, length)), np.empty((count, dim, length - 1))
        slopes_kernel.call(coeffs, slope_factors(n, self.is_rational), slopes)
        table = coeffs[..., None, :]
        if length > 3:
            inner_roots_of_balls(slopes, turns, counts := np.empty(turns.shape, np.intp))
            turns[..., -1][counts[..., 0] == UNDECIDED] = math.inf
        else:
            quadratic_kernel.call(slopes.reshape(-1, 1, 3, length), turns.reshape(-1, length - 1))
        if not self.call(bounds_kernel, coeffs, coeffs, table, slopes, turns, self.is_rational, out):
            return None
        stage = self.stage(bounds_in_bigfloats, coeffs, table, out)
        return Unsettled(lambda: np.isnan(out).any(axis=(1, 2)), [stage] * (length <= MAX_BIG_DEGREE))

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.shape[-2] * max(7e5 * (coeffs.shape[-1] - 2), 1e5)

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[float], Any]:
        return lambda _: np.transpose([extent(f) for f in exact_coordinates(coeffs, self.is_rational)])


@lru_cache(maxsize=64)
def bounds_form(is_rational: bool, degree: int) -> Bounds:
    return Bounds(is_rational, degree <= 3 - is_rational)


def _stays_above(f: Quotient, level: float) -> bool:
    """Whether f >= level on all of [0, 1]: it starts so, and never crosses."""
    if math.isinf(level):
        return level < 0
    excess = f.excess(level)
    if next(filter(None, excess.numerators), 0) < 0:
        return False
    return all(root.multiplicity % 2 == 0 for root in inner_roots(excess))


def _floor(f: Quotient, least: Fraction) -> float:
    """The largest float that f stays above, from a value that it takes."""
    # So the next float up is too high. Nearly always the answer is one of the next two down.
    bad = ordinal(nearest(least.numerator, least.denominator)) + 1
    good, lowest = bad - 1, ordinal(-math.inf)
    while not _stays_above(f, from_ordinal(good)):
        good, bad = max(good - 2 * (bad - good) ** 2, lowest), good
    while bad - good > 1:
        middle = 0 if good < 0 < bad else 1 if good == 0 else (good + bad) // 2
        if _stays_above(f, from_ordinal(middle)):
            good = middle
        else:
            bad = middle
    return from_ordinal(good)


def extent(f: Quotient) -> tuple[float, float]:
    turning_points = [root.nearest for root in inner_roots(f.slope())]
    values = [Fraction(*f.top.value(s)) / Fraction(*f.bottom.value(s)) for s in (0.0, 1.0, *turning_points)]
    mirrored = Quotient(Bernstein([-numerator for numerator in f.top.numerators], f.top.denominator), f.bottom)
    return _floor(f, min(values)), 0.0 - _floor(mirrored, -max(values))
