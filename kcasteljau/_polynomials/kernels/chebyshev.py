"""Chebyshev series within their interval: sums with an offset, and one bound that is known in advance."""

import math
from typing import Any

from ..._arithmetic.double_words import Pair
from ..._arithmetic.error_free import residual
from ..._arithmetic.rounding import Enclosure, U, round_enclosure
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.lanes import everywhere, exponent_of, like, muladd, power_of_two, select, zero_lanes
from ..._simd.memory import load, never_inline, rolled, store


@inline
def prepare_chebyshev(terms: Any, grid: Any, n: int, has_low: bool, zero_or_nan: Real) -> Pair:
    """Fill two rows, of scalars or of lanes, from the coefficients' words. Returns the offset and the bound."""
    size = total = zero_or_nan + 2.0**-800
    for k in range(n, -1, -1):
        total = total + abs(like(size, grid[0, rolled(k)]))
        size = size + total
    offset = select(size < 2.0**1000, 3.0 * power_of_two(exponent_of(8.0 * size)), math.nan)
    for k in range(n + 1):
        high = like(size, grid[0, rolled(k)])
        terms[0, k] = high + offset
        low = high - (terms[0, k] - offset)
        terms[1, k] = low + like(size, grid[1, k]) if has_low else low
    return offset, 5.0 * (n + 2) ** 3 * U * U * offset


@inline
def _step(terms: Any, k: int, offset: Real, a: Real, this: Pair, later: Pair) -> Pair:
    partial = terms[0, k] - later[0]
    total = muladd(a, this[0], partial)
    return total - offset, muladd(a, this[1], residual(a, this[0], total - partial) + (terms[1, k] - later[1]))


@inline
def enclose_chebyshev(terms: Any, n: int, scale: Pair, t: Real) -> Enclosure:
    """The degree is at least 1."""
    this, later = (like(t, terms[0, n] - scale[0]), like(t, terms[1, n])), (like(t, 0.0), like(t, 0.0))
    for k in range(n - 1, 0, -1):
        this, later = _step(terms, k, scale[0], t + t, this, later), this
    high, low = _step(terms, 0, scale[0], t, this, later)
    return high, low, select(abs(t) <= 1.0, like(t, scale[1]), math.nan)


@subroutine
def run_chebyshev(terms: Any, n: int, scale: Pair, slope: float, x: Array, out: Array, start: int) -> int:
    """Round the values from `start` on, up to the first vector that is in doubt."""
    never_inline()
    zero = zero_lanes(x, WIDTH)
    while start < out.shape[0]:
        result = round_enclosure(enclose_chebyshev(terms, n, scale, slope * load(x, start, (), zero)), out.is_single)
        if not everywhere(result == result):
            break
        store(out, start, (), result)
        start += WIDTH
    return start
