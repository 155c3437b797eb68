"""Cuts each arm into cells on which Gauss's rule has a proved error, and adds up their lengths."""

import math
from typing import Any

from ..._arithmetic.balls import ball_of, constant_ball, difference, plus, size_of
from ..._arithmetic.rounding import U
from ..._arithmetic.square_roots import tidy
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, inline, subroutine
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import exponent_of, muladd, power_of_two, sqrt
from ..._simd.memory import rolled
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, IndicesOut1, Out2
from ..gauss import NODES
from . import ends_of
from .quadrature import DENSITY, END, LENGTH, START, Table, length_within, rough_speed

_FLOOR = 2.0**-500
_MAX_CELLS = 2000
"""Of one arm. The last one then takes all that is left, however poor its bound."""
_SIZES, _ERRORS, _NORMS, _ROWS = 0, 1, 2, 4
"""The rows that describe H or W: the size of each coefficient, what floats may miss of it, and those about a centre."""


@subroutine
def _describe(rows: Any, table: Array) -> float:
    """Returns the sum of the sizes."""
    total = 0.0
    for k in range(table.shape[1]):
        size = error = 0.0
        for axis in range(table.shape[0]):
            ball = constant_ball(table[rolled(axis), rolled(k)], 0.0)
            size, error = size + size_of(ball), error + (abs(ball[1]) + ball[2])
        rows[_SIZES, k], total = size, total + size
        rows[_ERRORS, k] = error + (4 * table.shape[1] + table.shape[0] + 8) * U * size + _FLOOR
    return total


@subroutine
def _centre(rows: Any, table: Array, first: int, c: float) -> None:
    """The norms of the Taylor coefficients at c, for the terms from order `first` on, divided by t^first."""
    n = table.shape[1] - 1 - first
    for axis in range(table.shape[0]):
        for k in range(n + 1):
            rows[3, k] = table[axis, first + rolled(k), 0]
        for done in range(n + 1):
            value = rows[3, n]
            for k in range(n - 1, done - 1, -1):
                value = rows[3, k] = muladd(value, c, rows[3, rolled(k)])
            total = value * value + (rows[_NORMS, rolled(done)] if axis else 0.0)
            rows[_NORMS, done] = sqrt(total) if axis == table.shape[0] - 1 else total


@inline
def _on_disc(rows: Any, length: int, first: int, radius: float, far: float) -> tuple[float, float, float]:
    """The norm at the centre, the most that the other terms add, and the error of both. |t| is at most `far`."""
    rest = error = 0.0
    for k in range(length - 1 - first, -1, -1):
        rest, error = (rest + rows[_NORMS, rolled(k)]) * radius if k else rest, error * far + rows[_ERRORS, first + k]
    return rows[_NORMS, 0] if first < length else 0.0, rest, error


@subroutine
def cell_density(H: Array, W: Array, rows: Any, a: float, b: float, rho: float, tolerance: float) -> tuple[float, bool]:
    """From the largest ellipse up to `rho` that serves; and whether the cell needs no cutting."""
    c, weights = 0.5 * a + 0.5 * b, reshaped(rows, _ROWS * max(H.shape[1], W.shape[1]), W.shape[1])
    h, weight = max(c - a, b - c) + 4.0 * U * max(abs(a), abs(b)), 1.0
    if W.shape[0]:
        _centre(weights, W, 0, c)
        weight = weights[_NORMS, 0]
    # Leading terms that are zero, or all but zero, are set aside. What is left has no root at the break.
    first, dropped, power = 0, 0.0, 1.0
    while first < H.shape[1] and (dropped + rows[_SIZES, first] * power) * (b - a) <= tolerance * weight * weight:
        first, dropped, power = first + 1, dropped + rows[_SIZES, first] * power, power * (abs(c) + h) + _FLOOR
    _centre(rows, H, first, c)
    for rung in range(4):
        radius = 0.5 * (rho + 1.0 / rho) * h
        far, least = abs(c) + radius, 1.0
        if W.shape[0]:
            _, rest, error = _on_disc(weights, W.shape[1], 0, radius, far)
            least = (
                weight - rest - error if rest + error <= 0.5 * weight and 2.0**-100 < weight < 2.0**100 else math.nan
            )
        size, rest, error = _on_disc(rows, H.shape[1], first, radius, far)
        if rho == 1.0 or (least == least and (rest + error < 0.999 * size or first == H.shape[1])):
            largest = size + rest + error
            for _ in range(first):
                largest = largest * far + _FLOOR * (largest > 0.0)
            share = 3.0 * power_of_two(-2 * NODES * exponent_of(rho)) if rho > 1.0 else 1.01
            density = (share * largest + 2.02 * dropped + _FLOOR) / (least * least)
            is_noise = rho == 1.0 and least == least and not size + rest > 8.0 * error
            return density, not rung or is_noise or density * (b - a) <= 4.0 * tolerance
        rho *= 0.5
    return math.nan, True


@kernel
def cells_kernel(table: Table, is_tight: bool, firsts: IndicesOut1, cells: Out2, stop: Flag) -> int:
    """Fill in the last two arrays of the table. Returns the number of cells, of which those that fit are written."""
    (H, W, rule, breaks, _, _), count, total = table, 0, ball_of(0.0)
    longest = max(H.shape[2], W.shape[2])
    rows, rho = heap_grid(0.0, 2 * _ROWS, longest), 8.0 if is_tight else 4.0
    gil = release_gil(2000 * H.shape[0])
    for arm in range(0 if stopped(stop) else H.shape[0]):
        first, middle, last = ends_of(breaks, arm >> 1)
        a, end = (difference(middle, last), ball_of(0.0)) if arm & 1 else (ball_of(0.0), difference(middle, first))
        firsts[arm], total = count, total if arm % (2 * breaks.shape[0] - 2) else ball_of(0.0)
        size = _describe(rows, H[arm]) + _describe(reshaped(rows, _ROWS * longest, W.shape[2]), W[arm]) * 0.0
        width = whole = end[0] - a[0]
        typical = 0.0
        for k in range(3):
            typical = max(typical, rough_speed(H[arm], W[arm], a[0] + 0.5 * rolled(k) * whole))
        tolerance = typical * whole * (2.0**-98 if is_tight else 2.0**-66)
        for attempt in range(_MAX_CELLS + 1):
            is_last = a[0] + 1.25 * width >= end[0] or attempt == _MAX_CELLS or not typical < math.inf or stopped(stop)
            b = end if is_last else ball_of(a[0] + width)
            density, is_good = cell_density(H[arm], W[arm], rows, a[0], b[0], rho, tolerance) if size else (0.0, True)
            width = b[0] - a[0]
            if not (is_good or attempt == _MAX_CELLS or width <= 2.0**-48 * abs(a[0]) + 2.0**-90 * whole):
                width *= 0.5
                continue
            if count < cells.shape[0]:
                total, cell = tidy(plus(total, length_within(H[arm], W[arm], rule, density, a, b))), cells[count]
                cell[START], cell[START + 1], cell[END], cell[END + 1], cell[DENSITY] = a[0], a[1], b[0], b[1], density
                cell[LENGTH], cell[LENGTH + 1], cell[LENGTH + 2] = total
            count, a, width = count + 1, b, 2.0 * width
            if is_last:
                break
    firsts[H.shape[0]] = count
    restore_gil(gil)
    free((rows,))
    return count
