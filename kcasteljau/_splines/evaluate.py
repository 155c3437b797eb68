"""The form of a spline's values: prepared words, de Boor's triangle in balls, expansions, then Python's integers."""

import math
import os
import threading
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.leibniz import MAX_EXPANSION_ORDER
from .._arrays.signature import Signature
from .._compiler.build import Kernel
from .._curves.quotient import Quotient
from .._engine.form import Form, Shape, Stage, Unsettled
from .._engine.threads import interruptibly
from .._exact.floats import nearest
from .._polynomials.tables import NOTHING
from .._runtime.dtypes import DType
from .._runtime.stopping import holding
from .kernels.evaluate import spline_kernel
from .kernels.evaluate_in_expansions import spline_in_expansions
from .kernels.periodic import reduce_periodic
from .kernels.piece_words import piece_words
from .kernels.taylor import spline_in_balls
from .pieces import Pieces

Extrapolate = bool | Literal["periodic"]

_CALL, _POINT = 200, 4
"""Without prepared words, a call and a point take as much longer as preparing so many pieces does."""


class SplineValues(Form):
    """The `nu`-th derivative."""

    def __init__(self, extrapolate: Extrapolate, nu: int) -> None:
        self.extrapolate, self.nu = extrapolate, nu
        self.kernels = piece_words, spline_kernel, *[reduce_periodic] * (extrapolate == "periodic")

    def cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.item(0).cost

    def _derivative(self, pieces: Pieces) -> tuple[int, float]:
        """An order and a factor for the kernels. Beyond the degree, it is zero times the last derivative."""
        if self.nu > pieces.degree and not pieces.is_rational:
            return pieces.degree, 0.0
        return self.nu, float(pieces.direction**self.nu)

    def _words(self, pieces: Pieces, points: int) -> NDArray[np.float64] | None:
        """The prepared words, once the points so far repay them. One thread makes them, and the others wait."""
        if (self.nu and pieces.is_rational) or not (pieces.is_compiled and piece_words.is_loaded):
            return None
        pieces.forgone += _CALL + _POINT * points
        if pieces.forgone < len(pieces.firsts):
            return None
        # A forked child has a lock of its own, since its parent's may never be released there.
        with holding(pieces.locks.setdefault(os.getpid(), threading.RLock())):
            if self.nu not in pieces.words:
                pieces.words[self.nu] = self._prepare(pieces)
        return pieces.words[self.nu]

    def _prepare(self, pieces: Pieces) -> NDArray[np.float64]:
        (nu, sign), count = self._derivative(pieces), len(pieces.firsts)
        words = np.empty((count, pieces.coeffs.shape[1], pieces.degree - nu + 2, 2))
        call = partial(piece_words.call, pieces.arrays, pieces.is_rational, nu, sign, np.arange(count), words)
        interruptibly(call, (count + 16) * pieces.cost * (pieces.degree + 2) ** 2)
        pieces.buckets  # noqa: B018  (under the same lock)
        return words

    def prepared(self, coeffs: NDArray[Any], count: int) -> NDArray[Any]:
        if self.nu not in coeffs.item(0).words:
            self._words(coeffs.item(0), count)
        return coeffs

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        pieces: Pieces = coeffs.item(0)
        if not pieces.is_compiled:
            return self.all_of(points)
        high, low = points if pieces.direction > 0 else -points.astype(np.float64), NOTHING
        if self.extrapolate == "periodic":
            x, (high, low) = high, np.empty((2, *points.shape))
            reduce_periodic.call(pieces.breaks, x, high, low)
        if (words := pieces.words.get(self.nu)) is None and (words := self._words(pieces, points.size)) is None:
            out[...] = np.nan
        elif not spline_kernel.call(
            pieces.breaks, pieces.buckets, words, self.extrapolate is not False, high, low, out
        ):
            return None
        return self._left(pieces, points, high.astype(np.float64, copy=False), low, out)

    def _left(self, pieces: Pieces, points: Any, high: Any, low: Any, out: NDArray[Any]) -> Unsettled | None:
        """The points are high + low to the kernels, or NaN where two words do not hold what the periods leave."""
        is_valid = np.isfinite(high) if self.extrapolate else (high >= pieces.breaks[0]) & (high <= pieces.breaks[-1])
        where, left = np.nonzero(np.isnan(out).any(axis=-1) & is_valid), np.isnan(high) & np.isfinite(points)
        x = np.stack([high[where], low[where] if low.size else np.zeros(where[0].size)], -1)
        (nu, sign), key = self._derivative(pieces), np.where(x[:, 1] < 0, np.nextafter(x[:, 0], -np.inf), x[:, 0])
        owners, values = np.searchsorted(pieces.breaks[1:-1], key, "right"), out[where]
        left[where] = _is_left(pieces, owners, values)

        def run(kernel: Kernel) -> Any:
            some = np.flatnonzero(left[where])
            known, found = values[some], values[some]
            call = partial(kernel.call, pieces.arrays, nu, sign, owners[some], x[some], found)
            interruptibly(call, some.size * pieces.exact_cost() * (nu + 1))
            values[some] = np.where(np.isnan(known), found, known)
            out[where], left[where] = values, _is_left(pieces, owners, values)
            return left.any()

        kernels = (spline_in_balls, spline_in_expansions)[: 2 if nu <= MAX_EXPANSION_ORDER else 1]
        return Unsettled(lambda: left, [Stage(each, partial(run, each)) for each in kernels]) if left.any() else None

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.item(0).exact_cost()

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[float], Any]:
        pieces: Pieces = coeffs.item(0)
        first, last = map(Fraction, pieces.breaks[[0, -1]].tolist())
        exact_piece, nu = lru_cache(maxsize=256)(pieces.exact_piece), self.nu

        def values(point: float) -> Any:
            if not math.isfinite(point):
                return math.nan
            x = Fraction(point) * pieces.direction
            if self.extrapolate == "periodic":
                x = first + (x - first) % (last - first)
            elif not (self.extrapolate or first <= x <= last):
                return math.nan
            start, width, components, weights = exact_piece(pieces.locate(x))
            s = (x - start) / width
            factor = (pieces.direction / width) ** (nu if weights else min(nu, pieces.degree))
            ratios = (
                p and (Quotient(p, weights).value(s, nu) if weights else p.derivative(nu).value(s)) for p in components
            )
            return [
                nearest(r[0] * factor.numerator, r[1] * factor.denominator, single) if r else math.nan for r in ratios
            ]

        return values


@dataclass
class SplineSignature(Signature):
    form: SplineValues
    is_complex: bool = False

    def precision(self, coeffs: NDArray[Any]) -> DType:
        return coeffs.item(0).precision

    def narrows(self, coeffs: NDArray[Any]) -> bool:
        return coeffs.item(0).has_single_knots

    def result_type(self, coeffs: NDArray[Any], working: DType) -> DType:
        return np.result_type(working, np.complex64) if self.is_complex else working


@lru_cache(maxsize=256)
def spline_signature(value_shape: Shape, is_complex: bool, extrapolate: Extrapolate, nu: int) -> SplineSignature:
    names = ("coordinate",) if len(value_shape) == 1 else tuple(f"coordinate_{k}" for k in range(len(value_shape)))
    is_component_major = len(value_shape) == 1 and not is_complex
    return SplineSignature(
        SplineValues(extrapolate, nu), "x", value_shape, names, is_component_major, is_complex=is_complex
    )


def _is_left(pieces: Pieces, owners: NDArray[np.intp], values: NDArray[Any]) -> Any:
    return (np.isnan(values) & pieces.is_finite(owners)[:, : values.shape[1]]).any(axis=1)
