"""`bounds`: slopes, their roots, and the values there. Its form takes no points, and ignores them."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Stage, Unsettled
from .._exact.bernstein import Bernstein
from .._exact.floats import from_ordinal, nearest, ordinal
from .._roots.algebraic import inner_roots
from .._roots.kernels.quadratic import quadratic_kernel
from .._roots.kernels.roots import UNDECIDED, roots_kernel
from .._roots.root_lists import inner_roots_of_balls
from .kernels.bounds import bounds_kernel
from .kernels.coordinate import slopes_kernel
from .quotient import Quotient
from .tables import RowByRow, exact_coordinates, slope_factors

_MAX_SLOPE_DEGREE = 400
"""The kernels take up to cubic time, during which Ctrl-C waits."""


class Bounds(RowByRow):
    kernels = slopes_kernel, quadratic_kernel, bounds_kernel

    def __init__(self, is_rational: bool) -> None:
        self.is_rational = is_rational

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
        if length > 3:
            turns[...] = math.inf
        else:
            in_doubt = quadratic_kernel.call(slopes.reshape(-1, 1, 3, length), turns.reshape(-1, length - 1))
            if not (
                self.call(bounds_kernel, coeffs, coeffs, coeffs[..., None, :], slopes, turns, self.is_rational, out)
                or in_doubt
            ):
                return None
        some = np.flatnonzero(turns[..., -1].ravel() == math.inf) // dim
        out[some := some[np.diff(some, prepend=-1) > 0]] = math.nan

        def by_subdivision() -> Any:
            curves, balls = coeffs if coeffs.ndim == 2 else coeffs.take(some, 0, mode="clip"), slopes.take(some, 0)
            found, corners = np.empty((len(some), dim, length - 1)), np.empty((len(some), 2, dim))
            inner_roots_of_balls(balls, found, counts := np.empty(found.shape, np.intp))
            self.call(bounds_kernel, coeffs, curves, curves[..., None, :], balls, found, self.is_rational, corners)
            corners[np.nonzero(counts[..., 0] == UNDECIDED)[0]] = math.nan
            out[some] = corners
            return np.isnan(out).any()

        return Unsettled(
            lambda: np.isnan(out).any(axis=(1, 2)), [Stage(roots_kernel, by_subdivision)] * bool(some.size)
        )

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 1e5 * coeffs.shape[-2] * coeffs.shape[-1]

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[float], Any]:
        return lambda _: np.transpose([extent(f) for f in exact_coordinates(coeffs, self.is_rational)])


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
