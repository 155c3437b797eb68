"""Cuts each arm into cells on which Gauss's rule has a proved error, and adds up their lengths."""

import math
from typing import Any

from ..._arithmetic.balls import ball_of, constant_ball, difference, plus, size_of
from ..._arithmetic.double_words import Pair
from ..._arithmetic.rounding import TINY, U
from ..._arithmetic.square_roots import tidy
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, inline
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import exponent_of, muladd, power_of_two, sqrt
from ..._simd.memory import rolled
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, IndicesOut1, Out2, doubles
from ..gauss import NODES
from . import ends_of
from .quadrature import DENSITY, END, LENGTH, START, Table, length_within, rough_speed

_FLOOR = 2.0**-440
_MAX_CELLS = 2000
"""Of one arm. The last one then takes all that is left, however poor its bound."""
_SIZES, _ERRORS, _FINE_ERRORS, _NORMS, _SPARE, ROWS = range(6)
"""The rows that describe H or W: the size of each coefficient; what one word and two may miss of its term; and the
norms of the coefficients about a centre."""


@inline
def describe(rows: Any, table: Array) -> float:
    """Returns the sum of the sizes."""
    total, steps = 0.0, table.shape[1] + table.shape[0] + 8.0
    for k in range(table.shape[1]):
        size = radius = 0.0
        for axis in range(table.shape[0]):
            ball = constant_ball(table[rolled(axis), rolled(k)], 0.0)
            size, radius = size + size_of(ball), radius + ball[2]
        rows[_SIZES, k], total = size, total + size
        rows[_ERRORS, k] = 4.0 * steps * U * size + (2.0 * radius + _FLOOR)
        rows[_FINE_ERRORS, k] = 64.0 * (steps * U) ** 2 * size + (2.0 * radius + _FLOOR)
    return total


@inline
def _centre(rows: Any, table: Array, first: int, c: float) -> None:
    """The norms of the Taylor coefficients at c, for the terms from order `first` on, divided by t^first."""
    n = table.shape[1] - 1 - first
    for axis in range(table.shape[0]):
        for k in range(n + 1):
            rows[_SPARE, k] = table[axis, first + rolled(k), 0]
        for done in range(n + 1):
            value = rows[_SPARE, n]
            for k in range(n - 1, done - 1, -1):
                value = rows[_SPARE, k] = muladd(value, c, rows[_SPARE, rolled(k)])
            total = value * value + (rows[_NORMS, rolled(done)] if axis else 0.0)
            rows[_NORMS, done] = sqrt(total) if axis == table.shape[0] - 1 else total


@inline
def _on_disc(rows: Any, length: int, first: int, radius: float, far: float) -> tuple[float, float, float]:
    """The norm at the centre, the most that the other terms add, and the error of both. |t| is at most `far`."""
    rest = error = 0.0
    for k in range(length - 1 - first, -1, -1):
        rest, error = (rest + rows[_NORMS, rolled(k)]) * radius if k else rest, error * far + rows[_ERRORS, first + k]
    return rows[_NORMS, 0] if first < length else 0.0, rest, error


@inline
def _sum_at(rows: Any, which: int, length: int, far: float) -> float:
    total = 0.0
    for k in range(length - 1, -1, -1):
        total = muladd(total, far, rows[which, rolled(k)])
    return total


@inline
def cell_density(H: Array, W: Array, rows: Any, a: float, b: float, rho: float, tolerance: float) -> Pair:
    """From the largest ellipse up to `rho` that serves, or NaN if the cell should be cut; and a factor for its width.

    A negative tolerance says that it cannot be cut.
    """
    c, weights = 0.5 * a + 0.5 * b, reshaped(rows, ROWS * max(H.shape[1], W.shape[1]), W.shape[1])
    h, weight, is_forced = max(c - a, b - c) + 4.0 * U * max(abs(a), abs(b)), 1.0, tolerance < 0.0
    if W.shape[0]:
        _centre(weights, W, 0, c)
        weight = weights[_NORMS, 0]
    # Leading terms that are zero, or all but zero, are set aside. What is left has no root at the break.
    first, dropped, power, allowed = 0, 0.0, 1.0, abs(tolerance) * weight * weight
    while first < H.shape[1] and (dropped + rows[_SIZES, first] * power) * (b - a) <= allowed:
        first, dropped, power = first + 1, dropped + rows[_SIZES, first] * power, power * (abs(c) + h) + _FLOOR
    _centre(rows, H, first, c)
    room, share = 0.0, 3.0 * power_of_two(-2 * NODES * exponent_of(rho))
    for rung in range(4):
        radius = 0.5 * (rho + power_of_two(-exponent_of(rho))) * h
        far, least = abs(c) + radius, 1.0
        size, rest, error = _on_disc(rows, H.shape[1], first, radius, far)
        largest, is_noise, room = size + rest + error, size <= 8.0 * error, size / (rest + error)
        is_analytic = rest + error < 0.999 * size or first == H.shape[1]
        if W.shape[0]:
            _, rest, error = _on_disc(weights, W.shape[1], 0, radius, far)
            is_steady, room = (
                rest + error <= 0.5 * weight and 2.0**-100 < weight < 2.0**100,
                min(room, 0.5 * weight / rest),
            )
            least = weight - rest - error if is_steady else math.nan
        if rho == 1.0 or (is_analytic and least == least):
            for _ in range(first):
                largest = largest * far + _FLOOR
            bound = (share if rho > 1.0 else 1.01) * largest + 2.02 * dropped
            if rung and not (is_forced or bound * (b - a) <= 4.0 * allowed or (is_noise and room > 0.1)):
                return math.nan, 0.5
            bound += _sum_at(rows, _FINE_ERRORS, H.shape[1], abs(c) + h)
            if W.shape[0]:
                doubt = _sum_at(weights, _FINE_ERRORS, W.shape[1], abs(c) + h) / least
                bound = (bound + 3.0 * doubt * _sum_at(rows, _SIZES, H.shape[1], abs(c) + h)) / (least * least)
            return 1.01 * bound, 2.0 if rung else min(0.9 * room, 3.0)
        rho, share = 0.5 * rho, share * 2.0 ** (2 * NODES)
        if not (is_forced or is_noise or share * size * power * (b - a) <= 12.0 * allowed):
            break
    return math.nan, min(max(0.9 * room, 0.25), 0.8) if room == room else 0.5


@kernel
def cells_kernel(table: Table, is_tight: bool, firsts: IndicesOut1, cells: Out2, stop: Flag) -> int:
    """Fill in the last two arrays of the table. Returns the number of cells, of which those that fit are written."""
    H, W, rule, breaks, cells = doubles(table[0]), doubles(table[1]), table[2], table[3], doubles(cells)
    count, total = 0, ball_of(0.0)
    longest = max(H.shape[2], W.shape[2])
    rows, rho = heap_grid(0.0, 2 * ROWS, longest), 8.0 if is_tight else 4.0
    gil = release_gil(2000 * H.shape[0])
    for arm in range(0 if stopped(stop) else H.shape[0]):
        first, middle, last = ends_of(breaks, arm >> 1)
        a, end = (difference(middle, last), ball_of(0.0)) if arm & 1 else (ball_of(0.0), difference(middle, first))
        firsts[arm], total = count, total if arm % (2 * breaks.shape[0] - 2) else ball_of(0.0)
        size = describe(rows, H[arm]) + describe(reshaped(rows, ROWS * longest, W.shape[2]), W[arm]) * 0.0
        width = whole = end[0] - a[0]
        typical = 0.0
        for k in range(3):
            typical = max(typical, rough_speed(H[arm], W[arm], a[0] + 0.5 * rolled(k) * whole))
        tolerance = typical * whole * (2.0**-96 if is_tight else 2.0**-66) + TINY
        for attempt in range(_MAX_CELLS + 1):
            is_last = a[0] + 1.25 * width >= end[0] or attempt == _MAX_CELLS or not typical < math.inf or stopped(stop)
            b = end if is_last else ball_of(a[0] + width)
            width = b[0] - a[0]
            is_forced = attempt == _MAX_CELLS or width <= 2.0**-48 * abs(a[0]) + 2.0**-90 * whole
            density, factor = 0.0, 1.0
            if size:
                density, factor = cell_density(
                    H[arm], W[arm], rows, a[0], b[0], rho, -tolerance if is_forced else tolerance
                )
            if math.isnan(density) and not is_forced:
                width *= min(factor, 0.75)
                continue
            if count < cells.shape[0]:
                total, cell = tidy(plus(total, length_within(H[arm], W[arm], rule, density, a, b))), cells[count]
                cell[START], cell[START + 1], cell[END], cell[END + 1], cell[DENSITY] = a[0], a[1], b[0], b[1], density
                cell[LENGTH], cell[LENGTH + 1], cell[LENGTH + 2] = total
            count, a, width = count + 1, b, max(factor, 0.5) * width
            if is_last:
                break
    firsts[H.shape[0]] = count
    restore_gil(gil)
    free((rows,))
    return count
