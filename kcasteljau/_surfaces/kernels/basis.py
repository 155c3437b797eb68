"""The B-splines of one variable at a vector of points, by the recurrence of de Boor and Cox.

Each is a `Term`: two words, and a magnitude that bounds its error. That of a B-spline is scaled by `LIFT`.
"""

import math
from typing import Any

from ..._arithmetic.balls import ball_at, difference, put_ball, reciprocal
from ..._arithmetic.double_words import add_pairs, multiply
from ..._arithmetic.error_free import two_prod, two_sum
from ..._arithmetic.rounding import Enclosure
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._runtime.limits import MAX_SPLINE_DEGREE
from ..._simd.gathering import gather_pair
from ..._simd.lanes import like, muladd, select, smaller, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.views import Floats1, Out2, sliced
from . import DEGREE, NODES, PIECES, Axes

Term = Enclosure
ROOM = MAX_SPLINE_DEGREE + 1
LIFT, FLOOR, HUGE = 2.0**200, 2.0**-900, 2.0**1023


@inline
def _recur(N: Any, sides: Any, nodes: Array, first: Any, k: int, nu: int, x: Real, is_bezier: bool) -> None:
    """`first` is lanes, or one number for all."""
    zero = like(x, 0.0)
    for place in range(0, 2 * k, 2):
        knot, following = gather_pair(sliced(nodes, place + 1, 0), first, (0,), x)
        (sides[2 * place], sides[2 * place + 1]), (sides[2 * place + 2], sides[2 * place + 3]) = (
            two_sum(x, -knot),
            two_sum(x, -following),
        )
    put_ball(N, 0, (zero + 1.0, zero, zero + 1.0))
    for m in range(1, k + 1):
        carry = zero, zero, zero + FLOOR
        for j in range(m):
            high, low, size = ball_at(N, j)
            if not is_bezier:
                inverse = gather_pair(sliced(nodes, k - m + j + 1, 0), first, (m,), x)
                (high, low), size = (
                    multiply((high, low), inverse) if m > 1 else inverse,
                    muladd(size, inverse[0], FLOOR),
                )
            left, right = (
                (sides[2 * (k - m + j)], sides[2 * (k - m + j) + 1]),
                (-sides[2 * (k + j)], -sides[2 * (k + j) + 1]),
            )
            if m > k - nu:
                left, right = (like(x, m), zero), (like(x, -m), zero)
            own = multiply((high, low), right)
            own = add_pairs(own, (carry[0], carry[1])) if j else own
            put_ball(N, j, (own[0], own[1], muladd(size, abs(right[0]), carry[2])))
            high, low = multiply((high, low), left)
            carry = high, low, muladd(size, abs(left[0]), FLOOR)
        put_ball(N, m, carry)


@subroutine
def basis(N: Any, sides: Any, axes: Axes, variable: Array, nu: int, place: tuple[Real, Real, Real]) -> None:
    """For that derivative, at a `place` from `locate`. A magnitude is NaN only if the point is."""
    (first, x, moves), k, nodes = place, variable[DEGREE], sliced(axes[3], variable[NODES], 0)
    if (
        variable[PIECES] == 1
        and k
        and nodes[1, 0, 0] == nodes[k, 0, 0] == 0.0
        and nodes[2 * k, 0, 0] == nodes[k, 0, 1] == 1.0
    ):
        if k == 3 and not nu:
            _recur(N, sides, nodes, 0, 3, 0, x, True)
        else:
            _recur(N, sides, nodes, 0, k, nu, x, True)
    elif k == 3 and not nu:
        _recur(N, sides, nodes, first, 3, 0, x, False)
    else:
        _recur(N, sides, nodes, first, k, nu, x, False)
    factor = muladd(x, 0.0, like(x, 0.0) if nu > k else moves if nu else like(x, 1.0))
    for j in range(k + 1):
        high, low, size = ball_at(N, rolled(j))
        size = muladd(size, LIFT, 1.0)
        put_ball(N, j, (muladd(size, 0.0, high) * factor, low * factor, smaller(size, HUGE) * factor))


@kernel
def prepare_kernel(a: Floats1, b: Floats1, is_inverse: bool, out: Out2) -> int:
    """Two words of each 1 / (a - b), or else of each a b. Out of range, the low word is NaN."""
    zero = zero_lanes(a, WIDTH)
    for start in range(0, out.shape[0], WIDTH):
        x, y = load(a, start, (), zero), load(b, start, (), zero)
        high, low = two_prod(x, y)
        is_held = ((abs(high) > FLOOR) & (abs(high) < math.inf)) | (x == 0.0) | ~(abs(x) < math.inf)
        high, low = select(is_held, high, 0.0), select(is_held, low, math.nan)
        if is_inverse:
            high, low, bound = reciprocal(difference(x, y))
            low = muladd(bound, 0.0, low)
        store(out, start, (0,), high)
        store(out, start, (1,), low)
    return 0
