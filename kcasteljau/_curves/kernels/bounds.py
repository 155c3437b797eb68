"""The tightest floats around each coordinate, from its turning points. See docs/error-analysis-curves.md, "Bounds"."""

import math
from typing import Any

from ..._arithmetic.big_polynomials import MAX_BIG_DEGREE, fraction_within, has_root, load_bernstein
from ..._arithmetic.bigfloats import new_rows
from ..._arithmetic.error_free import two_sum
from ..._arithmetic.rounding import TINY
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, macro, subroutine
from ..._simd.grid import free, heap_grid, scalars
from ..._simd.lanes import anywhere, everywhere, larger, like, muladd, next_down, next_up, select, smaller, zero_lanes
from ..._simd.memory import load, load_row, rolled, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats3, Floats4, Out3
from .coordinate import coordinate_at


@macro
def _around_ends(rows: Any, n: int) -> tuple[Real, Real]:
    """Floats that the bounds must reach. A curve leaves an end towards the next control point, so passes it."""
    low = high = rows[0, 0]
    for end, inner in (rows[0, 0], rows[0, 1]), (rows[0, n], rows[0, n - 1]):
        low = smaller(select(inner < end, next_down(end), end), low)
        high = larger(select(inner > end, next_up(end), end), high)
    return low, high


@inline
def _drift(slopes: Array, start: int, component: int, rows: Any, n: int, is_rational: bool, zero: Real) -> Real:
    """The most that the value changes between a turning point and the float nearest to it."""
    largest, weight = zero, rows[1, 0] if is_rational else like(zero, 1.0)
    for k in range(slopes.shape[3]):
        size = zero
        for word in range(3):
            size = size + abs(load(slopes, start, (component, rolled(word), k), zero))
        largest = larger(size, largest)
    for j in range(n + 1 if is_rational else 0):
        weight = smaller(rows[1, rolled(j)], weight)
    return muladd(largest / weight / weight, 2.0**-106 * n * (slopes.shape[3] - 1), TINY)


@inline
def _drift_at(drift: Real, x: Real) -> Real:
    """Below 1/2, floats lie closer together, and the drift falls with the square of that."""
    closer = smaller(larger(2.0 * x, 2.0**-400), 1.0)
    return muladd(drift, closer * closer, TINY)


@subroutine
def _touches(bigfloats: Any, coeffs: Array, component: int, is_rational: bool, x: float, level: float) -> bool:
    """Whether the coordinate is proved to equal `level` at the turning point whose nearest float is x."""
    n = coeffs.shape[2] - 1
    if n > MAX_BIG_DEGREE or x == 1.0:
        return False
    top, bottom = fraction_within(x, x)
    load_bernstein(bigfloats, coeffs, component, level, is_rational)
    return has_root(bigfloats, n, top, bottom, 2)


@kernel
def bounds_kernel(
    curves: Floats3, table: Floats4, slopes: Floats4, turns: Floats3, is_rational: bool, out: Out3, stop: Flag
) -> int:
    """Fill `out[curve, side, coordinate]`. NaN marks a side that is in doubt, and the result says if there is any.

    `curves` and `slopes` are those of `slopes_kernel`, and `turns` has the roots of the slopes, or an inf. `table` is
    `curves` with an axis of length 1 before the last.
    """
    n, dim, zero, pending = curves.shape[2] - 1, out.shape[2], zero_lanes(curves, WIDTH), 0
    rows, balls = heap_grid(zero, 2, n + 1), heap_grid(zero, 2 * (n + 1), 3)
    bigfloats, levels = new_rows(min(n, MAX_BIG_DEGREE) + 1), heap_grid(zero, 1, 1)
    gil = release_gil(50 * n * n * out.shape[0] * dim)
    for start in range(0, out.shape[0], WIDTH):
        for component in range(curves.shape[1] - 1, -1, -1):
            load_row(rows, int(component == dim), curves, component, start, zero)
            if component == dim:
                continue
            # The bounds lie between `low` and `lowest`, and between `high` and `highest`.
            low, high = lowest, highest = _around_ends(rows, n)
            drift = _drift(slopes, start, component, rows, n, is_rational, zero)
            for slot in range(turns.shape[2]):
                if stopped(stop):
                    break
                x = load(turns, start, (component, slot), zero)
                is_turn = x == x
                if not anywhere(is_turn):
                    continue
                value = coordinate_at(rows, n, is_rational, select(is_turn, x, 0.5), balls)
                near, rest = two_sum(value[0], value[1])
                bound = 2.0 * (value[2] + _drift_at(drift, x))
                is_tight = is_turn & (bound < abs(rest))
                low = select(is_tight, smaller(select(rest < 0.0, next_down(near), near), low), low)
                high = select(is_tight, larger(select(rest > 0.0, next_up(near), near), high), high)
                if not anywhere(is_turn & ~is_tight):
                    continue

                levels[0] = select(is_turn & ~is_tight, select(abs(near) <= bound, zero, near), math.nan)
                cells = scalars(levels)
                for lane in range(min(WIDTH, out.shape[0] - start)):
                    level, turn = cells[0, lane], turns[start + lane, component, slot]
                    if level == level and not _touches(
                        bigfloats, table[start + lane], component, is_rational, turn, level
                    ):
                        cells[0, lane] = math.nan
                low, high = smaller(levels[0], low), larger(levels[0], high)
                is_loose, reach = is_turn & ~is_tight & ~(levels[0] == levels[0]), 2.0 * (abs(rest) + bound)
                is_finite = abs(near) + reach < math.inf
                below = select(is_finite, next_down(near - reach), -math.inf)
                lowest = select(is_loose, smaller(below, lowest), lowest)
                highest = select(is_loose, larger(next_up(near + reach), highest), highest)
            low, high = select(low <= lowest, low + 0.0, math.nan), select(high >= highest, high + 0.0, math.nan)
            pending |= not everywhere(low <= high)
            store(out, start, (0, component), low)
            store(out, start, (1, component), high)
    restore_gil(gil)
    free((rows, balls, bigfloats, levels))
    return pending
