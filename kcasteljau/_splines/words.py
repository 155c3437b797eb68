"""What a spline keeps for its values: words for each piece, and records for its hard points."""

import math
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.double_words import horner_error
from .._compiler.budget import BUDGET
from .._engine.threads import interruptibly
from .._exact.floats import ball
from .._polynomials.tables import NOTHING
from .kernels.big_values import record_length
from .kernels.piece_words import FLOOR, piece_words
from .pieces import Pieces

_CALL, _POINT = 200, 4
"""Without prepared words, a call and a point take as much longer as preparing so many pieces does."""
_MAX_QUOTIENT_DEGREE = 30
"""A NURBS's derivative of a higher degree gets no words."""
_MAX_RECORD_DEGREE, _MAX_RECORDS = 12, 1 << 20


def may_have_words(pieces: Pieces, nu: int) -> bool:
    return pieces.is_compiled and not (nu and pieces.is_rational and pieces.degree_of(nu) > _MAX_QUOTIENT_DEGREE)


def words_if_repaid(pieces: Pieces, nu: int, points: int) -> NDArray[np.float64] | None:
    """The prepared words, once the points so far repay them."""
    if not (may_have_words(pieces, nu) and piece_words.is_loaded and pieces.is_ready(points)):
        return None
    pieces.forgone += _CALL + _POINT * points
    return words_of(pieces, nu) if pieces.forgone >= len(pieces.firsts) else None


def words_of(pieces: Pieces, nu: int) -> NDArray[np.float64]:
    """As `piece_words` fills them."""
    with pieces.lock():
        if nu not in pieces.words:
            count = len(pieces.firsts)
            words = np.empty((count, pieces.components, pieces.degree_of(nu) + 2, 2))
            if BUDGET.request([piece_words], 4 * count * pieces.exact_cost()) and pieces.is_ready(count):
                call = partial(
                    piece_words.call, pieces.arrays, pieces.is_rational, *pieces.order_of(nu), np.arange(count), words
                )
                interruptibly(call, (count + 16) * pieces.cost * words.shape[2] ** 2)
            else:
                for piece in range(count):
                    words[piece] = _exact_words(pieces, piece, nu)
            pieces.buckets  # noqa: B018  (under the same lock)
            pieces.words[nu] = words
    return pieces.words[nu]


def _exact_words(pieces: Pieces, piece: int, nu: int) -> Any:
    """The same without the compiler, for users' own compiled code."""
    (a, b), n = pieces.breaks[piece : piece + 2].tolist(), pieces.degree_of(nu)
    start, width, components, weights = pieces.exact_derivative(piece, nu)
    middle, rows = 0.5 * a + 0.5 * b, np.full((pieces.components, n + 2, 2), math.nan)
    radius, s = max(abs(middle - a), abs(b - middle)), (Fraction(middle) - start) / width
    for row, p in zip(rows, (*components, weights), strict=False):
        if p is None:
            continue
        floor, magnitude, error = FLOOR * any(p.numerators), 0.0, 0.0
        for r in range(n, -1, -1):
            high, low, bound = ball(
                *(Fraction(*p.derivative(r).value(s)) / math.factorial(r) / width**r).as_integer_ratio()
            )
            row[n - r + 1], magnitude, error = (
                (high, low),
                magnitude * radius + (abs(high) + floor),
                error * radius + bound,
            )
        row[0] = middle, magnitude * horner_error.py_func(n) + 2 * error  # type: ignore[attr-defined]
    return rows


def records_of(pieces: Pieces, nu: int) -> NDArray[np.float64]:
    """Those of `hard_value`. They take memory only once they are written."""
    shape, n = (len(pieces.firsts), 3, pieces.components - pieces.is_rational), pieces.degree_of(nu)
    if nu not in pieces.words or n > _MAX_RECORD_DEGREE or shape[0] * shape[2] > _MAX_RECORDS:
        return NOTHING
    if nu not in pieces.records:
        pieces.records.setdefault(nu, np.zeros((*shape, record_length(n, pieces.is_rational))))
    return pieces.records[nu]
