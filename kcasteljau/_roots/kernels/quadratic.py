"""The roots in (0, 1) of lines and parabolas, without subdivision. See docs/error-analysis-roots.md, "Quadratics"."""

import math
from typing import Any

from ..._arithmetic.balls import ball_at, load_balls, minus, round_ball, sign_of, times
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import macro
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import anywhere, like, select, sqrt, zero_lanes
from ..._simd.memory import store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats4, Out2
from .newton import enclose_root


@macro
def _guess(balls: Any, n: int, guesses: Any) -> Any:
    """A guess at each root, or NaN where there is none. Returns where their number is certain."""
    first, middle, last = ball_at(balls, 0), ball_at(balls, 1), ball_at(balls, n)
    first_sign, middle_sign, last_sign = sign_of(first), sign_of(middle), sign_of(last)
    is_sure = abs(first_sign + middle_sign + last_sign) < 4.0
    if n == 1:
        guesses[0] = select(first_sign * last_sign < 0.0, first[0] / (first[0] - last[0]), math.nan)
        return is_sure & ((guesses[0] == guesses[0]) | (first_sign * last_sign >= 0.0))
    discriminant = minus(times(middle, middle), times(first, last))
    side, sign = select(middle_sign < 0.0, like(middle_sign, 1.0), -1.0), sign_of(discriminant)
    w = side * sqrt(discriminant[0] + discriminant[1]) - middle[0]
    for slot in range(2):
        is_wanted = (last_sign if slot else first_sign) * side > 0.0
        guess = w / (w + last[0]) if slot else first[0] / (first[0] + w)
        guesses[slot] = select(is_wanted & (sign > 0.0), guess, math.nan)
        is_sure = is_sure & (~is_wanted | (sign <= 0.0) | (guesses[slot] == guesses[slot]))
    return is_sure


@kernel
def quadratic_kernel(table: Floats4, turns: Out2) -> int:
    """List where the sign changes, among NaNs. inf marks a polynomial that is in doubt; the result says if any is.

    The axes of `table` are the polynomials, one component, the three numbers of a ball, and two or three coefficients.
    """
    n, zero, pending = turns.shape[1], zero_lanes(table, WIDTH), 0
    balls, guesses = heap_grid(zero, 9, 3), heap_grid(zero, 1, 2)
    gil = release_gil(200 * turns.shape[0])
    for start in range(0, turns.shape[0], WIDTH):
        load_balls(balls, table, start, 0, zero)
        is_sure, earlier = _guess(balls, n, guesses), like(zero, math.nan)
        for slot in range(n):
            root = guess = guesses[slot]
            if anywhere(guess == guess):
                root = round_ball(enclose_root(balls, n, guess, reshaped(balls, 9, 3), reshaped(balls, 18, 3)), False)
            is_sure = is_sure & (~(guess == guess) | ((root == root) & ~(root == earlier)))
            store(turns, start, (slot,), select(is_sure, root, math.inf))
            earlier = root
        pending |= anywhere(~is_sure)
    restore_gil(gil)
    free((balls, guesses))
    return pending
