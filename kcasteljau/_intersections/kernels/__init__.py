"""Where planar curves meet. docs/error-analysis-intersections.md derives each certificate.

A curve here is its control polygon: a grid with x, y and the weight of each vertex. An intersection is s, t and a kind.
"""

from ..._runtime.limits import MAX_DEGREE_PRODUCT

CROSSING, TANGENT, OVERLAP, UNDECIDED = 0.0, 1.0, 2.0, 3.0
"""For an overlap, the two parameters are both the first curve's."""


MOST_ROWS = MAX_DEGREE_PRODUCT + 8
"""The room for one pair. At most 8 are at ends, and a cell adds one at most. A pair that fills it is undecided."""
