"""Subdivision of a pair of curves into cells, each of which has no solution, or one that is proved.

A piece is a row of the stack: its two parameters and its number of cuts, then w x, w y and w for each control point.
"""

import math
from typing import Any

from ..._arithmetic.balls import round_ball
from ..._arithmetic.big_polynomials import MAX_BIG_DEGREE, fraction_within, has_root, load_vertices
from ..._arithmetic.rounding import TINY, U
from ..._compiler.decorators import inline, subroutine
from ..._roots.kernels.descartes import cut_point
from ..._simd.grid import reshaped
from ..._simd.lanes import exponent_of, power_of_two, rint
from . import CROSSING, MOST_ROWS
from .crossing import MARGIN, enclose_crossing, guess_crossing
from .ends import Found, Scratch, record
from .predicates import Polygon, extent, is_constant, repeats, vertex

MAX_CUTS = 56
"""Of both curves together."""

_MAX_CUTS_EACH = 30
_EDGE = 2.0**-44
"""A piece's parameters are within this of the true ones."""

Span = tuple[float, float]
Cell = tuple[Any, Any, Polygon, Polygon, float, float]
"""Two pieces, their control points, the error of those, and the largest coordinate."""

_OUTSIDE, _INSIDE, _ON_THE_EDGE = range(3)
_CUT, _DONE, _GIVE_UP = range(3)


@inline
def stack_columns(degree: int) -> int:
    return 3 * (degree + 2)


@subroutine
def _start(piece: Any, curve: Polygon) -> None:
    grid, n = curve
    piece[0], piece[1], piece[2] = 0.0, 1.0, 0.0
    for j in range(n + 1):
        piece[j + 1, 0], piece[j + 1, 1], piece[j + 1, 2] = grid[j, 0] * grid[j, 2], grid[j, 1] * grid[j, 2], grid[j, 2]


@subroutine
def _cut(piece: Any, early: Any, n: int) -> None:
    """The late part replaces the piece."""
    early[0], early[1], early[2] = piece[0], cut_point(piece[0], piece[1]), piece[2] + 1.0
    piece[0], piece[2] = early[1], early[2]
    for k in range(n + 1):
        early[k + 1, 0], early[k + 1, 1], early[k + 1, 2] = piece[1, 0], piece[1, 1], piece[1, 2]
        for place in range(3, 3 * (n - k + 1)):
            piece[place] = cut_point(piece[place], piece[place + 3])


@inline
def _project(plane: Any, piece: Any, n: int) -> Polygon:
    for j in range(n + 1):
        inverse = 1.0 / piece[j + 1, 2]
        plane[j, 0], plane[j, 1] = piece[j + 1, 0] * inverse, piece[j + 1, 1] * inverse
    return plane, n


@inline
def _shadow(curve: Polygon, x: float, y: float, first: int, stop: int) -> Span:
    low, high = math.inf, -math.inf
    for j in range(first, stop):
        along = x * curve[0][j, 0] + y * curve[0][j, 1]
        low, high = along if along < low else low, along if along > high else high
    return low, high


@inline
def _shadow_error(x: float, y: float, error: float) -> float:
    """That of the gap between two shadows."""
    return (abs(x) + abs(y) + error) * error


@subroutine
def _are_apart(a: Polygon, b: Polygon, error: float) -> bool:
    """Along an axis, or across either chord."""
    for which in range(4):
        (x0, y0), (x1, y1) = vertex(a if which & 1 else b, 0), vertex(a, a[1]) if which & 1 else vertex(b, b[1])
        x, y = (y0 - y1, x1 - x0) if which > 1 else (float(which), 1.0 - which)
        (a_low, a_high), (b_low, b_high) = _shadow(a, x, y, 0, a[1] + 1), _shadow(b, x, y, 0, b[1] + 1)
        if max(a_low - b_high, b_low - a_high) > _shadow_error(x, y, error):
            return True
    return False


@subroutine
def _leave_apart(a: Polygon, b: Polygon, s: int, t: int, a_same: int, b_same: int, error: float) -> bool:
    """Whether a line through a shared end separates the control points, but for so many of each that are that end."""
    px, py = vertex(a, s * a[1])
    (ax, ay), (bx, by) = vertex(a, a[1] - s * a[1]), vertex(b, b[1] - t * b[1])
    a_length, b_length = math.hypot(ax - px, ay - py), math.hypot(bx - px, by - py)
    x, y = (bx - px) / b_length - (ax - px) / a_length, (by - py) / b_length - (ay - py) / a_length
    a_high = _shadow(a, x, y, 0 if s else a_same, a[1] + 1 - s * a_same)[1]
    b_low = _shadow(b, x, y, 0 if t else b_same, b[1] + 1 - t * b_same)[0]
    margin = 2.0 * _shadow_error(x, y, error)
    return a_high + margin < x * px + y * py < b_low - margin


@subroutine
def _are_transversal(a: Polygon, b: Polygon, error: float) -> bool:
    """Whether each leg of one control polygon turns the same way from each leg of the other."""
    lefts = rights = 0
    for i in range(a[1]):
        ax, ay = a[0][i + 1, 0] - a[0][i, 0], a[0][i + 1, 1] - a[0][i, 1]
        for j in range(b[1]):
            bx, by = b[0][j + 1, 0] - b[0][j, 0], b[0][j + 1, 1] - b[0][j, 1]
            cross, margin = ax * by - ay * bx, 4.0 * (abs(ax) + abs(ay) + abs(bx) + abs(by) + 4.0 * error) * error
            lefts, rights = lefts + (cross > margin), rights + (cross < -margin)
    return max(lefts, rights) == a[1] * b[1] > 0


@subroutine
def _advances(a: Polygon, b: Polygon, early: int, late: int, is_same: bool, error: float) -> bool:
    """Whether all legs of a and then b go forwards along one line, but for so many at each end, which are zero."""
    n = a[1]
    (ax, ay), (bx, by) = vertex(a, early + 1), vertex(b, n - late - 1)
    ax, ay, bx, by = ax - a[0][0, 0], ay - a[0][0, 1], b[0][n, 0] - bx, b[0][n, 1] - by
    a_length, b_length = math.hypot(ax, ay), math.hypot(bx, by)
    x, y, is_ahead = ax / a_length + bx / b_length, ay / a_length + by / b_length, True
    for leg in range(early, (n if is_same else 2 * n) - late):
        curve, j = (a, leg) if leg < n else (b, leg - n)
        gap = _shadow(curve, x, y, j + 1, j + 2)[0] - _shadow(curve, x, y, j, j + 1)[0]
        is_ahead &= math.inf > gap > 2.0 * _shadow_error(x, y, error)
    return is_ahead


@inline
def _side(x: float, shift: float, radius: float, piece: Any) -> int:
    """Where a ball lies against a piece's parameters. 0 and 1 are exact, and belong to it."""
    above, below = (x - piece[0]) + shift, (piece[1] - x) - shift
    low_doubt, high_doubt = 2.0 * radius + _EDGE * (piece[0] > 0.0), 2.0 * radius + _EDGE * (piece[1] < 1.0)
    if above >= low_doubt and below >= high_doubt:
        return _INSIDE
    return _OUTSIDE if above < -low_doubt or below < -high_doubt else _ON_THE_EDGE


@subroutine
def _junction(curve: Polygon, s: float, other: Polygon, t: float, bigfloats: Any) -> float:
    """If s is all but an end: the float nearest to a fraction near t where the other curve is that end. Or NaN."""
    if min(abs(s), abs(s - 1.0)) > 1e-12 or other[1] > MAX_BIG_DEGREE:
        return math.nan
    top, bottom = fraction_within(t - 1e-12, t + 1e-12)
    for axis in range(2):
        load_vertices(bigfloats, other[0], other[1], axis, curve[0][curve[1] * (s > 0.5), axis])
        if not has_root(bigfloats, other[1], top, bottom, 1):
            return math.nan
    return top / bottom if 0.0 < top < bottom else math.nan


@inline
def _stretch_error(curve: Polygon, piece: Any, x: float, doubt: float, scale: float) -> float:
    """Twice the most that a piece's control points move, if it is stretched to hold x with that doubt. Or NaN."""
    lightest, heaviest = extent(curve, 2)
    beyond = max(piece[0] - x, x - piece[1], 0.0) + doubt + _EDGE
    share = curve[1] * beyond / (piece[1] - piece[0]) * (heaviest / lightest)
    return 32.0 * share * scale if share <= 0.0625 else math.nan


@subroutine
def _settle(found: Found, ends: int, a: Polygon, b: Polygon, cell: Cell, scratch: Scratch) -> int:
    """For a cell with at most one solution: record it if need be, and say what to do next.

    The first so many intersections are at ends, and were recorded before.
    """
    a_piece, b_piece, p, q, error, scale = cell
    for k in range(ends):
        if _side(found[0][k, 0], 0.0, 0.0, a_piece) == _side(found[0][k, 1], 0.0, 0.0, b_piece) == _INSIDE:
            return _DONE
    s, t = guess_crossing(a, b, 0.5 * (a_piece[0] + a_piece[1]), 0.5 * (b_piece[0] + b_piece[1]), scratch[1])
    if not (a_piece[0] - MARGIN < s < a_piece[1] + MARGIN and b_piece[0] - MARGIN < t < b_piece[1] + MARGIN):
        return _CUT
    for which in range(2):
        inner = _junction(b, t, a, s, scratch[0]) if which else _junction(a, s, b, t, scratch[0])
        x, y = (inner, abs(rint(t))) if which else (abs(rint(s)), inner)
        if _side(x, 0.0, 0.0, a_piece) == _side(y, 0.0, 0.0, b_piece) == _INSIDE:
            record(found, x, y, CROSSING)
            return _DONE
    for _ in range(3):
        ds, dt, radius, reach = enclose_crossing(a, b, s, t, scratch[1])
        a_side, b_side = _side(s, ds, radius, a_piece), _side(t, dt, radius, b_piece)
        x, y = round_ball((s, ds, radius), False), round_ball((t, dt, radius), False)
        if a_side == b_side == _INSIDE and not math.isnan(x + y):
            record(found, x, y, CROSSING)
            return _DONE
        if a_side == _OUTSIDE or b_side == _OUTSIDE:
            furthest = max(s - a_piece[0], a_piece[1] - s, t - b_piece[0], b_piece[1] - t)
            error += _stretch_error(a, a_piece, s, abs(ds) + radius, scale)
            error += _stretch_error(b, b_piece, t, abs(dt) + radius, scale)
            return _DONE if furthest + _EDGE < reach or _are_transversal(p, q, error) else _CUT
        if math.isnan(radius):
            return _CUT
        if abs(ds) + abs(dt) < 4.0 * U:
            break
        s, t = s + ds, t + dt
    return _GIVE_UP  # Smaller cells would find the same ball.


@subroutine
def _normalise(a: Polygon, b: Polygon, axis: int) -> None:
    """Move both curves to the origin along an axis, and scale them to about 1, as far as either is exact."""
    (a_low, a_high), (b_low, b_high) = extent(a, axis), extent(b, axis)
    low, high = min(a_low, b_low), max(a_high, b_high)
    # Numbers within a factor of 2 of each other have exact differences.
    origin = low if high - low < min(abs(low), abs(high)) and (low > 0.0 or high < 0.0) else 0.0
    factor, is_exact = power_of_two(-min(max(exponent_of(max(high - origin, origin - low)), -1000.0), 1000.0)), True
    for step in range(2):
        for place in range(a[1] + b[1] + 2 if is_exact else 0):
            grid, j = (a[0], place) if place <= a[1] else (b[0], place - a[1] - 1)
            moved = grid[j, axis] - origin
            is_exact &= factor >= 1.0 or moved == 0.0 or abs(moved * factor) > TINY
            grid[j, axis] = moved * factor if step else grid[j, axis]


@subroutine
def _error_scale(a: Polygon, b: Polygon) -> float:
    """The largest coordinate; NaN unless it and the weights are so far inside the range that nothing leaves it."""
    largest = 0.0
    for which in range(2):
        curve = b if which else a
        for axis in range(2):
            low, high = extent(curve, axis)
            largest = max(largest, -low, high)
        low, high = extent(curve, 2)
        if not 2.0**-100 < low <= high < 2.0**100:
            return math.nan
    return largest if 2.0**-200 < largest < 2.0**200 else math.nan


@inline
def _point_error(rows: float, scale: float) -> float:
    """That of a cell's control points, after so many rows of de Casteljau's triangle in all."""
    return 8.0 * (rows + 4.0) * U * scale


@subroutine
def subdivide(found: Found, a: Polygon, b: Polygon, is_self: bool, stack: Any, columns: int, scratch: Scratch) -> bool:
    """Record every solution that is not yet in `found`, which has those at ends; or give up, and return False.

    `stack` has two rows for each cut, and four more. For a curve and itself, only the cells with s <= t are looked at.
    """
    _normalise(a, b, 0)
    _normalise(a, b, 1)
    (m, n), ends, scale = (a[1], b[1]), found[1][0], _error_scale(a, b)
    if math.isnan(scale):
        return False
    a_plane, b_plane = reshaped(stack, 0, 3), reshaped(stack, columns, 3)
    _start(reshaped(stack, 2 * columns, 3), a)
    _start(reshaped(stack, 3 * columns, 3), b)
    top = 1
    # Up to degree 3, the implicit equation is soon the quicker way.
    for _ in range(40 + 15 * m * n if max(m, n) <= 3 else 400 + 150 * m * n):
        if found[1][0] == MOST_ROWS:
            break
        a_piece, b_piece = reshaped(stack, 2 * top * columns, 3), reshaped(stack, (2 * top + 1) * columns, 3)
        found[1][1] = found[1][1] + (m + n) * (m + n)
        p, q = _project(a_plane, a_piece, m), _project(b_plane, b_piece, n)
        error = _point_error(m * a_piece[2] + n * b_piece[2], scale)
        is_diagonal, is_done = is_self and a_piece[0] == b_piece[0], _are_apart(p, q, error)
        is_joined = is_diagonal or (is_self and a_piece[1] == b_piece[0])
        if is_joined:
            early, late = repeats(a, 0) - 1 if a_piece[0] == 0.0 else 0, repeats(a, 1) - 1 if b_piece[1] == 1.0 else 0
            is_done = _advances(p, q, early, late, is_diagonal, error)
        for k in range(0 if is_done or is_diagonal or is_constant(a) or is_constant(b) else ends):
            s, t = int(found[0][k, 0]), int(found[0][k, 1])
            if a_piece[s] == s and b_piece[t] == t and vertex(a, s * m) == vertex(b, t * n):
                is_done |= _leave_apart(p, q, s, t, repeats(a, s), repeats(b, t), error)
        verdict = _DONE if is_done else _CUT
        if not (is_done or is_joined) and _are_transversal(p, q, error):
            verdict = _settle(found, ends, a, b, (a_piece, b_piece, p, q, error, scale), scratch)
        if verdict == _GIVE_UP:
            break
        if verdict == _DONE:
            top -= 1
            if not top:
                return True
            continue

        (a_x, a_y), (b_x, b_y) = (extent(p, 0), extent(p, 1)), (extent(q, 0), extent(q, 1))
        cuts_b = b_x[1] - b_x[0] + b_y[1] - b_y[0] > a_x[1] - a_x[0] + a_y[1] - a_y[0]
        if a_piece[2] + b_piece[2] + is_diagonal >= MAX_CUTS or (b_piece if cuts_b else a_piece)[2] == _MAX_CUTS_EACH:
            break
        top += 1
        for place in range(2 * columns):
            a_piece[2 * columns + place] = a_piece[place]
        piece = b_piece if cuts_b else a_piece
        _cut(piece, reshaped(piece, 2 * columns, 3), n if cuts_b else m)
        if is_diagonal:
            # That left the halves L and R of a. The cells become (R, R), (L, R) and (L, L).
            top += 1
            for place in range(columns):
                a_piece[columns + place] = a_piece[3 * columns + place] = a_piece[place]
                a_piece[4 * columns + place] = a_piece[5 * columns + place] = a_piece[2 * columns + place]
    return False
