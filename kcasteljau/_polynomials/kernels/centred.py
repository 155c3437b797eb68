"""The centred form, which is quickest: Horner's scheme in y = 2s - 1, with one bound for all of [0, 1].

The change of basis takes quadratic time and costs a factor of up to 2^n in accuracy, so this suits a low
degree at many points. docs/error-analysis.md, "The centred form", derives the bound.
"""

import math
from typing import Any

from ..._arithmetic.double_words import add_pairs, horner_error, multiply
from ..._arithmetic.error_free import residual
from ..._arithmetic.rounding import TINY, Enclosure, Granularity, round_tie, round_within
from ..._compiler import cpu
from ..._compiler.decorators import Array, Real, inline, macro, subroutine
from ..._runtime.dtypes import FLOAT64
from ..._simd.lanes import everywhere, like, muladd, select, zero_lanes
from ..._simd.memory import load, never_inline, store

MAX_CENTRED_DEGREE = 24
"""Above this the bound is too wide to settle nearly every vector of ordinary points."""

PAUSE = 8
"""Hard points come in runs, so after a miss in the centred form so many vectors go straight to the next stage."""


@inline
def repays_centring(n: int, count: int) -> bool:
    """Whether so many points of one polynomial do."""
    return n <= MAX_CENTRED_DEGREE and count >= 192 + n * n


@macro
def prepare_centred(a: Any, words: Any, rows: int, n: int, factors: Array, gap: Real) -> tuple[int, Real, Real]:
    """Fill the (3, n + 1) grid `a` for `enclose_centred`, and return the degree, the offset and the bound.

    All of the polynomial's coefficients are multiples of one number, which is at least `gap`. That
    proves leading terms zero, as in a straight line, and they do not count towards the degree.
    """
    # 2^n p is the sum of factor_j b_j (1 + y)^j (1 - y)^(n - j). Rows 0 and 1 get its two words, and row 2
    # holds (1 + y)^j.
    zero = magnitude = like(gap, 0.0)
    for j in range(n + 1):
        factor = like(zero, factors[0, j]), like(zero, factors[1, j] if factors.shape[0] > 1 else 0.0)
        term = multiply(factor, (words[0, j], words[1, j] if rows > 1 else zero))
        magnitude = magnitude + abs(term[0])
        a[0, j], a[1, j], a[2, j] = zero, zero, like(zero, j == 0)
        for k in range(j, -1, -1):
            if k:
                a[0, k], a[1, k] = add_pairs((a[0, k], a[1, k]), (-a[0, k - 1], -a[1, k - 1]))
                a[2, k] = a[2, k] + a[2, k - 1]
            a[0, k], a[1, k] = add_pairs((a[0, k], a[1, k]), multiply(term, (a[2, k], zero)))

    scale = 1.0 / (1 << n)
    bound = muladd(magnitude, horner_error(n), TINY)
    degree = n
    while degree > 0 and everywhere(4.0 * ((abs(a[0, degree]) + abs(a[1, degree])) * scale + bound) < gap * scale):
        degree -= 1

    # Sums that include the offset lie within a factor of 2 of each other, so their differences are exact.
    offset = 4.0 * magnitude
    for k in range(degree + 1):
        high = a[0, k] * scale
        a[0, k] = high + offset
        a[1, k] = (high - (a[0, k] - offset)) + a[1, k] * scale
    return degree, offset, bound


@macro
def enclose_centred(a: Any, degree: int, offset: Real, bound: Real, s: Real) -> Enclosure:
    """Enclose p(s) with what `prepare_centred` gave. The bound has room for u times the low word."""
    y = muladd(s, 2.0, -1.0)
    y_low = muladd(s, 2.0, -(y + 1.0))
    value, correction = like(s, a[0, degree]) - offset, like(s, a[1, degree])
    for k in range(degree - 1, -1, -1):
        high, low = like(s, a[0, k]), like(s, a[1, k])
        total = muladd(value, y, high)
        # This order needs few registers. With AVX2, a correction that is kept in memory slows the loop by half.
        correction = muladd(correction, y, low)
        correction = correction + muladd(value, y_low, residual(value, y, total - high))
        value = total - offset
    return value, correction, select(abs(y) <= 1.0, bound, math.nan)


_WIDTH = cpu.width(FLOAT64, 4)


@subroutine
def run_centred(
    a: Any, degree: int, offset: Real, bound: Real, granularity: Granularity, s: Array, out: Array, start: int
) -> int:
    """Round p(s) from point `start` on, and return where the first vector begins that it cannot settle."""
    never_inline()
    zero = zero_lanes(s, _WIDTH)
    shift, margin = like(zero, offset), like(zero, 2.0 * bound)
    while start < out.shape[0]:
        point = load(s, start, (), zero)
        enclosure = enclose_centred(a, degree, shift, margin, point)
        result = round_within(enclosure[0], enclosure[1], enclosure[2], out.is_single)
        if not everywhere(result == result):
            in_lanes = like(zero, granularity[0]), like(zero, granularity[1])
            result = round_tie(result, enclosure, out.is_single, in_lanes, degree, point)
            if not everywhere(result == result):
                break
        store(out, start, (), result)
        start += _WIDTH
    return start
