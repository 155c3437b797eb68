"""Points on rational curves, and their derivatives. See docs/error-analysis-curves.md, "Rational curves".

The curve is N / D, where N has the coefficients w_j P_j and D the w_j. With x, d and t as for compensated Horner, the
k-th Taylor coefficient of either, over d^(n - k), is Horner's scheme in t. Dividing the series gives the curve's,
times d^k.
"""

import math
from typing import Any

from ..._arithmetic.balls import (
    Ball,
    ball_at,
    ball_of,
    constant_ball,
    difference,
    either,
    load_balls,
    minus,
    plus,
    put_ball,
    reciprocal,
    round_ball,
    times,
)
from ..._arithmetic.error_free import two_prod
from ..._arithmetic.leibniz import divide_series
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, macro, subroutine
from ..._polynomials.kernels.centred import PAUSE, enclose_centred, prepare_centred, repays_centring
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import everywhere, like, select, zero_lanes
from ..._simd.memory import load, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Floats3, Floats5, Out3

_ROWS = 4
"""For each component: three for `prepare_centred`, and one that starts with its offset and its bound."""


@subroutine
def _prepare_centred(grid: Any, coeffs: Array, binomials: Array, zero: Real) -> None:
    """`coeffs` has floats, and n >= 1. `grid` has n + 1 columns, `_ROWS` for each component, and two more."""
    n, dim = coeffs.shape[2] - 1, coeffs.shape[0] - 1
    words = reshaped(grid, _ROWS * (dim + 1) * (n + 1), n + 1)
    for component in range(dim + 1):
        for j in range(n + 1):
            point = like(zero, coeffs[component, 0, j] if component < dim else 1.0)
            words[0, j], words[1, j] = two_prod(point, like(zero, coeffs[dim, 0, j]))
        a = reshaped(grid, _ROWS * component * (n + 1), n + 1)
        _, a[3, 0], a[3, 1] = prepare_centred(a, words, 2, n, binomials, zero)


@macro
def _round_centred(grid: Any, n: int, s: Real, out: Array, start: int) -> bool:
    """Store one vector of points, and say whether all of it is settled."""
    a = reshaped(grid, _ROWS * out.shape[1] * (n + 1), n + 1)
    over_weight, is_settled = reciprocal(enclose_centred(a, n, a[3, 0], a[3, 1], s)), True
    for component in range(out.shape[1]):
        a = reshaped(grid, _ROWS * component * (n + 1), n + 1)
        result = round_ball(times(enclose_centred(a, n, a[3, 0], a[3, 1], s), over_weight), out.is_single)
        is_settled &= everywhere(result == result)
        store(out, start, (component,), result)
    return is_settled


@subroutine
def _load_terms(terms: Any, table: Array, start: int, factors: Array, is_moved: bool, zero: Real) -> None:
    """For each component and each order k, n + 1 balls: the k-th differences of N or D, times their factors.

    A derivative is the same if the curve `is_moved` to start at 0, and a constant coordinate is then exactly zero.
    """
    orders, length, dim = factors.shape[0], factors.shape[1], table.shape[1] - 1
    weights = reshaped(terms, 3 * dim * orders * length, 3)
    load_balls(weights, table, start, dim, zero)
    for component in range(dim + 1):
        row = reshaped(terms, 3 * component * orders * length, 3)
        if component < dim:
            load_balls(row, table, start, component, zero)
            origin = ball_at(row, 0)
            for j in range(length):
                point = minus(ball_at(row, j), origin) if is_moved else ball_at(row, j)
                put_ball(row, j, times(point, ball_at(weights, j)))
        for k in range(orders):
            for j in range(length - k):
                this = ball_at(row, k * length + j)
                if k + 1 < orders and j + 1 < length - k:
                    put_ball(row, (k + 1) * length + j, minus(ball_at(row, k * length + j + 1), this))
                put_ball(row, k * length + j, times(this, constant_ball(factors[k, j], zero)))


@inline
def _horner(terms: Any, first: int, n: int, mirrored: Any, t: Ball) -> Ball:
    total = either(mirrored, ball_at(terms, first), ball_at(terms, first + n))
    for j in range(1, n + 1):
        total = plus(times(total, t), either(mirrored, ball_at(terms, first + j), ball_at(terms, first + n - j)))
    return total


@kernel
def rational_kernel(
    table: Floats5, factors: Floats3, binomials: Floats2, nu: int, s: Floats2, out: Out3, stop: Flag
) -> int:
    """Round the `nu`-th derivative where balls can tell how. NaN marks the rest, and the result says if there is any.

    The axes of `table` are the block's two, the coordinates and then the weights, a float or the three numbers of a
    ball, and the control points. `factors[k, j]` is C(n, k) C(n - k, j) as a ball, for k up to n or `nu`.
    `binomials` has C(n, j) in one row.
    """
    count, dim, orders, length = out.shape[1], out.shape[2], factors.shape[0], factors.shape[1]
    zero, pending = zero_lanes(s, WIDTH), 0
    terms, sums = heap_grid(zero, (dim + 1) * orders * length, 3), heap_grid(zero, orders + nu + 1, 3)
    taylor = reshaped(sums, 3 * orders, 3)
    is_centred = table.shape[1] == table.shape[3] == 1 and not nu and length > 1 and repays_centring(length - 1, count)
    powers = heap_grid(zero, _ROWS * (dim + 1) + 2 if is_centred else 0, length)
    gil = release_gil(30 * (length + nu) * orders * count * out.shape[0] * (dim + 1))
    for row in range(out.shape[0]):
        loaded, resume = 0, 0 if is_centred else count
        if is_centred:
            _prepare_centred(powers, table[row, 0], binomials, zero)
        for start in range(0, count, WIDTH):
            point = load(s[row], start, (), zero)
            if start >= resume:
                if _round_centred(powers, length - 1, point, out[row], start):
                    continue
                resume = start + PAUSE * WIDTH
            if start >= loaded:
                _load_terms(terms, table[row], start, factors, nu > 0, zero)
                loaded = count if table.shape[1] == 1 else start + WIDTH
            mirrored = point > 0.5
            x = select(mirrored, 1.0 - point, point)
            over_d = reciprocal(difference(like(x, 1.0), x))
            t = times(ball_of(select(abs(point) <= 2.0**52, x, math.nan)), over_d)
            for k in range(orders):
                put_ball(sums, k, _horner(terms, (dim * orders + k) * length, length - 1 - k, mirrored, t))
            sums[0, 2] = sums[0, 2] + point * 0.0  # At degree 0 nothing else tells of a point that is not finite.
            over_weight = reciprocal(ball_at(sums, 0))

            for component in range(dim):
                if stopped(stop):
                    break
                for k in range(orders):
                    put_ball(taylor, k, _horner(terms, (component * orders + k) * length, length - 1 - k, mirrored, t))
                value = divide_series(taylor, sums, orders, nu, over_weight)
                for k in range(1, nu + 1):
                    value = times(times(value, over_d), ball_of(like(zero, k)))
                result = round_ball(value, out.is_single)
                pending |= not everywhere(result == result)
                store(out[row], start, (component,), result)
    restore_gil(gil)
    free((terms, sums, powers))
    return pending
