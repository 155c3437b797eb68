"""A spline, or a derivative of it, as the `Path` of its measures."""

import math
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_tables import written_table
from .._engine.threads import interruptibly
from .._exact.bernstein import Bernstein
from .._measures.kernels.big_frames import exact_arms
from .._measures.paths import MAX_COMPILED_DEGREE, Path, Piece
from .._polynomials.tables import NOTHING
from .antiderivative import Antiderivative
from .evaluate import Extrapolate
from .kernels.path import pieces_kernel, spline_big_table
from .kernels.periodic import reduce_periodic
from .pieces import Pieces


class SplinePath(Path):
    kernels = spline_big_table, exact_arms, pieces_kernel

    def __init__(self, source: Pieces, nu: int, extrapolate: Extrapolate) -> None:
        self.source, self.nu, self.extrapolate = source, nu, extrapolate
        self.breaks, self.direction, self.is_rational = source.breaks, source.direction, source.is_rational
        self.dim, self.degree = source.components - source.is_rational, source.degree_of(nu)
        self.is_compiled = source.is_compiled and self.degree <= MAX_COMPILED_DEGREE
        # A piece that only extends an antiderivative does not own the last break.
        self._is_extended = isinstance(source, Antiderivative) and source.outer is not None

    @np.errstate(all="ignore")
    def locate(self, x: NDArray[np.float64]) -> tuple[Any, Any, Any, Any]:
        (first, last), high, low, pieces = self.ends, x, NOTHING, np.empty(len(x))
        if self.extrapolate == "periodic":
            reduce_periodic.call(self.breaks, x, high := np.empty(len(x)), low := np.empty(len(x)))
        elif self.extrapolate is not True:
            x = high = np.where((first <= x) & (x <= last), x, math.nan)
        key = np.where(low < 0, np.nextafter(high, -np.inf), high) if low.size else high
        pieces_kernel.call(self.breaks, self.source.buckets, key, pieces)
        if self._is_extended:
            pieces[x == last] -= 1
        return pieces, high, low, x

    def exact_point(self, x: float) -> Fraction | None:
        (first, last), point = map(Fraction, self.ends), super().exact_point(x)
        if point is not None and self.extrapolate == "periodic":
            return first + (point - first) % (last - first)
        return point if self.extrapolate is True or first <= x <= last else None

    def piece_at(self, x: Fraction) -> int:
        return super().piece_at(x) - (self._is_extended and x == self.ends[1])

    def exact_piece(self, piece: int) -> Piece:
        start, width, components, weights = self.source.exact_derivative(piece, self.nu)
        return Piece(start, width, [p for p in components if p], weights or Bernstein([1], 1))

    def big_table(self, pieces: NDArray[np.intp]) -> NDArray[np.intp]:
        source = self.source
        call = partial(spline_big_table.call, source.exact_arrays(), self.is_rational, source.order_of(self.nu), pieces)
        return written_table(
            (len(pieces), self.dim + 1, max(self.degree, 1) + 1),
            lambda table: interruptibly(partial(call, table), len(pieces) * source.exact_cost() / 10),
        )
