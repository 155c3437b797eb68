"""From a big table: arms whose coefficients each have 100 bits of their own, and tangents and curvature exactly."""

import math

from ..._arithmetic.big_polynomials import degree_of, fill, quotient_slope, shift
from ..._arithmetic.big_tables import read_big
from ..._arithmetic.bigfloats import (
    COLUMNS,
    Big,
    add_product,
    as_float,
    assign,
    clear,
    copy,
    distance,
    grow,
    is_zero,
    new_rows,
    ratio,
    row_of,
    set_product,
    sign,
)
from ..._arithmetic.error_free import two_sum
from ..._arithmetic.rounding import TINY, U
from ..._arithmetic.square_roots import round_root
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, inline, subroutine
from ..._simd.grid import free, stack_row
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats1, Floats2, Indices1, Indices4, Out2
from . import ArmsOut, ends_of

Work = tuple[Big, int, int]
"""Polynomials for each component, each coordinate of H, and one minor; the room of each; and the dimension."""


@inline
def _new_work(table: Array) -> Work:
    room = 4 * table.shape[2]
    return new_rows(2 * table.shape[1] * room), room, table.shape[1] - 1


@inline
def _weight(work: Work) -> Big:
    return row_of(work[0], work[2] * work[1])


@inline
def _velocity(work: Work, axis: int) -> Big:
    return row_of(work[0], (work[2] + 1 + axis) * work[1])


@subroutine
def _expand(work: Work, piece: Array, t: Big, last: int) -> int:
    """W and H in powers about t, from the components up to the `last` order. Returns H's degree, or -1 if it is 0."""
    (rows, room, dim), n, degree = work, piece.shape[1] - 1, -1
    for component in range(dim + 1):
        p = row_of(rows, component * room)
        for order in range(n + 1):
            read_big(row_of(p, order), piece[component, order])
        shift(p, degree_of(p, n), t, last + 1)
    m = degree_of(_weight(work), last)
    for axis in range(dim):
        fill(_velocity(work, axis), 2 * last, rows, -1)
        degree = max(
            degree, quotient_slope(_velocity(work, axis), row_of(rows, axis * room), last, _weight(work), m, 1)
        )
    return degree


@subroutine
def _minor(work: Work, i: int, j: int, degree: int, orders: int) -> Big:
    """H_i H_j' - H_i' H_j, of which so many orders may be read."""
    minor = _velocity(work, work[2])
    fill(minor, orders - 1, minor, -1)
    quotient_slope(minor, _velocity(work, j), degree, _velocity(work, i), degree, 1)
    return minor


@subroutine
def _put_row(balls: Array, p: Big, divisor: Big) -> None:
    rest, term = stack_row(p[0], COLUMNS), stack_row(p[0], 4)
    for order in range(balls.shape[0]):
        m, k = ratio(row_of(p, order), divisor)
        copy(rest, row_of(p, order))
        add_product(rest, assign(term, m, k), divisor, -1)
        other, exponent = ratio(rest, divisor)
        low = as_float(other, exponent)
        balls[order, 0], balls[order, 1] = two_sum(as_float(m, k), low)
        balls[order, 2] = 16.0 * U * abs(low) + TINY * (m != 0.0)


@kernel
def exact_arms(table: Indices4, breaks: Floats1, arms: ArmsOut, stop: Flag) -> int:
    """W is 1 at each break."""
    (H, W, C), work, n = arms, _new_work(table), table.shape[2] - 1
    t, square = stack_row(n, COLUMNS), stack_row(n, COLUMNS)
    gil = release_gil(5000 * table.shape[0])
    for arm in range(2 * table.shape[0]):
        if stopped(stop):
            break
        piece, side = arm >> 1, arm & 1
        a, _, b = ends_of(breaks, piece)
        degree, row = _expand(work, table[piece], distance(t, b if side else a, a), n), 0
        if W.shape[2]:
            _put_row(W[piece, side, 0], _weight(work), _weight(work))
        set_product(square, _weight(work), _weight(work))
        for axis in range(work[2]):
            _put_row(H[piece, side, axis], _velocity(work, axis), square)
        set_product(square, square, square)
        for j in range(work[2] if C.shape[2] else 0):
            for i in range(j):
                _put_row(C[piece, side, row], _minor(work, i, j, degree, C.shape[3]), square)
                row += 1
    restore_gil(gil)
    free((work[0],))
    return 0


@subroutine
def _curvature(work: Work, degree: int, m: int, square: Big, side: float, factor: float) -> float:
    """H has a root of order m, and `square` is that of its first term. The minors' term of order 3m decides."""
    total, turn, first = stack_row(m, COLUMNS), 1.0, 3 * m + 1
    clear(total)
    for j in range(work[2]):
        for i in range(j):
            minor, last = _minor(work, i, j, degree, 0), min(3 * m, 2 * degree - 1)
            for k in range(last, -1, -1):
                if not is_zero(row_of(minor, k)):
                    term = sign(row_of(minor, k)) * (side if k & 1 else 1.0)
                    first, turn = min(first, k), abs(turn) * (term if work[2] == 2 else abs(term))
            if last == 3 * m:
                add_product(total, row_of(minor, last), row_of(minor, last), 1)
    if first != 3 * m:
        return factor * turn * math.inf if first < 3 * m else 0.0
    cube = stack_row(m, COLUMNS)
    set_product(cube, square, square)
    set_product(cube, cube, square)
    for _ in range(4):
        set_product(total, total, _weight(work))
    return factor * turn * round_root(total, cube)


@kernel
def frames_in_bigfloats(
    table: Indices4,
    breaks: Floats1,
    pieces: Indices1,
    points: Floats2,
    wanted: tuple[bool, float],
    out: Out2,
    stop: Flag,
) -> int:
    """As `frames_kernel`. Each point is a piece of the table, and a row with its first break and x in two words."""
    work, n, (is_curvature, factor) = _new_work(table), table.shape[2] - 1, wanted
    t, square, top = stack_row(n, COLUMNS), stack_row(n, COLUMNS), stack_row(n, COLUMNS)
    gil = release_gil(3000 * out.shape[0])
    for index in range(out.shape[0]):
        if stopped(stop):
            break
        x, m, degree = points[index, 1], 0, -1
        grow(distance(t, x, points[index, 0]), points[index, 2])
        # Three orders do, unless the derivative is zero.
        for attempt in range(2):
            degree, m = _expand(work, table[pieces[index]], t, n if attempt else min(n, 2)), -1
            clear(square)
            while is_zero(square) and m < degree:
                m += 1
                for axis in range(work[2]):
                    add_product(square, row_of(_velocity(work, axis), m), row_of(_velocity(work, axis), m), 1)
            if m == 0:
                break
        side = -1.0 if x == breaks[breaks.shape[0] - 1] and not points[index, 2] else 1.0
        for column in range(out.shape[1]):
            if not sign(square) * abs(sign(_weight(work))) > 0.0 * sign(t):
                out[index, column] = math.nan
            elif is_curvature:
                out[index, column] = _curvature(work, degree, m, square, side, factor)
            else:
                term = row_of(_velocity(work, column), m)
                set_product(top, term, term)
                out[index, column] = (sign(term) * (side if m & 1 else 1.0) * factor + 0.0) * round_root(top, square)
    restore_gil(gil)
    free((work[0],))
    return 0
