"""Compensated Horner with a separate exponent in each lane: slower, but for any degree, point and size of result.

The sum of factor_j b_j t^j is worked out with t = s / (1 - s) whatever its size, so no lane reverses the coefficients.
docs/error-analysis.md, "Extended range", derives the bound.
"""

import math
from typing import Any

from ..._arithmetic.double_words import horner_error, horner_step, multiply
from ..._arithmetic.error_free import residual, two_sum
from ..._arithmetic.extended_range import Extended, extended_product, normalised, round_extended
from ..._arithmetic.rounding import Enclosure
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline
from ..._simd.grid import free, heap_grid
from ..._simd.lanes import (
    anywhere,
    bit_length,
    everywhere,
    exponent_of,
    larger,
    like,
    muladd,
    power_of_two,
    select,
    smaller,
    zero_lanes,
)
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Floats5, Out3
from .horner import take_differences

_STRETCH = 32
"""Steps between rescalings. Each may double the magnitude."""

_MOST_SHIFT = 200.0
"""A term is scaled up no further to meet the sum. The sum is scaled down instead."""

_LEAST_SHIFT = -600.0
"""The smaller of two summands is scaled down no further. It is then far inside the bound, and nothing underflows."""


@inline
def _terms(terms: Any, j: int, model: Real) -> Extended:
    return like(model, terms[0, j]), like(model, terms[1, j]), like(model, terms[2, j])


@inline
def apply_factors(terms: Any, n: int, factors: Array, zero: Real) -> None:
    """Turn each column of the (3, n + 1) grid from an `Extended` coefficient into its product with the factor."""
    for j in range(n + 1):
        high, low, exponent = _terms(terms, rolled(j), zero)
        terms[0, j], terms[1, j], terms[2, j] = extended_product(
            normalised(high, low, exponent), _terms(factors, j, zero)
        )


@inline
def _variable(n: int, s: Real, in_ratio: bool) -> tuple[Extended, Extended]:
    """t, and the power (1 - s)^n that multiplies the sum. For the power basis these are s and 1."""
    zero, one = like(s, 0.0), like(s, 1.0)
    x, power = normalised(s, zero, zero), (one, zero, zero)
    if not in_ratio:
        return x, power
    d_high, d_low = two_sum(one, -s)
    d = normalised(d_high, d_low, zero)

    inverse = 1.0 / d[0]
    t_high = x[0] * inverse
    t_low = -muladd(t_high, d[1], residual(t_high, d[0], x[0])) * inverse
    for bit in range(bit_length(n) - 1, -1, -1):
        power = extended_product(power, power)
        if n >> bit & 1:
            power = extended_product(power, d)
        power = normalised(power[0], power[1], power[2])
    return normalised(t_high, t_low, x[2] - d[2]), power


@inline
def enclose_extended(terms: Any, n: int, s: Real, in_ratio: bool) -> tuple[Enclosure, Real]:
    """An enclosure of p(s) and its exponent, from the terms that `apply_factors` left, as scalars or as lanes."""
    # At s = 1 there is no t. The sum is then run at 0, only to learn whether every term is finite.
    is_last = s == (1.0 if in_ratio else math.nan)
    t, power = _variable(n, select(is_last, like(s, 0.0), s), in_ratio)
    value, correction, exponent = last = _terms(terms, n, s)
    magnitude = abs(value)
    for first in range(n - 1, -1, -_STRETCH):
        for j in range(first, max(first - _STRETCH, -1), -1):
            term, term_low, term_exponent = _terms(terms, j, s)
            exponent = exponent + t[2]
            gap = term_exponent - exponent
            if anywhere(gap > _MOST_SHIFT):
                old = power_of_two(larger(smaller(-gap, 0.0), _LEAST_SHIFT))
                value, correction, magnitude = value * old, correction * old, magnitude * old
                exponent, gap = larger(exponent, term_exponent), smaller(gap, 0.0)
            new = power_of_two(larger(gap, _LEAST_SHIFT))
            value, local = horner_step(value, (t[0], t[1]), like(s, 1.0), term * new)
            correction = muladd(correction, t[0], muladd(term_low, new, local))
            magnitude = muladd(magnitude, abs(t[0]), abs(term * new))
        shift = larger(exponent_of(magnitude), 0.0)
        scale = power_of_two(-smaller(shift, 1022.0))
        value, correction, magnitude, exponent = value * scale, correction * scale, magnitude * scale, exponent + shift

    zero_or_nan = magnitude * 0.0 + s * 0.0
    value, correction = select(is_last, last[0], value), select(is_last, last[1], correction)
    magnitude, exponent = select(is_last, abs(value), magnitude), select(is_last, last[2], exponent)
    high, low = multiply((value, correction), (power[0], power[1]))
    bound = muladd(magnitude * abs(power[0]), horner_error(n), zero_or_nan)
    return (high, low, bound), exponent + power[2]


@inline
def _load_terms(terms: Any, table: Array, component: int, start: int, factors: Array, zero: Real) -> None:
    n, length = factors.shape[1] - 1, table.shape[3]
    for F in range(3):
        for j in range(length):
            terms[rolled(F), j] = load(table, start, (component, F, j), zero) if table.shape[2] > F else zero
    if length > n + 1:
        take_differences(terms, n, length - 1 - n, zero)
    apply_factors(terms, n, factors, zero)


@kernel
def extended_kernel(table: Floats5, factors: Floats2, in_ratio: bool, s: Floats2, out: Out3) -> int:
    """Replace each NaN in `out` with p(s), where two words can tell how. The result says if any is left.

    The axes are those of `evaluate_kernel`, but `table` has another before the coefficients: for a float, or for the
    three numbers of an `Extended`, which each factor is too.
    """
    count, n, length = out.shape[1], factors.shape[1] - 1, table.shape[4]
    is_shared, zero, pending = table.shape[1] == 1, zero_lanes(s, WIDTH), 0
    # One polynomial's terms are kept as scalars, or at a high degree they would not fit the CPU's cache.
    shared, each = heap_grid(0.0, 3, length), heap_grid(zero, 0 if is_shared else 3, length)
    gil = release_gil(30 * (n + 2) * count * out.shape[0] * out.shape[2])
    for row in range(out.shape[0]):
        for component in range(out.shape[2]):
            is_loaded = False
            for start in range(0, count, WIDTH):
                result = load(out[row], start, (component,), zero)
                if everywhere(result == result):
                    continue
                point = load(s[row], start, (), zero)
                if is_shared:
                    if not is_loaded:
                        _load_terms(shared, table[row], component, 0, factors, 0.0)
                        is_loaded = True
                    enclosure, exponent = enclose_extended(shared, n, point, in_ratio)
                else:
                    _load_terms(each, table[row], component, start, factors, zero)
                    enclosure, exponent = enclose_extended(each, n, point, in_ratio)
                result = select(result == result, result, round_extended(enclosure, exponent, out.is_single))
                pending |= not everywhere(result == result)
                store(out[row], start, (component,), result)
    restore_gil(gil)
    free((shared, each))
    return pending
