"""The coefficients of an antiderivative, in powers of x less each piece's start.

Its piece i runs between `breaks`, and comes from piece `owners[i]` of a spline's derivative, times a factor. Unless
`outer` is negative, the first and the last keep only so many terms of that. See docs/error-analysis-splines.md.
"""

from ..._arithmetic.balls import Ball, ball_at, ball_of, difference, plus, put_ball, reciprocal, times
from ..._arithmetic.big_polynomials import fill, shift
from ..._arithmetic.big_tables import write_big
from ..._arithmetic.bigfloats import (
    are_equal,
    assign,
    copy,
    distance,
    divide,
    new_rows,
    row_of,
    scale,
    set_product,
)
from ..._arithmetic.error_free import two_sum
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, inline
from ..._simd.grid import free, heap_grid
from ..._simd.lanes import like, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats1, Indices1, IndicesOut3, Out3, Out4
from . import Spline
from .big_pieces import big_piece, piece_rows
from .taylor import PLAIN, differentiated, load_ends, move_to, new_work, taylor


@kernel
def local_integrals(
    spline: Spline,
    order: tuple[int, float],
    times_over: int,
    outer: int,
    owners: Indices1,
    breaks: Floats1,
    table: Out4,
    stop: Flag,
) -> int:
    """Fill `table[piece, power, component]` with balls, from the power `times_over` up."""
    (nu, factor), k, zero, count = order, spline[4], zero_lanes(breaks, WIDTH), owners.shape[0]
    work, found, factors = new_work(zero, k), heap_grid(zero, k + 1, 3), heap_grid(zero, k + 1, 3)
    for r in range(k - nu + 1):
        ratio = differentiated(ball_of(zero + 1.0), r, nu, factor)
        for step in range(1, times_over + 1):
            ratio = times(ratio, reciprocal(ball_of(like(zero, r + rolled(step)))))
        put_ball(factors, r, ratio)
    gil = release_gil(50 * k * k * count)
    for start in range(0, count, WIDTH):
        if stopped(stop):
            break
        move_to(work, spline, load_ends(work, spline, owners, start)[0], ball_of(load(breaks, start, (), zero)))
        for component in range(table.shape[2]):
            taylor(found, work, spline, component, (nu, k), PLAIN)
            for r in range(k - nu + 1):
                ball = times(ball_at(found, r + nu), ball_at(factors, r))
                for word in range(3):
                    store(table, start, (r + times_over, component, word), ball[rolled(word)])
    for power in range(times_over + outer, table.shape[1] if outer >= 0 else 0):
        for place in range(3 * table.shape[2]):
            table[0, power, place // 3, place % 3] = table[count - 1, power, place // 3, place % 3] = 0.0
    restore_gil(gil)
    free((*work, found, factors))
    return 0


@inline
def _ball(words: Array) -> Ball:
    return words[0], words[1], words[2]


@inline
def _put(words: Array, ball: Ball) -> None:
    """With its words in order, so that errors grow with the number of sums and not with its square."""
    words[0], words[1] = two_sum(ball[0], ball[1])
    words[2] = ball[2]


@kernel
def join_integrals(times_over: int, breaks: Floats1, table: Out4, tree: Out3, stop: Flag) -> int:
    """Fill in the lower powers: each piece starts as the one before ends.

    Node `count + i` of the tree gets what piece i adds to the value, and each earlier node i the sum of 2i and 2i + 1.
    """
    count, n, row = table.shape[0], table.shape[1] - 1, heap_grid(0.0, table.shape[1], 3)
    gil = release_gil(50 * n * count)
    for component in range(table.shape[2]):
        for piece in range(count):
            if stopped(stop):
                break
            width = difference(breaks[piece + 1], breaks[piece])
            for r in range(n + 1):
                put_ball(row, r, _ball(table[piece, rolled(r), component]))
            for done in range(times_over):
                for r in range(n - 1, done - 1, -1):
                    step = times(ball_at(row, r + 1), width)
                    put_ball(row, r, plus(ball_at(row, r), step))
                    if not r:
                        _put(tree[count + piece, component], step)
                if piece + 1 < count:
                    _put(table[piece + 1, done, component], ball_at(row, done))
        for node in range(count - 1, 0, -1):
            _put(tree[node, component], plus(_ball(tree[2 * node, component]), _ball(tree[2 * node + 1, component])))
    restore_gil(gil)
    free((row,))
    return 0


@kernel
def antiderivative_in_bigfloats(
    spline: Spline,
    order: tuple[int, float],
    times_over: int,
    outer: int,
    owners: Indices1,
    breaks: Floats1,
    table: IndicesOut3,
    stop: Flag,
) -> int:
    """Fill `table[row, component]` with each piece's numerators and then their denominator. Returns the room needed."""
    (nu, factor), k, needed = order, spline[4], 0
    n, p, q = k - nu + times_over, new_rows(piece_rows(k, 0)), new_rows(k + times_over + 6)
    bottom, earlier, first, x = row_of(q, n + 2), row_of(q, n + 3), row_of(q, n + 4), row_of(q, n + 5)
    gil = release_gil(1000 * owners.shape[0])
    for component in range(table.shape[1]):
        fill(q, times_over, q, -1)
        for piece in range(owners.shape[0]):
            if stopped(stop):
                break
            big_piece(p, bottom, spline, (owners[piece], component, False), assign(x, breaks[piece], 0), k)
            if not piece:
                copy(first, bottom)
            # A B-spline's antiderivative has the denominators of its own piece and of the first, so this is exact.
            for r in range(times_over if piece and not are_equal(bottom, earlier) else 0):
                set_product(row_of(q, r), row_of(q, r), bottom)
                divide(row_of(q, r), earlier)
            copy(earlier, bottom)
            is_outer = outer >= 0 and (piece == 0 or piece == owners.shape[0] - 1)
            for r in range(k - nu + 1):
                term = row_of(q, r + times_over)
                set_product(term, row_of(p, r + nu), first)
                scale(term, term, 0.0 if is_outer and r >= outer else factor)
                for step in range(2, n + nu + 1):
                    # Times (r + nu)! / r! for the derivative, and n! r! / (r + times_over)! for the integrals.
                    scale(term, term, (step if step <= r + nu else 1.0) * (step if r + times_over < step <= n else 1.0))
            set_product(row_of(q, n + 1), bottom, first)
            for step in range(2, n + 1):
                scale(row_of(q, n + 1), row_of(q, n + 1), float(step))
            for r in range(n + 2):
                needed = max(needed, write_big(table[piece * (n + 2) + r, component], row_of(q, r)))
            shift(q, n, distance(x, breaks[piece + 1], breaks[piece]), times_over)
    restore_gil(gil)
    free((p, q))
    return needed
