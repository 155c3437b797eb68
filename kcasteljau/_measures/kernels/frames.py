"""The first stage of tangents and curvature: Horner's scheme in balls, on each point's arm."""

import math
from typing import Any

from ..._arithmetic.balls import (
    Ball,
    ball_at,
    ball_of,
    either,
    plus,
    put_ball,
    round_ball,
    sign_of,
    size_of,
    times,
)
from ..._arithmetic.double_words import Pair, horner_error, horner_step
from ..._arithmetic.error_free import two_sum
from ..._arithmetic.rounding import TINY
from ..._arithmetic.square_roots import inverse_root, tidy
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.gathering import gather, last_lane
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import everywhere, like, muladd, select, smaller, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats1, Out2, doubles
from . import Arms

Rows = tuple[Any, int, int]
"""A table's words in lanes, for an early arm and a late one side by side; its rows; and its orders."""


@inline
def _new_rows(table: Array, zero: Real) -> Rows:
    return heap_grid(zero, table.shape[1] * table.shape[2], 6), table.shape[1], table.shape[2]


@subroutine
def _load(rows: Rows, table: Array, arm: Real, side: int) -> None:
    for row in range(rows[1]):
        for order in range(rows[2]):
            for word in range(3):
                rows[0][row * rows[2] + order, 2 * word + side] = gather(
                    doubles(table), arm, (row, order, rolled(word))
                )


@inline
def _term(rows: Rows, place: int, is_late: Any) -> Ball:
    grid = reshaped(rows[0], 6 * place, 6)
    return select(is_late, grid[1], grid[0]), select(is_late, grid[3], grid[2]), select(is_late, grid[5], grid[4])


@inline
def _value(rows: Rows, row: int, is_late: Any, t: Pair) -> Ball:
    """Compensated Horner. The bound is zero where the terms are."""
    n, size = rows[2] - 1, abs(t[0])
    (value, correction, bound), share = _term(rows, row * rows[2] + n, is_late), horner_error(n)
    bound = muladd(abs(value), share, bound)
    for order in range(n - 1, -1, -1):
        term, floor = (
            _term(rows, row * rows[2] + rolled(order), is_late),
            smaller(smaller(bound, size) * 2.0**200, TINY),
        )
        value, local = horner_step(value, t, like(size, 1.0), term[0])
        correction = muladd(correction, t[0], local + term[1])
        bound = muladd(bound, size, muladd(abs(term[0]), share, term[2] + floor))
    return tidy((value, correction, 2.0 * bound))


@inline
def _square(rows: Rows, is_late: Any, t: Pair, values: Any, last: int) -> Ball:
    """The sum of those of all rows. `values` gets each of them up to the `last`."""
    total = ball_of(like(t[0], 0.0))
    for row in range(rows[1]):
        value = _value(rows, rolled(row), is_late, t)
        put_ball(values, min(row, last), value)
        total = plus(total, times(value, value)) if row else times(value, value)
    return total


@kernel
def frames_kernel(
    arms: Arms, breaks: Floats1, pieces: Floats1, high: Floats1, low: Floats1, wanted: tuple[bool, float], out: Out2
) -> int:
    """`wanted` says whether that is the curvature, and gives a sign. NaN marks doubt, and the result says if any."""
    (is_curvature, sign), zero, pending, loaded = wanted, zero_lanes(high, WIDTH), False, -1.0
    H, W, C = _new_rows(arms[0], zero), _new_rows(arms[1], zero), _new_rows(arms[2], zero)
    values, before, after = heap_grid(zero, H[1], 3), zero, zero
    gil = release_gil(50 * out.shape[0] * H[1] * H[2])
    for start in range(0, out.shape[0], WIDTH):
        piece, x = load(pieces, start, (), zero) if pieces.shape[0] else zero, load(high, start, (), zero)
        if not everywhere(piece == loaded):
            place = smaller(piece, like(zero, breaks.shape[0] - 2))
            before, after = gather(breaks, place, ()), gather(breaks, place + 1.0, ())
            loaded = last_lane(piece) if everywhere(piece == last_lane(piece)) else -1.0
            # Lanes on different pieces get only the arms that they need.
            for side in range(2 if loaded >= 0.0 else 1):
                is_late = (zero < float(side)) | ((zero > loaded) & (x > 0.5 * before + 0.5 * after))
                for which in range(3):
                    _load((H, W, C)[rolled(which)], arms[which], 2.0 * piece + select(is_late, zero + 1.0, 0.0), side)
        is_late = x > 0.5 * before + 0.5 * after
        t, factor = two_sum(x, -select(is_late, after, before)), muladd(x, 0.0, sign)
        if low.shape[0]:
            rest, lost = two_sum(t[1], load(low, start, (), zero))
            t, factor = two_sum(t[0], rest), select(lost == 0.0, factor, math.nan)
        is_late = is_late & (zero <= loaded)
        inverse = weight = inverse_root(_square(H, is_late, t, values, H[1] - 1))
        if W[1]:
            weight = _value(W, 0, is_late, t)
            factor = factor * abs(sign_of(weight))
        if is_curvature:
            turn = _square(C, is_late, t, values, 0)
            turn = (
                ball_at(values, 0) if C[1] == 1 else either(size_of(turn) == 0.0, turn, times(turn, inverse_root(turn)))
            )
            turn = times(times(turn, inverse), inverse)
            put_ball(values, 0, times(times(turn, weight), weight) if W[1] else turn)
        for column in range(out.shape[1]):
            result = muladd(round_ball(times(ball_at(values, rolled(column)), inverse), False), factor, 0.0)
            pending |= not everywhere(result == result)
            store(out, start, (column,), result)
    restore_gil(gil)
    free((values, H[0], W[0], C[0]))
    return pending
