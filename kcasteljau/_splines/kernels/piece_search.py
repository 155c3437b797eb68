"""Which piece holds a point: a table of equal buckets narrows it down, and bisection does the rest."""

import numpy as np
from numpy.typing import NDArray

from ..._compiler.decorators import Array, Real, macro
from ..._simd.gathering import gather, gather_pair
from ..._simd.lanes import anywhere, larger, like, rint, select, smaller

BUCKETS_PER_PIECE = 4


@np.errstate(all="ignore")
def bucket_table(breaks: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each bucket, how many inner breaks lie in earlier ones, and in those and itself.

    This must put a break in the bucket that `find_pieces` would. Then only monotonicity matters, not rounding.
    """
    last = float(BUCKETS_PER_PIECE * (len(breaks) - 1))
    places = np.fmin(np.fmax((breaks[1:-1] - breaks[0]) * (last / (breaks[-1] - breaks[0])), 0), last)
    lengths = np.diff(places.astype(np.intp), prepend=-1, append=int(last) + 1)
    return np.lib.stride_tricks.sliding_window_view(np.repeat(np.arange(float(len(lengths))), lengths), 2)


@macro
def find_pieces(breaks: Array, buckets: Array, x: Real) -> Real:
    """The number of inner breaks up to x."""
    last = float(buckets.shape[0] - 1)
    place = (x - breaks[0]) * (last / (breaks[breaks.shape[0] - 1] - breaks[0]))
    low, high = gather_pair(buckets, smaller(larger(place, 0.0), like(x, last)), (), x)
    while anywhere(low < high):
        middle = rint(0.5 * (low + high) + 0.25)
        is_after = (gather(breaks, middle, ()) <= x) | (low == high)
        low, high = select(is_after, middle, low), select(is_after, high, middle - 1.0)
    return low
