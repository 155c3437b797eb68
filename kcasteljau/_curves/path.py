"""Curves as the `Path` of their measures. Each is one piece."""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_tables import table_of, written_table
from .._exact.bernstein import Bernstein
from .._measures.paths import MAX_COMPILED_DEGREE, Path, Piece
from .kernels.path import curve_arms, curve_big_table
from .quotient import Quotient
from .tables import exact_components

_BREAKS = np.array([0.0, 1.0])
_ONE = Bernstein([1], 1)


class CurvePath(Path):
    breaks = _BREAKS

    def __init__(self, coeffs: NDArray[Any], is_rational: bool) -> None:
        self.coeffs, self.is_rational = coeffs.reshape(-1, *coeffs.shape[-2:]), is_rational
        self.count, self.dim, self.degree = len(self.coeffs), coeffs.shape[-2] - is_rational, coeffs.shape[-1] - 1
        self.is_compiled, self.has_exact_arms = self.degree <= MAX_COMPILED_DEGREE, coeffs.dtype.hasobject
        if not self.has_exact_arms:
            self.kernels = (curve_arms,)

    def some(self, owners: NDArray[np.intp]) -> tuple[Path, NDArray[np.intp]]:
        low, high = int(owners.min()), int(owners.max()) + 1
        if high - low > len(owners):
            chosen, numbers = np.unique(owners, return_inverse=True)
            return CurvePath(self.coeffs[chosen], self.is_rational), numbers
        return (
            (self, owners)
            if high - low == self.count
            else (CurvePath(self.coeffs[low:high], self.is_rational), owners - low)
        )

    def exact_piece(self, piece: int) -> Piece:
        components = exact_components(self.coeffs[piece])
        weight = components.pop() if self.is_rational else _ONE
        tops = [Quotient.of(p, weight).top for p in components] if self.is_rational else components
        return Piece(Fraction(0), Fraction(1), tops, weight)

    def big_table(self, pieces: NDArray[np.intp]) -> NDArray[np.intp]:
        shape = len(pieces), self.dim + 1, max(self.degree, 1) + 1
        if not self.coeffs.dtype.hasobject:
            return written_table(shape, partial(curve_big_table.call, self.coeffs[pieces, :, None]))
        rows = (row for piece in pieces for row in self.exact_piece(piece).in_powers())
        return table_of(c for row in rows for c in (*row, *[0] * (shape[2] - len(row)))).reshape(*shape, -1)

    def fill_arms(self, tables: tuple[Any, ...], is_exact: bool) -> None:
        if is_exact or self.has_exact_arms:
            super().fill_arms(tables, True)
        else:
            curve_arms.call(self.coeffs if self.degree else self.coeffs[..., [0, 0]], tables)
