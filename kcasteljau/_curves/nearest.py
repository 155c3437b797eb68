"""The form of `nearest`: where the distance is stationary, and then where it is least. A point is a target."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_polynomials import MAX_BIG_DEGREE
from .._engine.form import Unsettled
from .._exact.floats import all_finite
from .._roots.algebraic import inner_roots
from .._roots.kernels.roots import UNDECIDED, roots_kernel
from .._roots.root_lists import inner_roots_of_balls
from .kernels.big_extremes import nearest_in_bigfloats
from .kernels.nearest import distance_slope_kernel, nearest_kernel
from .quotient import Quotient, combination, product
from .tables import RowByRow, constant_balls, exact_coordinates, slope_factors


class Distance:
    """From one curve, as a function of its parameter."""

    def __init__(self, coordinates: list[Quotient]) -> None:
        self._quotients, self._slopes = coordinates, [f.slope() for f in coordinates]

    def _offsets(self, target: list[float]) -> list[Quotient]:
        pairs = zip(self._quotients, target, strict=True)
        return [Quotient(f.excess(level), f.bottom) for f, level in pairs]

    def stationary(self, target: list[float]) -> list[float]:
        """The floats nearest to the parameters in (0, 1) where it is; none if it is constant."""
        terms = (product(f.top, slope) for f, slope in zip(self._offsets(target), self._slopes, strict=True))
        return [root.nearest for root in inner_roots(reduce(lambda p, q: combination(p, 1, q), terms))]

    def least(self, target: list[float], inner: Iterable[float]) -> float:
        """Of 0, 1 and these parameters, the first where it is least."""
        offsets = self._offsets(target)

        def square(s: float) -> Fraction:
            return sum(Fraction(*f.top.value(s)) ** 2 for f in offsets) / Fraction(*offsets[0].bottom.value(s)) ** 2

        return min(sorted({0.0, 1.0, *inner}), key=square)


_MAX_DEGREE = 200
"""Of the polynomial whose roots are sought. The kernels take up to cubic time, during which Ctrl-C waits."""


@lru_cache(maxsize=16)
def _products(n: int, m: int) -> NDArray[np.float64]:
    ratios = ((math.comb(n, i) * math.comb(m, j), math.comb(n + m, i + j)) for i in range(n + 1) for j in range(m + 1))
    return constant_balls(ratios, (n + 1, m + 1))


class Nearest(RowByRow):
    kernels = distance_slope_kernel, roots_kernel, nearest_kernel
    point_ndim = 1

    def __init__(self, is_rational: bool) -> None:
        self.is_rational = is_rational

    def cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.shape[-2] * coeffs.shape[-1] ** 2 * 15.0

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        n = coeffs.shape[-1] - 1
        m = 2 * n - 2 if self.is_rational else n - 1
        if coeffs.dtype.hasobject or points.dtype.hasobject or n + m > _MAX_DEGREE:
            return self.all_of(points)
        is_finite = np.isfinite(points).all(axis=1)
        if not n:
            out[...] = np.where(is_finite, 0.0, math.nan)
            return None
        balls, candidates = np.empty((len(out), 3, n + m + 1)), np.empty((len(out), n + m + 2))
        factors, counts = slope_factors(n, self.is_rational), np.empty((len(out), n + m), np.intp)
        self.call(distance_slope_kernel, coeffs, coeffs, points, factors, _products(n, m), balls)
        # A target that is not finite would be cut up for nothing.
        balls[~is_finite], candidates[:, :2] = 0, (0, 1)
        if inner_roots_of_balls(balls, candidates[:, 2:], counts):
            candidates[counts[:, 0] == UNDECIDED, 0] = math.inf
        if not self.call(nearest_kernel, coeffs, coeffs, points, candidates, out):
            return None
        stage = self.stage(nearest_in_bigfloats, coeffs, coeffs[..., None, :], points, candidates, out)
        return Unsettled(lambda: np.isnan(out) & is_finite, [stage] * (n + m <= MAX_BIG_DEGREE))

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 4e5 * coeffs.shape[-1]

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[list[float]], float]:
        distance = Distance(exact_coordinates(coeffs, self.is_rational))

        def nearest(target: list[float]) -> float:
            return distance.least(target, distance.stationary(target)) if all_finite(target) else math.nan

        return nearest
