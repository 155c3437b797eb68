"""The first stage of tangents and curvature: Horner's scheme in balls, on each point's arm."""

from typing import Any

from ..._arithmetic.balls import (
    Ball,
    ball_at,
    ball_of,
    difference,
    plus,
    put_ball,
    reciprocal,
    round_ball,
    sign_of,
    times,
)
from ..._arithmetic.square_roots import root, tidy
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.gathering import gather, last_lane
from ..._simd.grid import free, heap_grid
from ..._simd.lanes import everywhere, like, muladd, select, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats1, Out2
from . import Arms, ends_of

Where = tuple[Real, int]
"""Each lane's arm; and if they all have one piece its first arm, or else -1."""


@inline
def _word(table: Array, where: Where, index: tuple[int, int, int]) -> Real:
    arm, first = where
    if first < 0:
        return gather(table, arm, index)
    return select(arm == float(first), like(arm, table[first][index]), table[first + 1][index])


@subroutine
def _value(table: Array, row: int, where: Where, t: Ball) -> Ball:
    value = t
    for order in range(table.shape[2] - 1, -1, -1):
        k = rolled(order)
        term = _word(table, where, (row, k, 0)), _word(table, where, (row, k, 1)), _word(table, where, (row, k, 2))
        value = plus(times(value, t), term) if k < table.shape[2] - 1 else term
    return tidy(value)


@subroutine
def _norm(table: Array, where: Where, t: Ball, values: Any, last: int) -> Ball:
    """Of all rows. `values` gets each of them up to the `last`."""
    total = ball_of(like(t[0], 0.0))
    for row in range(table.shape[1]):
        value = _value(table, row, where, t)
        put_ball(values, min(row, last), value)
        total = plus(total, times(value, value)) if row else times(value, value)
    return root(total)


@kernel
def frames_kernel(
    arms: Arms, breaks: Floats1, pieces: Floats1, high: Floats1, low: Floats1, wanted: tuple[bool, float], out: Out2
) -> int:
    """`wanted` says whether that is the curvature, and gives a sign. NaN marks doubt, and the result says if any."""
    (H, W, C), (is_curvature, side), zero, pending = arms, wanted, zero_lanes(high, WIDTH), False
    values, dim = heap_grid(zero, H.shape[1], 3), H.shape[1]
    gil = release_gil(50 * out.shape[0] * dim * H.shape[2])
    for start in range(0, out.shape[0], WIDTH):
        piece, x = load(pieces, start, (), zero), load(high, start, (), zero)
        is_one, (a, middle, b) = everywhere(piece == last_lane(piece)), ends_of(breaks, int(last_lane(piece)))
        origin, is_late = select(x > middle, like(x, b), a), x > middle
        if not is_one and breaks.shape[0] > 2:
            before, after = gather(breaks, piece, ()), gather(breaks, piece + 1.0, ())
            is_late = x > 0.5 * before + 0.5 * after
            origin = select(is_late, after, before)
        where = 2.0 * piece + select(is_late, zero + 1.0, 0.0), 2 * int(last_lane(piece)) if is_one else -1
        t = difference(x, origin)
        if low.shape[0]:
            t = plus(t, ball_of(load(low, start, (), zero)))
        inverse, weight = reciprocal(_norm(H, where, t, values, dim - 1)), t
        factor = muladd(x, 0.0, side)
        if W.shape[1]:
            weight = _value(W, 0, where, t)
            factor = factor * abs(sign_of(weight))
        if is_curvature:
            turn = _value(C, 0, where, t) if dim == 2 and C.shape[1] else _norm(C, where, t, values, 0)
            put_ball(values, 0, times(times(turn, inverse), inverse))
            if W.shape[1]:
                put_ball(values, 0, times(times(ball_at(values, 0), weight), weight))
        for column in range(out.shape[1]):
            result = muladd(round_ball(times(ball_at(values, column), inverse), False), factor, 0.0)
            pending |= not everywhere(result == result)
            store(out, start, (column,), result)
    restore_gil(gil)
    free((values,))
    return pending
