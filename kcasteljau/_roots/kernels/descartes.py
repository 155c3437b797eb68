"""Subdivision and Descartes' rule of signs, in plain floats. See docs/error-analysis-roots.md, "Counting".

A polynomial on an interval takes two rows of a grid: its Bernstein coefficients, and their magnitudes.
"""

from typing import Any

from ..._arithmetic.rounding import TINY, U
from ..._compiler.decorators import inline
from ..._simd.memory import rolled

IN_DOUBT = -1

_LATE = 0.5061
"""Where intervals are cut: beside the middle, because roots like to lie at 1/2. 1 less this is a float too."""


@inline
def cut_point(low: float, high: float, late: float = _LATE) -> float:
    return late * low + (1.0 - late) * high


@inline
def cut_rows(rows: Any, row: int, n: int, late: float = _LATE) -> None:
    """The early part goes to the next two rows, and the late part replaces these two."""
    for k in range(n + 1):
        rows[row + 2, k], rows[row + 3, k] = value, size = rows[row, 0], rows[row + 1, 0]
        for j in range(n - k):
            next_value, next_size = rows[row, rolled(j) + 1], rows[row + 1, j + 1]
            rows[row, j], rows[row + 1, j] = cut_point(value, next_value, late), cut_point(size, next_size, late)
            value, size = next_value, next_size


@inline
def sign_changes(rows: Any, row: int, first: int, last: int, cuts: int, n: int) -> int:
    """Among the given columns after so many cuts, or `IN_DOUBT`."""
    error, changes, is_sure, was_negative = 4 * (n * cuts + 1) * U, 0, True, rows[row, first] < 0
    for j in range(first, last + 1):
        is_sure &= abs(rows[row, rolled(j)]) > error * rows[row + 1, j] + TINY
        changes += (rows[row, j] < 0) != was_negative
        was_negative = rows[row, j] < 0
    return changes if is_sure else IN_DOUBT
