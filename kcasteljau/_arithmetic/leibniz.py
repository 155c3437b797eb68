"""The Taylor coefficients of a quotient, from those of its numerator, A_k, and of its denominator, W_k.

C_k = (A_k - W_1 C_(k-1) - ... - W_k C_0) / W_0
"""

from typing import Any

from .._compiler.decorators import macro, subroutine
from .._simd.lanes import like
from .balls import Ball, ball_at, ball_of, minus, put_ball, times
from .expansions import add_multiple, add_product, clear, copy, round_quotient, row_of, scale

MAX_EXPANSION_ORDER = 18
"""A float holds the factorials up to here."""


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
def round_derivative(A: Any, W: Any, nu: int, single: bool, spare: Any) -> float:
    """nu! C_nu, from expansions up to order `nu`, or NaN. `A` gets each C_k W_0^(k + 1). `spare` has two rows."""
    power, factorial = row_of(spare, 1), 1.0
    copy(power, W)
    for k in range(1, nu + 1):
        for i in range(k, 0, -1):
            scale(row_of(A, k), W, spare)
            add_product(row_of(A, k), row_of(W, i), row_of(A, k - i), -1.0)
        scale(power, W, spare)
        factorial *= k
    clear(spare)
    add_multiple(spare, row_of(A, nu), factorial)
    return round_quotient(spare, power, single)
