"""Two words and a bound on their error, kept up to date by each operation.

Whatever is built from these operations encloses its exact value, or is not finite. A product with an exact zero is an
exact zero. docs/error-analysis.md, "Balls", has the proofs.
"""

import math
from typing import Any

from .._compiler.decorators import Array, Real, inline, subroutine
from .._simd.lanes import like, muladd, select, smaller
from .._simd.memory import load
from .._simd.process import stopped
from .double_words import multiply
from .error_free import residual, two_sum
from .rounding import TINY, Enclosure, U, round_enclosure

Ball = Enclosure

_UP = 1.0 + 2.0**-48
"""Makes up for the roundings within one bound."""

_LIFT = 2.0**200
"""Takes any size but zero above `TINY`."""


@inline
def ball_of(x: Real) -> Ball:
    return x, like(x, 0.0), like(x, 0.0)


@inline
def difference(a: Real, b: Real) -> Ball:
    """Of two floats, exactly."""
    high, low = two_sum(a, -b)
    return high, low, like(a, 0.0)


@inline
def plus(a: Ball, b: Ball) -> Ball:
    high, error = two_sum(a[0], b[0])
    lows = a[1] + b[1]
    low = lows + error
    return high, low, muladd(abs(lows) + abs(low), U, a[2] + b[2]) * _UP


@inline
def minus(a: Ball, b: Ball) -> Ball:
    return plus(a, (-b[0], -b[1], b[2]))


@inline
def size_of(a: Ball) -> Real:
    """At least its size, but for two roundings."""
    return (abs(a[0]) + abs(a[1])) + a[2]


@inline
def times(a: Ball, b: Ball) -> Ball:
    """Half of the work depends on b alone, so that is the place for a factor that a loop repeats."""
    high, low = multiply((a[0], a[1]), (b[0], b[1]))
    size = size_of(b)
    floor = smaller(size * _LIFT, TINY)
    per_high = muladd(abs(b[0]), 2.0 * U * U, muladd(abs(b[1]), 3.0 * U, b[2] + floor))
    per_low = muladd(size, 3.0 * U, per_high + abs(b[1]))
    bound = muladd(abs(a[0]), per_high, muladd(abs(a[1]), per_low, a[2] * size))
    return high, low, muladd(bound, _UP, smaller(size_of(a) * _LIFT, floor))


@inline
def reciprocal(a: Ball) -> Ball:
    """Its bound is NaN unless `a` is well away from zero, and from overflow."""
    high, low = two_sum(a[0], a[1])
    inverse = 1.0 / high
    doubt = abs(inverse) * a[2]
    is_valid = (doubt <= 0.25) & (abs(high) < 2.0**900)
    bound = select(is_valid, abs(inverse) * muladd(doubt, 2.0, 16.0 * U * U), math.nan)
    return inverse, -muladd(inverse, low, residual(inverse, high, like(high, 1.0))) * inverse, bound


@inline
def either(condition: Any, yes: Ball, no: Ball) -> Ball:
    return select(condition, yes[0], no[0]), select(condition, yes[1], no[1]), select(condition, yes[2], no[2])


@inline
def sign_of(a: Ball) -> Real:
    """1, -1 or 0 for all that it holds; or NaN."""
    centre = a[0] + a[1]
    sign = select(centre < 0.0, like(centre, -1.0), select(centre > 0.0, like(centre, 1.0), 0.0))
    return select((2.0 * a[2] <= abs(centre)) & (abs(centre) < math.inf), sign, math.nan)


@inline
def round_ball(a: Ball, single: bool) -> Real:
    """As `round_enclosure`. An exact zero is +0.0."""
    return round_enclosure((a[0] + 0.0, a[1], a[2]), single)


@inline
def ball_at(grid: Any, place: int) -> Ball:
    """A grid of balls has three columns."""
    return grid[3 * place], grid[3 * place + 1], grid[3 * place + 2]


@inline
def put_ball(grid: Any, place: int, a: Ball) -> None:
    grid[3 * place], grid[3 * place + 1], grid[3 * place + 2] = a


@inline
def constant_ball(row: Array, model: Real) -> Ball:
    """From an array of its three numbers."""
    return like(model, row[0]), like(model, row[1]), like(model, row[2])


@inline
def load_balls(grid: Any, table: Array, start: int, component: int, zero: Real) -> None:
    """Ball j gets `table[start + lane, component, :, j]`, which is three numbers, or one float."""
    for j in range(table.shape[3]):
        put_ball(grid, j, ball_of(zero))
        for word in range(table.shape[2]):
            grid[3 * j + word] = load(table, start, (component, word, j), zero)


@subroutine
def cut(balls: Any, early: Any, n: int, r: Ball, s: Ball, stop: Any = None) -> None:
    """Cut a polynomial at s = 1 - r. The part before that goes to `early`, and the part after it replaces `balls`.

    So ball 0 is then the value at s.
    """
    for k in range(n + 1):
        if stopped(stop):
            return
        this = ball_at(balls, 0)
        put_ball(early, k, this)
        for j in range(n - k):
            following = ball_at(balls, j + 1)
            put_ball(balls, j, plus(times(this, r), times(following, s)))
            this = following
