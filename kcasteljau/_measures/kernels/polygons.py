"""Ties of straight curves, in bigfloats: a length lies between that of the chords and that of the control polygon."""

import math

from ..._arithmetic.big_polynomials import shift, to_bernstein
from ..._arithmetic.big_tables import read_big, write_big
from ..._arithmetic.bigfloats import (
    COLUMNS,
    Big,
    add_product,
    assign,
    clear,
    combine,
    distance,
    grow,
    is_zero,
    new_rows,
    round_quotient,
    row_of,
    scale,
    set_product,
    sign,
)
from ..._arithmetic.square_roots import enclose_root_of_ratio
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, inline, subroutine
from ..._simd.grid import free, stack_row
from ..._simd.integers import bits_of
from ..._simd.lanes import next_up
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats1, Floats2, Indices1, Indices3, Indices4, IndicesOut3, Out1
from . import piece_at

Bounds = tuple[Big, Big]
Span = tuple[float, float, float]
"""From the first to half way between the others."""


@inline
def _new_rows(table: Array) -> Big:
    return new_rows((table.shape[1] + 1) * table.shape[2])


@subroutine
def _add_leg(bounds: Bounds, rows: Big, dim: int, room: int, j: int, k: int, sides: int) -> None:
    """The distance from control point j to k. `sides` is 1 for the lower bound, 2 for the upper, and 3 for both."""
    top, bottom, term = stack_row(j, COLUMNS), stack_row(j, COLUMNS), stack_row(j, COLUMNS)
    above, v, w = stack_row(j, COLUMNS), row_of(rows, dim * room + j), row_of(rows, dim * room + k)
    clear(top)
    for axis in range(dim):
        set_product(term, row_of(rows, axis * room + j), w)
        add_product(term, row_of(rows, axis * room + k), v, -1)
        add_product(top, term, term, 1)
    set_product(bottom, v, w)
    set_product(bottom, bottom, bottom)
    enclose_root_of_ratio(term, above, top, bottom, 7)
    combine(bounds[0], bounds[0], term, float(sides & 1))
    combine(bounds[1], bounds[1], above, float(sides >> 1))


@subroutine
def _add_span(bounds: Bounds, rows: Big, piece: Array, start: Big, end: Big, parts: int) -> None:
    """Both ends count from the piece's first break."""
    dim, n = piece.shape[0] - 1, piece.shape[1] - 1
    parts, width, t = 1 if n == 1 else parts, stack_row(n, COLUMNS), stack_row(n, COLUMNS)
    combine(width, end, start, -1.0)
    scale(width, width, 1.0 / parts)
    for part in range(0 if is_zero(width) else parts):
        combine(t, start, width, float(part))
        for component in range(dim + 1):
            p = row_of(rows, component * (n + 1))
            for order in range(n + 1):
                read_big(row_of(p, order), piece[component, order])
            shift(p, n, t, n)
            to_bernstein(p, n, width)
        _add_leg(bounds, rows, dim, n + 1, 0, n, 3 if n == 1 else 1)
        for j in range(n if n > 1 else 0):
            _add_leg(bounds, rows, dim, n + 1, j, j + 1, 2)


@kernel
def polygon_sums(table: Indices4, breaks: Floats1, sums: IndicesOut3, stop: Flag) -> int:
    """`sums[piece]` gets both bounds for all earlier pieces. Returns the room needed."""
    rows, needed, n = _new_rows(table), 0, table.shape[2]
    bounds, zero, end = (
        (stack_row(n, COLUMNS), stack_row(n, COLUMNS)),
        assign(stack_row(n, 4), 0.0, 0),
        stack_row(n, COLUMNS),
    )
    clear(bounds[0])
    clear(bounds[1])
    gil = release_gil(5000 * table.shape[0])
    for piece in range(1, sums.shape[0]):
        if stopped(stop):
            break
        _add_span(bounds, rows, table[piece - 1], zero, distance(end, breaks[piece], breaks[piece - 1]), 2)
        needed = max(needed, write_big(sums[piece, 0], bounds[0]), write_big(sums[piece, 1], bounds[1]))
    restore_gil(gil)
    free((rows,))
    return needed


@subroutine
def _round_near_ties(length: Big) -> float:
    moved, one = stack_row(length[0], COLUMNS), assign(stack_row(length[0], 4), 1.0, 0)
    combine(moved, length, length, -(2.0**-200))
    below = round_quotient(moved, one, False)
    combine(moved, length, length, 2.0**-200)
    return round_quotient(moved, one, False) if bits_of(below) & 1 else below


@subroutine
def _enclose(bounds: Bounds, rows: Big, tables: tuple[Array, Array, Array], owner: int, span: Span, parts: int) -> None:
    (table, sums, breaks), (a, b, after) = tables, span
    i, j, start, end = piece_at(breaks, a), piece_at(breaks, b), stack_row(parts, COLUMNS), stack_row(parts, COLUMNS)
    for side in range(2):
        combine(bounds[side], read_big(end, sums[j, side]), read_big(start, sums[min(i + 1, j), side]), -1.0)
    if i < j:
        distance(end, breaks[i + 1], breaks[i])
        _add_span(bounds, rows, table[owner + i], distance(start, a, breaks[i]), end, parts)
    combine(end, distance(end, b, breaks[j]), distance(start, after, b), 0.5)
    _add_span(bounds, rows, table[owner + j], distance(start, max(a, breaks[j]), breaks[j]), end, parts)


@subroutine
def _parameter(lower: Big, upper: Big, below: float, margin: float, d: float) -> float:
    """From the length up to the midpoint above a float."""
    grow(lower, -d)
    grow(upper, -d)
    if is_zero(lower) and is_zero(upper):
        return next_up(below) if bits_of(below) & 1 else below
    grow(lower, -margin)
    grow(upper, margin)
    return below if sign(lower) > 0.0 else next_up(below) if sign(upper) < 0.0 else math.nan


@kernel
def polygons_kernel(
    table: Indices4,
    sums: Indices3,
    breaks: Floats1,
    owners: Indices1,
    given: Floats2,
    is_inverse: bool,
    out: Out1,
    stop: Flag,
) -> int:
    """Each row has the `limits` of `length_kernel`; or the `doubts` of `parameter_kernel`, and d."""
    rows, n = _new_rows(table), table.shape[2]
    lower, upper = stack_row(n, COLUMNS), stack_row(n, COLUMNS)
    gil = release_gil(5000 * out.shape[0])
    for index in range(out.shape[0]):
        first, second, third = given[index, 0], given[index, 1], given[index, 2]
        for attempt in range(3):
            if math.isnan(first) or stopped(stop) or not math.isnan(out[index]):
                break
            span = (breaks[0], first, next_up(first)) if is_inverse else (first, second, second)
            _enclose((lower, upper), rows, (table, sums, breaks), owners[index], span, 2 << 3 * attempt)
            if is_inverse:
                out[index] = _parameter(lower, upper, first, second, third)
            else:
                result = _round_near_ties(lower)
                out[index] = result if result == third or result == _round_near_ties(upper) else math.nan
    restore_gil(gil)
    free((rows,))
    return 0
