"""The roots that balls leave on a piece, in bigfloats: on breaks, multiple, or beside a jump that is in doubt."""

import math

from ..._arithmetic.big_polynomials import degree_of, differentiate, evaluate, fill
from ..._arithmetic.bigfloats import (
    COLUMNS,
    Big,
    add_product,
    assign,
    clear,
    combine,
    distance,
    grow,
    is_one,
    new_rows,
    row_of,
    scale,
    set_product,
    sign,
)
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, subroutine
from ..._roots.kernels.big_roots import FAILED, Finder, is_at, isolate, multiplicity_of, nearest_root, new_finder
from ..._roots.kernels.roots import NO_LIST, UNDECIDED
from ..._simd.grid import free, stack_row
from ..._simd.memory import rolled
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats1, Floats2, Indices1, IndicesOut2, Out2
from . import Spline
from .big_pieces import big_derivative, piece_rows

ROUNDING = 2.0**-48
"""Times the sizes of the three highest terms of an interpolant's piece, this bounds what it misses at its end."""
SMALLEST_NORMAL = 2.0**-1022


@subroutine
def _excess(rows: Big, spline: Spline, piece: int, nu: int, y: float, x: float, last: int) -> int:
    """A positive multiple of the derivative less y, in powers of the distance from x. Returns its true degree."""
    part, centre = (piece, 0, spline[3].shape[1] > 1), assign(stack_row(nu, 4), x, 0)
    n, bottom, m = big_derivative(rows, spline, part, nu, centre, last)
    for r in range(m + 1):
        if r > n:
            clear(row_of(rows, r))
        combine(row_of(rows, r), row_of(rows, r), row_of(bottom, r), -y)
    return degree_of(rows, max(n, m))


@subroutine
def _is_within(e: Big, reach: Big) -> bool:
    """Also if either is lost, which the caller then finds in its result."""
    rest = stack_row(e[0], COLUMNS)
    combine(rest, reach, e, -sign(e))
    e[0] = min(e[0], rest[0]) if rest[0] < 0 else e[0]
    return not sign(rest) < 0.0


@subroutine
def _join(p: Big, degree: int, spline: Spline, piece: int, nu: int, y: float, width: Big) -> int:
    """As `interpolants.joined`, times the width to the power n. Returns the true degree."""
    (_, firsts, _, coeffs, k), n = spline, spline[4] - nu
    following, is_last = firsts[piece] + k + 1, piece == firsts.shape[0] - 1
    if n < 2 or not (is_last or coeffs[following + nu, 0, 0] == y):
        return degree
    miss, reach, bend, slope = row_of(p, 4), row_of(p, 5), row_of(p, 6), row_of(p, 7)
    fill(row_of(p, degree + 1), 5 - degree, p, -1)
    for j in range(k, nu - 1, -1):
        set_product(reach, reach, width)
        grow(reach, abs(coeffs[firsts[piece] + j, 0, 0]) if j >= k - 2 else 0.0)
        grow(reach, SMALLEST_NORMAL if j >= k - 2 else 0.0)
    scale(reach, reach, ROUNDING)
    if not _is_within(evaluate(miss, p, n, width), reach):
        return degree
    if n == 3:
        evaluate(bend, slope, differentiate(slope, p, n), width)
        grow(bend, 0.0 if is_last else -coeffs[following + 1, 0, 0])
        set_product(bend, bend, width)
        combine(bend, bend, miss, -3.0)
        if is_last and not _is_within(bend, reach):
            clear(bend)
    for r in range(0 if is_one(width) else n * (n + 1)):
        set_product(row_of(p, r // n), row_of(p, r // n), width)
    combine(row_of(p, n), row_of(p, n), miss, -1.0)
    add_product(row_of(p, 2), bend, width, 1)
    combine(row_of(p, n), row_of(p, n), bend, -1.0)
    return degree_of(p, n)


@subroutine
def _list(finder: Finder, p: Big, n: int, start: float, width: Big, found: Array, counts: Array) -> int:
    """Fill the slots after the first. Returns that of a root at the end, 0 if there is none, or `FAILED`."""
    roots, at_end, zero = isolate(finder, p, n, width), 0, assign(stack_row(n, 4), 0.0, 0)
    for root in range(roots):
        counts[root + 1], at_end = multiplicity_of(finder, root), (root + 1) * is_at(finder, root, width)
        is_inside = not (at_end or is_at(finder, root, zero))
        found[root + 1] = nearest_root(finder, root, start) if is_inside else start + 0.0
        if math.isnan(found[root + 1]):
            return FAILED
    return FAILED if roots == FAILED else at_end


@kernel
def spline_roots_in_bigfloats(
    spline: Spline,
    nu: int,
    kind: tuple[bool, bool, float],
    pairs: Floats2,
    before: Indices1,
    arriving: Floats1,
    values: Out2,
    counts: IndicesOut2,
    stop: Flag,
) -> int:
    """Fill each row whose second count is `UNDECIDED`, as `_RootsOfPairs` does. The result says if any still is.

    `kind` is whether the spline is an interpolant, whether it is periodic, and its direction. `arriving` is the sign
    at the end of the piece `before`, or NaN.
    """
    breaks, (is_interpolant, is_periodic, direction), pending = spline[0], kind, 0
    degree = values.shape[1] - 2
    finder, rows, width = new_finder(degree), new_rows(4 * piece_rows(spline[4], nu)), stack_row(nu, COLUMNS)
    gil = release_gil(1000 * pairs.shape[0])
    for index in range(pairs.shape[0]):
        piece, y, found, count = int(pairs[index, 0]), pairs[index, 1], values[index], counts[index]
        start, end, side = breaks[piece], breaks[piece + 1], arriving[index]
        if count[1] != UNDECIDED or stopped(stop):
            continue
        for slot in range(found.shape[0]):
            found[rolled(slot)], count[slot] = math.nan, 0
        n, at_end = _excess(rows, spline, piece, nu, y, start, degree), 0
        distance(width, end, start)
        if is_interpolant:
            n = _join(rows, n, spline, piece, nu, y, width)
        leaving = sign(rows) if n >= 0 else 0.0
        if n < 0 and start < end:
            found[0], count[0] = start + 0.0, NO_LIST
        else:
            at_end = _list(finder, rows, n, start, width, found, count) if start < end else FAILED
        if not leaving or before[index] == piece:
            side = 0.0
        elif math.isnan(side):
            side = sign(rows) if _excess(rows, spline, before[index], nu, y, start, 0) >= 0 else 0.0
        if side * leaving < 0.0:
            found[0] = start + 0.0
        is_last, is_sure = piece == breaks.shape[0] - 2, at_end != FAILED and side == side
        if at_end > 0:
            found[at_end], is_sure = end + 0.0 if is_last else math.nan, is_sure and not (is_last and is_periodic)
        for slot in range(found.shape[0] if direction < 0.0 else 0):
            # A zero may stand for a root that underflows, whose sign counts.
            found[slot], is_sure = 0.0 - found[slot], is_sure and (found[slot] != 0.0 or slot == 0 or slot == at_end)
        if not is_sure:
            count[1], pending = UNDECIDED, 1
    restore_gil(gil)
    free((*finder, rows))
    return pending
