"""The block kernel of `roots`. See docs/error-analysis-roots.md.

Each polynomial is cut up until every interval has no root, one simple root, or one rational root that is proved
multiple. The simple ones wait in a queue, whatever their polynomial, until they fill a vector.
"""

import math
from typing import Any

from ..._arithmetic.balls import ball_at, ball_of, difference, minus, plus, put_ball, round_ball, size_of, times
from ..._arithmetic.big_polynomials import MAX_BIG_DEGREE, fraction_within, has_root, load_bernstein
from ..._arithmetic.bigfloats import new_rows
from ..._arithmetic.rounding import U
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, inline, macro, subroutine
from ..._simd.grid import free, heap_grid, reshaped, scalars
from ..._simd.lanes import select, zero_lanes
from ..._simd.memory import rolled
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Floats3, Floats5, IndicesOut3, Out3
from .descartes import cut_point, cut_rows, sign_changes
from .newton import approach, enclose_root

NO_LIST, UNDECIDED = -1, -2
"""In place of the first multiplicity."""

_MAX_DEPTH = 40

_LOW, _HIGH, _SIGN, _ROOT, _START, _END, _BALLS = range(7)
"""Positions in the queue, a grid of lanes. Three polynomials of balls follow: one that waits, and two to work in."""


@inline
def _load(balls: Any, rows: Any, words: Array, y: float) -> tuple[int, int, float]:
    """p - y, as balls and in two rows. Returns its first and last coefficient that is not exactly 0, and its size."""
    first, last, size = words.shape[1], -1, 0.0
    for j in range(words.shape[1]):
        ball = difference(words[0, rolled(j)], y) if y else ball_of(words[0, j])
        if words.shape[0] > 1:
            ball = minus(ball, (0.0, -words[1, j], words[2, j]))
        put_ball(balls, j, ball)
        rows[0, j] = ball[0] + ball[1]
        rows[1, j] = abs(rows[0, j]) + ball[2] / U
        size += rows[1, j]
        if size_of(ball) != 0.0:
            first, last = min(first, j), j
    return first, last, size


@inline
def _is_finite(words: Array, y: float) -> bool:
    """A ball that is not may stand for a number beyond the floats, so balls are not judged here."""
    zero_or_nan = y * 0.0
    for j in range(words.shape[1] if words.shape[0] == 1 else 0):
        zero_or_nan += words[0, j] * 0.0
    return zero_or_nan == 0.0


@subroutine
def _multiple_root(bigfloats: Any, coeffs: Array, y: float, low: float, high: float, multiplicity: int) -> float:
    """The float nearest to a root of that multiplicity, strictly between these two; or NaN."""
    top, bottom = fraction_within(low, high)
    if not low < top / bottom < high:
        return math.nan
    load_bernstein(bigfloats, coeffs, 0, y, False)
    return top / bottom if has_root(bigfloats, coeffs.shape[2] - 1, top, bottom, multiplicity) else math.nan


@subroutine
def _empty_queue(queue: Any, places: Any, waiting: int, n: int, ends: Array, values: Array, counts: Array) -> int:
    """Give each waiting root its float, and return how many have none."""
    cells, length, failed = scalars(queue), 3 * (n + 1), 0
    for position in range(_BALLS + length if waiting < WIDTH else 0):
        for lane in range(waiting, WIDTH):
            cells[position, lane] = cells[position, 0]
    balls, late = reshaped(queue, _BALLS, 3), reshaped(queue, _BALLS + length, 3)
    low, high = queue[_LOW], queue[_HIGH]
    guess = approach(balls, n, low, high, queue[_SIGN], late)
    ball = enclose_root(balls, n, guess, late, reshaped(late, length, 3))
    result = root = round_ball(ball, False)
    if ends.shape[2]:
        for lane in range(WIDTH):
            pair = ends[places[min(rolled(lane), waiting - 1), 0], places[min(lane, waiting - 1), 1]]
            cells[_START, lane], cells[_END, lane] = pair[0], pair[1]
        result = round_ball(plus(ball_of(queue[_START]), times(ball, difference(queue[_END], queue[_START]))), False)
    queue[_ROOT] = select((low < root) & ((root < high) | (high == 1.0)), result, math.nan)
    for lane in range(waiting):
        row, index = places[lane, 0], places[lane, 1]
        values[row, index, places[lane, 2]] = cells[_ROOT, lane]
        if math.isnan(cells[_ROOT, lane]):
            counts[row, index, 0], failed = UNDECIDED, failed + 1
    return failed


@macro
def _enqueue(queue: Any, lane: int, balls: Any, n: int, low: float, high: float, rises: bool) -> None:
    cells = scalars(queue)
    cells[_LOW, lane], cells[_HIGH, lane], cells[_SIGN, lane] = low, high, 1.0 if rises else -1.0
    for j in range(n + 1):
        at = _BALLS + 3 * rolled(j)
        cells[at, lane], cells[at + 1, lane], cells[at + 2, lane] = ball_at(balls, j)


@kernel
def roots_kernel(
    table: Floats5, y: Floats2, with_ends: bool, ends: Floats3, values: Out3, counts: IndicesOut3, stop: Flag
) -> int:
    """List where p = y, ascending, and then NaN with a count of 0. Returns whether any list is `UNDECIDED`.

    The axes are the block's two and then, for `table`, one component, a float or the three numbers of a ball, and the
    coefficients. Roots at exactly 0 and 1 are listed only `with_ends`. If `ends` has columns, they are the x that s = 0
    and s = 1 stand for, and the values are the nearest floats in x.
    """
    n, waiting, failed = table.shape[4] - 1, 0, 0
    # A stack of intervals. Entry i has the rows 2i and 2i + 1.
    rows, spans = heap_grid(0.0, 2 * (_MAX_DEPTH + 1), n + 1), heap_grid(0.0, _MAX_DEPTH + 1, 3)
    balls, bigfloats = heap_grid(0.0, n + 1, 3), new_rows(min(n, MAX_BIG_DEGREE) + 1)
    queue, places = heap_grid(zero_lanes(y, WIDTH), 1, _BALLS + 9 * (n + 1)), heap_grid(n, WIDTH, 3)
    gil = release_gil(50 * n * n * values.shape[0] * values.shape[1])
    for row in range(values.shape[0]):
        for index in range(values.shape[1]):
            if stopped(stop):
                break
            coeffs, level, found, count = table[row, index], y[row, index], values[row, index], counts[row, index]
            for slot in range(found.shape[0]):
                found[rolled(slot)], count[slot] = math.nan, 0
            first, last, size = _load(balls, rows, coeffs[0], level)
            if first > last or not (size < math.inf or _is_finite(coeffs[0], level)):
                count[0] = NO_LIST
                continue
            slot = top = 0
            if first and with_ends:
                found[0], count[0], slot = 0.0, first, 1
            spans[0, 0], spans[0, 1], spans[0, 2] = 0.0, 1.0, 0.0
            cuts_left = 16 * n + 64
            while top >= 0:
                low, high, depth = spans[top, 0], spans[top, 1], int(spans[top, 2])
                start = first if low == 0.0 else 0
                changes = sign_changes(rows, 2 * top, start, last if high == 1.0 else n, depth, n)
                if changes == 0:
                    top -= 1
                    continue
                root = math.nan
                if changes > 1 and depth >= 6 and depth % 3 == 0 and n <= MAX_BIG_DEGREE and not ends.shape[2]:
                    root = _multiple_root(bigfloats, coeffs, level, low, high, changes)
                if changes == 1 or root == root:
                    found[slot], count[slot] = root, changes
                    if changes == 1:
                        _enqueue(queue, waiting, balls, n, low, high, rows[2 * top, start] < 0)
                        places[waiting, 0], places[waiting, 1], places[waiting, 2] = row, index, slot
                        waiting += 1
                        if waiting == WIDTH:
                            failed, waiting = failed + _empty_queue(queue, places, waiting, n, ends, values, counts), 0
                    slot, top = slot + 1, top - 1
                elif depth < _MAX_DEPTH and cuts_left:
                    cut_rows(rows, 2 * top, n)
                    spans[top + 1, 0] = low
                    spans[top + 1, 1] = spans[top, 0] = cut_point(low, high)
                    spans[top + 1, 2] = spans[top, 2] = depth + 1.0
                    top, cuts_left = top + 1, cuts_left - 1
                else:
                    break
            if top >= 0:
                count[0], failed = UNDECIDED, failed + 1
            elif last < n and with_ends:
                found[slot], count[slot] = 1.0, n - last
    if waiting:
        failed += _empty_queue(queue, places, waiting, n, ends, values, counts)
    restore_gil(gil)
    free((rows, spans, balls, bigfloats, queue, places))
    return failed
