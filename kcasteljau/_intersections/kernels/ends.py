"""Intersections at the ends of curves, and the certificates that there are no others."""

import math
from typing import Any

from ..._arithmetic.balls import ball_of, difference, put_ball, round_ball, times
from ..._arithmetic.bigfloats import combine, distance, round_quotient, row_of, scale
from ..._compiler.decorators import Array, inline, subroutine
from ..._roots.kernels.newton import approach, enclose_root
from ..._simd.grid import reshaped
from . import CROSSING, OVERLAP, TANGENT, UNDECIDED
from .predicates import Polygon, extent, is_constant, next_to, repeats, sides, turn, vertex

Found = tuple[Any, Any]
"""A grid of intersections, and one with their number and the work so far. A NaN leaves the pair undecided."""

Scratch = tuple[Any, Any]
"""A grid of bigfloats, and one for three polynomials of balls."""


@inline
def record(found: Found, s: float, t: float, kind: float) -> None:
    rows, count = found
    rows[count[0], 0], rows[count[0], 1], rows[count[0], 2] = s, t, kind
    count[0] = count[0] + 1


@subroutine
def write_rows(out: Array, count: int, i: int, j: int, found: Found, is_complete: bool) -> int:
    """Add a pair's intersections, sorted, or else one row that says it is undecided. Returns the new count of rows."""
    rows, total = found[0], 0.0
    for place in range(3 * found[1][0]):
        total += rows[place]
    if not is_complete or total != total:
        found[1][0] = 0
        record(found, 0.0, 0.0, UNDECIDED)
    for last in range(1, found[1][0]):
        for k in range(last, 0, -1):
            if (rows[k, 0], rows[k, 1], rows[k, 2]) < (rows[k - 1, 0], rows[k - 1, 1], rows[k - 1, 2]):
                for place in range(3 * k, 3 * k + 3):
                    rows[place], rows[place - 3] = rows[place - 3], rows[place]
    for k in range(found[1][0]):
        row = out[count + k]
        row[0], row[1], row[2], row[3], row[4] = i, j, rows[k, 0], rows[k, 1], rows[k, 2]
    return count + found[1][0]


@inline
def _kind(sign: float) -> float:
    return TANGENT if sign == 0.0 else CROSSING if sign == sign else math.nan


@subroutine
def _parameter(segment: Polygon, axis: int, level: float, scratch: Scratch) -> float:
    """The float nearest to where a segment's coordinate takes a value in its range, or NaN."""
    (grid, n), (bigfloats, balls) = segment, scratch
    if level == grid[0, axis] or level == grid[n, axis]:
        return 0.0 if level == grid[0, axis] else 1.0
    if n == 1:
        top, bottom = bigfloats, row_of(bigfloats, 1)
        scale(top, distance(top, level, grid[0, axis]), grid[0, 2])
        combine(bottom, top, distance(bottom, grid[1, axis], level), grid[1, 2])
        return round_quotient(top, bottom, False)
    for j in range(n + 1):
        put_ball(balls, j, times(difference(grid[j, axis], level), ball_of(grid[j, 2])))
    late, early = reshaped(balls, 3 * (n + 1), 3), reshaped(balls, 6 * (n + 1), 3)
    guess = approach(balls, n, 0.0, 1.0, math.copysign(1.0, grid[n, axis] - level), late)
    return round_ball(enclose_root(balls, n, guess, late, early), False)


@subroutine
def record_shared_end(found: Found, a: Polygon, b: Polygon, s: int, t: int, bigfloats: Any) -> None:
    """If they do share those ends."""
    p = vertex(a, s * a[1])
    if p == vertex(b, t * b[1]):
        record(found, float(s), float(t), _kind(turn(p, next_to(a, s), p, next_to(b, t), bigfloats)))


@subroutine
def record_shared_ends(found: Found, a: Polygon, b: Polygon, bigfloats: Any) -> None:
    for s in range(2):
        for t in range(1 if is_constant(b) else 2):
            record_shared_end(found, a, b, s, t, bigfloats)


@subroutine
def record_junctions(
    found: Found, curve: Polygon, segment: Polygon, axis: int, is_first: bool, scratch: Scratch
) -> None:
    """Where an end of the curve, which `is_first` in the pair or else second, lies inside a segment."""
    first, last = vertex(segment, 0), vertex(segment, segment[1])
    for end in range(1 if is_constant(curve) else 2):
        p = vertex(curve, end * curve[1])
        if min(first[axis], last[axis]) < p[axis] < max(first[axis], last[axis]):
            side = turn(first, last, first, p, scratch[0])
            if not abs(side) > 0.0:
                t = _parameter(segment, axis, p[axis], scratch) + side
                kind = _kind(turn(first, last, p, next_to(curve, end), scratch[0]))
                record(found, float(end) if is_first else t, t if is_first else float(end), kind)


@subroutine
def record_collinear(found: Found, a: Polygon, b: Polygon, axis: int, scratch: Scratch) -> None:
    """For two segments on one line. An overlap replaces the intersections at their ends."""
    (a_low, a_high), (b_low, b_high) = extent(a, axis), extent(b, axis)
    low, high = max(a_low, b_low), min(a_high, b_high)
    if low < high:
        s0, s1 = _parameter(a, axis, low, scratch), _parameter(a, axis, high, scratch)
        found[1][0] = 0
        record(found, s1 if s1 < s0 else s0, s0 if s1 < s0 else s1, OVERLAP)


@subroutine
def is_copy(a: Polygon, b: Polygon, backwards: bool) -> bool:
    """Whether they have the same control points and weights."""
    is_same = a[1] == b[1]
    for j in range(a[1] + 1 if is_same else 0):
        for column in range(3):
            is_same &= a[0][j, column] == b[0][a[1] - j if backwards else j, column]
    return is_same


@subroutine
def meet_only_at_ends(a: Polygon, b: Polygon, a_is_simple: bool, b_is_simple: bool, bigfloats: Any) -> bool:
    """Whether a line has one curve on each side, or on it. One that lies all on it must be a segment or a point."""
    for axis in range(2):
        (a_low, a_high), (b_low, b_high) = extent(a, axis), extent(b, axis)
        if (a_high == b_low or b_high == a_low) and (a_low < a_high or a_is_simple) and (b_low < b_high or b_is_simple):
            return True
    for which in range(4):
        curve, end = b if which > 1 else a, which & 1
        count = repeats(curve, end)
        if count <= curve[1]:
            p, q = vertex(curve, end * curve[1]), vertex(curve, curve[1] - count if end else count)
            a_sides = sides(a, p, q, bigfloats)
            if a_sides != 3 and (a_sides or a_is_simple):
                b_sides = sides(b, p, q, bigfloats)
                if b_sides != 3 and not a_sides & b_sides and (b_sides or b_is_simple):
                    return True
    return False
