"""From a bracket to a ball around a simple root, in each lane. See docs/error-analysis-roots.md, "Simple roots"."""

import math
from typing import Any

from ..._arithmetic.balls import Ball, ball_at, ball_of, cut, difference, minus, put_ball, round_ball, size_of
from ..._arithmetic.rounding import TINY, U
from ..._compiler.decorators import Real, inline, macro
from ..._simd.lanes import anywhere, everywhere, larger, like, muladd, select


@inline
def approach(balls: Any, n: int, low: Real, high: Real, sign: Real, row: Any) -> Real:
    """A guess at the root between `low` and `high`, after which p has the given sign. Nothing relies on it."""
    x = 0.5 * (low + high)
    is_moving = x == x
    for _ in range(64):
        for j in range(n + 1):
            row[j] = balls[j, 0]
        r = 1.0 - x
        for k in range(n, 1, -1):
            for j in range(k):
                row[j] = muladd(r, row[j], x * row[j + 1])
        value = muladd(r, row[0], x * row[1])
        newton = x - value / ((row[1] - row[0]) * float(n))
        is_after = value * sign > 0.0
        low, high = select(is_after, low, x), select(is_after, x, high)
        is_near = abs(newton - x) <= 1e-6 * x
        x = select(is_moving, select(is_near | ((low < newton) & (newton < high)), newton, 0.5 * (low + high)), x)
        is_moving = is_moving & ~is_near & (high - low > 1e-12 * x)
        if not anywhere(is_moving):
            break
    return x


@inline
def enclose_near(value: Ball, slope: tuple[Real, Real], bend: Real, x: Real) -> Ball:
    """A ball inside (0, 1) that holds a root, from p(x), p'(x) with its error, and a bound on |p''| / 2. Or NaN."""
    height, (rise, rise_doubt) = value[0] + value[1], slope
    shift = -height / rise
    doubt = muladd(
        muladd(2.0 * bend, abs(shift), rise_doubt), abs(shift), muladd(abs(height), 3.0 * U, value[2] + TINY)
    )
    radius = muladd(doubt / abs(rise), 2.0, TINY)
    is_steep = 4.0 * muladd(2.0 * bend, radius, rise_doubt) < abs(rise)
    is_inside = (x >= 0.0) & (x <= 1.0) & (2.0 * radius < x + shift) & (2.0 * radius < (1.0 - x) - shift)
    return x, shift, select(is_steep & is_inside, radius, math.nan)


@inline
def slope_of(step_size: Ball, n: int) -> tuple[Real, Real]:
    """n times the ball, as one float and a bound on its error."""
    rise = (step_size[0] + step_size[1]) * float(n)
    return rise, muladd(abs(rise), 3.0 * U, step_size[2] * (2.0 * n))


@macro
def enclose_root(balls: Any, n: int, x: Real, late: Any, early: Any) -> Ball:
    """From a guess, which may be NaN in lanes that do not matter. `late` and `early` are grids to work in."""
    is_idle, largest = ~(x == x), like(x, 0.0)
    for j in range(n + 1):
        largest = larger(size_of(ball_at(balls, j)), largest)
    root = ball_of(x)
    for _ in range(5):
        x = root[0] + root[1]
        x = select(x > 1.0, 1.0, x)
        for j in range(n + 1):
            put_ball(late, j, ball_at(balls, j))
        cut(late, early, n, difference(like(x, 1.0), x), ball_of(x))
        # The two numbers in the row before the value differ by p'(x) / n.
        slope = slope_of(minus(ball_at(late, 1), ball_at(early, n - 1)), n)
        root = enclose_near(ball_at(late, 0), slope, largest * (2.0 * n * n), x)
        result = round_ball(root, False)
        if everywhere((result == result) | is_idle):
            break
    return root
