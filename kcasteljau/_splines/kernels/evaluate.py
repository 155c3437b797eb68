"""The first stage for a spline's values: compensated Horner on the prepared words of each point's piece."""

import math
from typing import Any

from ..._arithmetic.balls import reciprocal, round_ball, times
from ..._arithmetic.double_words import Pair, horner_step
from ..._arithmetic.error_free import two_sum
from ..._arithmetic.rounding import Enclosure
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline
from ..._simd.gathering import gather_pair, last_lane
from ..._simd.lanes import everywhere, larger, like, muladd, next_down, select, smaller, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats1, Floats2, Floats4, Out3
from .piece_search import find_pieces


@inline
def enclose_piece(
    words: Array, pieces: Any, component: int, x: Pair, is_pair: bool, end: Real, is_inside: bool
) -> Enclosure:
    """`pieces` is one for all lanes, or one for each. `end` is the point of the base interval that is nearest to x."""
    middle, bound = gather_pair(words, pieces, (component, 0), end)
    t_high, t_low = two_sum(x[0], -middle)
    if is_pair:
        t_high, t_low = two_sum(t_high, t_low + x[1])
    if not is_inside:
        growth = select(x[0] == end, like(end, 1.0), larger(like(end, 1.0), abs(t_high / (end - middle))))
        for order in range(words.shape[2] - 2):
            rolled(order)
            bound = bound * growth
    value, correction = gather_pair(words, pieces, (component, 1), end)
    for place in range(2, words.shape[2]):
        term, term_low = gather_pair(words, pieces, (component, rolled(place)), end)
        value, local = horner_step(value, (t_high, t_low), like(term, 1.0), term)
        correction = muladd(correction, t_high, local + term_low)
    return value, correction, bound


@inline
def _round_components(
    words: Array,
    pieces: Any,
    x: Pair,
    is_pair: bool,
    end: Real,
    is_inside: bool,
    one_or_nan: Real,
    out: Array,
    start: int,
) -> bool:
    """Store one vector of results, and say whether any is NaN."""
    is_rational, pending = words.shape[1] > out.shape[1], False
    over_weight = end, end, end
    for component in range(words.shape[1] - 1, -1, -1):
        value = enclose_piece(words, pieces, component, x, is_pair, end, is_inside)
        if component == out.shape[1]:
            over_weight = reciprocal(value)
            continue
        result = round_ball(times(value, over_weight) if is_rational else value, out.is_single)
        if not is_inside:
            result = result * one_or_nan
        pending |= not everywhere(result == result)
        store(out, start, (component,), result)
    return pending


@kernel
def spline_kernel(
    breaks: Floats1, buckets: Floats2, words: Floats4, extrapolates: bool, high: Floats2, low: Floats2, out: Out3
) -> int:
    """Round the values at x = high + low where the words can tell how. NaN marks the rest; the result says if any.

    `low` has no columns if the points are floats. If `words` has a component more than `out`, that is the denominator.
    """
    count, is_pair, zero, pending = out.shape[1], low.shape[1] > 0, zero_lanes(high, WIDTH), False
    first, last = breaks[0], breaks[breaks.shape[0] - 1]
    piece, left, right = 0, 0.0, 0.0
    gil = release_gil(15 * words.shape[1] * words.shape[2] * count * out.shape[0])
    for row in range(out.shape[0]):
        for start in range(0, count, WIDTH):
            key = point = load(high[row], start, (), zero)
            rest = zero
            if is_pair:
                rest = load(low[row], start, (), zero)
                key = select(rest < 0.0, next_down(point), point)
            if everywhere((key >= left) & (key < right)):
                pending |= _round_components(words, piece, (point, rest), is_pair, point, True, zero, out[row], start)
                continue
            pieces = find_pieces(breaks, buckets, key)
            piece = int(last_lane(pieces))
            left, right = breaks[piece], breaks[piece + 1]
            end = smaller(larger(point, first), like(point, last))
            is_allowed = abs(point) < math.inf if extrapolates else point == end
            one_or_nan, is_inside = select(is_allowed, like(point, 1.0), math.nan), everywhere(point == end)
            pending |= _round_components(
                words, pieces, (point, rest), is_pair, end, is_inside, one_or_nan, out[row], start
            )
    restore_gil(gil)
    return pending
