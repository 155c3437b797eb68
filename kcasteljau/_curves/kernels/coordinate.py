"""One coordinate of a curve of floats, as a ball."""

from typing import Any

from ..._arithmetic.ball_triangle import cut
from ..._arithmetic.balls import Ball, ball_at, ball_of, difference, put_ball, reciprocal, times
from ..._compiler.decorators import Real, macro
from ..._simd.grid import reshaped
from ..._simd.lanes import like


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
