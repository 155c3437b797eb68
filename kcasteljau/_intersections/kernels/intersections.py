"""The kernel of `intersections`: each curve finds those whose boxes touch its own, and where it meets them."""

import math
from typing import Any

from ..._arithmetic.big_polynomials import MAX_BIG_DEGREE
from ..._arithmetic.bigfloats import new_rows
from ..._compiler.build import kernel
from ..._compiler.decorators import subroutine
from ..._runtime.limits import MAX_DEGREE_PRODUCT
from ..._simd.grid import free, heap_grid
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Indices1, IndicesOut1, Out2
from . import MOST_ROWS, OVERLAP
from .box_tree import box_of, following, touching_leaf
from .ends import (
    Found,
    Scratch,
    is_copy,
    meet_only_at_ends,
    record,
    record_collinear,
    record_junctions,
    record_shared_end,
    record_shared_ends,
    write_rows,
)
from .predicates import Polygon, is_constant, load_polygon, segment_axis, turn, vertex
from .subdivision import MAX_CUTS, stack_columns, subdivide

_WORK = 10_000_000
"""A call returns after about so many nanoseconds, times a few, so that Ctrl-C is heeded."""


@subroutine
def _intersect(found: Found, a: Polygon, b: Polygon, is_self: bool, stack: Any, columns: int, scratch: Scratch) -> bool:
    """Whether they are all found."""
    bigfloats = scratch[0]
    if math.isnan(a[0][0, 2] + b[0][0, 2]):
        return False
    if is_copy(a, b, True) or (is_constant(a) if is_self else is_copy(a, b, False)):
        record(found, 0.0, 1.0, OVERLAP)
        return True
    a_axis, b_axis = segment_axis(a, bigfloats), segment_axis(b, bigfloats)
    if is_self:
        record_shared_end(found, a, b, 0, 1, bigfloats)
        return a_axis >= 0 or subdivide(found, a, b, is_self, stack, columns, scratch)
    record_shared_ends(found, a, b, bigfloats)
    if b_axis >= 0:
        record_junctions(found, a, b, b_axis, True, scratch)
    if a_axis >= 0:
        record_junctions(found, b, a, a_axis, False, scratch)
    for k in range(found[1][0]):
        if math.isnan(found[0][k, 0] + found[0][k, 1] + found[0][k, 2]):
            return False
    if is_constant(a) and found[1][0]:
        found[1][0] = 0
        record(found, 0.0, 1.0, OVERLAP)
        return True
    if a_axis >= 0 and b_axis >= 0:
        p, q = vertex(a, 0), vertex(a, a[1])
        apart = abs(turn(p, q, p, vertex(b, 0), bigfloats)) + abs(turn(p, q, p, vertex(b, b[1]), bigfloats))
        if math.isnan(apart):
            return False
        if not apart:
            record_collinear(found, a, b, a_axis, scratch)
            return not (found[1][0] and math.isnan(found[0][0, 0] + found[0][0, 1]))
        # Segments that are not on one line share one point at most.
        if found[1][0]:
            return True
    if meet_only_at_ends(a, b, a_axis >= 0 or is_constant(a), b_axis >= 0 or is_constant(b), bigfloats):
        return True
    return subdivide(found, a, b, is_self, stack, columns, scratch)


@kernel
def intersections_kernel(
    vertices: Floats2,
    starts: Indices1,
    order: Indices1,
    tree: Floats2,
    degree: int,
    stop: int,
    cursor: IndicesOut1,
    out: Out2,
) -> int:
    """Fill rows of `out` with i, j and an intersection, for the curves i before `stop` and the later j in the tree.

    `vertices` has the control points of all curves, from their `starts`, and `degree` is the highest. `cursor` is the i
    and the node to go on from, and is left at the next. Returns the number of rows.

    With an empty tree, each curve `order[i]` meets itself instead.
    """
    degree, i, node, count = min(degree, MAX_DEGREE_PRODUCT), cursor[0], cursor[1], 0
    columns = stack_columns(degree)
    first, second = heap_grid(0.0, degree + 1, 3), heap_grid(0.0, degree + 1, 3)
    stack, found = heap_grid(0.0, 2 * MAX_CUTS + 4, columns), (heap_grid(0.0, MOST_ROWS, 3), heap_grid(i, 1, 2))
    scratch = new_rows(min(degree, MAX_BIG_DEGREE) + 3), heap_grid(0.0, 3 * (degree + 1), 3)
    gil = release_gil(200 * (stop - i) * order.shape[0])
    found[1][1] = 0
    while i < stop and found[1][1] < _WORK and count + MOST_ROWS <= out.shape[0]:
        if tree.shape[0]:
            node = touching_leaf(tree, box_of(vertices, starts, i), node)
        leaf, own = (node - tree.shape[0] // 2, i) if tree.shape[0] else (i, order[i])
        if 0 <= leaf < order.shape[0] and (order[leaf] > i or not tree.shape[0]):
            a, b = (
                load_polygon(first, vertices, starts, own, degree),
                load_polygon(second, vertices, starts, order[leaf], degree),
            )
            found[1][0] = 0
            is_complete = _intersect(found, a, b, not tree.shape[0], stack, columns, scratch)
            count = write_rows(out, count, own, order[leaf], found, is_complete)
        node, found[1][1] = following(node) if node and tree.shape[0] else 0, found[1][1] + 50
        if not node:
            i, node = i + 1, 1
    cursor[0], cursor[1] = i, node
    restore_gil(gil)
    free((first, second, stack, *found, *scratch))
    return count
