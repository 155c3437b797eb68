"""From an enclosure, |p - (high + low)| <= bound, to the correctly rounded p, or NaN where it cannot tell.

docs/error-analysis.md, "Rounding test" and "Exact zeros and ties", has the proofs.
"""

import math
from typing import Any

from .._compiler.decorators import Array, Real, inline, macro
from .._simd.lanes import (
    anywhere,
    everywhere,
    like,
    lowest_bit,
    muladd,
    nearest_single,
    rint,
    same_bits,
    select,
    smaller,
)
from .._simd.memory import load, rolled
from .error_free import two_sum

Enclosure = tuple[Real, Real, Real]
"""high, low and bound."""

Granularity = tuple[Real, Real]
"""Powers of two, `spacing` and `share`: the coefficients are multiples of spacing / D, for an odd D <= 1 / share."""

U = 2.0**-53

TINY = 2.0**-1000
"""Added to bounds for underflow: 2^74 times the smallest float, yet normal, so that it is not slow."""


@macro
def _nearest_single(high: Real, low: Real) -> Real:
    total, error = two_sum(high, low)
    return nearest_single(total, error)


@inline
def nearest_sum(high: Real, low: Real, single: bool) -> Real:
    return _nearest_single(high, low) if single else high + low


@macro
def round_enclosure(enclosure: Enclosure, single: bool) -> Real:
    """The float64, or with `single` the float32, that the whole enclosure rounds to."""
    high, low, bound = enclosure
    return round_within(high, low, 2.0 * muladd(abs(low), U, bound), single)


@macro
def round_within(high: Real, low: Real, margin: Real, single: bool) -> Real:
    """The same, given a margin of at least twice the sum of the bound and u |low|."""
    # Each branch has its own `select`. Without AVX-512, a mask that leaves a branch is packed and unpacked.
    if single:
        above = _nearest_single(high, low + margin)
        return select(same_bits(above, _nearest_single(high, low - margin)), above, math.nan)
    above = high + (low + margin)
    return select(above == high + (low - margin), above, math.nan)


@inline
def word_granularity(words: Any, rows: int, n: int, zero: Real) -> Granularity:
    """The granularity of coefficients that are exactly their words."""
    spacing = like(zero, math.inf)
    for F in range(rows):
        for j in range(n + 1):
            bit = lowest_bit(words[F, rolled(j)])
            spacing = select(bit < spacing, bit, spacing)
    return spacing, like(zero, 1.0)


@inline
def load_granularity(
    words: Any, rows: int, n: int, granularities: Array, component: int, start: int, zero: Real
) -> Granularity:
    """`granularities[start + lane, component]`, or the `word_granularity` if that has no columns."""
    if granularities.shape[2]:
        return load(granularities, start, (component, 0), zero), load(granularities, start, (component, 1), zero)
    return word_granularity(words, rows, n, zero)


@inline
def true_degree(row: Any, words: Any, n: int, gap: Real) -> Real:
    """In each lane, a degree that its polynomial does not exceed: 1 for a straight line with many control points.

    All of a polynomial's coefficients are multiples of one number, which is at least `gap`. Overwrites `row`.
    """
    size, found = like(gap, 0.0), like(gap, n)
    for j in range(n + 1):
        row[j] = words[0, j]
        size = size + abs(row[j])
    error = muladd(size, U, TINY)
    for degree in range(n):
        if not anywhere((error < gap) & (found == like(gap, n))):
            break
        size = like(gap, 0.0)
        for j in range(n - degree):
            row[j] = row[j + 1] - row[j]
            size = size + abs(row[j])
        error = muladd(size, U, 2.0 * error)
        found = select(2.0 * (size + error) < gap, smaller(found, like(gap, degree)), found)
    return found


@inline
def spacing_of(s: Real) -> Real:
    """The largest power of two that divides both s and 1."""
    return smaller(lowest_bit(s), 1.0)


@macro
def round_tie(result: Real, enclosure: Enclosure, single: bool, granularity: Granularity, degree: Any, s: Real) -> Real:
    """Fill in the zeros and ties in `result`. No bound settles them, but it may leave room for one value only."""
    spacing, share = granularity
    bit, left = spacing_of(s), like(s, degree)
    while anywhere(left > 0.0):
        spacing, left = select(left > 0.0, spacing * bit, spacing), left - 1.0
    return round_multiple(result, enclosure, single, (spacing, share))


@macro
def round_multiple(result: Real, enclosure: Enclosure, single: bool, granularity: Granularity) -> Real:
    """The same, given the granularity of the value itself."""
    spacing, share = granularity
    # The zero polynomial has every granularity.
    spacing = select(spacing == math.inf, 1.0, spacing)
    gap, bound = spacing * share, enclosure[2]
    if everywhere(gap <= bound):
        return result

    high, low = two_sum(enclosure[0], enclosure[1])
    inverse = 1.0 / spacing
    exact_high, exact_low = rint(high * inverse) * spacing, rint(low * inverse) * spacing
    distance = abs(high - exact_high) + abs(low - exact_low) + bound
    return select(4.0 * distance < gap, nearest_sum(exact_high + 0.0, exact_low, single), result)
