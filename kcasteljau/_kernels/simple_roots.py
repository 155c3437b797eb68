"""Simple roots in floating point, with every sign certified. See docs/error-analysis.md, "Roots".

Subdivision and Descartes' rule count the roots in (0, 1). Newton's method then proposes a float for each,
and a sign change within that float's rounding interval confirms it. Any doubt gives up on the polynomial.
"""

import math
from typing import Any

from numba import types

from .._compiler.build import kernel
from .._compiler.decorators import Array, step
from .._vectors.grid import free, heap_grid
from .._vectors.views import floats, results
from .enclosure import TINY, U
from .triangle import reduce_groups

UNDECIDED = -1

_MAX_DEPTH = 40
_LATE = 0.5061
_EARLY = 1 - _LATE
"""Where intervals are cut: beside the middle, because roots like to lie at 1/2. The two add up to 1 exactly."""


@step
def _cut(rows: Any, source: int, target: int, n: int) -> None:
    """The early part goes to the target row, and the late part replaces the source."""
    for k in range(n + 1):
        rows[target, k] = rows[source, 0]
        for j in range(n - k):
            rows[source, j] = _LATE * rows[source, j] + _EARLY * rows[source, j + 1]


@step
def _sign_changes(rows: Any, row: int, first: int, last: int, error: float) -> int:
    """Among the given columns, or 2 if a sign is in doubt. The next row holds the magnitudes."""
    changes = 0
    for j in range(first, last + 1):
        if not abs(rows[row, j]) > error * rows[row + 1, j] + TINY:
            return 2
        if j > first and (rows[row, j] < 0) != (rows[row, j - 1] < 0):
            changes += 1
    return changes


@step
def _value_and_slope(words: Array, n: int, x: float, sizes: bool, row: Any) -> tuple[float, float, float]:
    """p(x), p'(x), and n times the sum of the two terms whose difference gives p'(x); with `sizes`, for |b|."""
    for j in range(n + 1):
        row[j] = abs(words[0, j]) if sizes else words[0, j]
    r = 1.0 - x
    for k in range(n, 1, -1):
        for j in range(k):
            row[j] = r * row[j] + x * row[j + 1]
    return r * row[0] + x * row[1], n * (row[1] - row[0]), n * (row[1] + row[0])


@step
def _approach(words: Array, n: int, low: float, high: float, rises: bool, row: Any) -> float:
    """A guess at the root between `low` and `high`. Nothing relies on it."""
    x = 0.5 * (low + high)
    for _ in range(60):
        value, slope, _sum = _value_and_slope(words, n, x, False, row)
        newton = x - value / slope
        if abs(newton - x) <= 1e-7 * (high - low) or newton == x:
            return newton
        if (value < 0) == rises:
            low = x
        else:
            high = x
        x = newton if low < newton < high else 0.5 * (low + high)
    return x


@step
def _nearest_root(words: Array, n: int, x: float, factor: float, groups: Any) -> float:
    """From a guess, a float whose rounding interval certainly holds a root; or NaN."""
    largest = 0.0
    for j in range(n + 1):
        largest = max(largest, abs(words[0, j]))
    for _ in range(8):
        if not 2.0**-400 < x < 1.0:
            break
        magnitude, _slope, slope_magnitude = _value_and_slope(words, n, x, True, groups)
        slope = _value_and_slope(words, n, x, False, groups)[1]
        for j in range(n + 1):
            groups[0, j] = words[0, j]
            groups[1, j] = words[1, j] if words.shape[0] > 1 else 0.0
        reduce_groups(groups, n, x, 2, None)
        value = groups[0, 0] + groups[1, 0]

        up, down = 0.5 * (math.nextafter(x, 2.0) - x), 0.5 * (x - math.nextafter(x, 0.0))
        least_slope = abs(slope) - (6 * (n + 1) * U * slope_magnitude + TINY)
        doubt = 2.0 * (factor * magnitude + 4 * U * abs(value) + 2 * n * n * up * up * largest + TINY)
        rising_value = value if slope > 0 else -value
        if up * least_slope > doubt - rising_value and down * least_slope > doubt + rising_value:
            return x
        x -= value / slope
    return math.nan


@kernel(words=floats(2), at_0=types.intp, at_1=types.intp, factor=types.float64, roots=results(1))
def simple_roots(words: Array, at_0: int, at_1: int, factor: float, roots: Array) -> int:
    """The roots in (0, 1), ascending, go to `roots`. Returns their count, or `UNDECIDED`.

    `words` has one or two rows. Its first `at_0` and last `at_1` coefficients are exactly zero, and the degree
    is at least 1. `factor` times p~ bounds the error of two error groups.
    """
    n = words.shape[1] - 1
    # A stack of intervals. Entry i has its coefficients in row 2i and their magnitudes in row 2i + 1.
    rows = heap_grid(0.0, 2 * (_MAX_DEPTH + 1), n + 1)
    spans = heap_grid(0.0, _MAX_DEPTH + 1, 2)
    depths = heap_grid(n, 1, _MAX_DEPTH + 1)
    scratch = heap_grid(0.0, 2, n + 1)
    for j in range(n + 1):
        rows[0, j], rows[1, j] = words[0, j], abs(words[0, j])
    spans[0, 0], spans[0, 1], depths[0] = 0.0, 1.0, 0
    top = found = 0
    previous = 0.0
    cuts_left = 16 * n + 64

    while top >= 0 and found != UNDECIDED:
        low, high, depth = spans[top, 0], spans[top, 1], depths[top]
        first, last = at_0 if low == 0.0 else 0, n - at_1 if high == 1.0 else n
        changes = _sign_changes(rows, 2 * top, first, last, 4 * (n * depth + 1) * U)
        if changes == 1:
            guess = _approach(words, n, low, high, rows[2 * top, first] < 0, scratch)
            roots[found] = root = _nearest_root(words, n, guess, factor, scratch)
            found, previous = found + 1 if root > previous else UNDECIDED, root
        if changes <= 1:
            top -= 1
        elif depth == _MAX_DEPTH or cuts_left == 0:
            found = UNDECIDED
        else:
            _cut(rows, 2 * top, 2 * top + 2, n)
            _cut(rows, 2 * top + 1, 2 * top + 3, n)
            spans[top + 1, 0] = low
            spans[top + 1, 1] = spans[top, 0] = _LATE * low + _EARLY * high
            depths[top] = depths[top + 1] = depth + 1
            top += 1
            cuts_left -= 1

    free((rows, spans, depths, scratch))
    return found
