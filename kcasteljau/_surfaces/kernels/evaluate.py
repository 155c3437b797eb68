"""The first stage: each variable's B-splines, and then one compensated dot product after another.

On a grid the inner variables are summed once for all rows that share their coefficients.
"""

import math
from typing import Any

from ..._arithmetic.balls import Ball, ball_at, ball_of, minus, put_ball, reciprocal, round_ball, times
from ..._arithmetic.double_words import multiply
from ..._arithmetic.error_free import residual
from ..._arithmetic.rounding import U
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.gathering import gather, gather_pair, last_lane
from ..._simd.grid import free, heap_grid, reshaped, scalars
from ..._simd.lanes import anywhere, everywhere, like, muladd, select, smaller, zero_lanes
from ..._simd.memory import load, never_inline, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Out3, doubles, sliced
from . import COLUMN, DEGREE, ORDERS, STRIDE, Axes, Plan, locate, stencil_size
from .basis import FLOOR, HUGE, LIFT, ROOM, Term, basis

_TILE = 64
"""The rows that are worked on together."""


@inline
def _dot(terms: Any, step: int, N: Any, gap: int, count: int, zero: Real) -> Term:
    """`terms` has `step` words for each: a float, two words, or a whole `Term`. Those of `N` are `gap` apart.

    The sum includes an offset that dwarfs its terms, so each error is one operation away.
    """
    size = zero
    for j in range(count):
        size = muladd(terms[3 * j + 2] if step == 3 else abs(terms[step * j]), like(zero, N[(3 * j + 2) * gap]), size)
    size = muladd(smaller(like(zero, HUGE), size), 1.0 / LIFT, smaller(size * LIFT, FLOOR))
    total = offset = select(size < 2.0**800, 4.0 * size, math.nan)
    low = zero
    for j in range(count):
        term, factor = terms[step * j], like(zero, N[3 * j * gap])
        total, before = muladd(term, factor, total), total
        rest = muladd(term, like(zero, N[(3 * j + 1) * gap]), residual(term, factor, total - before))
        low = low + (muladd(terms[step * j + 1], factor, rest) if step > 1 else rest)
    return total - offset, low, size


@inline
def _unrolled_dot(terms: Any, step: int, N: Any, gap: int, count: int, zero: Real) -> Term:
    return _dot(terms, step, N, gap, 4, zero) if count == 4 else _dot(terms, step, N, gap, count, zero)


@subroutine
def _contract(stencil: Any, words: int, bases: Any, sums: Any, variables: Array, outer: int, size: int) -> Term:
    """Over the inner variables, the last one first. `bases` has a row for each variable."""
    never_inline()
    zero, last = like(bases[0], 0.0), variables.shape[0] - 1
    count = variables[last, DEGREE] + 1
    N, size = reshaped(bases, last * 3 * ROOM, 3), size // count
    for group in range(size):
        terms = reshaped(stencil, words * count * group, 1)
        put_ball(
            sums,
            group,
            _unrolled_dot(terms, 1, N, 1, count, zero) if words == 1 else _unrolled_dot(terms, 2, N, 1, count, zero),
        )
    for variable in range(last - 1, outer - 1, -1):
        count = variables[variable, DEGREE] + 1
        N, size = reshaped(bases, variable * 3 * ROOM, 3), size // count
        for group in range(size):
            put_ball(sums, group, _unrolled_dot(reshaped(sums, 3 * count * group, 1), 3, N, 1, count, zero))
    return ball_at(sums, 0)


@subroutine
def _place(bases: Any, sides: Any, axes: Axes, plan: Plan, chosen: tuple[int, int], points: Array, start: int) -> Real:
    """Fill in the B-splines of these variables for each derivative, and return the offset of each lane's stencil."""
    (variables, _, mode), offset = plan, zero_lanes(points, WIDTH)
    for index in range(chosen[0], chosen[1]):
        variable = variables[index]
        place = locate(axes, variable, mode, load(points, start, (variable[COLUMN],), offset))
        offset = muladd(place[0], float(variable[STRIDE]), offset)
        for which in range(variables.shape[1] - ORDERS):
            N = reshaped(bases, (which * variables.shape[0] + index) * 3 * ROOM, 3)
            basis(N, sides, axes, variable, variable[ORDERS + rolled(which)], place)
    return offset


@subroutine
def _multiply_out(products: Any, bases: Any, variables: Array, outer: int) -> None:
    """Each product of one B-spline from each outer variable."""
    size = variables[0, DEGREE] + 1
    for place in range(3 * size):
        products[place] = bases[rolled(place)]
    for variable in range(1, outer):
        count = variables[variable, DEGREE] + 1
        for place in range(size * count - 1, -1, -1):
            a, b = ball_at(products, rolled(place) // count), ball_at(bases, variable * ROOM + place % count)
            (high, low), lifted = multiply((a[0], a[1]), (b[0], b[1])), muladd(a[2] * (1.0 / LIFT), b[2], 1.0)
            put_ball(products, place, (muladd(lifted, 0.0, high), low, muladd(a[2] * 0.0, b[2], smaller(lifted, HUGE))))
        size *= count


@inline
def _load_stencil(stencil: Any, table: Array, steps: Array, size: int, offset: Real, shift: int) -> None:
    """`table` has a row for each number, with one word or two."""
    is_one = everywhere(offset == last_lane(offset))
    for place in range(size):
        rest = sliced(table, shift + steps[rolled(place)], 0)
        if table.shape[1] > 1:
            stencil[2 * place], stencil[2 * place + 1] = gather_pair(rest, offset, (0,), offset)
        else:
            stencil[place] = like(offset, rest[int(last_lane(offset)), 0]) if is_one else gather(rest, offset, (0,))


@subroutine
def _quotient(values: Any, weights: Any, count: int, inverse: Ball) -> Ball:
    """Leibniz's rule, over the subsets of a derivative's steps. It overwrites `values`."""
    for which in range(count):
        value = ball_at(values, rolled(which))
        for taken in range(1, which + 1):
            if taken & which == taken:
                value = minus(value, times(ball_at(weights, taken), ball_at(values, which - taken)))
        put_ball(values, which, times(value, inverse))
    return ball_at(values, count - 1)


@kernel
def surface_kernel(
    table: Floats2, axes: Axes, plan: Plan, is_rational: bool, rows: Floats2, points: Floats2, out: Out3
) -> int:
    """`rows` has the outer coordinates of each row, and `points` the inner ones. Says if any NaN is one of doubt."""
    (variables, steps, _), outer, zero, pending = plan, rows.shape[1], zero_lanes(points, WIDTH), False
    total, orders, components, words = (
        variables.shape[0],
        variables.shape[1] - ORDERS,
        out.shape[2] + is_rational,
        table.shape[1],
    )
    across, size, terms = stencil_size(variables, 0, outer), stencil_size(variables, outer, total), 0
    for variable in range(total):
        terms += variables[rolled(variable), DEGREE] + 1
    share, each, tiles = (
        256.0 * ((terms + across) * U) ** 2,
        3 * ROOM * total,
        (min(out.shape[0], _TILE) - 1) // WIDTH + 1,
    )
    bases, scratch = heap_grid(zero, orders, each), heap_grid(zero, 1, 4 * ROOM + 24 + 3 * size)
    stencils, partial = heap_grid(zero, components, words * size), heap_grid(zero, components * orders, 3 * across)
    products = heap_grid(zero, tiles, 3 * across * orders + 1)
    values, weights, sums = (
        reshaped(scratch, 4 * ROOM, 3),
        reshaped(scratch, 4 * ROOM + 12, 3),
        reshaped(scratch, 4 * ROOM + 24, 3),
    )
    gil, loaded, inverse = release_gil(10 * size * components * out.shape[0] * out.shape[1]), -1.0, ball_of(zero)
    for tile in range(0, out.shape[0], _TILE):
        height, length = min(_TILE, out.shape[0] - tile), 3 * across * orders + 1
        for part in range((height - 1) // WIDTH + 1 if outer else 0):
            products[part, length - 1] = _place(bases, scratch, axes, plan, (0, outer), rows, tile + part * WIDTH)
            for which in range(orders):
                found = reshaped(products, part * length + 3 * across * which, 3)
                _multiply_out(found, reshaped(bases, which * each, 3), variables, outer)
        for start in range(0, out.shape[1], WIDTH):
            offset, summed = _place(bases, scratch, axes, plan, (outer, total), points, start), -1
            for row in range(height):
                own = reshaped(scalars(products), row // WIDTH * length * WIDTH + row % WIDTH, 1)
                shift = int(own[(length - 1) * WIDTH]) if outer else 0
                for place in range(0 if shift == summed else across):
                    moved = shift + steps[size + place]
                    is_loaded = everywhere(offset + float(moved) == loaded)
                    loaded = last_lane(offset) + moved if everywhere(offset == last_lane(offset)) else -1.0
                    for component in range(components):
                        stencil = reshaped(stencils, component * words * size, 1)
                        if not is_loaded:
                            _load_stencil(stencil, doubles(table), steps, size, offset, moved + component)
                        for which in range(orders):
                            value = _contract(
                                stencil, words, reshaped(bases, which * each, 3), sums, variables, outer, size
                            )
                            put_ball(partial, (component * orders + which) * across + place, value)
                summed = shift
                for component in range(components - 1, -1, -1):
                    for which in range(orders):
                        terms_at = reshaped(partial, 3 * (component * orders + which) * across, 1)
                        N = reshaped(own, 3 * across * which * WIDTH, 1)
                        value = _unrolled_dot(terms_at, 3, N, WIDTH, across, zero) if outer else ball_at(terms_at, 0)
                        put_ball(
                            weights if component == out.shape[2] else values,
                            which,
                            (value[0], value[1], share * value[2]),
                        )
                    if component == out.shape[2]:
                        inverse = reciprocal(ball_at(weights, 0))
                        continue
                    ball = ball_at(values, 0)
                    if is_rational:
                        ball = _quotient(values, weights, orders, inverse) if orders > 1 else times(ball, inverse)
                    result = round_ball(ball, out.is_single)
                    pending |= anywhere(~(result == result) & (value[2] == value[2]))
                    store(out[tile + row], start, (component,), result)
    restore_gil(gil)
    free((bases, scratch, stencils, partial, products))
    return pending
