"""Integrals between two limits, from an antiderivative's pieces. See docs/error-analysis-splines.md, "Integrals"."""

import math
from typing import Any

from ..._arithmetic.balls import Ball, ball_of, difference, either, minus, plus, round_ball, times
from ..._arithmetic.bigfloats import (
    COLUMNS,
    Big,
    are_equal,
    assign,
    clear,
    combine,
    copy,
    grow,
    is_zero,
    new_rows,
    round_quotient,
    row_of,
    set_product,
)
from ..._arithmetic.double_words import Pair
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.gathering import gather, gather_pair
from ..._simd.grid import free, stack_row
from ..._simd.lanes import anywhere, everywhere, like, next_down, rint, select, smaller, zero_lanes
from ..._simd.memory import load, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats1, Floats2, Floats3, Floats4, Out2
from . import NAN, PERIODIC, ZERO, Spline
from .big_pieces import Part, big_piece
from .periodic import reduced
from .piece_search import find_pieces


@inline
def _limit(x: Real, breaks: Array, mode: int) -> tuple[Real, Real, Real]:
    """As `reduced`, in any mode. NaN if there is no integral up to there."""
    first, last, zero = breaks[0], breaks[breaks.shape[0] - 1], like(x, 0.0)
    if mode == PERIODIC:
        return reduced(x, first, last)
    inside = select(x < first, like(x, first), select(x > last, like(x, last), x))
    return inside if mode == ZERO else select(x == inside, x, math.nan) if mode == NAN else x + x * 0.0, zero, zero


@inline
def _piece(breaks: Array, buckets: Array, x: Pair) -> Real:
    return find_pieces(breaks, buckets, select(x[1] < 0.0, next_down(x[0]), x[0]))


@inline
def _gather_ball(table: Array, rows: Real, index: Any) -> Ball:
    high, low = gather_pair(table, rows, index, rows)
    return high, low, gather(table, rows, (*index, 2))


@inline
def _between(a: Pair, b: Pair, is_pair: bool) -> Ball:
    return plus(difference(b[0], a[0]), difference(b[1], a[1])) if is_pair else difference(b[0], a[0])


@subroutine
def _from_tree(tree: Array, component: int, low: Real, high: Real) -> Ball:
    """What the pieces from `low` to just before `high` add, with no cancellation but their own."""
    total, count = ball_of(like(low, 0.0)), float(tree.shape[0] // 2)
    low, high = low + count, high + count
    while anywhere(low < high):
        next_low, next_high = rint(0.5 * low + 0.25), rint(0.5 * high - 0.25)
        for side in range(2):
            is_taken = (low < high) & ((2.0 * next_high < high) if side else (2.0 * next_low > low))
            node = _gather_ball(tree, select(is_taken, high - 1.0 if side else low, 0.0), (component,))
            total = plus(total, node)  # Node 0 is zero.
        low, high = next_low, next_high
    return total


@kernel
def integrate_kernel(
    breaks: Floats1, buckets: Floats2, table: Floats4, tree: Floats3, mode: int, sign: float, x: Floats2, out: Out2
) -> int:
    """Round the integral between `sign` times the two numbers of each x. NaN marks doubt; the result says if any.

    `table` and `tree` are those of `join_integrals`.
    """
    zero, n, is_pair, pending = zero_lanes(x, WIDTH), table.shape[1] - 1, mode == PERIODIC, 0
    gil = release_gil(200 * n * out.shape[0] * out.shape[1])
    for start in range(0, out.shape[0], WIDTH):
        a, b = (
            _limit(load(x, start, (0,), zero) * sign, breaks, mode),
            _limit(load(x, start, (1,), zero) * sign, breaks, mode),
        )
        is_backwards, periods = (b[0] < a[0]) | ((b[0] == a[0]) & (b[1] < a[1])), difference(b[2], a[2])
        one = select(is_backwards, like(zero, -1.0), 1.0) + (a[0] * 0.0 + b[0] * 0.0)
        a, b = either(is_backwards, b, a), either(is_backwards, a, b)
        low, high = (a[0], a[1]), (b[0], b[1])
        i, j = _piece(breaks, buckets, low), _piece(breaks, buckets, high)
        is_apart, following = i < j, smaller(i + 1.0, j)
        origin, later = (gather(breaks, i, ()), zero), (gather(breaks, j, ()), zero)
        end = select(is_apart, gather(breaks, following, ()), high[0]), select(is_apart, zero, high[1])
        t, u, length = _between(origin, low, is_pair), _between(origin, end, is_pair), _between(low, end, is_pair)
        v = either(is_apart, _between(later, high, is_pair), ball_of(zero))
        for component in range(out.shape[1]):
            # The first piece adds its length times a divided difference, and the last its value from its own start.
            value = slope = _gather_ball(table, i, (n, component))
            rest = times(_gather_ball(table, j, (n, component)), v)
            for r in range(n - 1, 0, -1):
                value = plus(times(value, t), _gather_ball(table, i, (r, component)))
                slope = plus(times(slope, u), value)
                rest = times(plus(rest, _gather_ball(table, j, (r, component))), v)
            ends, result = plus(times(slope, length), rest), zero
            between = minus(_gather_ball(table, j, (0, component)), _gather_ball(table, following, (0, component)))
            for attempt in range(2):
                if attempt:
                    between = _from_tree(tree, component, following, j)
                total = plus(ends, either(following < j, between, ball_of(zero)))
                total = total[0] * one, total[1] * one, total[2]
                if is_pair:
                    total = plus(total, times(_gather_ball(tree, zero + 1.0, (component,)), periods))
                result = round_ball(total, out.is_single)
                if not anywhere(~(result == result) & (one == one)):
                    break
            pending |= not everywhere(result == result)
            store(out, start, (component,), result)
    restore_gil(gil)
    return pending


@subroutine
def _add_value(top: Big, bottom: Big, rows: Big, spline: Spline, part: Part, x: Pair, factor: float) -> None:
    """Add a multiple of the value at x to top / bottom."""
    divisor, centre = stack_row(part[0], COLUMNS), assign(stack_row(part[0], COLUMNS), x[0], 0)
    grow(centre, x[1])
    big_piece(rows, divisor, spline, part, centre, 0)
    if is_zero(top):
        copy(bottom, divisor)
    elif not are_equal(bottom, divisor):
        set_product(top, top, divisor)
        set_product(rows, rows, bottom)
        set_product(bottom, bottom, divisor)
    combine(top, top, rows, factor)


@kernel
def integrate_in_bigfloats(spline: Spline, buckets: Floats2, mode: int, sign: float, x: Floats2, out: Out2) -> int:
    """Replace each NaN that bigfloats can. The result says if any is left."""
    breaks, last, rows, pending = spline[0], spline[0].shape[0] - 2, new_rows(spline[4] + 3), 0
    top, bottom = row_of(rows, spline[4] + 1), row_of(rows, spline[4] + 2)
    gil = release_gil(100 * out.shape[0])
    for index in range(out.shape[0]):
        for component in range(out.shape[1]):
            if not math.isnan(out[index, component]):
                continue
            clear(top)
            for side in range(2):
                (high, low, periods), factor = _limit(x[index, side] * sign, breaks, mode), 2.0 * side - 1.0
                piece = int(_piece(breaks, buckets, (high, low)))
                _add_value(top, bottom, rows, spline, (piece, component, False), (high, low), factor)
                if periods:
                    _add_value(
                        top, bottom, rows, spline, (last, component, False), (breaks[last + 1], 0.0), factor * periods
                    )
            out[index, component] = result = round_quotient(top, bottom, out.is_single)
            pending |= math.isnan(result)
    restore_gil(gil)
    free((rows,))
    return pending
