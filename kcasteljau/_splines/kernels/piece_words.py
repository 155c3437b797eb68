"""Each piece's Taylor coefficients at its middle, in two words, with one bound for all of it.

docs/error-analysis-splines.md, "The prepared words", derives the bound.
"""

from typing import Any

from ..._arithmetic.balls import ball_at, ball_of, plus, put_ball, size_of, times
from ..._arithmetic.double_words import horner_error
from ..._arithmetic.error_free import two_sum
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Real, macro, subroutine
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import larger, like, muladd, select, smaller, zero_lanes
from ..._simd.memory import rolled, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Indices1, Out4
from . import Spline
from .taylor import MOVED, PLAIN, WEIGHTED, differentiated, load_ends, move_to, new_work, taylor

FLOOR = 2.0**-900
"""Added to each step's magnitude, for underflow, unless the piece is exactly zero."""


@macro
def _bound(balls: Any, n: int, radius: Real) -> Real:
    size = magnitude = error = like(radius, 0.0)
    for order in range(n + 1):
        size = size + size_of(ball_at(balls, order))
    floor = smaller(size * 2.0**200, FLOOR)
    for order in range(n, -1, -1):
        magnitude = muladd(magnitude, radius, abs(balls[order, 0]) + floor)
        error = muladd(error, radius, balls[order, 2])
    return muladd(magnitude, horner_error(n), 2.0 * error)


@subroutine
def _times_weights(p: Any, n: int, W: Any, k: int, power: int, spare: Any) -> None:
    """p, of degree n, becomes the numerator of the derivative of p / W^power; or for the power 0, p W."""
    zero = like(p[0], 0.0)
    for r in range(n + k + 1):
        put_ball(spare, rolled(r), ball_of(zero))
    for i in range(n + 1):
        for j in range(k + 1):
            term, r = times(ball_at(p, i), ball_at(W, j)), max(i + j - (power > 0), 0)
            put_ball(spare, r, plus(ball_at(spare, r), times(term, ball_of(like(zero, i - power * j if power else 1)))))
    for r in range(3 * (n + k + 1)):
        p[r] = spare[rolled(r)]


@kernel
def piece_words(
    spline: Spline, is_rational: bool, nu: int, sign: float, pieces: Indices1, words: Out4, stop: Flag
) -> int:
    """Fill `words[piece, component]` with pairs, for `sign` times the `nu`-th derivative. Without weights, nu <= k.

    The first pair is the middle and the bound. The others are the coefficients, from the highest order down. With
    weights, they are those of the derivative's numerators, and last of its denominator.
    """
    breaks, _, _, coeffs, k = spline
    zero, n, lowest = zero_lanes(breaks, WIDTH), words.shape[2] - 2, 0 if is_rational else nu
    work, found, W = new_work(zero, k), heap_grid(zero, 2 * (max(n, k) + 1), 3), heap_grid(zero, k + 1, 3)
    # A piece of no width counts beyond an end, where its bound must grow from a radius that is not zero.
    reach = (breaks[breaks.shape[0] - 1] - breaks[0]) / breaks.shape[0]
    gil = release_gil(50 * k * k * pieces.shape[0])
    for start in range(0, pieces.shape[0], WIDTH):
        if stopped(stop):
            break
        a, b = load_ends(work, spline, pieces, start)
        middle = select(a < b, 0.5 * a + 0.5 * b, a + reach)
        move_to(work, spline, a, ball_of(middle))
        for component in range(coeffs.shape[1] - 1, -1, -1):
            if stopped(stop):
                break
            is_top = is_rational and component < coeffs.shape[1] - 1
            is_bottom = is_rational and not is_top
            taylor(found, work, spline, component, (lowest, k), (MOVED if nu else WEIGHTED) if is_top else PLAIN)
            for r in range(3 * (k + 1) if is_bottom else 0):
                W[r] = found[rolled(r)]
            for power in range(1, nu - lowest + 1):
                _times_weights(found, k * power, W, k, power * is_top, reshaped(found, 3 * (n + 1), 3))
            for order in range(n + 1):
                ball = differentiated(ball_at(found, order + lowest), order, lowest, 1.0 if is_bottom else sign)
                high, low = two_sum(ball[0], ball[1])
                put_ball(found, order, (high, low, ball[2]))
                store(words, start, (component, n - order + 1, 0), high)
                store(words, start, (component, n - order + 1, 1), low)
            store(words, start, (component, 0, 0), middle)
            store(words, start, (component, 0, 1), _bound(found, n, larger(abs(middle - a), abs(b - middle))))
    restore_gil(gil)
    free((*work, found, W))
    return 0
