"""Where planar curves meet. docs/error-analysis-intersections.md derives each certificate.

A curve here is a grid with a row for each control point: x, y and the weight. A *contact* is s, t and a kind.
"""

from ..._runtime.limits import MAX_DEGREE_PRODUCT

CROSSING, TANGENT, OVERLAP, UNDECIDED = 0.0, 1.0, 2.0, 3.0
"""For an overlap, the two parameters are both the first curve's."""


MOST_CONTACTS = MAX_DEGREE_PRODUCT + 8
"""The room for one pair. At most 8 are at ends, and a cell adds one at most. A pair that fills it is undecided."""
