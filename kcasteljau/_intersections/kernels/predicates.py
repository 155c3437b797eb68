"""Exact answers about control points."""

import math
from typing import Any

from ..._arithmetic.balls import sign_of
from ..._arithmetic.expansions import add_product, clear, distance, enclose, row_of
from ..._arithmetic.rounding import TINY, U
from ..._compiler.decorators import inline, subroutine

Polygon = tuple[Any, int]
"""A curve's grid, and its degree."""

Vertex = tuple[float, float]


@inline
def vertex(curve: Polygon, j: int) -> Vertex:
    return curve[0][j, 0], curve[0][j, 1]


@subroutine
def turn(p: Vertex, q: Vertex, r: Vertex, s: Vertex, expansions: Any) -> float:
    """The sign of the cross product of q - p and s - r, or NaN. `expansions` is a grid of three expansions."""
    left, right = (q[0] - p[0]) * (s[1] - r[1]), (q[1] - p[1]) * (s[0] - r[0])
    if abs(left - right) > 4.0 * U * (abs(left) + abs(right)) + TINY:
        return math.copysign(1.0, left - right)
    if (p == r and q == s) or ((q[0] == p[0] or s[1] == r[1]) and (q[1] == p[1] or s[0] == r[0])):
        return 0.0
    first, second = row_of(expansions, 1), row_of(expansions, 2)
    clear(expansions)
    add_product(expansions, distance(first, q[0], p[0], 0.0), distance(second, s[1], r[1], 0.0), 1.0)
    add_product(expansions, distance(first, q[1], p[1], 0.0), distance(second, s[0], r[0], 0.0), -1.0)
    return sign_of(enclose(expansions))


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
def segment_axis(curve: Polygon, expansions: Any) -> int:
    """If the curve runs straight from one end to another without turning back, an axis that it moves along. Else -1."""
    grid, n = curve
    first, last = vertex(curve, 0), vertex(curve, n)
    axis = int(abs(last[1] - first[1]) > abs(last[0] - first[0]))
    rises = grid[0, axis] < grid[n, axis]
    for j in range(1, n + 1):
        if grid[j, axis] < grid[j - 1, axis] if rises else grid[j, axis] > grid[j - 1, axis]:
            return -1
        if turn(first, last, first, vertex(curve, j), expansions) != 0.0:
            return -1
    return axis if first != last else -1


@subroutine
def sides(curve: Polygon, p: Vertex, q: Vertex, expansions: Any) -> int:
    """1 if some control point is left of the line from p to q, plus 2 if some is right of it. In doubt it is 3."""
    found = 0
    for j in range(curve[1] + 1):
        sign = turn(p, q, p, vertex(curve, j), expansions)
        found |= (not sign <= 0.0) + 2 * (not sign >= 0.0)
        if found == 3:
            break
    return found
