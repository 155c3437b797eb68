"""The form of `tangent` and `curvature`."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Stage, Unsettled
from .._engine.threads import interruptibly
from .._exact.floats import nearest_square_root
from .kernels.big_frames import exact_arms, frames_in_bigfloats
from .kernels.frames import frames_kernel
from .paths import OfPath, Path, Piece


def _wronskian(p: list[Fraction], q: list[Fraction], order: int) -> Fraction:
    """That coefficient of p' q - p q'."""
    places = range(max(order + 2 - len(q), 0), min(order + 2, len(p)))
    return sum(((2 * i - order - 1) * p[i] * q[order + 1 - i] for i in places if p[i]), Fraction(0))


def _signed_root(sign: Any, square: Fraction) -> float:
    root = nearest_square_root(square.numerator, square.denominator)
    return -root if sign < 0 else root


def _exact_frame(piece: Piece, x: Fraction, side: int, factor: int, is_curvature: bool) -> Any:
    """From the Taylor series at x. Where the derivative is zero, it is the limit from that side."""
    s, polynomials = (x - piece.start) / piece.width, (*piece.coordinates, piece.weight)
    if not piece.weight.value(s)[0] or piece.is_still():
        return math.nan
    for m in count():
        orders = range(min(3 * m + 3, max(p.degree for p in polynomials) + 1))
        *X, W = ([Fraction(*p.derivative(k).value(s)) / math.factorial(k) for k in orders] for p in polynomials)
        if square := sum(_wronskian(row, W, m) ** 2 for row in X):
            break
    H = [[_wronskian(row, W, k) for k in range(3 * m + 2)] for row in X]
    if not is_curvature:
        return [_signed_root(row[m] * side**m * factor, row[m] ** 2 / square) for row in H]
    for k in range(2 * m, 3 * m + 1):
        if any(minors := [_wronskian(q, p, k) for p, q in combinations(H, 2)]):
            sign = minors[0] * side**k * factor if len(H) == 2 else 1
            if k < 3 * m:
                return math.inf if sign > 0 else -math.inf
            return _signed_root(sign, sum(c * c for c in minors) * W[0] ** 4 / square**3)
    return 0.0


class Frames(OfPath):
    def __init__(self, path: Path, is_curvature: bool) -> None:
        super().__init__(path, frames_kernel)
        self.is_curvature, self.factor = is_curvature, 1 if is_curvature and path.dim != 2 else path.direction

    def cost(self, coeffs: NDArray[Any]) -> float:
        path = self.path
        return (2 if path.count == 1 else 10) * (path.degree + 1) * path.dim * (path.dim if self.is_curvature else 1)

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        if not self.kernels:
            return self.all_of(points)
        (path, owners), wanted = self.owners(points), (self.is_curvature, float(self.factor))
        pieces, high, low, x = path.locate(points[:, 0] if path.direction > 0 else -points[:, 0])
        pieces = owners.astype(np.float64) if path.count > 1 else pieces

        def on_arms(is_exact: bool) -> int:
            return frames_kernel.call(
                path.arms(self.is_curvature, is_exact), path.breaks, pieces, high, low, wanted, out
            )

        if not on_arms(False):
            return None
        pieces_of = pieces.astype(np.intp) if pieces.size else owners

        def left() -> Any:
            is_left = np.isnan(out).any(axis=1) & np.isfinite(x)
            is_left[is_left] = path.arms(self.is_curvature)[0][2 * pieces_of[is_left]].any(axis=(1, 2, 3))
            return is_left | (np.isnan(high) & np.isfinite(x))  # Two words may miss what periods leave.

        def in_bigfloats() -> bool:
            some, numbers = np.unique(pieces_of[where := np.flatnonzero(left())], return_inverse=True)
            starts = path.breaks[np.minimum(pieces_of[where], len(path.breaks) - 2)]
            given, found = np.stack([starts, high[where], low[where] if low.size else 0 * starts], 1), out[where]
            call = partial(frames_in_bigfloats.call, path.big_table(some), path.breaks, numbers, given, wanted, found)
            interruptibly(call, 30 * len(given) * self.cost(coeffs) * path.degree)
            out[where] = found
            return bool(np.isnan(found).any())

        def stages() -> Iterator[Stage]:
            if not path.has_exact_arms and np.count_nonzero(left()) > 8 * path.pieces:
                yield Stage(exact_arms, partial(on_arms, True))
            if left().any():
                yield Stage(frames_in_bigfloats, in_bigfloats)

        return Unsettled(left, stages())

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 2.5e4 * (self.path.degree + 2) * self.path.dim

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[list[float]], Any]:
        def frame(point: list[float]) -> Any:
            path = self.single(point)
            if (x := path.exact_point(point[0] * path.direction)) is None:
                return math.nan
            piece = path.kept(("piece", index := path.piece_at(x)), lambda: path.exact_piece(index))
            return _exact_frame(piece, x, -1 if x == Fraction(path.breaks[-1]) else 1, self.factor, self.is_curvature)

        return frame
