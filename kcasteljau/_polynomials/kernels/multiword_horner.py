"""Horner's scheme in K words, for points that are too ill conditioned for two.

A number is a row of words, of which word F is about u^F times as large as the first. Nothing relies on that: each
operation returns a bound on what it lost. See docs/error-analysis.md, "Multiword Horner".
"""

import math
from typing import Any

from ..._arithmetic.balls import times
from ..._arithmetic.error_free import two_prod, two_sum, vec_sum
from ..._arithmetic.rounding import TINY, Enclosure, U, load_granularity, round_enclosure, round_tie, true_degree
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, macro, subroutine
from ..._simd.grid import free, heap_grid, stack_row
from ..._simd.lanes import anywhere, everywhere, like, muladd, select, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Floats4, Floats5, Out3
from .horner import bernstein_variable, take_differences

WORDS = 8
"""The largest K. Coefficients and factors are exact, or have so many words."""

_REMAINDERS = WORDS + 1


@inline
def _deposit(total: Any, K: int, level: int, x: Real) -> Real:
    """Add x to word `level`, and each error to the word below. Times u, the result bounds the last sum's error."""
    for F in range(level, K - 1):
        total[F], x = two_sum(total[rolled(F)], x)
    total[K - 1] = total[K - 1] + x
    return abs(total[K - 1])


@inline
def _add_product(total: Any, K: int, level: int, a: Real, b: Real) -> Real:
    """Add a * b, and return a bound on what is lost, underflow aside."""
    product, error = two_prod(a, b)
    if level >= K:
        return abs(product)
    rounded = _deposit(total, K, level, product)
    if level == K - 1:
        return muladd(rounded, U, abs(error))
    return (rounded + _deposit(total, K, level + 1, error)) * U


@inline
def _clear(row: Any, K: int, zero: Real) -> None:
    for F in range(K):
        row[rolled(F)] = zero


@subroutine
def divide(t: Any, K: int, x: Real, d_high: Real, d_low: Real) -> Real:
    """Put K words of x / d into `t` by long division, and return a bound on their error."""
    rest, lost = stack_row(x, WORDS), like(x, TINY)
    _clear(rest, K, like(x, 0.0))
    rest[0] = x
    for F in range(K):
        t[F] = rest[rolled(F)] / d_high
        for word in range(2):
            lost = lost + _add_product(rest, K, F + rolled(word), -t[F], d_low if word else d_high)
        if F + 1 < K:
            lost = muladd(_deposit(rest, K, F + 1, rest[F]), U, lost)
    return (lost + abs(rest[K - 1])) / d_high


@inline
def _fill_remainders(remainders: Any, t: Any, length: int, error: Real) -> None:
    """Entry j bounds what the first j words miss of t."""
    remainders[length] = error
    for j in range(length - 1, -1, -1):
        remainders[j] = remainders[rolled(j) + 1] + abs(t[j])


@inline
def _add_multiple(total: Any, K: int, value: Any, bound: Real, t: Any, length: int, remainders: Any) -> Real:
    """Add t times a value that has this bound, and return the bound of that."""
    bound = bound * remainders[0]
    for i in range(K):
        used = min(length, K - i)
        bound = muladd(abs(value[i]), remainders[used], bound)
        for j in range(used):
            bound = bound + _add_product(total, K, i + j, value[i], t[rolled(j)])
    return bound


@inline
def _add_term(total: Any, K: int, words: Any, rows: int, n: int, factors: Array, mirrored: Any, k: int) -> Real:
    """Add factor k times its coefficient. The result bounds what is lost, a whole step's underflow included."""
    lost = muladd(abs(select(mirrored, words[0, k], words[0, n - k])), 3.0 * U**WORDS, TINY) * factors[0, k]
    for i in range(rows):
        b = select(mirrored, words[i, k], words[i, n - k])
        for j in range(factors.shape[0]):
            lost = lost + _add_product(total, K, i + j, b, like(b, factors[rolled(j), k]))
    return lost


@inline
def _as_ball(value: Any, K: int, bound: Real) -> Enclosure:
    for _ in range(K):
        vec_sum(value, K)
    for F in range(K - 2):
        bound = bound + abs(value[rolled(F)])
    # The doubling outweighs every rounding within the bound.
    return value[K - 1], value[K - 2], 2.0 * bound


@macro
def enclose_multiword(K: int, words: Any, rows: int, n: int, factors: Array, in_ratio: bool, s: Real) -> Enclosure:
    """Enclose p(s), from Bernstein's coefficients and their factors, or else from those of the power basis."""
    t, remainders, value, total = (
        stack_row(s, WORDS),
        stack_row(s, _REMAINDERS),
        stack_row(s, WORDS),
        stack_row(s, WORDS),
    )
    zero = t_error = bound = like(s, 0.0)
    # At degree 0 only the power tells of a point that is not finite.
    mirrored, t[0], t_words, power = s < s, s, 1, (like(s, 1.0), zero, abs(s) * zero)
    if in_ratio:
        mirrored, _, (high, low), _, is_valid = bernstein_variable(n, s)
        x = select(mirrored, 1.0 - s, s)
        d_high, d_low = two_sum(like(s, 1.0), -x)
        t_words, t_error = K, divide(t, K, x, d_high, d_low)
        power = high, low, select(is_valid, high * (5.0 * n * n * U * U), math.nan)
    _fill_remainders(remainders, t, t_words, t_error)

    for k in range(n + 1):
        _clear(total, K, zero)
        if k:
            bound = _add_multiple(total, K, value, bound, t, t_words, remainders)
        bound = bound + _add_term(total, K, words, rows, n, factors, mirrored, k)
        for F in range(K):
            value[F] = total[rolled(F)]
    return times(_as_ball(value, K, bound), power)


_RUN = 32
"""Neighbours tend to need the same K, so it starts again from 3 only after so many vectors."""


@kernel
def multiword_kernel(
    table: Floats5, granularities: Floats4, factors: Floats2, in_ratio: bool, s: Floats2, out: Out3, stop: Flag
) -> int:
    """Replace each NaN in `out` with p(s), where eight words can tell how. The result says if any is left.

    The axes are those of `evaluate_kernel`, but `table` has another before the coefficients, for their words.
    """
    count, n, length = out.shape[1], factors.shape[1] - 1, table.shape[4]
    nu, zero = length - 1 - n, zero_lanes(s, WIDTH)
    rows = 2 if nu else table.shape[3]
    words, scratch = heap_grid(zero, rows, length), heap_grid(zero, 1, length)
    granularity, degree, least, vectors, pending = (zero, zero), zero, 3, 0, 0
    gil = release_gil(100 * (n + 2) * count * out.shape[0] * out.shape[2])
    for row in range(out.shape[0]):
        for component in range(out.shape[2]):
            loaded = 0
            for start in range(0, count, WIDTH):
                result = load(out[row], start, (component,), zero)
                if everywhere(result == result) or stopped(stop):
                    continue
                if loaded <= start:
                    for F in range(table.shape[3]):
                        for j in range(length):
                            words[F, j] = load(table[row], start, (component, F, j), zero)
                    if nu:
                        take_differences(words, n, nu, zero)
                    loaded = count if table.shape[1] == 1 else start + WIDTH
                    granularity = load_granularity(words, rows, n, granularities[row], component, start, zero)
                    degree = true_degree(scratch, words, n, granularity[0] * granularity[1] if in_ratio else zero)

                point = load(s[row], start, (), zero)
                for K in range(least if vectors % _RUN else 3, WORDS + 1):
                    least = K
                    enclosure = enclose_multiword(K, words, rows, n, factors, in_ratio, point)
                    result = select(result == result, result, round_enclosure(enclosure, out.is_single))
                    if not everywhere(result == result):
                        result = round_tie(result, enclosure, out.is_single, granularity, degree, point)
                    if not anywhere(~(result == result) & (enclosure[2] < math.inf)):
                        break
                store(out[row], start, (component,), result)
                vectors, pending = vectors + 1, pending | (not everywhere(result == result))
    restore_gil(gil)
    free((words, scratch))
    return pending
