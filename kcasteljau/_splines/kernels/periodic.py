"""Points moved by whole periods into the base interval, exactly."""

import math

from ..._arithmetic.double_words import Pair
from ..._arithmetic.error_free import two_prod, two_sum
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Real, inline, macro
from ..._simd.lanes import everywhere, like, rint, select, zero_lanes
from ..._simd.memory import load, store
from ..._simd.views import Floats1, Floats2, Out2


@inline
def _add(total: Pair, x: Real) -> Pair:
    """Exactly, or NaN. The high word is the nearest float."""
    high, error = two_sum(total[0], x)
    low, lost = two_sum(total[1], error)
    return two_sum(high, select(lost == 0.0, low, math.nan))


@inline
def _is_below(x: Pair, limit: float) -> Real:
    return (x[0] < limit) | ((x[0] == limit) & (x[1] < 0.0))


@macro
def reduced(point: Real, first: float, last: float) -> tuple[Real, Real, Real]:
    """Two words from the first break to just before the last, or NaN; and the whole periods from there to the point."""
    zero = like(point, 0.0)
    moved, is_inside = (point, zero), (point >= first) & (point < last)
    periods = select(is_inside, zero, rint((point - first) / (last - first) - 0.5))
    # That guess may be off by one. Products with a whole number lose nothing to underflow.
    for _ in range(2):
        if everywhere(is_inside):
            break
        ahead, back = two_prod(periods, like(zero, first)), two_prod(periods, like(zero, -last))
        moved = _add(_add(_add(_add((back[0], zero), ahead[0]), point), ahead[1]), back[1])
        is_early, is_before_last = _is_below(moved, first), _is_below(moved, last)
        is_inside = is_before_last & ~is_early
        periods = select(is_inside, periods, periods + select(is_early, like(zero, -1.0), 1.0))
    return select(is_inside, moved[0], math.nan), select(is_inside, moved[1], 0.0), periods


@kernel
def reduce_periodic(breaks: Floats1, x: Floats2, high: Out2, low: Out2) -> int:
    """high + low is x, `reduced`."""
    for row in range(high.shape[0]):
        for start in range(0, high.shape[1], WIDTH):
            moved = reduced(load(x[row], start, (), zero_lanes(x, WIDTH)), breaks[0], breaks[breaks.shape[0] - 1])
            store(high[row], start, (), moved[0])
            store(low[row], start, (), moved[1])
    return 0
