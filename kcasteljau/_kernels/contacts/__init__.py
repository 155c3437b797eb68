"""Where planar curves meet. docs/error-analysis-intersections.md derives each certificate.

A curve here is a grid with a row for each control point: x, y and the weight. A *contact* is s, t and a kind.
"""

CROSSING, TANGENT, OVERLAP, UNDECIDED = 0.0, 1.0, 2.0, 3.0
"""For an overlap, the two parameters are both the first curve's."""

MAX_PRODUCT = 100
"""Of the two degrees."""

MOST_CONTACTS = MAX_PRODUCT + 8
"""The room for one pair. At most 8 are at ends, and a cell adds one at most. A pair that fills it is undecided."""
