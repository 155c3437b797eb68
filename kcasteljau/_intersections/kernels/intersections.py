"""The kernel of `intersections`: each curve finds those whose boxes touch its own, and where it meets them."""

import math
from typing import Any

from ..._arithmetic.expansion_triangle import MAX_EXPANSION_DEGREE
from ..._arithmetic.expansions import COLUMNS
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, inline, subroutine
from ..._runtime.limits import MAX_DEGREE_PRODUCT
from ..._simd.grid import free, heap_grid
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Indices1, IndicesOut1, Out2
from . import MOST_ROWS, OVERLAP, UNDECIDED
from .box_tree import box_of, following, touching_leaf
from .ends import (
    Found,
    Scratch,
    is_copy,
    meet_only_at_ends,
    record,
    record_collinear,
    record_junctions,
    record_shared_ends,
)
from .predicates import Polygon, is_constant, segment_axis, turn, vertex
from .subdivision import MAX_CUTS, stack_columns, subdivide

_WORK = 10_000_000
"""A call returns after about so many nanoseconds, times a few, so that Ctrl-C is heeded."""


@inline
def _load(grid: Any, vertices: Array, starts: Array, curve: int) -> Polygon:
    """A curve too long for the grid is marked as one that floats do not hold is: by a first weight of NaN."""
    first, n = starts[curve], starts[curve + 1] - starts[curve] - 1
    for j in range(min(n, MAX_DEGREE_PRODUCT) + 1):
        grid[j, 0], grid[j, 1] = vertices[first + j, 0], vertices[first + j, 1]
        grid[j, 2] = math.nan if n > MAX_DEGREE_PRODUCT else vertices[first + j, 2] if vertices.shape[1] > 2 else 1.0
    return grid, n


@subroutine
def _intersect(found: Found, a: Polygon, b: Polygon, stack: Any, columns: int, scratch: Scratch) -> bool:
    """Whether they are all found."""
    expansions = scratch[0]
    if math.isnan(a[0][0, 2] + b[0][0, 2]):
        return False
    if is_copy(a, b):
        record(found, 0.0, 1.0, OVERLAP)
        return True
    a_axis, b_axis = segment_axis(a, expansions), segment_axis(b, expansions)
    record_shared_ends(found, a, b, expansions)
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
        apart = abs(turn(p, q, p, vertex(b, 0), expansions)) + abs(turn(p, q, p, vertex(b, b[1]), expansions))
        if math.isnan(apart):
            return False
        if not apart:
            record_collinear(found, a, b, a_axis, scratch)
            return not (found[1][0] and math.isnan(found[0][0, 0] + found[0][0, 1]))
        # Segments that are not on one line share one point at most.
        if found[1][0]:
            return True
    if meet_only_at_ends(a, b, a_axis >= 0 or is_constant(a), b_axis >= 0 or is_constant(b), expansions):
        return True
    return subdivide(found, a, b, stack, columns, scratch)


@inline
def _sort(found: Found) -> None:
    rows = found[0]
    for last in range(1, found[1][0]):
        for k in range(last, 0, -1):
            if (rows[k, 0], rows[k, 1], rows[k, 2]) < (rows[k - 1, 0], rows[k - 1, 1], rows[k - 1, 2]):
                for place in range(3 * k, 3 * k + 3):
                    rows[place], rows[place - 3] = rows[place - 3], rows[place]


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
    """
    degree, i, node, count = min(degree, MAX_DEGREE_PRODUCT), cursor[0], cursor[1], 0
    columns = stack_columns(degree)
    first, second = heap_grid(0.0, degree + 1, 3), heap_grid(0.0, degree + 1, 3)
    stack, found = heap_grid(0.0, 2 * MAX_CUTS + 4, columns), (heap_grid(0.0, MOST_ROWS, 3), heap_grid(i, 1, 2))
    scratch = heap_grid(0.0, MAX_EXPANSION_DEGREE + 3, COLUMNS), heap_grid(0.0, 3 * (degree + 1), 3)
    gil = release_gil(200 * (stop - i) * order.shape[0])
    found[1][1] = 0
    while i < stop and found[1][1] < _WORK and count + MOST_ROWS <= out.shape[0]:
        node = touching_leaf(tree, box_of(vertices, starts, i), node)
        leaf = node - tree.shape[0] // 2
        if 0 <= leaf < order.shape[0] and order[leaf] > i:
            a, b = _load(first, vertices, starts, i), _load(second, vertices, starts, order[leaf])
            found[1][0] = 0
            if not _intersect(found, a, b, stack, columns, scratch):
                found[1][0] = 0
                record(found, 0.0, 0.0, UNDECIDED)
            _sort(found)
            for k in range(found[1][0]):
                out[count, 0], out[count, 1] = i, order[leaf]
                out[count, 2], out[count, 3], out[count, 4] = found[0][k, 0], found[0][k, 1], found[0][k, 2]
                count += 1
        node, found[1][1] = following(node) if node else 0, found[1][1] + 50
        if not node:
            i, node = i + 1, 1
    cursor[0], cursor[1] = i, node
    restore_gil(gil)
    free((first, second, stack, *found, *scratch))
    return count
