"""De Casteljau's triangle on a grid of expansions, which has a row for each coefficient and two to spare."""

import math
from typing import Any

from .._compiler.decorators import Array, inline, subroutine
from .._simd.views import column
from .error_free import two_sum
from .expansions import add_multiple, clear, copy, distance, grow, is_zero, row_of, scale

MAX_EXPANSION_DEGREE = 32
"""Above this, Python's integers are about as quick."""


@inline
def assign(e: Any, words: Array) -> None:
    """From one float, or from the three numbers of a ball if that is exact."""
    clear(e)
    if words.shape[0] > 1:
        grow(e, words[1] if words[2] == 0.0 else math.nan)
    grow(e, words[0])


@subroutine
def load_expansions(rows: Any, coeffs: Array, component: int, level: float, is_weighted: bool) -> None:
    """Row j gets coefficient j of a component, less `level`, and then perhaps times that of the last component.

    The axes of `coeffs` are the components, a float or the three numbers of a ball, and the coefficients.
    """
    weight, spare = row_of(rows, coeffs.shape[2]), row_of(rows, coeffs.shape[2] + 1)
    for j in range(coeffs.shape[2]):
        assign(row_of(rows, j), column(coeffs[component], j))
        grow(row_of(rows, j), -level)
        if is_weighted:
            assign(weight, column(coeffs[coeffs.shape[0] - 1], j))
            scale(row_of(rows, j), weight, spare)


@subroutine
def load_vertices(rows: Any, points: Any, n: int, axis: int, level: float) -> None:
    """The same, from a grid with a row of x, y and the weight for each control point."""
    spare = row_of(rows, n + 1)
    for j in range(n + 1):
        clear(row_of(rows, j))
        add_multiple(row_of(rows, j), distance(spare, points[j, axis], level, 0.0), points[j, 2])


@subroutine
def reduce_expansions(rows: Any, degree: int, top: float, bottom: float) -> None:
    """One row of the triangle at s = top / bottom, times `bottom`. It lowers the degree by one."""
    rest, rest_low = two_sum(bottom, -top)
    total = row_of(rows, degree + 1)
    for j in range(degree):
        clear(total)
        add_multiple(total, row_of(rows, j), rest_low)
        add_multiple(total, row_of(rows, j), rest)
        add_multiple(total, row_of(rows, j + 1), top)
        copy(row_of(rows, j), total)


@subroutine
def has_root(rows: Any, n: int, top: float, bottom: float, multiplicity: int) -> bool:
    """Whether top / bottom is proved a root so many times at least: the row of that length is then all zero."""
    for degree in range(n, multiplicity - 1, -1):
        reduce_expansions(rows, degree, top, bottom)
    zeros = 0
    for j in range(min(multiplicity, n + 1)):
        zeros += is_zero(row_of(rows, j))
    return zeros == multiplicity


@subroutine
def fraction_within(low: float, high: float) -> tuple[float, float]:
    """A guess at a rational root: the first convergent of the middle that lies between these two. Else the middle."""
    rest = middle = 0.5 * (low + high)
    top, bottom, earlier_top, earlier_bottom = 1.0, 0.0, 0.0, 1.0
    while bottom < 2.0**26:
        whole = rest // 1.0
        top, earlier_top = whole * top + earlier_top, top
        bottom, earlier_bottom = whole * bottom + earlier_bottom, bottom
        if low <= top / bottom <= high:
            return top, bottom
        rest = 1.0 / (rest - whole)
    return middle, 1.0
