"""The B-splines of one variable at a vector of points, by the recurrence of de Boor and Cox.

Their row starts with their *norm*, which is at least the sum of their sizes. Two words of each follow.
"""

import math
from typing import Any

from ..._arithmetic.balls import difference, reciprocal
from ..._arithmetic.double_words import Pair, add_pairs, multiply
from ..._arithmetic.error_free import residual, two_prod, two_sum
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._runtime.limits import MAX_SPLINE_DEGREE
from ..._simd.gathering import gather, gather_pair
from ..._simd.lanes import everywhere, larger, like, muladd, select, smaller, zero_lanes
from ..._simd.memory import load, never_inline, rolled, store
from ..._simd.views import Floats1, Out2, doubles, sliced
from . import DEGREE, IS_BEZIER, NODES, Axes, Place

ROOM = 2 * MAX_SPLINE_DEGREE + 3
FLOOR, HUGE = 2.0**-900, 2.0**1023
"""The least that a norm or a size is, unless it is 0; and the most. Where one is held to that, a word becomes NaN."""


@inline
def _recur(N: Any, sides: Any, nodes: Array, first: Real, k: int, nu: int, x: Real) -> Real:
    """Returns the norm."""
    zero, norm = like(x, 0.0), like(x, 1.0)
    for place in range(0, 2 * k, 2):
        knot, following = gather_pair(sliced(nodes, rolled(place) + 1, 0), first, (0,), x)
        sides[2 * place], sides[2 * place + 1] = two_sum(x, -knot)
        sides[2 * place + 2], sides[2 * place + 3] = two_sum(x, -following)
    N[1], N[2] = norm, zero
    for m in range(1, k + 1):
        carry, growth = (zero, zero), zero
        for j in range(m):
            inverse = gather_pair(sliced(nodes, k - m + rolled(j) + 1, 0), first, (m,), x)
            left, right = (
                (sides[2 * (k - m + j)], sides[2 * (k - m + j) + 1]),
                (-sides[2 * (k + j)], -sides[2 * (k + j) + 1]),
            )
            if m > k - nu:
                left, right = (like(x, m), zero), (like(x, -m), zero)
            left, right, this = multiply(left, inverse), multiply(right, inverse), (N[2 * j + 1], N[2 * j + 2])
            N[2 * j + 1], N[2 * j + 2] = add_pairs(multiply(this, right), carry)
            carry, growth = multiply(this, left), larger(abs(left[0]) + abs(right[0]), growth)
        (N[2 * m + 1], N[2 * m + 2]), norm = carry, muladd(norm, growth + FLOOR, FLOOR)
    return norm


@inline
def _share(ratio: Pair, whole: Pair) -> tuple[Pair, Pair]:
    """Their product, and the rest of the whole. The high words are multiples of 2^-50, so they add up exactly."""
    high = muladd(ratio[0], whole[0], 6.0) - 6.0
    low = muladd(ratio[0], whole[1], muladd(ratio[1], whole[0], residual(ratio[0], whole[0], high)))
    return (high, low), (whole[0] - high, whole[1] - low)


@inline
def _cubic(N: Any, ratios: tuple[Pair, ...]) -> None:
    """The usual case, within a piece: each node passes a share of its B-spline on to the next."""
    one = like(ratios[0][0], 1.0), like(ratios[0][0], 0.0)
    late, early = _share(ratios[0], one)
    (a, first), (last, b) = _share(ratios[1], early), _share(ratios[2], late)
    (c, (N[1], N[2])), (d, e), ((N[7], N[8]), f) = (
        _share(ratios[3], first),
        _share(ratios[4], (a[0] + b[0], a[1] + b[1])),
        _share(ratios[5], last),
    )
    N[0], N[3], N[4], N[5], N[6] = one[0], c[0] + e[0], c[1] + e[1], d[0] + f[0], d[1] + f[1]


@inline
def _ratio(nodes: Array, first: Real, m: int, j: int, left: Pair) -> Pair:
    return multiply(left, gather_pair(sliced(nodes, 4 - m + j, 0), first, (m,), first))


@subroutine
def basis(N: Any, sides: Any, axes: Axes, variable: Array, nu: int, place: Place) -> None:
    """For that derivative, at a place from `locate`. The norm is NaN only if the point is."""
    never_inline()
    (first, x, end, moves), k, nodes = place, variable[DEGREE], sliced(doubles(axes[3]), variable[NODES], 0)
    if k == 3 and not nu and everywhere(x == end):
        if variable[IS_BEZIER]:
            t = x, like(x, 0.0)
            return _cubic(N, (t, t, t, t, t, t))
        p, q = gather_pair(sliced(nodes, 1, 0), first, (0,), x)
        a, b, c = two_sum(x, -p), two_sum(x, -q), two_sum(x, -gather(sliced(nodes, 3, 0), first, (0, 0)))
        ratios = _ratio(nodes, first, 1, 0, c), _ratio(nodes, first, 2, 0, b), _ratio(nodes, first, 2, 1, c)
        return _cubic(
            N, (*ratios, _ratio(nodes, first, 3, 0, a), _ratio(nodes, first, 3, 1, b), _ratio(nodes, first, 3, 2, c))
        )
    norm, factor = _recur(N, sides, nodes, first, k, nu, x), like(x, 0.0) if nu > k else moves if nu else like(x, 1.0)
    N[0] = muladd(smaller(norm, HUGE), factor, 0.0 * x)
    factor = select(norm < HUGE, factor, math.nan)
    for word in range(1, 2 * k + 3):
        N[word] = N[rolled(word)] * factor
    return None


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
