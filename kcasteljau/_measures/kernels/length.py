"""Lengths between two parameters, and the parameter at a length, from a table of cells."""

import math

from ..._arithmetic.balls import Ball, ball_of, difference, minus, plus, round_ball, size_of
from ..._arithmetic.rounding import TINY, U
from ..._arithmetic.square_roots import tidy
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, inline, subroutine
from ..._simd.lanes import muladd, next_up, sqrt
from ..._simd.memory import rolled
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats1, Indices1, Out1, Out2, doubles
from . import ends_of, piece_at
from .quadrature import (
    DENSITY,
    END,
    LENGTH,
    START,
    Table,
    end_of,
    length_to,
    length_within,
    rough_length,
    rough_speed,
)


@subroutine
def _place(table: Table, owner: int, x: float) -> tuple[int, int, Ball]:
    """The arm, the cell and the t of a parameter."""
    _, _, _, breaks, firsts, cells = table
    piece = owner + piece_at(breaks, x)
    a, middle, b = ends_of(breaks, piece)
    arm, t = 2 * piece + (x > middle), difference(x, b if x > middle else a)
    cell = firsts[arm]
    while cell + 1 < firsts[arm + 1] and t[0] > cells[cell, END]:
        cell += 1
    return arm, cell, t


@subroutine
def _part(table: Table, arm: int, cell: int, a: Ball, b: Ball) -> Ball:
    return length_within(table[0][arm], table[1][arm], table[2], table[5][cell, DENSITY], a, b)


@kernel
def length_kernel(table: Table, owners: Indices1, limits: Out2, out: Out1) -> int:
    """Replace each NaN that balls can, where the limits ascend within the breaks. The result says if any is left.

    A third column of `limits` then gets the most that the result can be.
    """
    (_, _, _, breaks, firsts, cells), pending = table, False
    first, last, arms = breaks[0], breaks[breaks.shape[0] - 1], 2 * breaks.shape[0] - 2
    gil = release_gil(500 * out.shape[0])
    for index in range(out.shape[0]):
        owner, a, b = owners[index], limits[index, 0], limits[index, 1]
        if not (first <= a <= b <= last and math.isnan(out[index])):
            continue
        length = length_to(cells, firsts[arms * (owner + 1)] - 1) if a < b else ball_of(0.0)
        if a < b and (a > first or b < last):
            (arm, i, s), (other, j, t) = _place(table, owner, a), _place(table, owner, b)
            length = _part(table, other, j, s if i == j else end_of(cells[j], START), t)
            if i < j and a == first:
                length = plus(length, length_to(cells, j - 1))
            elif i < j:
                length = plus(length, _part(table, arm, i, s, end_of(cells[i], END)))
                length = plus(length, minus(length_to(cells, j - 1), length_to(cells, i))) if i + 1 < j else length
        out[index] = round_ball(length, False)
        limits[index, 2] = length[0] + (length[1] + 2.0 * (length[2] + U * abs(length[1])))
        pending |= math.isnan(out[index])
    restore_gil(gil)
    return pending


@inline
def _guess(H: Array, W: Array, rule: Array, a: float, b: float, length: float, whole: float) -> float:
    """Newton's method in plain floats, for the t at that length from a. Nothing relies on it."""
    share = min(max(length / whole, 0.0), 1.0)
    early, late = whole / (rough_speed(H, W, a) * (b - a)) - 1.0, whole / (rough_speed(H, W, b) * (b - a)) - 1.0
    if abs(early) + abs(late) < 1.0:  # Hermite's cubic
        share += share * (1.0 - share) * (early * (1.0 - share) - late * share)
    low, high, t = a, b, a + (b - a) * share
    for _ in range(200):
        step = (length - rough_length(H, W, rule, a, t)) / rough_speed(H, W, t)
        if abs(step) <= 2.0**-16 * abs(t) or high - low <= 4.0 * U * abs(t):
            return min(max(t + step if step == step else t, a), b)
        low, high = (t, high) if step > 0.0 else (low, t)
        t = t + step if low < t + step < high else 0.5 * (low + high)
    return t


@inline
def _horner(row: Array, t: float, radius: float) -> tuple[float, float]:
    """In plain floats, with a bound for all points within the radius."""
    value = size = slope = error = 0.0
    for order in range(row.shape[0] - 1, -1, -1):
        slope, size = muladd(slope, abs(t) + radius, size), muladd(size, abs(t) + radius, abs(row[rolled(order), 0]))
        value, error = muladd(value, t, row[order, 0]), muladd(error, abs(t) + radius, row[order, 2] + 2.0**-500)
    return value, 1.01 * (slope * radius + error + (2 * row.shape[0] + 1) * U * size)


@inline
def speed_near(H: Array, W: Array, t: float, radius: float) -> tuple[float, float]:
    """The speed at t, and a bound on its relative error within the radius; or NaN."""
    total = doubt = 0.0
    for axis in range(H.shape[0]):
        value, error = _horner(H[rolled(axis)], t, radius)
        total, doubt = muladd(value, value, total), doubt + error
    speed = sqrt(total)
    doubt = doubt / speed + (H.shape[0] + 8) * U
    if W.shape[0]:
        weight, error = _horner(W[0], t, radius)
        speed, doubt = speed / (weight * weight), doubt + 2.0 * error / abs(weight)
    return speed, 1.5 * doubt if doubt < 0.1 and 2.0**-450 < speed < math.inf else math.nan


@inline
def _last_before(firsts: Array, low: int, high: int, cell: int) -> int:
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if firsts[middle] <= cell else (low, middle - 1)
    return low


@subroutine
def _parameter(table: Table, owner: int, d: float) -> tuple[Ball, float]:
    """A ball that holds it, and the most that the speed is there."""
    H, W, rule, cells = doubles(table[0]), doubles(table[1]), doubles(table[2]), doubles(table[5])
    breaks, firsts, arms = table[3], table[4], 2 * table[3].shape[0] - 2
    cell, high = firsts[arms * owner], firsts[arms * (owner + 1)] - 1
    while cell < high:
        middle = (cell + high) >> 1
        is_short = cells[middle, LENGTH] - d < -cells[middle, LENGTH + 1]
        cell, high = (middle + 1, high) if is_short else (cell, middle)
    arm = _last_before(firsts, arms * owner, arms * (owner + 1) - 1, cell)
    before = length_to(cells, cell - 1) if cell > firsts[arms * owner] else ball_of(0.0)
    rest, (first, _, last) = tidy(minus(ball_of(d), before)), ends_of(breaks, arm >> 1)
    a, b, origin = cells[cell, START], cells[cell, END], last if arm & 1 else first
    t, x, fastest = _guess(H[arm], W[arm], rule, a, b, rest[0], cells[cell, LENGTH] - before[0]), rest, math.nan
    for attempt in range(5):
        miss = tidy(minus(rest, _part(table, arm, cell, end_of(cells[cell], START), ball_of(t))))
        rough, room = rough_speed(H[arm], W[arm], t), last - first
        reach = (256.0 if attempt else 2.5) * size_of(miss) / rough + 2.0**-190 * (abs(origin) + abs(t)) + TINY
        speed, doubt = speed_near(H[arm], W[arm], t, reach)
        step, fastest = (miss[0] / speed, 0.0, 2.0 * (doubt * abs(miss[0]) + miss[2]) / speed + TINY), 2.0 * speed
        if reach >= abs(t) and 0 < arm % arms < arms - 1:
            # The root may lie beyond a break, where another arm applies.
            beside = arm + 1 if arm & 1 else arm - 1
            (speed, doubt), (start, _, end) = speed_near(H[beside], W[beside], 0.0, reach), ends_of(breaks, beside >> 1)
            step = 0.0, 0.0, size_of(step) + (2.0 + doubt) * size_of(miss) / speed
            room, fastest = min(room, end - start), fastest + 2.0 * speed
        is_valid = size_of(step) <= 0.5 * reach and reach <= 0.25 * room and abs(t) + reach < last - first
        x = plus(plus(ball_of(origin), ball_of(t)), step if is_valid else (0.0, 0.0, math.nan))
        if not math.isnan(round_ball(x, False)) or (attempt and abs(miss[0]) <= miss[2]):
            break
        t = min(max(t + miss[0] / rough, a), b)
    return x, fastest


@kernel
def parameter_kernel(table: Table, owners: Indices1, d: Floats1, out: Out1, doubts: Out2) -> int:
    """Replace each NaN that balls can, where d is positive and short of the length. The result says if any is left.

    Where it is one of two floats, `doubts` gets the lower, and what the length may change by within a tie's reach.
    """
    pending, gil = False, release_gil(1000 * out.shape[0])
    for index in range(out.shape[0]):
        if not (d[index] > 0.0 and math.isnan(out[index])):
            continue
        x, fastest = _parameter(table, owners[index], d[index])
        out[index], margin = round_ball(x, False), 2.0 * (x[2] + U * abs(x[1]))
        if math.isnan(out[index]):
            below, pending = x[0] + (x[1] - margin), True
            is_pair = next_up(below) == x[0] + (x[1] + margin) and below >= table[3][0]
            doubts[index, 0] = below if is_pair else math.nan
            doubts[index, 1] = 2.0**-198 * abs(below) * fastest + TINY
    restore_gil(gil)
    return pending
