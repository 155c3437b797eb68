"""The Taylor coefficients of a quotient, from those of its numerator, A_k, and of its denominator, W_k.

C_k = (A_k - W_1 C_(k-1) - ... - W_k C_0) / W_0
"""

from typing import Any

from .._compiler.decorators import macro, subroutine
from .._simd.grid import stack_row
from .._simd.lanes import like
from .balls import Ball, ball_at, ball_of, minus, put_ball, times
from .bigfloats import COLUMNS, Big, add_product, copy, round_quotient, row_of, scale, set_product


@macro
def divide_series(A: Any, W: Any, orders: int, nu: int, over_weight: Ball) -> Ball:
    """C_nu, in balls. `A` and `W` are zero after so many orders. `A` has room up to `nu`, and gets the C_k."""
    value = zero = ball_of(like(over_weight[0], 0.0))
    for k in range(nu + 1):
        value = ball_at(A, k) if k < orders else zero
        for i in range(1, min(k + 1, orders)):
            value = minus(value, times(ball_at(W, i), ball_at(A, k - i)))
        value = times(value, over_weight)
        put_ball(A, k, value)
    return value


@subroutine
def round_derivative(A: Big, W: Big, nu: int, single: bool) -> float:
    """nu! C_nu, from bigfloats up to order `nu`, or NaN. `A` gets each C_k W_0^(k + 1)."""
    power = stack_row(nu, COLUMNS)
    copy(power, W)
    for k in range(1, nu + 1):
        for i in range(k, 0, -1):
            set_product(row_of(A, k), row_of(A, k), W)
            add_product(row_of(A, k), row_of(W, i), row_of(A, k - i), -1)
        set_product(power, power, W)
    for k in range(2, nu + 1):
        scale(row_of(A, nu), row_of(A, nu), float(k))
    return round_quotient(row_of(A, nu), power, single)
