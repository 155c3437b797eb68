"""Gauss's rule on one cell of an arm, with a node in each lane."""

from ..._arithmetic.balls import Ball, ball_of, minus, reciprocal, times
from ..._arithmetic.double_words import Pair, add_pairs, horner_step, multiply
from ..._arithmetic.error_free import residual, two_sum
from ..._arithmetic.square_roots import tidy
from ..._compiler.decorators import Array, Real, inline
from ..._simd.gathering import evens_and_odds
from ..._simd.lanes import like, muladd, sqrt, zero_lanes
from ..._simd.memory import load, rolled
from ..._simd.views import Floats1, Floats2, Floats4, Indices1, doubles
from ..gauss import NODES

Table = tuple[Floats4, Floats4, Floats2, Floats1, Indices1, Floats2]
"""H and W; `gauss_rule`; the breaks; the first cell of each arm; and a row for each cell."""
START, END, DENSITY, LENGTH, CELL_COLUMNS = 0, 2, 4, 5, 8
"""A cell's ends in t, in two words each; the error of `length_within` on any part of it, over that part's width; and
the ball of the length from the start of the path to the cell's end."""

_HALVINGS = NODES.bit_length() - 1


@inline
def _horner(row: Array, t: Pair) -> Pair:
    value, correction = like(t[0], row[row.shape[0] - 1, 0]), like(t[0], row[row.shape[0] - 1, 1])
    for order in range(row.shape[0] - 2, -1, -1):
        value, local = horner_step(value, t, like(value, 1.0), like(value, row[rolled(order), 0]))
        correction = muladd(correction, t[0], local + row[order, 1])
    return two_sum(value, correction)


@inline
def _speed(H: Array, W: Array, t: Pair) -> Pair:
    """From the rows of one arm. A cell's density covers the error."""
    total = t
    for axis in range(H.shape[0]):
        value = _horner(H[rolled(axis)], t)
        total = add_pairs(total, multiply(value, value)) if axis else multiply(value, value)
    square = total[0] + 2.0**-900
    near = sqrt(square)
    speed = near, (total[1] - residual(near, near, square)) / (near + near)
    if not W.shape[0]:
        return speed
    weight = _horner(W[0], t)
    high, low = multiply(weight, weight)
    inverse = reciprocal((high, low, high))
    return multiply(speed, (inverse[0], inverse[1]))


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
    zero = zero_lanes(rule, NODES)
    total = rough_speed(H, W, muladd(load(rule, 0, (0,), zero), b - a, a)) * load(rule, 0, (2,), zero)
    for _ in range(_HALVINGS):
        even, odd = evens_and_odds(total)
        total = even + odd
    return like(a, total) * (b - a)


@inline
def length_within(H: Array, W: Array, rule: Array, density: float, a: Ball, b: Ball) -> Ball:
    """From a to b, which are exact, within a cell of that density. That is 0 only where the path stands still."""
    if not density:
        return ball_of(0.0)
    width, zero, rule = tidy(minus(b, a)), zero_lanes(rule, NODES), doubles(rule)
    node = load(rule, 0, (0,), zero), load(rule, 0, (1,), zero)
    t = add_pairs(multiply(node, (like(zero, width[0]), like(zero, width[1]))), (like(zero, a[0]), like(zero, a[1])))
    total = multiply(_speed(doubles(H), doubles(W), t), (load(rule, 0, (2,), zero), load(rule, 0, (3,), zero)))
    for _ in range(_HALVINGS):
        high, low = evens_and_odds(total[0]), evens_and_odds(total[1])
        total = add_pairs((high[0], low[0]), (high[1], low[1]))
    return times((like(0.0, total[0]), like(0.0, total[1]), density), width)


@inline
def end_of(cell: Array, which: int) -> Ball:
    return cell[which], cell[which + 1], 0.0


@inline
def length_to(cells: Array, cell: int) -> Ball:
    """To that cell's end."""
    return cells[cell, LENGTH], cells[cell, LENGTH + 1], cells[cell, LENGTH + 2]
