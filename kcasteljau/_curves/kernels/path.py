"""A batch of curves in the tables of `_measures/kernels`."""

from typing import Any

from ..._arithmetic.balls import ball_at, ball_of, difference, minus, plus, put_ball, times
from ..._arithmetic.big_polynomials import load_bernstein, to_powers
from ..._arithmetic.big_tables import write_big
from ..._arithmetic.bigfloats import assign, new_rows, row_of
from ..._arithmetic.binomials import BINOMIALS
from ..._arithmetic.square_roots import tidy
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, subroutine
from ..._measures.kernels import ArmsOut
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import like, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats3, Floats4, IndicesOut4


@subroutine
def _in_powers(p: Any, coeffs: Array, start: int, component: int, side: int, is_rational: bool) -> None:
    """A coordinate less that of one end, times any weights; or the weights. It is in powers of s less that end."""
    n, last, zero = coeffs.shape[2] - 1, coeffs.shape[1] - 1, zero_lanes(coeffs, WIDTH)
    is_weight = is_rational and component == last
    origin = zero if is_weight else load(coeffs, start, (component, side * n), zero)
    for j in range(n + 1):
        place = n - rolled(j) if side else j
        put_ball(p, j, difference(load(coeffs, start, (component, place), zero), origin))
        if is_rational and not is_weight:
            put_ball(p, j, times(ball_at(p, j), ball_of(load(coeffs, start, (last, place), zero))))
    for k in range(1, n + 1):
        for j in range(n, k - 1, -1):
            put_ball(p, j, minus(ball_at(p, rolled(j)), ball_at(p, j - 1)))
    for k in range(1, n + 1):
        put_ball(
            p, k, times(ball_at(p, rolled(k)), ball_of(like(zero, -BINOMIALS[n, k] if side & k else BINOMIALS[n, k])))
        )


@subroutine
def _wronskian(found: Any, orders: int, p: Any, n: int, q: Any, m: int) -> None:
    """So many coefficients of p' q - p q'."""
    zero = like(p[0], 0.0)
    for order in range(orders):
        total = ball_of(zero)
        for i in range(max(order + 1 - m, 0), min(order + 1, n) + 1):
            term = times(ball_at(p, rolled(i)), ball_of(like(zero, 2 * i - order - 1)))
            total = plus(total, times(term, ball_at(q, order + 1 - i)))
        put_ball(found, order, total)


@subroutine
def _store_row(table: Array, start: int, side: int, row: int, p: Any) -> None:
    for order in range(table.shape[3]):
        ball = tidy(ball_at(p, rolled(order)))
        for word in range(3):
            store(table, start, (side, row, order, rolled(word)), ball[word])


@kernel
def curve_arms(coeffs: Floats3, arms: ArmsOut) -> int:
    """The degree is at least 1."""
    (H, W, C), n, zero = arms, coeffs.shape[2] - 1, zero_lanes(coeffs, WIDTH)
    dim, orders, is_rational, room = H.shape[2], H.shape[3], W.shape[2] > 0, 12 * n + 3
    p, weight, velocity = heap_grid(zero, 1, room), heap_grid(zero, 1, room), heap_grid(zero, dim, room)
    gil = release_gil(100 * coeffs.shape[0] * dim * n * n)
    put_ball(weight, 0, ball_of(zero + 1.0))
    for start in range(0, coeffs.shape[0], WIDTH):
        for side in range(2):
            for component in range(coeffs.shape[1] - 1, -1, -1):
                _in_powers(p if component < dim else weight, coeffs, start, component, rolled(side), is_rational)
                if component == dim:
                    _store_row(W, start, side, 0, weight)
                    continue
                _wronskian(reshaped(velocity, component * room, 3), orders, p, n, weight, n * is_rational)
                _store_row(H, start, side, component, reshaped(velocity, component * room, 3))
            for j in range(dim if C.shape[2] else 0):
                for i in range(j):
                    first, second = reshaped(velocity, i * room, 3), reshaped(velocity, j * room, 3)
                    _wronskian(p, C.shape[3], second, orders - 1, first, orders - 1)
                    _store_row(C, start, side, j * (j - 1) // 2 + i, p)
    restore_gil(gil)
    free((p, weight, velocity))
    return 0


@kernel
def curve_big_table(coeffs: Floats4, table: IndicesOut4) -> int:
    """Returns the room needed."""
    n, dim, needed = coeffs.shape[3] - 1, table.shape[1] - 1, 0
    p, is_rational = new_rows(n + 1), coeffs.shape[1] > dim
    gil = release_gil(1000 * coeffs.shape[0])
    for curve in range(coeffs.shape[0]):
        write_big(table[curve, dim, 0], assign(p, 1.0, 0))
        for component in range(coeffs.shape[1]):
            load_bernstein(p, coeffs[curve], component, 0.0, is_rational and component < dim)
            for order in range(to_powers(p, n) + 1):
                needed = max(needed, write_big(table[curve, component, order], row_of(p, order)))
    restore_gil(gil)
    free((p,))
    return needed
