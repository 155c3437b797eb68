"""The quickest loop, for one series at many points.

As in the centred form, every sum of Clenshaw's recurrence includes a large offset, so its error is one operation away.
"""

import math
from typing import Any

from ..._arithmetic.double_words import Pair
from ..._arithmetic.error_free import residual
from ..._arithmetic.rounding import TINY, Enclosure, U
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.lanes import like, muladd, select
from ..._simd.memory import never_inline, rolled
from .recurrence import (
    CENTRED,
    GAMMA,
    GENERAL,
    LARGEST,
    WEIGHT,
    WHOLE,
    G,
    Recurrence,
    from_centre,
    times_first,
)

MAX_SHARED_DEGREE = 512
"""Above this the bound is too wide to settle nearly every vector."""


@subroutine
def prepare_shared(shared: Any, grid: Any, n: int, recurrence: Recurrence, zero_or_nan: Real) -> Pair:
    """Fill three rows from the grid of `series_kernel`. Returns the limit on the sum of |b_k| W_k, and a bound."""
    rows, size, spread = recurrence[1], like(0.0, zero_or_nan), 0.0
    for k in range(n + 1):
        size += (abs(like(0.0, grid[4, rolled(k)])) + 2.0**-800) * rows[k, LARGEST]
    size *= 512.0 * (n + 1)
    for k in range(n + 1):
        high, low = like(0.0, grid[4, rolled(k)]), like(0.0, grid[5, k])
        offset = size / rows[k, LARGEST]
        shared[0, k], shared[2, k] = high + offset, offset
        shared[1, k], spread = (high - (shared[0, k] - offset)) + low, spread + offset * rows[k, LARGEST]
    return 0.125 * size if size < 2.0**1000 else math.nan, muladd(spread, 64.0 * U * U, TINY)


@subroutine
def _enclose(shared: Any, n: int, rows: Array, kind: int, scale: Pair, x: Real) -> Enclosure:
    """It is compiled for each constant `kind`."""
    never_inline()
    zero, t = like(x, 0.0), from_centre(x, rows[0]) if kind == CENTRED else (x, x)
    b, e, b_later, e_later = like(x, shared[0, n] - shared[2, n]), like(x, shared[1, n]), zero, zero
    sizes, errors = abs(b) * rows[n, WEIGHT], abs(e) * rows[n, WEIGHT]
    for k in range(n - 1, -1, -1):
        row, term = rows[rolled(k)], like(x, shared[0, k])
        if kind == GENERAL:
            t = from_centre(x, row)
        minus_gamma = like(x, -rows[k + 1, GAMMA])
        partial = muladd(minus_gamma, b_later, term)
        rest = muladd(minus_gamma, e_later, residual(minus_gamma, b_later, partial - term) + shared[1, k])
        if kind >= CENTRED:
            rest = muladd(t[1] * row[G], b, muladd(b_later, -rows[k + 1, GAMMA + 1], rest))
        a = t[0] * row[G]
        total = muladd(a, b, partial)
        b, e, b_later, e_later = total - shared[2, k], muladd(a, e, rest + residual(a, b, total - partial)), b, e
        sizes, errors = muladd(abs(b), row[WEIGHT], sizes), muladd(abs(e), row[WEIGHT], errors)
    return b, e, select(sizes <= scale[0], muladd(errors, 8.0 * U, scale[1]), math.nan)


@inline
def enclose_shared(shared: Any, n: int, recurrence: Recurrence, scale: Pair, x: Real) -> Enclosure:
    """Where the rows' weights hold."""
    kind, rows, traits, _ = recurrence
    if kind <= WHOLE:
        enclosure = _enclose(shared, n, rows, WHOLE, scale, x)
    elif kind == CENTRED:
        enclosure = _enclose(shared, n, rows, CENTRED, scale, x)
    else:
        enclosure = _enclose(shared, n, rows, GENERAL, scale, x)
    return times_first(enclosure, traits)
