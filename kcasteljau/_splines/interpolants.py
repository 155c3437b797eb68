"""Where the pieces of a cubic Hermite interpolant, or of its derivative, were meant to end.

Each stores the datum and the slope at its start. Its other coefficients are rounded, so it misses those at its end.
docs/error-analysis-splines.md, "Interpolants", derives by how much.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from .._exact.bernstein import Bernstein
from .kernels.big_roots import ROUNDING, SMALLEST_NORMAL
from .pieces import Pieces


def joined(pieces: Pieces, piece: int, excess: Bernstein, y: Fraction | float, nu: int) -> Bernstein:
    """`excess` is the piece's `nu`-th derivative less y, times width^nu. Make it end at 0 if the datum there is y."""
    k, n, (start, end) = pieces.degree, excess.degree, map(Fraction, pieces.breaks[piece : piece + 2].tolist())
    own, following = ([*map(Fraction, pieces.coeffs[i * (k + 1) :][: k + 1, 0].tolist())] for i in (piece, piece + 1))
    width, b = end - start, excess.fractions()
    reach = Fraction(ROUNDING) * sum((abs(own[j]) + Fraction(SMALLEST_NORMAL)) * width**j for j in range(k - 2, k + 1))
    if n < 2 or abs(b[-1]) > reach or (following and following[nu] != y):
        return excess
    b[-1] = Fraction(0)
    if n == 3 and (following or 3 * abs(b[-2]) <= reach):
        b[-2] = -following[1] * width / 3 if following else b[-1]
    return Bernstein.of(b)


def once_at_data(pieces: Pieces, y: Any, nu: int, targets: Any, x: Any, counts: Any) -> tuple[Any, Any, Any]:
    """Count a root that rounds to the x of a datum with the datum's own. A slope that is rounding noise makes those."""
    again = 1 + np.flatnonzero((x[1:] == x[:-1]) & (targets[1:] == targets[:-1]))
    last = len(pieces.firsts)
    piece = np.searchsorted(pieces.breaks[:-1], x[again])
    data = pieces.coeffs[:, 0].take(piece * (pieces.degree + 1) + nu, mode="clip")
    again = again[(pieces.breaks[piece] == x[again]) & ((piece == last) | (data == y[targets[again]]))]
    if not again.size:
        return targets, x, counts
    kept = np.delete(np.arange(len(x)), again)
    least = np.minimum.reduceat(counts, kept)
    return targets[kept], x[kept], np.where(least < 0, least, np.add.reduceat(counts, kept))
