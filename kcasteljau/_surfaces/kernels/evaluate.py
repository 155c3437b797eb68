"""The first stage: each variable's B-splines, and then one compensated dot product after another.

On a grid the inner variables are summed once for all rows that share their coefficients.
"""

import math
from typing import Any

from ..._arithmetic.balls import Ball, ball_at, minus, put_ball, reciprocal, round_ball, times
from ..._arithmetic.double_words import Pair, multiply
from ..._arithmetic.error_free import residual
from ..._arithmetic.rounding import Enclosure, U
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
from .basis import FLOOR, HUGE, ROOM, basis

_TILE = 64
"""The rows that are worked on together."""

Sum = Enclosure
"""Two words, and a *size*, which is at least the sum of the terms' sizes. It is 0 only if they are."""


@inline
def _grown(size: Real, norm: Real) -> Real:
    """Of a sum of terms up to that size, times B-splines of that norm. It is NaN only if one of the two is."""
    return smaller(like(size, HUGE), muladd(size, norm, smaller(smaller(size, norm), FLOOR)))


@inline
def _put_size(row: Any, size: Real) -> None:
    row[0], row[1] = smaller(like(size, HUGE), size), select(size < HUGE, row[1], math.nan)


@inline
def _dot(terms: Any, words: int, N: Any, count: int, offset: Real) -> Pair:
    """`N` may be scalars. The sum includes an offset that dwarfs its terms, so each error is one operation away."""
    total = low = offset
    for j in range(count):
        term, factor = terms[words * j], like(offset, N[2 * j + 1])
        total, before = muladd(term, factor, total), total
        rest = muladd(term, like(offset, N[2 * j + 2]), residual(term, factor, total - before))
        rest = muladd(terms[2 * j + 1], factor, rest) if words > 1 else rest
        low = low + rest if j else rest
    return total - offset, low


@inline
def _dots(sums: Any, terms: Any, words: int, N: Any, count: int, groups: int, offset: Real) -> None:
    for group in range(groups):
        own = reshaped(terms, words * count * rolled(group), 1)
        sums[2 * group], sums[2 * group + 1] = (
            _dot(own, words, N, 4, offset) if count == 4 else _dot(own, words, N, count, offset)
        )


@inline
def _contract(stencil: Any, words: int, bases: Any, sums: Any, variables: Array, outer: int) -> Sum:
    """Over the inner variables, the last one first. `bases` has a row for each variable."""
    size, terms = stencil[0], reshaped(stencil, 1, 1)
    for variable in range(variables.shape[0] - 1, outer - 1, -1):
        N, count = reshaped(bases, rolled(variable) * ROOM, 1), variables[variable, DEGREE] + 1
        size, groups = _grown(size, N[0]), stencil_size(variables, outer, variable)
        if words == 1:
            _dots(sums, terms, 1, N, count, groups, 4.0 * size)
        else:
            _dots(sums, terms, 2, N, count, groups, 4.0 * size)
        terms, words = sums, 2
    return sums[0], sums[1], size


@subroutine
def _place(bases: Any, sides: Any, axes: Axes, plan: Plan, chosen: tuple[int, int], points: Array, start: int) -> Real:
    """Fill in the B-splines of these variables for each derivative, and return the offset of each lane's stencil."""
    (variables, _, mode), offset = plan, zero_lanes(points, WIDTH)
    for index in range(chosen[0], chosen[1]):
        variable = variables[index]
        place = locate(axes, variable, mode, load(points, start, (variable[COLUMN],), offset))
        offset = muladd(place[0], float(variable[STRIDE]), offset)
        for which in range(variables.shape[1] - ORDERS):
            N = reshaped(bases, (which * variables.shape[0] + index) * ROOM, 1)
            basis(N, sides, axes, variable, variable[ORDERS + rolled(which)], place)
    return offset


@subroutine
def _multiply_out(products: Any, bases: Any, lane: int, variables: Array, outer: int) -> None:
    """A row of scalars for one lane: each product of one B-spline from each outer variable."""
    size, products[0], products[1], products[2] = 1, 1.0, 1.0, 0.0
    for variable in range(outer):
        N, count = scalars(reshaped(bases, variable * ROOM, 1)), variables[variable, DEGREE] + 1
        products[0] = _grown(products[0], N[0, lane])
        zero_or_nan = 0.0 if products[0] < HUGE else math.nan
        for place in range(size - 1, -1, -1):
            factor = products[2 * place + 1], products[2 * place + 2] + zero_or_nan
            for j in range(count):
                at = 2 * (place * count + rolled(j))
                products[at + 1], products[at + 2] = multiply(factor, (N[2 * j + 1, lane], N[2 * j + 2, lane]))
        size *= count


@subroutine
def _load_stencil(stencil: Any, table: Array, steps: Array, offset: Real) -> None:
    """Its size, and then its numbers. `table` has one word of each, or two."""
    size, place, table = like(offset, 0.0), 0, doubles(table)
    while place < steps.shape[0]:
        rest = sliced(table, steps[place], 0)
        if table.shape[1] > 1:
            stencil[2 * place + 1], stencil[2 * place + 2] = high, _ = gather_pair(rest, offset, (0,), offset)
            size, place = size + abs(high), place + 1
        elif place + 1 < steps.shape[0] and steps[place + 1] == steps[place] + 1:
            stencil[place + 1], stencil[place + 2] = this, following = gather_pair(rest, offset, (0,), offset)
            size, place = size + (abs(this) + abs(following)), place + 2
        else:
            stencil[place + 1] = this = gather(rest, offset, (0,))
            size, place = size + abs(this), place + 1
    _put_size(stencil, size + smaller(size * 2.0**200, FLOOR))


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


@inline
def _rounded(balls: Any, component: int, dim: int, is_rational: bool, orders: int, single: bool) -> Real:
    """`balls` has 1 over the weight, and then each derivative of each component."""
    own, weights = reshaped(balls, 3 + 3 * orders * component, 3), reshaped(balls, 3 + 3 * orders * dim, 3)
    ball = ball_at(own, 0)
    if is_rational:
        if not component:
            put_ball(balls, 0, reciprocal(ball_at(weights, 0)))
        ball = _quotient(own, weights, orders, ball_at(balls, 0)) if orders > 1 else times(ball, ball_at(balls, 0))
    return round_ball(ball, single)


@subroutine
def _sum_inner(partial: Any, work: Any, table: Array, plan: Plan, outer: int, offset: Real, loaded: float) -> float:
    """For each derivative of each component, a row like a stencil's: the sums that the outer variables combine.

    Returns the offset of the stencils that stay loaded, if all lanes have the same.
    """
    never_inline()
    (bases, stencils, sums, components), (variables, steps, _) = work, plan
    orders, inner = variables.shape[1] - ORDERS, stencil_size(variables, outer, variables.shape[0])
    for place in range(steps.shape[0] - inner):
        moved = offset + float(steps[inner + place])
        for component in range(components):
            stencil = reshaped(stencils, component * (2 * inner + 1), 1)
            if not everywhere(moved == loaded):
                _load_stencil(stencil, sliced(table, component, 0), sliced(steps, 0, inner), moved)
            for which in range(orders):
                own, row = reshaped(bases, which * variables.shape[0] * ROOM, 1), component * orders + which
                partial[row, 2 * place + 1], partial[row, 2 * place + 2], size = _contract(
                    stencil, table.shape[1], own, sums, variables, outer
                )
                _put_size(
                    reshaped(partial, row * (2 * (steps.shape[0] - inner) + 1), 1),
                    partial[row, 0] + size if place else size,
                )
        loaded = last_lane(moved) if everywhere(moved == last_lane(moved)) else -1.0
    return loaded


@kernel
def surface_kernel(
    table: Floats2, axes: Axes, plan: Plan, is_rational: bool, rows: Floats2, points: Floats2, out: Out3
) -> int:
    """`rows` has the outer coordinates of each row, and `points` the inner ones. Says if any NaN is one of doubt."""
    variables, outer, zero, dim = plan[0], rows.shape[1], zero_lanes(points, WIDTH), out.shape[2]
    total, orders, components = variables.shape[0], variables.shape[1] - ORDERS, dim + is_rational
    across, inner = stencil_size(variables, 0, outer), stencil_size(variables, outer, total)
    terms, length, count = across, 2 * across + 1, components * orders
    for variable in range(total):
        terms += variables[rolled(variable), DEGREE] + 1
    bases, stencils = heap_grid(zero, orders * total + 2, ROOM), heap_grid(zero, components + 1, 2 * inner + 1)
    partial, balls = heap_grid(zero, count, length), heap_grid(zero, count + 1, 3)
    products, sides = (
        heap_grid(0.0, min(out.shape[0], _TILE), orders * length + 1),
        reshaped(bases, orders * total * ROOM, 1),
    )
    work = bases, stencils, reshaped(stencils, components * (2 * inner + 1), 1), components
    gil, loaded, pending = release_gil(10 * inner * components * out.shape[0] * out.shape[1]), -1.0, False
    for tile in range(0, out.shape[0], _TILE):
        height, products[0, orders * length] = min(_TILE, out.shape[0] - tile), 0.0
        for row in range(height if outer else 0):
            if not row % WIDTH:
                balls[0] = _place(bases, sides, axes, plan, (0, outer), rows, tile + row)
            products[row, orders * length] = scalars(balls)[0, row % WIDTH]
            for which in range(orders):
                own = reshaped(products, row * (orders * length + 1) + which * length, 1)
                _multiply_out(own, reshaped(bases, which * total * ROOM, 1), row % WIDTH, variables, outer)
        for start in range(0, out.shape[1], WIDTH):
            offset, summed = _place(bases, sides, axes, plan, (outer, total), points, start), -1.0
            for row in range(height):
                if products[row, orders * length] != summed:
                    summed = products[row, orders * length]
                    loaded = _sum_inner(partial, work, table, plan, outer, offset + summed, loaded)
                for place in range(count):
                    size, value = partial[rolled(place), 0], (partial[place, 1], partial[place, 2])
                    if outer:
                        N = reshaped(products, row * (orders * length + 1) + (place & orders - 1) * length, 1)
                        size, sums = _grown(size, like(zero, N[0])), reshaped(partial, place * length + 1, 1)
                        value = _dot(sums, 2, N, 4, 4.0 * size) if across == 4 else _dot(sums, 2, N, across, 4.0 * size)
                    put_ball(balls, place + 1, (value[0], value[1], size * (512.0 * (terms * U) ** 2)))
                for component in range(dim):
                    size = balls[rolled(component) * orders + 1, 2]
                    result = _rounded(balls, component, dim, is_rational, orders, out.is_single)
                    pending |= anywhere(~(result == result) & (size == size))
                    store(out[tile + row], start, (component,), result)
    restore_gil(gil)
    free((bases, stencils, partial, balls, products))
    return pending
