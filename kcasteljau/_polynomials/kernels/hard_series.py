"""The later stages of a series: three words for points at its roots, and bigfloats for what is left."""

import math
from typing import Any

from ..._arithmetic.bigfloats import (
    Big,
    add_product,
    clear,
    combine,
    copy,
    new_rows,
    round_quotient,
    row_of,
    scale,
    set_product,
)
from ..._arithmetic.error_free import two_prod, two_sum
from ..._arithmetic.rounding import TINY, Enclosure, U
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.grid import free, heap_grid
from ..._simd.integers import bits_of
from ..._simd.lanes import everywhere, like, muladd, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Floats4, Floats5, Indices2, Out3, column
from .recurrence import BETA, CENTRED, GAMMA, SIGMA, G, Recurrence, times_first
from .series import SIZES, load_coefficients, round_series, weighted_sizes

Triple = tuple[Real, Real, Real]
_REMEMBERED = 64


@inline
def _add_product(total: Triple, a: Triple, b: Triple) -> Triple:
    """Only the third word is rounded."""
    product, error = two_prod(a[0], b[0])
    high, carry = two_sum(total[0], product)
    (one, one_error), (other, other_error) = two_prod(a[0], b[1]), two_prod(a[1], b[0])
    middle, first = two_sum(total[1], error)
    middle, second = two_sum(middle, carry)
    middle, third = two_sum(middle, one)
    middle, fourth = two_sum(middle, other)
    low = total[2] + (((first + second) + (third + fourth)) + (one_error + other_error))
    return high, middle, muladd(a[0], b[2], muladd(a[1], b[1], muladd(a[2], b[0], low)))


@inline
def _three(row: Array, place: int, factor: Real) -> Triple:
    return factor * row[place], factor * row[place + 1], factor * row[place + 2]


@inline
def _slope(x: Real, row: Array) -> Triple:
    """G (x - beta)"""
    high, middle = two_sum(x, like(x, -row[BETA]))
    middle, low = two_sum(middle, like(x, -row[BETA + 1]))
    high, middle = two_sum(high, middle)
    middle, low = two_sum(middle, low - row[BETA + 2])
    return high * row[G], middle * row[G], low * row[G]


@subroutine
def enclose_in_three_words(grid: Any, n: int, words: int, recurrence: Recurrence, x: Real) -> Enclosure:
    rows, zero, one = recurrence[1], like(x, 0.0), like(x, 1.0)
    b = later = zero, zero, zero
    for k in range(n, -1, -1):
        c = grid[0, rolled(k)], grid[1, k] if words > 1 else zero, grid[2, k] if words > 2 else zero
        total = _add_product((zero, zero, zero), c, _three(rows[k], SIGMA, one)) if recurrence[0] >= CENTRED else c
        total = _add_product(total, _three(rows[k + 1], GAMMA, -one), later)
        b, later = _add_product(total, _slope(x, rows[k]), b), b
        grid[SIZES, k] = muladd(muladd(abs(b[0]), U, abs(b[1])), U, abs(b[2]))
    high, low = two_sum(b[0], b[1])
    bound = muladd(weighted_sizes(grid, n, recurrence, x), 2.0**15 * U, TINY)
    return times_first((high, low + b[2], muladd(abs(low + b[2]), 2.0 * U, bound)), recurrence[2])


@kernel
def series_in_three_words(
    table: Floats5, granularities: Floats4, recurrence: Recurrence, n: int, x: Floats2, out: Out3
) -> int:
    """Replace each NaN that `series_kernel` left and three words can. The result says if any is left."""
    zero, pending = zero_lanes(x, WIDTH), 0
    grid = heap_grid(zero, 4, n + 1)
    gil = release_gil(100 * (n + 2) * out.shape[1] * out.shape[0] * out.shape[2])
    for row in range(out.shape[0]):
        for component in range(out.shape[2]):
            values, zero_or_nan, loaded = column(out[row], component), zero, 0
            for start in range(0, out.shape[1], WIDTH):
                result, point = load(values, start, (), zero), load(x[row], start, (), zero)
                if everywhere((result == result) | ~(abs(point) < math.inf)):
                    continue
                if loaded <= start:
                    zero_or_nan = load_coefficients(grid, table[row], start, component, n, zero)
                    loaded = out.shape[1] if table.shape[1] == 1 else start + WIDTH
                high, low, bound = enclose_in_three_words(grid, n, table.shape[3], recurrence, point)
                enclosure = high, low, bound + muladd(point, zero, zero_or_nan)
                own = granularities[row], component, start
                result = round_series(result, enclosure, out.is_single, grid, n, own, recurrence[3], point)
                pending |= not everywhere(result == result)
                store(values, start, (), result)
    restore_gil(gil)
    free((grid,))
    return pending


@subroutine
def _exact_value(rows: Big, numbers: Big, coeffs: Array, n: int, x: float, single: bool) -> float:
    """As `series_value`. `numbers` are those of `exact_table`."""
    this, before, total, bottom, factor = (
        row_of(rows, 0),
        row_of(rows, 1),
        row_of(rows, 2),
        row_of(rows, 3),
        row_of(rows, 4),
    )
    nu, zero_or_nan = coeffs.shape[0] - 1 - n, 0.0
    for j in range(nu + 1):
        zero_or_nan += coeffs[j] * 0.0
    copy(this, row_of(numbers, 4 * n))
    copy(bottom, row_of(numbers, 4 * n + 1))
    clear(before)
    scale(total, this, coeffs[nu] + zero_or_nan)
    for k in range(n):
        divisor = row_of(numbers, 4 * k + 3)
        combine(factor, row_of(numbers, 4 * k + 1), row_of(numbers, 4 * k), x)
        set_product(factor, factor, this)
        add_product(factor, row_of(numbers, 4 * k + 2), before, -1)
        set_product(before, this, divisor)
        copy(this, factor)
        set_product(total, total, divisor)
        combine(total, total, this, coeffs[nu + k + 1])
        set_product(bottom, bottom, divisor)
        if total[0] < 0:
            break
    return round_quotient(total, bottom, single)


@kernel
def series_in_bigfloats(coeffs: Floats4, table: Indices2, x: Floats2, out: Out3, stop: Flag) -> int:
    """Replace each NaN that bigfloats can. Such points recur, so one series remembers some. Says if any is left."""
    n, pending = table.shape[0] // 4, 0
    rows, seen = new_rows(table.shape[0] + 5), heap_grid(0.0, _REMEMBERED, 2)
    for row in range(table.shape[0]):
        for place in range(table.shape[1]):
            rows[5 + row, rolled(place)] = table[row, place]
    gil = release_gil(100 * n * out.shape[0] * out.shape[1])
    for row in range(out.shape[0]):
        for component in range(out.shape[2]):
            for slot in range(_REMEMBERED):
                seen[rolled(slot), 0] = math.nan
            for index in range(out.shape[1]):
                point = x[row, index]
                if not math.isnan(out[row, index, component]) or not math.isfinite(point) or stopped(stop):
                    continue
                slot = (bits_of(point) >> 46 ^ bits_of(point) >> 52 ^ bits_of(point) >> 58) & _REMEMBERED - 1
                if seen[slot, 0] != point or coeffs.shape[1] > 1:
                    own = coeffs[row, index, component]
                    seen[slot, 0], seen[slot, 1] = (
                        point,
                        _exact_value(rows, row_of(rows, 5), own, n, point, out.is_single),
                    )
                out[row, index, component], pending = seen[slot, 1], pending | math.isnan(seen[slot, 1])
    restore_gil(gil)
    free((rows, seen))
    return pending
