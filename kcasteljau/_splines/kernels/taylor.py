"""Taylor coefficients in balls, with a piece and a point in each lane: the second stage for a spline's values.

A piece of a B-spline depends on k + 1 coefficients and 2k knots T. Level m = k..1 of de Boor's triangle has m nodes,
and node j spans from T[k - m + j] to T[k + j]. It interpolates between two numbers, or takes their slope.
"""

import math
from typing import Any

from ..._arithmetic.balls import (
    Ball,
    ball_at,
    ball_of,
    difference,
    minus,
    plus,
    put_ball,
    reciprocal,
    round_ball,
    times,
)
from ..._arithmetic.leibniz import divide_series
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.grid import free, heap_grid, reshaped, scalars
from ..._simd.lanes import like, lowest_bit, smaller, width_of, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Indices1, Out2
from . import Spline

PLAIN, WEIGHTED, MOVED = range(3)

Work = tuple[Any, Any, Any]
"""Grids: each lane's first coefficient; three balls for each node; and rows of balls."""


@inline
def new_work(zero: Real, k: int) -> Work:
    return (
        heap_grid(k, 1, width_of(zero)),
        heap_grid(zero, 3 * k * (k + 1) // 2 + 1, 3),
        heap_grid(zero, 2 * (k + 1), 3),
    )


@inline
def _node(m: int, j: int) -> int:
    return 3 * (m * (m - 1) // 2 + j)


@subroutine
def load_ends(work: Work, spline: Spline, pieces: Array, start: int) -> tuple[Real, Real]:
    """Move on to the vector of pieces from `start`, and return their ends."""
    firsts, _, rows = work
    for lane in range(width_of(rows[0])):
        piece = pieces[min(start + rolled(lane), pieces.shape[0] - 1)]
        firsts[lane] = spline[1][piece]
        scalars(rows)[0, lane], scalars(rows)[1, lane] = spline[0][piece], spline[0][piece + 1]
    return rows[0], rows[1]


@subroutine
def move_to(work: Work, spline: Spline, origin: Real, x: Ball) -> None:
    """Work out what all components share at these points. `origin` is each piece's first break."""
    (firsts, nodes, T), (_, _, knots, _, k) = work, spline
    if not knots.shape[0]:
        put_ball(nodes, 0, minus(x, ball_of(origin)))
        return
    for lane in range(width_of(origin)):
        for place in range(2 * k):
            scalars(T)[place, lane] = knots[firsts[rolled(lane)] + 1 + rolled(place)]
    for m in range(1, k + 1):
        for j in range(m):
            low, high = T[k - m + j], T[k + j]
            inverse = reciprocal(difference(high, low))
            put_ball(nodes, _node(m, j), inverse)
            put_ball(nodes, _node(m, j) + 1, times(minus(ball_of(high), x), inverse))
            put_ball(nodes, _node(m, j) + 2, times(minus(x, ball_of(low)), inverse))


@subroutine
def _load_component(balls: Any, firsts: Any, coeffs: Array, component: int, k: int) -> None:
    """If one coefficient is not finite, no ball is."""
    zero_or_nan = zero = like(balls[0], 0.0)
    for j in range(k + 1):
        put_ball(balls, j, ball_of(zero))
        for word in range(coeffs.shape[2]):
            for lane in range(width_of(zero)):
                scalars(balls)[3 * j + word, lane] = coeffs[firsts[rolled(lane)] + j, component, word]
    for j in range(k + 1):
        zero_or_nan = zero_or_nan + balls[rolled(j), 0] * zero
    for j in range(k + 1):
        balls[j, 2] = balls[rolled(j), 2] + zero_or_nan


@subroutine
def coefficient_spacing(work: Work, spline: Spline, component: int) -> Real:
    """The largest power of two that divides each lane's coefficients, which are floats."""
    (firsts, _, rows), coeffs = work, spline[3]
    for lane in range(width_of(rows[0])):
        spacing = math.inf
        for j in range(spline[4] + 1):
            spacing = smaller(lowest_bit(coeffs[firsts[rolled(lane)] + j, component, 0]), spacing)
        scalars(rows)[0, lane] = spacing
    return rows[0]


@subroutine
def taylor(found: Any, work: Work, spline: Spline, component: int, orders: tuple[int, int], weighting: int) -> None:
    """Ball r of `found` gets the coefficient of order r, from the first of `orders` to the last, which is at most k.

    `WEIGHTED` coefficients are times their weights. `MOVED` ones have the first of them subtracted before that, which
    leaves derivatives as they are, and makes a constant piece exactly zero.
    """
    (firsts, nodes, d), (_, _, knots, coeffs, k) = work, spline
    row = reshaped(d, 3 * (k + 1), 3)
    _load_component(d, firsts, coeffs, component, k)
    if weighting:
        _load_component(row, firsts, coeffs, coeffs.shape[1] - 1, k)
        origin = ball_at(d, 0)
        for j in range(k + 1):
            put_ball(
                d, j, times(minus(ball_at(d, j), origin) if weighting == MOVED else ball_at(d, j), ball_at(row, j))
            )

    for r in range(orders[1] + 1):
        if not knots.shape[0]:
            for j in range(k - 1, r - 1, -1):
                put_ball(d, j, plus(ball_at(d, j), times(ball_at(d, j + 1), ball_at(nodes, 0))))
            put_ball(found, r, ball_at(d, r))
            continue
        if r >= orders[0]:
            source = d
            for m in range(k - r, 0, -1):
                for j in range(m):
                    before = times(ball_at(source, j), ball_at(nodes, _node(m, j) + 1))
                    put_ball(row, j, plus(before, times(ball_at(source, j + 1), ball_at(nodes, _node(m, j) + 2))))
                source = row
            put_ball(found, r, ball_at(source, 0))
        factor = times(ball_of(like(d[0], k - r)), reciprocal(ball_of(like(d[0], r + 1))))
        for j in range(k - r if r < orders[1] else 0):
            slope = times(minus(ball_at(d, j + 1), ball_at(d, j)), ball_at(nodes, _node(k - r, j)))
            put_ball(d, j, times(slope, factor))


@subroutine
def differentiated(coefficient: Ball, order: int, nu: int, sign: float) -> Ball:
    """From Taylor coefficient `order + nu`, coefficient `order` of the `nu`-th derivative, times `sign`."""
    for factor in range(order, order + nu + 1):
        coefficient = times(coefficient, ball_of(like(coefficient[0], factor if factor > order else sign)))
    return coefficient


@subroutine
def to_differences(found: Any, n: int, width: Ball) -> None:
    """Taylor coefficient r, times the width to the power r over C(n, r), is the r-th difference of the first b_j."""
    factor = ball_of(like(width[0], 1.0))
    for r in range(1, n + 1):
        ratio = times(ball_of(like(width[0], r)), reciprocal(ball_of(like(width[0], n - r + 1))))
        factor = times(times(factor, ratio), width)
        put_ball(found, r, times(ball_at(found, r), factor))


@inline
def next_coefficient(found: Any, count: int) -> None:
    """From the differences of b_j, so many of those of b_(j + 1)."""
    for r in range(count):
        put_ball(found, r, plus(ball_at(found, r), ball_at(found, r + 1)))


@kernel
def spline_in_balls(spline: Spline, nu: int, sign: float, pieces: Indices1, x: Floats2, out: Out2, stop: Flag) -> int:
    """The second stage for values: `sign` times the `nu`-th derivative at each x, which is two words, on its piece.

    If `coeffs` has a component more than `out`, that is the weights. Otherwise nu <= k.
    """
    coeffs, k = spline[3:]
    zero, components = zero_lanes(x, WIDTH), out.shape[1]
    is_rational, last = coeffs.shape[1] > components, min(nu, k)
    work, A, W = new_work(zero, k), heap_grid(zero, nu + 1, 3), heap_grid(zero, last + 1, 3)
    gil = release_gil(50 * k * k * pieces.shape[0] * components)
    for start in range(0, pieces.shape[0], WIDTH):
        if stopped(stop):
            break
        origin, over_weight = load_ends(work, spline, pieces, start)[0], ball_of(zero)
        move_to(work, spline, origin, (load(x, start, (0,), zero), load(x, start, (1,), zero), zero))
        if is_rational:
            taylor(W, work, spline, components, (0, last), PLAIN)
            over_weight = reciprocal(ball_at(W, 0))
        for component in range(components):
            if stopped(stop):
                break
            weighting = (MOVED if nu else WEIGHTED) if is_rational else PLAIN
            taylor(A, work, spline, component, (0 if is_rational else nu, last), weighting)
            value = divide_series(A, W, last + 1, nu, over_weight) if is_rational else ball_at(A, nu)
            store(out, start, (component,), round_ball(differentiated(value, 0, nu, sign), out.is_single))
    restore_gil(gil)
    free((*work, A, W))
    return 0
