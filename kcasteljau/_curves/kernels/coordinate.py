"""One coordinate of a curve of floats, in balls: its value, and a polynomial whose roots are its turning points.

That is p' / n, or N' D - N D' for a rational curve. See docs/error-analysis-curves.md, "Bounds".
"""

from typing import Any

from ..._arithmetic.balls import (
    Ball,
    ball_at,
    ball_of,
    constant_ball,
    cut,
    difference,
    either,
    plus,
    put_ball,
    reciprocal,
    times,
)
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, macro
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import larger, like, smaller, zero_lanes
from ..._simd.memory import load_row, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats3, Out4


@macro
def coordinate_at(rows: Any, n: int, is_rational: bool, x: Real, balls: Any) -> Ball:
    """`rows` has the coordinate and then the weights, and `balls` has room for two polynomials."""
    value = inverse = ball_of(x)
    for which in range(int(is_rational), -1, -1):
        for j in range(n + 1):
            coefficient = ball_of(rows[which, j])
            put_ball(balls, j, times(coefficient, ball_of(rows[1, j])) if is_rational and not which else coefficient)
        cut(balls, reshaped(balls, 3 * (n + 1), 3), n, difference(like(x, 1.0), x), ball_of(x))
        value = ball_at(balls, 0)
        if which:
            inverse = reciprocal(value)
    return times(value, inverse) if is_rational else value


@inline
def slope_coefficient(rows: Any, n: int, k: int, factors: Array) -> Ball:
    """The grid has the coordinate and then the weights, which count only if `factors` has columns."""
    if not factors.shape[2]:
        return difference(rows[0, k + 1], rows[0, k])
    zero = like(rows[0], 0.0)
    total = ball_of(zero)
    for i in range(max(0, k + 1 - n), k // 2 + 1):
        j = k + 1 - i
        term = times(times(difference(rows[0, j], rows[0, i]), ball_of(rows[1, i])), ball_of(rows[1, j]))
        total = plus(total, times(term, constant_ball(factors[i, j], zero)))
    return total


@kernel
def slopes_kernel(curves: Floats3, factors: Floats3, slopes: Out4) -> int:
    """Fill `slopes`, whose axes are the curves, the coordinates, the three numbers of a ball, and the coefficients.

    If `curves` has one component more, that is the weights, and `factors[i, j]` is (j - i) C(n, i) C(n, j) / C(2n - 2,
    i + j - 1) as a ball. A coordinate whose control points lie between its ends needs no turning points, and gets 1.
    """
    n, dim, zero = curves.shape[2] - 1, slopes.shape[1], zero_lanes(curves, WIDTH)
    rows = heap_grid(zero, 2, n + 1)
    gil = release_gil(10 * n * slopes.shape[0] * dim * slopes.shape[3])
    for start in range(0, slopes.shape[0], WIDTH):
        for component in range(curves.shape[1] - 1, -1, -1):
            load_row(rows, int(component == dim), curves, component, start, zero)
            if component == dim:
                continue
            low, high = smaller(rows[0, 0], rows[0, n]), larger(rows[0, 0], rows[0, n])
            is_between = low <= high
            for j in range(1, n):
                is_between = is_between & (low <= rows[0, rolled(j)]) & (rows[0, j] <= high)
            for k in range(slopes.shape[3]):
                slope = either(is_between, ball_of(like(zero, 1.0)), slope_coefficient(rows, n, k, factors))
                for word in range(3):
                    store(slopes, start, (component, word, k), slope[rolled(word)])
    restore_gil(gil)
    free((rows,))
    return 0
