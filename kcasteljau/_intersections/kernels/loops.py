"""Where a curve of degree 3 or less meets itself, in bigfloats. See docs/error-analysis-intersections.md, "Loops".

The curve is the first 12 rows, as in `implicit.py`.
"""

import math

from ..._arithmetic.big_polynomials import add_products, degree_of, evaluate, fill
from ..._arithmetic.bigfloats import (
    Big,
    add_product,
    assign,
    combine,
    is_zero,
    new_rows,
    row_of,
    scale,
    set_product,
    sign,
)
from ..._compiler.build import kernel
from ..._compiler.decorators import subroutine
from ..._roots.kernels.big_roots import FAILED, Finder, bracket_of, isolate, nearest_root, new_finder
from ..._simd.grid import free, heap_grid, stack_row
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Indices1, Out2
from . import CROSSING, OVERLAP
from .ends import Found, is_copy, record, write_rows
from .implicit import ROWS_PER_PAIR, in_powers
from .predicates import Polygon, is_constant, load_polygon, segment_axis, vertex

_DEGREE = 10
"""The highest degree that the finder must take."""
_D, _T, _P, _Q, _SPARE, _ROWS = 12, 16, 25, 37, 49, 66


@subroutine
def _minor(e: Big, rows: Big, axis: int, other: int, k: int, j: int) -> Big:
    """Of two components and two of their orders."""
    set_product(e, row_of(rows, 4 * axis + k), row_of(rows, 4 * other + j))
    add_product(e, row_of(rows, 4 * axis + j), row_of(rows, 4 * other + k), -1)
    return e


@subroutine
def _retraced(found: Found, finder: Finder, rows: Big) -> bool:
    """For a straight curve. (x(s) - x(t)) / (s - t) is A t^2 + B t + C, with p its values' product at 0 and 1.

    q is its discriminant. An overlap can end only at a root of p or q, or at an end.
    """
    T, p, q, spare = row_of(rows, _T), row_of(rows, _P), row_of(rows, _Q), row_of(rows, _SPARE)
    for axis in range(2):
        for k in range(4 if degree_of(T, 8) < 0 else 0):
            for j in range(k):
                for r in range(k - j):
                    term = row_of(T, 3 * (k - 1 - r) + j + r)
                    combine(term, term, _minor(spare, rows, axis, 2, k, j), 1.0)
    C, B, A = T, row_of(T, 3), row_of(T, 6)
    for k in range(3):
        combine(row_of(spare, k), row_of(A, k), row_of(B, k), 1.0)
        combine(row_of(spare, k), row_of(spare, k), row_of(C, k), 1.0)
    add_products(p, C, 2, spare, 2, 1)
    add_products(q, B, 2, B, 2, 1)
    for _ in range(4):
        add_products(q, A, 2, C, 2, -1)
    ends, one = row_of(spare, 3), assign(stack_row(rows[0], 4), 1.0, 0)
    for start in range(1, 3):
        add_products(row_of(ends, start), p, 4, q, 4, 2 * start - 3)
    degree = degree_of(ends, _DEGREE)
    roots = isolate(finder, ends, degree, one) if degree > 0 else FAILED
    s, value, before, began = row_of(ends, 11), row_of(ends, 12), 0.0, math.nan
    for root in range(1, roots):
        after = nearest_root(finder, root, 0.0)
        combine(s, bracket_of(finder, root - 1)[1], bracket_of(finder, root)[0], 1.0)
        scale(s, s, 0.5)
        crosses, turns, a = (
            sign(evaluate(value, p, 4, s)),
            sign(evaluate(value, q, 4, s)),
            sign(evaluate(value, A, 2, s)),
        )
        is_outside = a * sign(evaluate(value, C, 2, s))
        early = a * sign(evaluate(value, B, 2, s))
        combine(value, value, evaluate(row_of(value, 1), A, 2, s), 2.0)
        if not abs(crosses * turns) > 0.0 * (after + is_outside + early + sign(value)):
            return False
        if crosses < 0.0 or (turns > 0.0 and is_outside > 0.0 and early < 0.0 and a * sign(value) > 0.0):
            found[1][0] = found[1][0] - (began == began)
            began = began if began == began else before
            record(found, began, after, OVERLAP)
        else:
            began = math.nan
        before = after
    return roots != FAILED


@subroutine
def _record_loop(found: Found, finder: Finder, rows: Big) -> bool:
    """Whether that worked. The node's two parameters are the roots of one quadratic."""
    d, p, spare = row_of(rows, _D), row_of(rows, _P), row_of(rows, _SPARE)
    fill(d, _ROWS - 1 - _D, d, -1)
    for k in range(4):
        i, j, last = int(k == 0), 1 + (k <= 1), 2 + (k <= 2)
        for order, a, b, signed in (i, j, last, 1), (j, i, last, -1), (last, i, j, 1):
            if not is_zero(row_of(rows, 8 + order)):
                add_product(
                    row_of(d, k), row_of(rows, 8 + order), _minor(spare, rows, 0, 1, a, b), -signed if k & 1 else signed
                )
    if degree_of(d, 3) < 0:
        return _retraced(found, finder, rows)
    for k, a, b, c, e in (0, 1, 3, 2, 2), (1, 1, 2, 0, 3), (2, 0, 2, 1, 1):
        set_product(row_of(p, k), row_of(d, a), row_of(d, b))
        add_product(row_of(p, k), row_of(d, c), row_of(d, e), -1)
    # Two roots in [0, 1] have a sum above 0 and a product that is not below.
    lead = sign(row_of(p, 2))
    if lead * sign(row_of(p, 1)) >= 0.0 or lead * sign(p) < 0.0:
        return True
    set_product(spare, row_of(p, 1), row_of(p, 1))
    scale(row_of(spare, 1), p, 4.0)
    add_product(spare, row_of(spare, 1), row_of(p, 2), -1)
    roots = 0 if sign(spare) <= 0.0 else isolate(finder, p, 2, assign(spare, 1.0, 0))
    if roots == 2:
        record(found, nearest_root(finder, 0, 0.0), nearest_root(finder, 1, 0.0), CROSSING)
    return roots != FAILED


@subroutine
def _solve(found: Found, finder: Finder, rows: Big, a: Polygon) -> bool:
    if math.isnan(a[0][0, 2]):
        return False
    if is_constant(a) or is_copy(a, a, True):
        record(found, 0.0, 1.0, OVERLAP)
        return True
    return segment_axis(a, rows) >= 0 or in_powers(rows, a, vertex(a, 0)) < 2 or _record_loop(found, finder, rows)


@kernel
def loops_in_bigfloats(vertices: Floats2, starts: Indices1, pairs: Floats2, out: Out2) -> int:
    """As `pairs_in_bigfloats`, where each j is its i."""
    grid, finder, rows, count = heap_grid(0.0, 4, 3), new_finder(_DEGREE), new_rows(_ROWS), 0
    found = heap_grid(0.0, ROWS_PER_PAIR, 3), heap_grid(0, 1, 2)
    gil = release_gil(2_000 * pairs.shape[0])
    for index in range(pairs.shape[0]):
        i, found[1][0] = int(pairs[index, 0]), 0
        is_complete = _solve(found, finder, rows, load_polygon(grid, vertices, starts, i, 3))
        count = write_rows(out, count, i, i, found, is_complete)
    restore_gil(gil)
    free((grid, rows, *found, *finder))
    return count
