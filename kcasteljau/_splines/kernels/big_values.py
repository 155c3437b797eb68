"""The hard points of a spline: zeros, ties, and values far below the size of their piece's coefficients.

One is worked out in bigfloats. Where a second comes near, bigfloats fill a *record* instead: Taylor coefficients at the
piece's start, middle or end, each with 100 bits of its own. See docs/error-analysis-splines.md, "Records".
"""

import math

from ..._arithmetic.balls import ball_of, reciprocal, times
from ..._arithmetic.big_polynomials import is_lost
from ..._arithmetic.bigfloats import (
    COLUMNS,
    Big,
    add_product,
    approximate,
    as_float,
    assign,
    copy,
    grow,
    is_zero,
    new_rows,
    ratio,
    round_quotient,
    row_of,
    scale,
    twos,
)
from ..._arithmetic.double_words import Pair, horner_error, horner_step
from ..._arithmetic.error_free import two_sum
from ..._arithmetic.extended_range import round_extended
from ..._arithmetic.rounding import TINY, Enclosure, U, round_tie
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, inline, subroutine
from ..._simd.grid import free, stack_row
from ..._simd.lanes import exponent_of, larger, lowest_bit, muladd, next_down, power_of_two, smaller
from ..._simd.memory import rolled
from ..._simd.process import fence, release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Out3, Out4
from . import Spline
from .big_pieces import Part, big_derivative, piece_rows
from .piece_search import find_pieces

_STATE, _AT_CENTRE, _EXPONENT, _SPACING, _SHARE, _DEGREES, _WORDS = 0, 1, 3, 4, 5, 6, 8
"""A record has its state, the value at its centre in both precisions, and then pairs for the two polynomials."""
_SEEN, _READY, _LOST = 1.0, 2.0, 3.0
_FLOOR = 2.0**-900


def record_length(degree: int, is_rational: bool) -> int:
    return _WORDS + 2 * (degree + 1) * (1 + is_rational)


@subroutine
def _exact_value(rows: Big, n: int, bottom: Big, factor: float, single: bool) -> float:
    top = stack_row(n, COLUMNS)
    scale(top, rows, factor if n >= 0 else 0.0)
    return round_quotient(top, bottom, single)


@subroutine
def _write_words(record: Array, place: int, p: Big, n: int, divisor: Big, unit: int, factor: float) -> int:
    """Those of p(2^unit t) / divisor, over the power of two whose exponent it returns."""
    rest, term, largest = stack_row(n, COLUMNS), stack_row(n, 4), -(2**40)
    for r in range(n + 1):
        if not is_zero(row_of(p, r)):
            largest = max(largest, ratio(row_of(p, r), divisor)[1] + unit * r)
    for r in range(n + 1):
        high, exponent = ratio(row_of(p, r), divisor)
        copy(rest, row_of(p, r))
        add_product(rest, assign(term, high, exponent), divisor, -1)
        low, other = ratio(rest, divisor)
        high, low = two_sum(as_float(high, exponent + unit * r - largest), as_float(low, other + unit * r - largest))
        record[place + 2 * r], record[place + 2 * r + 1] = factor * high, factor * low
    return largest


@subroutine
def _fill(record: Array, rows: Big, n: int, bottom: Big, m: int, unit: int, factor: float) -> None:
    """Threads may fill one record at once, so it gets nothing but its final numbers."""
    if is_lost(rows, n) or is_lost(bottom, m):
        record[_STATE] = _LOST
        return
    exponent, least = _write_words(record, _WORDS, rows, n, bottom, unit, factor), 2**40
    if m:
        exponent -= _write_words(record, _WORDS + 2 * (n + 1), bottom, m, bottom, unit, 1.0)
    for r in range(n + 1):
        least = least if is_zero(row_of(rows, r)) else min(least, twos(row_of(rows, r)) + unit * r)
    record[_EXPONENT], record[_DEGREES], record[_DEGREES + 1] = exponent, n if factor else -1, m
    record[_SPACING] = 0.0 if m else as_float(1.0, least - twos(bottom) - exponent)
    record[_SHARE] = as_float(1.0, twos(bottom) - approximate(bottom)[1] - 2)
    for single in range(2):
        record[_AT_CENTRE + single] = _exact_value(rows, n, bottom, factor, single == 1)
    fence()
    record[_STATE] = _READY


@inline
def _enclose(record: Array, place: int, n: int, t: Pair) -> Enclosure:
    value, correction = record[place + 2 * n], record[place + 2 * n + 1]
    magnitude = abs(value) + _FLOOR
    for r in range(n - 1, -1, -1):
        term = record[place + 2 * rolled(r)]
        value, local = horner_step(value, t, 1.0, term)
        correction = muladd(correction, t[0], local + record[place + 2 * r + 1])
        magnitude = muladd(magnitude, abs(t[0]), abs(term) + _FLOOR)
    return value, correction, magnitude * (horner_error(n) + 256.0 * U * U)


@inline
def _from_record(record: Array, t: Pair, unit: int, single: bool) -> float:
    n, m, exponent = int(record[_DEGREES]), int(record[_DEGREES + 1]), record[_EXPONENT]
    if t[0] == 0.0 or (n <= 0 and not m):
        return record[_AT_CENTRE + single]
    step = power_of_two(-float(unit))
    scaled = t[0] * step, t[1] * step
    value = _enclose(record, _WORDS, n, scaled) if n >= 0 else ball_of(0.0)
    if m:
        value = times(value, reciprocal(_enclose(record, _WORDS + 2 * (n + 1), m, scaled)))
    result = round_extended(value, exponent, single)
    if result == result or abs(exponent) > 800.0:
        return result
    size, bit = power_of_two(exponent), larger(smaller(lowest_bit(t[0]), lowest_bit(t[1])) * step, TINY)
    value = value[0] * size, value[1] * size, muladd(value[2], size, TINY)
    return round_tie(result, value, single, (record[_SPACING] * size, record[_SHARE]), n, bit)


@subroutine
def hard_value(
    rows: Big, spline: Spline, part: Part, order: tuple[int, float], records: Array, x: Pair, single: bool
) -> float:
    """A derivative times a factor, correctly rounded, or NaN. `records[piece, side, component]` may have no columns."""
    (nu, factor), a, b, centre = order, spline[0][part[0]], spline[0][part[0] + 1], stack_row(part[0], COLUMNS)
    middle, unit = 0.5 * a + 0.5 * b, int(min(max(exponent_of(b - a), -1000.0), 1000.0))
    side = (x[0] >= 0.5 * a + 0.5 * middle) + (x[0] > 0.5 * middle + 0.5 * b)
    near, record = a if side == 0 else middle if side == 1 else b, records[part[0], side, part[1]]
    if record.shape[0] and x[1] == 0.0:
        if record[_STATE] == _SEEN:
            n, bottom, m = big_derivative(rows, spline, part, nu, assign(centre, near, 0), record.shape[0])
            _fill(record, rows, n, bottom, m, unit, factor)
        state = record[_STATE]
        fence()
        if state == _READY:
            result = _from_record(record, two_sum(x[0], -near), unit, single)
            if result == result:
                return result
        elif not state:
            record[_STATE] = _SEEN
    grow(assign(centre, x[0], 0), x[1])
    n, bottom, _ = big_derivative(rows, spline, part, nu, centre, 0)
    return _exact_value(rows, n, bottom, factor, single)


@kernel
def spline_in_bigfloats(
    spline: Spline,
    order: tuple[int, float],
    buckets: Floats2,
    records: Out4,
    extrapolates: bool,
    high: Floats2,
    low: Floats2,
    out: Out3,
    stop: Flag,
) -> int:
    """Replace each NaN that bigfloats can. The points and the result are as for `spline_kernel`."""
    breaks, is_rational, pending = spline[0], spline[3].shape[1] > out.shape[2], 0
    rows = new_rows(4 * piece_rows(spline[4], order[0]))
    gil = release_gil(100 * out.shape[0] * out.shape[1])
    for row in range(out.shape[0]):
        for index in range(out.shape[1]):
            x, piece = (high[row, index], low[row, index] if low.shape[1] else 0.0), -1
            if not (abs(x[0]) < math.inf if extrapolates else breaks[0] <= x[0] <= breaks[breaks.shape[0] - 1]):
                pending |= low.shape[1] > 0
                continue
            for component in range(out.shape[2]):
                if math.isnan(out[row, index, component]) and not stopped(stop):
                    if piece < 0:
                        piece = int(find_pieces(breaks, buckets, next_down(x[0]) if x[1] < 0.0 else x[0]))
                    value = hard_value(rows, spline, (piece, component, is_rational), order, records, x, out.is_single)
                    out[row, index, component], pending = value, pending | math.isnan(value)
    restore_gil(gil)
    free((rows,))
    return pending
