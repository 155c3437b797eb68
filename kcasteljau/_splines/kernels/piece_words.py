"""Each piece's Taylor coefficients at its middle, in two words, with one bound for all of it.

docs/error-analysis-splines.md, "The prepared words", derives the bound.
"""

from typing import Any

from ..._arithmetic.balls import ball_at, ball_of, put_ball, size_of
from ..._arithmetic.double_words import horner_error
from ..._arithmetic.error_free import two_sum
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Real, macro
from ..._simd.grid import free, heap_grid
from ..._simd.lanes import larger, like, muladd, smaller, zero_lanes
from ..._simd.memory import store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Indices1, Out4
from . import Spline
from .taylor import PLAIN, WEIGHTED, differentiated, load_ends, move_to, new_work, taylor

_FLOOR = 2.0**-900
"""Added to each step's magnitude, for underflow, unless the piece is exactly zero."""


@macro
def _bound(balls: Any, n: int, radius: Real) -> Real:
    size = magnitude = error = like(radius, 0.0)
    for order in range(n + 1):
        size = size + size_of(ball_at(balls, order))
    floor = smaller(size * 2.0**200, _FLOOR)
    for order in range(n, -1, -1):
        magnitude = muladd(magnitude, radius, abs(balls[order, 0]) + floor)
        error = muladd(error, radius, balls[order, 2])
    return muladd(magnitude, horner_error(n), 2.0 * error)


@kernel
def piece_words(
    spline: Spline, is_rational: bool, nu: int, sign: float, pieces: Indices1, words: Out4, stop: Flag
) -> int:
    """Fill `words[piece, component]` with pairs, for `sign` times the `nu`-th derivative, where nu <= k.

    The first pair is the middle and the bound. The others are the coefficients, from the highest order down.
    """
    breaks, _, _, coeffs, k = spline
    zero, n = zero_lanes(breaks, WIDTH), k - nu
    work, found = new_work(zero, k), heap_grid(zero, k + 1, 3)
    gil = release_gil(50 * k * k * pieces.shape[0])
    for start in range(0, pieces.shape[0], WIDTH):
        if stopped(stop):
            break
        a, b = load_ends(work, spline, pieces, start)
        middle = 0.5 * a + 0.5 * b
        move_to(work, spline, a, ball_of(middle))
        for component in range(coeffs.shape[1]):
            if stopped(stop):
                break
            taylor(
                found,
                work,
                spline,
                component,
                (nu, k),
                WEIGHTED if is_rational and component < coeffs.shape[1] - 1 else PLAIN,
            )
            for order in range(n + 1):
                high, low, error = differentiated(ball_at(found, order + nu), order, nu, sign)
                high, low = two_sum(high, low)
                put_ball(found, order, (high, low, error))
                store(words, start, (component, n - order + 1, 0), high)
                store(words, start, (component, n - order + 1, 1), low)
            store(words, start, (component, 0, 0), middle)
            store(words, start, (component, 0, 1), _bound(found, n, larger(abs(middle - a), abs(b - middle))))
    restore_gil(gil)
    free((*work, found))
    return 0
