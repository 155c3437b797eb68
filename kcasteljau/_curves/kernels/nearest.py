"""The point of a curve that is nearest to another. See docs/error-analysis-intersections.md, "Nearest points".

Both kernels take `curves[index, component, j]`, with any weights last, and `targets[index, coordinate]`.
"""

import math
from typing import Any

from ..._arithmetic.balls import (
    ball_at,
    ball_of,
    constant_ball,
    difference,
    either,
    minus,
    plus,
    put_ball,
    sign_of,
    times,
)
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline
from ..._simd.grid import free, heap_grid
from ..._simd.lanes import anywhere, everywhere, like, lowest_bit, select, smaller, zero_lanes
from ..._simd.memory import load, load_row, rolled, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Floats3, Out1, Out2, Out3
from .coordinate import coordinate_at, slope_coefficient


@inline
def _is_perpendicular(curves: Array, targets: Array, start: int, end: int, inner: int, zero: Real) -> Any:
    """Where a granularity proves the leg at an end perpendicular to the way from that end to the target."""
    total, spacing = ball_of(zero), like(zero, math.inf)
    for component in range(targets.shape[1]):
        p, q = load(curves, start, (component, end), zero), load(curves, start, (component, inner), zero)
        target = load(targets, start, (component,), zero)
        total = plus(total, times(difference(p, target), difference(q, p)))
        spacing = smaller(smaller(smaller(lowest_bit(p), lowest_bit(q)), lowest_bit(target)), spacing)
    return 2.0 * (abs(total[0] + total[1]) + total[2]) < spacing * spacing


@kernel
def distance_slope_kernel(
    curves: Floats3, targets: Floats2, factors: Floats3, products: Floats3, out: Out3, stop: Flag
) -> int:
    """Fill `out[index, word, k]` with the balls of a polynomial whose roots are where the distance is stationary.

    `factors` is as for `slopes_kernel`. For a slope of degree m, `products[i, j]` is C(n, i) C(m, j) / C(n + m, i + j).
    """
    n, m, dim, zero = curves.shape[2] - 1, products.shape[1] - 1, targets.shape[1], zero_lanes(targets, WIDTH)
    rows, sums, offsets = heap_grid(zero, 2, n + 1), heap_grid(zero, n + m + 1, 3), heap_grid(zero, n + 1, 3)
    gil = release_gil(50 * n * m * dim * out.shape[0])
    for start in range(0, out.shape[0], WIDTH):
        for k in range(n + m + 1):
            put_ball(sums, rolled(k), ball_of(zero))
        for component in range(curves.shape[1] - 1, -1, -1):
            if stopped(stop):
                break
            load_row(rows, int(component == dim), curves, component, start, zero)
            if component == dim:
                continue
            for i in range(n + 1):
                offset = difference(rows[0, i], load(targets, start, (component,), zero))
                put_ball(offsets, i, times(offset, ball_of(rows[1, i])) if curves.shape[1] > dim else offset)
            for j in range(m + 1):
                slope = slope_coefficient(rows, n, j, factors)
                for i in range(n + 1):
                    term = times(times(ball_at(offsets, i), slope), constant_ball(products[i, j], zero))
                    put_ball(sums, i + j, plus(ball_at(sums, i + j), term))
        for end in range(2):
            ball = ball_at(sums, end * (n + m))
            if not everywhere(abs(ball[0] + ball[1]) > 4.0 * ball[2]):
                is_zero = _is_perpendicular(curves, targets, start, end * n, n - 1 if end else 1, zero)
                put_ball(sums, end * (n + m), either(is_zero, ball_of(zero), ball))
        for k in range(n + m + 1):
            for word in range(3):
                store(out, start, (word, k), sums[k, rolled(word)])
    restore_gil(gil)
    free((rows, sums, offsets))
    return 0


@kernel
def nearest_kernel(curves: Floats3, targets: Floats2, candidates: Out2, out: Out1, stop: Flag) -> int:
    """Of each row of `candidates`, the s whose distance is certainly least, or NaN. The result says if any is.

    A row starts with 0, or with inf if it is not known, and ends with NaNs. Those that are ruled out become NaN too.
    """
    n, dim, zero, pending = curves.shape[2] - 1, targets.shape[1], zero_lanes(targets, WIDTH), 0
    rows, balls = heap_grid(zero, 2, n + 1), heap_grid(zero, 2 * (n + 1), 3)
    squares, places = heap_grid(zero, candidates.shape[1], 3), heap_grid(zero, 1, candidates.shape[1])
    gil = release_gil(50 * n * n * dim * out.shape[0])
    for start in range(0, out.shape[0], WIDTH):
        count, best, least = 0, zero, ball_of(like(zero, math.inf))
        if curves.shape[1] > dim:
            load_row(rows, 1, curves, dim, start, zero)
        for slot in range(candidates.shape[1]):
            s = load(candidates, start, (slot,), zero)
            if not anywhere(s == s):
                break
            s, square = select(s == s, s, 0.0), ball_of(zero)
            for component in range(dim):
                if stopped(stop):
                    break
                load_row(rows, 0, curves, component, start, zero)
                value = coordinate_at(rows, n, curves.shape[1] > dim, s, balls)
                offset = minus(value, ball_of(load(targets, start, (component,), zero)))
                square = plus(square, times(offset, offset))
            put_ball(squares, count, square)
            is_less = square[0] + square[1] < least[0] + least[1]
            places[count], count, best, least = s, count + 1, select(is_less, s, best), either(is_less, square, least)
        is_sure = best == best
        for k in range(count):
            is_further = sign_of(minus(ball_at(squares, k), least)) > 0.0
            is_sure = is_sure & (((places[k] == best) & (best < math.inf)) | is_further)
            store(candidates, start, (k,), select(is_further, math.nan, load(candidates, start, (k,), zero)))
        pending |= not everywhere(is_sure)
        store(out, start, (), select(is_sure, best, math.nan))
    restore_gil(gil)
    free((rows, balls, squares, places))
    return pending
