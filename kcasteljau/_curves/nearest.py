"""The form of `nearest`: where the distance is stationary, and then where it is least. A point is a target."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Unsettled
from .._exact.floats import all_finite
from .._roots.algebraic import inner_roots
from .._roots.kernels.roots import UNDECIDED, roots_kernel
from .._roots.root_lists import inner_roots_of_balls
from .._runtime.stopping import poll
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

    def _distance(self, coeffs: NDArray[Any]) -> Distance:
        return Distance(exact_coordinates(coeffs, self.is_rational))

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
        balls, turns = np.empty((len(out), 3, n + m + 1)), np.empty((len(out), n + m))
        self.call(
            distance_slope_kernel, coeffs, coeffs, points, slope_factors(n, self.is_rational), _products(n, m), balls
        )
        # A target that is not finite would be cut up for nothing.
        balls[~is_finite] = 0
        undecided = inner_roots_of_balls(balls, turns, counts := np.empty(turns.shape, np.intp))
        if not (self.call(nearest_kernel, coeffs, coeffs, points, turns, out) or undecided):
            return None
        left = counts[:, 0] == UNDECIDED
        curves, shared = (
            np.broadcast_to(coeffs, (len(out), *coeffs.shape[-2:])),
            coeffs.size == coeffs.shape[-2] * (n + 1),
        )
        distance = lru_cache(maxsize=1)(lambda index: self._distance(curves[index]))
        for index in np.flatnonzero(np.isnan(out) & is_finite & ~left).tolist():
            poll()
            inner = [s for s in turns[index].tolist() if s == s]
            out[index] = distance(0 if shared else index).least(points[index].tolist(), inner)
        return Unsettled(lambda: left)

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 2e5 * coeffs.shape[-1]

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[list[float]], float]:
        distance = self._distance(coeffs)

        def nearest(target: list[float]) -> float:
            return distance.least(target, distance.stationary(target)) if all_finite(target) else math.nan

        return nearest
