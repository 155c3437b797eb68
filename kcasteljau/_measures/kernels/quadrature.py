"""Gauss's rule on one cell of an arm, with a node in each lane."""

from ..._arithmetic.balls import Ball, ball_of, constant_ball, minus, plus, reciprocal, times
from ..._arithmetic.square_roots import root, tidy
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.gathering import evens_and_odds
from ..._simd.lanes import like, muladd, sqrt, zero_lanes
from ..._simd.memory import load, rolled
from ..._simd.views import Floats1, Floats2, Floats4, Indices1
from ..gauss import NODES

Table = tuple[Floats4, Floats4, Floats2, Floats1, Indices1, Floats2]
"""H and W; `gauss_rule`; the breaks; the first cell of each arm; and a row for each cell."""
START, END, DENSITY, LENGTH, CELL_COLUMNS = 0, 2, 4, 5, 8
"""A cell's ends in t, in two words each; the rule's error on any part of it, over that part's width; and the ball of
the length from the start of the path to the cell's end."""

_HALVINGS = WIDTH.bit_length() - 1


@inline
def _horner(row: Array, t: Ball) -> Ball:
    value = constant_ball(row[row.shape[0] - 1], t[0])
    for order in range(row.shape[0] - 2, -1, -1):
        value = plus(times(value, t), constant_ball(row[rolled(order)], t[0]))
    return tidy(value)


@inline
def speed(H: Array, W: Array, t: Ball) -> Ball:
    """From the rows of one arm."""
    total = t
    for axis in range(H.shape[0]):
        value = _horner(H[rolled(axis)], t)
        total = plus(total, times(value, value)) if axis else times(value, value)
    if not W.shape[0]:
        return root(total)
    weight = _horner(W[0], t)
    return times(root(total), reciprocal(times(weight, weight)))


@inline
def _rough_horner(row: Array, t: Real) -> Real:
    value = like(t, row[row.shape[0] - 1, 0])
    for order in range(row.shape[0] - 2, -1, -1):
        value = muladd(value, t, row[rolled(order), 0])
    return value


@inline
def rough_speed(H: Array, W: Array, t: Real) -> Real:
    """With no bound."""
    total, weight = like(t, 0.0), _rough_horner(W[0], t) if W.shape[0] else like(t, 1.0)
    for axis in range(H.shape[0]):
        value = _rough_horner(H[rolled(axis)], t)
        total = muladd(value, value, total)
    return sqrt(total) / (weight * weight) if W.shape[0] else sqrt(total)


@inline
def rough_length(H: Array, W: Array, rule: Array, a: float, b: float) -> float:
    total = zero = zero_lanes(rule, WIDTH)
    for start in range(0, NODES, WIDTH):
        t = muladd(load(rule, start, (0,), zero), b - a, a)
        total = muladd(rough_speed(H, W, t), load(rule, start, (3,), zero), total)
    for _ in range(_HALVINGS):
        even, odd = evens_and_odds(total)
        total = even + odd
    return like(a, total) * (b - a)


@inline
def _column(rule: Array, start: int, first: int, zero: Real) -> Ball:
    return (
        load(rule, start, (first,), zero),
        load(rule, start, (first + 1,), zero),
        load(rule, start, (first + 2,), zero),
    )


@subroutine
def length_within(H: Array, W: Array, rule: Array, density: float, a: Ball, b: Ball) -> Ball:
    """From a to b, within a cell of that density."""
    width, zero = tidy(minus(b, a)), zero_lanes(rule, WIDTH)
    total = ball_of(zero)
    for start in range(0, NODES, WIDTH):
        t = times(_column(rule, rolled(start), 0, zero), (zero + width[0], zero + width[1], zero + width[2]))
        value = speed(H, W, plus(t, (zero + a[0], zero + a[1], zero + a[2])))
        total = plus(total, times(value, _column(rule, start, 3, zero)))
    for _ in range(_HALVINGS):
        high, low, bound = evens_and_odds(total[0]), evens_and_odds(total[1]), evens_and_odds(total[2])
        total = plus((high[0], low[0], bound[0]), (high[1], low[1], bound[1]))
    mean = plus((like(0.0, total[0]), like(0.0, total[1]), like(0.0, total[2])), (0.0, 0.0, density))
    return times(mean, width)


@inline
def end_of(cell: Array, which: int) -> Ball:
    return cell[which], cell[which + 1], 0.0


@inline
def length_to(cells: Array, cell: int) -> Ball:
    """To that cell's end."""
    return cells[cell, LENGTH], cells[cell, LENGTH + 1], cells[cell, LENGTH + 2]
