"""Points moved by whole periods into the base interval, exactly."""

import math

from ..._arithmetic.double_words import Pair
from ..._arithmetic.error_free import two_prod, two_sum
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Real, inline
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


@kernel
def reduce_periodic(breaks: Floats1, x: Floats2, high: Out2, low: Out2) -> int:
    """high + low is x, less a multiple of the period, from the first break to just before the last; or NaN."""
    first, last, zero = breaks[0], breaks[breaks.shape[0] - 1], zero_lanes(x, WIDTH)
    for row in range(high.shape[0]):
        for start in range(0, high.shape[1], WIDTH):
            point = load(x[row], start, (), zero)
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
            store(high[row], start, (), select(is_inside, moved[0], math.nan))
            store(low[row], start, (), select(is_inside, moved[1], 0.0))
    return 0
