"""Exact answers about control points."""

import math
from typing import Any

from ..._arithmetic.bigfloats import add_product, distance, row_of, set_product, sign
from ..._arithmetic.rounding import TINY, U
from ..._compiler.decorators import Array, inline, subroutine

Polygon = tuple[Any, int]
"""A curve's grid, and its degree."""

Vertex = tuple[float, float]


@inline
def vertex(curve: Polygon, j: int) -> Vertex:
    return curve[0][j, 0], curve[0][j, 1]


@subroutine
def turn(p: Vertex, q: Vertex, r: Vertex, s: Vertex, bigfloats: Any) -> float:
    """The sign of the cross product of q - p and s - r, or NaN. `bigfloats` has three rows."""
    left, right = (q[0] - p[0]) * (s[1] - r[1]), (q[1] - p[1]) * (s[0] - r[0])
    if abs(left - right) > 4.0 * U * (abs(left) + abs(right)) + TINY:
        return math.copysign(1.0, left - right)
    if (p == r and q == s) or ((q[0] == p[0] or s[1] == r[1]) and (q[1] == p[1] or s[0] == r[0])):
        return 0.0
    first, second = row_of(bigfloats, 1), row_of(bigfloats, 2)
    set_product(bigfloats, distance(first, q[0], p[0]), distance(second, s[1], r[1]))
    add_product(bigfloats, distance(first, q[1], p[1]), distance(second, s[0], r[0]), -1)
    return sign(bigfloats)


@subroutine
def repeats(curve: Polygon, end: int) -> int:
    """How many control points, from the first or with `end` 1 from the last, are the same."""
    n, count = curve[1], 1
    while count <= n and vertex(curve, n - count if end else count) == vertex(curve, end * n):
        count += 1
    return count


@inline
def is_constant(curve: Polygon) -> bool:
    return repeats(curve, 0) > curve[1]


@inline
def next_to(curve: Polygon, end: int) -> Vertex:
    """The control point beside an end. The derivative there is a multiple of their difference."""
    return vertex(curve, max(curve[1] - 1, 0) if end else min(1, curve[1]))


@inline
def extent(curve: Polygon, axis: int) -> tuple[float, float]:
    low = high = curve[0][0, axis]
    for j in range(1, curve[1] + 1):
        low, high = min(low, curve[0][j, axis]), max(high, curve[0][j, axis])
    return low, high


@subroutine
def segment_axis(curve: Polygon, bigfloats: Any) -> int:
    """If the curve runs straight from one end to another without turning back, an axis that it moves along. Else -1."""
    grid, n = curve
    first, last = vertex(curve, 0), vertex(curve, n)
    axis = int(abs(last[1] - first[1]) > abs(last[0] - first[0]))
    rises = grid[0, axis] < grid[n, axis]
    for j in range(1, n + 1):
        if grid[j, axis] < grid[j - 1, axis] if rises else grid[j, axis] > grid[j - 1, axis]:
            return -1
        if turn(first, last, first, vertex(curve, j), bigfloats) != 0.0:
            return -1
    return axis if first != last else -1


@subroutine
def sides(curve: Polygon, p: Vertex, q: Vertex, bigfloats: Any) -> int:
    """1 if some control point is left of the line from p to q, plus 2 if some is right of it. In doubt it is 3."""
    found = 0
    for j in range(curve[1] + 1):
        side = turn(p, q, p, vertex(curve, j), bigfloats)
        found |= (not side <= 0.0) + 2 * (not side >= 0.0)
        if found == 3:
            break
    return found


@inline
def load_polygon(grid: Any, vertices: Array, starts: Array, curve: int, most: int) -> Polygon:
    """A curve above that degree is marked as one that floats do not hold is: by a first weight of NaN."""
    first, n = starts[curve], starts[curve + 1] - starts[curve] - 1
    for j in range(min(n, most) + 1):
        grid[j, 0], grid[j, 1] = vertices[first + j, 0], vertices[first + j, 1]
        grid[j, 2] = math.nan if n > most else vertices[first + j, 2] if vertices.shape[1] > 2 else 1.0
    return grid, n
