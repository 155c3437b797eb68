"""Hard pairs up to degree 3, in bigfloats: one curve is put into the other's implicit equation.

A curve in powers has four rows for each of w x, w y and w. docs/error-analysis-intersections.md derives this stage.
"""

import math
from typing import Any

from ..._arithmetic.big_polynomials import add_products, degree_of, fill, load_vertices, to_powers
from ..._arithmetic.bigfloats import (
    COLUMNS,
    Big,
    add_product,
    assign,
    clear,
    combine,
    is_zero,
    new_rows,
    round_quotient,
    row_of,
    scale,
    set_product,
)
from ..._compiler.build import kernel
from ..._compiler.decorators import inline, subroutine
from ..._roots.kernels.big_roots import (
    FAILED,
    Finder,
    compare_at,
    floats_around,
    is_at,
    isolate,
    multiplicity_of,
    nearest_root,
    new_finder,
    sign_at,
)
from ..._simd.grid import free, heap_grid, reshaped, stack_row
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Indices1, Out2
from . import CROSSING, TANGENT
from .ends import Found, record, record_shared_ends, write_rows
from .predicates import Polygon, Vertex, is_constant, load_polygon, repeats, sides, vertex

MAX_IMPLICIT_DEGREE, ROWS_PER_PAIR = 3, 13
_A, _B, _MATRIX, _MINORS, _F, _SPARE, _ROWS = 0, 12, 24, 60, 81, 91, 131
"""Where in the bigfloats are: both curves, Bezout's matrix, three of its cofactors, its determinant, and spare rows."""


@subroutine
def in_powers(p: Big, curve: Polygon, origin: Vertex) -> int:
    """Returns the true degree."""
    degree = 0
    for axis in range(3):
        fill(row_of(p, 4 * axis), 3, p, -1)
        load_vertices(row_of(p, 4 * axis), curve[0], curve[1], axis, origin[axis] if axis < 2 else 0.0)
        degree = max(degree, to_powers(row_of(p, 4 * axis), curve[1]))
    return degree


@subroutine
def _add_bracket(entry: Big, a: Big, m: int, b: Big, k: int, j: int) -> None:
    """Add the determinant of a(s) and the coefficients k and j of b, each with its three components."""
    minor = stack_row(m, COLUMNS)
    for axis in range(3):
        p, q = 4 * ((axis + 1) % 3), 4 * ((axis + 2) % 3)
        set_product(minor, row_of(b, p + k), row_of(b, q + j))
        add_product(minor, row_of(b, p + j), row_of(b, q + k), -1)
        add_products(entry, row_of(a, 4 * axis), m, minor, 0, 1)


@inline
def _entry(rows: Big, i: int, j: int) -> Big:
    return row_of(rows, _MATRIX + 4 * (3 * min(i, j) + max(i, j)))


@subroutine
def _substitute(rows: Big, m: int, n: int) -> int:
    """Work out f(s), which is zero where a(s) is on b's algebraic curve, and return its true degree.

    The t of that point is then the second cofactor over the first, unless that is zero.
    """
    a, b, f, bottom, top = (
        row_of(rows, _A),
        row_of(rows, _B),
        row_of(rows, _F),
        row_of(rows, _MINORS),
        row_of(rows, _MINORS + 7),
    )
    fill(row_of(rows, _MATRIX), _SPARE - _MATRIX - 1, rows, -1)
    for i in range(3):
        for j in range(i, 3):
            for k in range(max(0, i + j + 1 - n), i + 1):
                _add_bracket(_entry(rows, i, j), a, m, b, i + j + 1 - k, k)
        if i >= n:
            assign(_entry(rows, i, i), 1.0, 0)
    for j in range(n):
        cofactor, p, q = row_of(rows, _MINORS + 7 * j), (j + 1) % 3, (j + 2) % 3
        add_products(cofactor, _entry(rows, 1, p), m, _entry(rows, 2, q), m if n == 3 else 0, 1)
        add_products(cofactor, _entry(rows, 1, q), m, _entry(rows, 2, p), m if n == 3 else 0, -1)
        add_products(f, _entry(rows, 0, j), m, cofactor, m * (n - 1), 1)
    if n == 1:
        # Along an axis that the line moves on, (x_0 + x_1 t) w(s) = (w_0 + w_1 t) x(s).
        set_product(bottom, b, row_of(b, 9))
        add_product(bottom, row_of(b, 1), row_of(b, 8), -1)
        axis = 4 * is_zero(bottom)
        clear(bottom)
        for k in range(2):
            add_products(bottom if k else top, row_of(a, 8), m, row_of(b, axis + k), 0, 2 * k - 1)
            add_products(bottom if k else top, row_of(a, axis), m, row_of(b, 8 + k), 0, 1 - 2 * k)
    return degree_of(f, m * n)


@subroutine
def _roots(finder: Finder, rows: Big, a: Polygon, b: Polygon) -> int:
    """Isolate each s where a(s) is on b's algebraic curve."""
    m, n = in_powers(row_of(rows, _A), a, vertex(a, 0)), in_powers(row_of(rows, _B), b, vertex(a, 0))
    degree = _substitute(rows, m, n) if n else -1
    return isolate(finder, row_of(rows, _F), degree, assign(stack_row(m, 4), 1.0, 0)) if degree >= 0 else FAILED


@subroutine
def _parameter(finder: Finder, root: int, rows: Big, side: float) -> float:
    """The float nearest to the t of a root, where the first cofactor has that sign; -1 if it is outside [0, 1]."""
    bottom, top, spare = row_of(rows, _MATRIX), row_of(rows, _MATRIX + 7), row_of(rows, _SPARE)
    for k in range(14):
        scale(row_of(bottom, k), row_of(rows, _MINORS + k), side)
    below, above = floats_around(finder, root, top, bottom, 6, spare)
    if not (below >= 0.0 and above <= 1.0 and below < above):
        return -1.0 if below < 0.0 or above > 1.0 else below + 0.0
    middle, one = stack_row(root, COLUMNS), assign(stack_row(root, 4), 1.0, 0)
    combine(middle, assign(middle, below, -1), assign(stack_row(root, 4), above, -1), 1.0)
    beyond = compare_at(finder, root, top, bottom, 6, middle, spare)
    return above if beyond > 0.0 else below if beyond < 0.0 else round_quotient(middle, one, False) + beyond


@subroutine
def _by_inversion(found: Found, finder: Finder, rows: Big, a: Polygon, b: Polygon, is_swapped: bool) -> bool:
    """Record all but the shared ends, and say whether that worked. b is a line of degree 1, or not straight."""
    roots, end = _roots(finder, rows, a, b), stack_row(a[1], 4)
    for root in range(roots):
        side, is_shared = sign_at(finder, root, row_of(rows, _MINORS), 6, row_of(rows, _SPARE)), False
        for corner in range(4):
            i, j = corner >> 1, corner & 1
            if vertex(a, i * a[1]) == vertex(b, j * b[1]) and is_at(finder, root, assign(end, float(i), 0)):
                # A cubic has one singular point at most. A cusp has one t, and a node two.
                is_shared |= abs(side) > 0.0 or repeats(b, j) > 1 or vertex(b, 0) == vertex(b, b[1])
        if is_shared:
            continue
        t = _parameter(finder, root, rows, side) if abs(side) > 0.0 else math.nan
        if t != -1.0:
            s, kind = nearest_root(finder, root, 0.0), TANGENT if multiplicity_of(finder, root) > 1 else CROSSING
            if math.isnan(s + t):
                return False
            record(found, t if is_swapped else s, s if is_swapped else t, kind)
    return roots != FAILED


@subroutine
def _chord(line: Any, curve: Polygon, rows: Big) -> bool:
    """Whether the curve is straight. `line` gets two different vertices of it."""
    p, q = vertex(curve, 0), vertex(curve, min(repeats(curve, 0), curve[1]))
    line[0, 0], line[0, 1], line[0, 2], line[1, 0], line[1, 1], line[1, 2] = p[0], p[1], 1.0, q[0], q[1], 1.0
    return sides(curve, p, q, rows) == 0


@subroutine
def _of_straight_curves(found: Found, finder: Finder, rows: Big, a: Polygon, b: Polygon, lines: Any) -> bool:
    """Their lines share one point at most, so each s there goes with each t."""
    count = _roots(finder, rows, a, (reshaped(lines, 6, 3), 1))
    for root in range(count):
        lines[4 + root, 0], lines[4 + root, 1] = nearest_root(finder, root, 0.0), float(multiplicity_of(finder, root))
    others = _roots(finder, rows, b, (lines, 1))
    for root in range(others):
        t = nearest_root(finder, root, 0.0)
        for k in range(count):
            is_tangent = lines[4 + k, 1] + multiplicity_of(finder, root) > 2.0
            record(found, lines[4 + k, 0], t, TANGENT if is_tangent else CROSSING)
    return min(count, others) != FAILED


@subroutine
def _solve(found: Found, finder: Finder, rows: Big, a: Polygon, b: Polygon, lines: Any) -> bool:
    if max(a[1], b[1]) > MAX_IMPLICIT_DEGREE or math.isnan(a[0][0, 2] + b[0][0, 2]) or is_constant(a) or is_constant(b):
        return False
    a_is_straight, b_is_straight = _chord(lines, a, rows), _chord(reshaped(lines, 6, 3), b, rows)
    if a_is_straight and b_is_straight:
        return _of_straight_curves(found, finder, rows, a, b, lines)
    for attempt in range(2):
        is_swapped, found[1][0] = (a[1] < b[1]) != attempt, 0
        first, second, is_straight = (b, a, a_is_straight) if is_swapped else (a, b, b_is_straight)
        if not (is_straight and second[1] > 1) and _by_inversion(found, finder, rows, first, second, is_swapped):
            record_shared_ends(found, a, b, rows)
            return True
    return False


@kernel
def pairs_in_bigfloats(vertices: Floats2, starts: Indices1, pairs: Floats2, out: Out2) -> int:
    """As `intersections_kernel`, for the i and j in each row of `pairs`. `out` has `ROWS_PER_PAIR` for each."""
    first, second, lines = heap_grid(0.0, 4, 3), heap_grid(0.0, 4, 3), heap_grid(0.0, 7, 3)
    found, finder, rows, count = (
        (heap_grid(0.0, ROWS_PER_PAIR, 3), heap_grid(0, 1, 2)),
        new_finder(MAX_IMPLICIT_DEGREE * MAX_IMPLICIT_DEGREE),
        new_rows(_ROWS),
        0,
    )
    gil = release_gil(20_000 * pairs.shape[0])
    for index in range(pairs.shape[0]):
        i, j, found[1][0] = int(pairs[index, 0]), int(pairs[index, 1]), 0
        a, b = load_polygon(first, vertices, starts, i, 3), load_polygon(second, vertices, starts, j, 3)
        is_complete = _solve(found, finder, rows, a, b, lines)
        count = write_rows(out, count, i, j, found, is_complete)
    restore_gil(gil)
    free((first, second, lines, rows, *found, *finder))
    return count
