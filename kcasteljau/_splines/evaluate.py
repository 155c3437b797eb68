"""The form of a spline's values: prepared words, de Boor's triangle in balls, bigfloats, then Python's integers."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_polynomials import MAX_BIG_DEGREE
from .._arrays.signature import Signature, coordinate_names
from .._curves.quotient import Quotient
from .._engine.form import Form, Shape, Stage, Unsettled
from .._engine.threads import interruptibly
from .._exact.floats import all_finite, nearest
from .._polynomials.tables import NOTHING
from .._runtime.dtypes import DType
from .kernels.big_values import spline_in_bigfloats
from .kernels.evaluate import spline_kernel
from .kernels.periodic import reduce_periodic
from .kernels.piece_words import piece_words
from .kernels.taylor import spline_in_balls
from .pieces import Pieces
from .words import records_of, words_if_repaid

Extrapolate = bool | Literal["periodic", "zero", "constant"]

_MAX_QUICK_DEGREE = 5
"""Up to here a piece takes some microseconds in bigfloats."""


class _Left(NamedTuple):
    """A block after its first stage. Its points are high + low, or NaN if two words miss what periods leave."""

    pieces: Pieces
    extrapolates: bool
    points: NDArray[Any]
    high: NDArray[np.float64]
    low: NDArray[np.float64]
    out: NDArray[Any]

    def points_and_pieces(self) -> tuple[Any, NDArray[np.intp], NDArray[np.float64]]:
        """For those that have a NaN but should not: where they are, their pieces, and their two words."""
        breaks, high = self.pieces.breaks, self.high
        is_valid = np.isfinite(high) if self.extrapolates else (high >= breaks[0]) & (high <= breaks[-1])
        where = np.nonzero(np.isnan(self.out).any(axis=-1) & is_valid)
        x = np.stack([high[where], self.low[where] if self.low.size else np.zeros(where[0].size)], -1)
        owners = np.searchsorted(breaks[1:-1], np.where(x[:, 1] < 0, np.nextafter(x[:, 0], -np.inf), x[:, 0]), "right")
        return where, owners, x

    def mask(self) -> Any:
        (where, owners, _), left = self.points_and_pieces(), np.isnan(self.high) & np.isfinite(self.points)
        left[where] = (np.isnan(self.out[where]) & self.pieces.is_finite(owners)[:, : self.out.shape[-1]]).any(axis=1)
        return left


class SplineValues(Form):
    """The `nu`-th derivative."""

    def __init__(self, extrapolate: Extrapolate, nu: int) -> None:
        self.extrapolate, self.nu = extrapolate, nu
        self.kernels = piece_words, spline_kernel, *[reduce_periodic] * (extrapolate == "periodic")

    def cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.item(0).cost

    def prepared(self, coeffs: NDArray[Any], count: int) -> NDArray[Any]:
        if self.nu not in coeffs.item(0).words:
            words_if_repaid(coeffs.item(0), self.nu, count)
        return coeffs

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        pieces: Pieces = coeffs.item(0)
        if not ((words := pieces.words.get(self.nu)) is not None or pieces.is_ready(points.size)):
            return self.all_of(points)
        high, low = points if pieces.direction > 0 else -points.astype(np.float64), NOTHING
        if self.extrapolate == "periodic":
            x, (high, low) = high, np.empty((2, *points.shape))
            reduce_periodic.call(pieces.breaks, x, high, low)
        if words is None and (words := words_if_repaid(pieces, self.nu, points.size)) is None:
            out[...] = np.nan
        elif not spline_kernel.call(
            pieces.breaks, pieces.buckets, words, self.extrapolate is not False, high, low, out
        ):
            return None
        left = _Left(pieces, self.extrapolate is not False, points, high.astype(np.float64, copy=False), low, out)
        return Unsettled(left.mask, self._stages(left))

    def _stages(self, left: _Left) -> list[Stage]:
        pieces, extrapolates, _, high, low, out = left
        order, nanoseconds = pieces.order_of(self.nu), pieces.exact_cost() * (self.nu + 1)
        has_words = self.nu in pieces.words

        def in_balls() -> bool:
            where, owners, x = left.points_and_pieces()
            known, found = out[where], out[where]
            interruptibly(partial(spline_in_balls.call, pieces.arrays, *order, owners, x, found), len(x) * nanoseconds)
            out[where] = np.where(np.isnan(known), found, known)
            return bool(np.isnan(out).any() and left.mask().any())

        def in_bigfloats() -> int:
            tables = (
                pieces.buckets if has_words else np.array([0.0, len(pieces.firsts) - 1]),
                records_of(pieces, self.nu),
            )
            call = partial(
                spline_in_bigfloats.call, pieces.exact_arrays(), order, *tables, extrapolates, high, low, out
            )
            return interruptibly(call, high.size * nanoseconds * (pieces.degree > _MAX_QUICK_DEGREE))

        stages = [Stage(spline_in_balls, in_balls), Stage(spline_in_bigfloats, in_bigfloats)]
        if order[0] > MAX_BIG_DEGREE:
            return stages[:1]
        return stages[::-1] if has_words and pieces.has_exact_arrays and pieces.degree <= _MAX_QUICK_DEGREE else stages

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.item(0).exact_cost()

    def exact_outlay(self, coeffs: NDArray[Any]) -> float:
        return coeffs.item(0).exact_outlay()

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[float], Any]:
        pieces: Pieces = coeffs.item(0)
        first, last = map(Fraction, pieces.breaks[[0, -1]].tolist())
        exact_piece, nu = lru_cache(maxsize=256)(pieces.exact_piece), self.nu

        def values(point: float) -> Any:
            x: Any = point * pieces.direction
            if self.extrapolate in ("zero", "constant") and (x < first or x > last):
                if self.extrapolate == "zero":
                    return 0.0
                x = first if x < first else last
            if not all_finite([x]):
                return math.nan
            x = Fraction(x)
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


class _ValuesUpToTheEnds(SplineValues):
    """For "zero" and "constant". The kernels get the nearest points of the base interval."""

    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        pieces: Pieces = coeffs.item(0)
        if not pieces.is_compiled:
            return super().fill(coeffs, points, out)
        low, high = sorted(pieces.breaks[[0, -1]] * pieces.direction)
        super().fill(coeffs, np.clip(points, low, high, dtype=np.float64), out)
        if self.extrapolate == "zero":
            out[(points < low) | (points > high)] = 0


@dataclass
class SplineSignature(Signature):
    is_complex: bool = False

    def precision(self, coeffs: NDArray[Any]) -> DType:
        return coeffs.item(0).precision

    def narrows(self, coeffs: NDArray[Any]) -> bool:
        return coeffs.item(0).has_single_knots

    def result_type(self, coeffs: NDArray[Any], working: DType) -> DType:
        return np.result_type(working, np.complex64) if self.is_complex else working


@lru_cache(maxsize=256)
def spline_signature(value_shape: Shape, is_complex: bool, extrapolate: Extrapolate, nu: int) -> SplineSignature:
    names = coordinate_names(len(value_shape))
    form = (_ValuesUpToTheEnds if extrapolate in ("zero", "constant") else SplineValues)(extrapolate, nu)
    return SplineSignature(
        form, "x", value_shape, names, len(value_shape) == 1 and not is_complex, is_complex=is_complex
    )
