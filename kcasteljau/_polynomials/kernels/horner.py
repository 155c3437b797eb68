"""Compensated Horner: an enclosure of p(s) in two words, in linear time.

With x the smaller of s and 1 - s, and d = 1 - x,

    p(s) = d^n * sum of C(n, j) b_j (x / d)^j          (b reversed where x = 1 - s)

which is Horner's scheme in a ratio of size at most 1. docs/error-analysis.md, "Compensated Horner", derives the bound.
"""

import math
from typing import Any

from ..._arithmetic.double_words import Pair, horner_error, horner_step, multiply
from ..._arithmetic.error_free import residual, two_sum
from ..._arithmetic.rounding import TINY, Enclosure
from ..._compiler.decorators import Array, Real, inline, macro
from ..._simd.lanes import bit_length, like, muladd, select
from ..._simd.memory import rolled

MAX_RATIO_DEGREE = 900
"""d^n >= 2^-n must stay so far above underflow that its second word is accurate."""

_GROWTH_FLOOR = 2.0**-900
"""Starts the magnitude where |t| > 1, because later steps then enlarge what underflow has lost."""

_MAX_POINT = 2.0**52
"""Up to here x is exact and d fits in two words."""


Variable = tuple[Any, Pair, Pair, Real, Any]
"""Where b is reversed, t, the power that multiplies the sum, the magnitude's least start, and where these are valid."""


@inline
def _with_low_words(local: Real, words: Any, rows: int, n: int, factors: Array, mirrored: Any, k: int, b: Real) -> Real:
    """Add what the second words of the factor and the coefficient, if they have any, contribute to term k."""
    if factors.shape[0] > 1:
        local = muladd(b, factors[1, k], local)
    if rows > 1:
        local = muladd(select(mirrored, words[1, k], words[1, n - k]), factors[0, k], local)
    return local


@inline
def _sum(words: Any, rows: int, n: int, factors: Array, variable: Variable, has_low_words: bool) -> Enclosure:
    """The two words of the sum, and the sum of its terms' sizes."""
    mirrored, (t_high, t_low), _, floor, _ = variable
    t_size = abs(t_high)
    b = select(mirrored, words[0, 0], words[0, n])
    factor = like(b, factors[0, 0])
    value = factor * b
    correction = _with_low_words(residual(factor, b, value), words, rows, n, factors, mirrored, 0, b)
    magnitude = abs(value) + floor
    for k in range(1, n + 1):
        b = select(mirrored, words[0, k], words[0, n - k])
        factor = like(b, factors[0, k])
        magnitude = muladd(magnitude, t_size, abs(factor * b))
        value, local = horner_step(value, (t_high, t_low), factor, b)
        if has_low_words:
            local = _with_low_words(local, words, rows, n, factors, mirrored, k, b)
        correction = muladd(correction, t_high, local)
    return value, correction, magnitude


@macro
def enclose_horner(words: Any, rows: int, n: int, factors: Array, variable: Variable) -> Enclosure:
    """Enclose `power` times the sum of factor_j b_j t^j. The factors are symmetric, and have one or two words."""
    power, _, is_valid = variable[2:]
    # Each call becomes a loop of its own. The usual one then has no branch, which spares registers.
    if rows > 1 or factors.shape[0] > 1:
        value, correction, magnitude = _sum(words, rows, n, factors, variable, True)
    else:
        value, correction, magnitude = _sum(words, rows, n, factors, variable, False)
    bound = muladd(magnitude, horner_error(n), TINY)
    high, low = multiply((value, correction), power)
    return high, low, select(is_valid, muladd(bound, power[0], TINY), math.nan)


@macro
def bernstein_variable(n: int, s: Real) -> Variable:
    """For p(s) from its Bernstein coefficients. The factors are the binomials, times any common factor."""
    mirrored = like(s, 0.5) < s
    x = select(mirrored, 1.0 - s, s)
    d_high = 1.0 - x
    d = (d_high, (1.0 - d_high) - x)

    inverse = 1.0 / d_high
    t_high = x * inverse
    t_low = -muladd(t_high, d[1], residual(t_high, d_high, x)) * inverse

    power = d if n else (like(s, 1.0), like(s, 0.0))
    for bit in range(bit_length(n) - 2, -1, -1):
        power = multiply(power, power)
        if n >> bit & 1:
            power = multiply(power, d)

    return mirrored, (t_high, t_low), power, like(s, 0.0), abs(s) <= _MAX_POINT


@inline
def is_in_range(enclosure: Enclosure, s: Real) -> Any:
    """Where cancellation, and not the range of floats, sets the bound. This only steers the choice of stages."""
    size = select(s == 0.0, like(s, 1.0), abs(s))
    is_finite = abs(enclosure[0]) + abs(enclosure[1]) + enclosure[2] < math.inf
    return is_finite & (enclosure[2] > 2.0**-980) & (size > 2.0**-800) & (size < 2.0**20)


@macro
def taylor_variable(centre: float, s: Real) -> Variable:
    """For p(s) from its Taylor coefficients at `centre`; at 0, those of the power basis. The factors are 1."""
    t = two_sum(s, like(s, -centre))
    floor = select(abs(t[0]) <= 1.0, like(s, 0.0), _GROWTH_FLOOR)
    return s < s, t, (like(s, 1.0), like(s, 0.0)), floor, abs(t[0]) < math.inf


@inline
def take_differences(words: Any, n: int, nu: int, zero: Real) -> None:
    """Turn the n + nu + 1 floats in row 0 into their `nu`-th differences, as exactly two words each, or else NaN."""
    for j in range(n + nu):
        words[0, j], words[1, j] = two_sum(words[0, rolled(j) + 1], -words[0, j])
    for count in range(n + nu - 1, n, -1):
        for j in range(count):
            high, high_error = two_sum(words[0, j + 1], -words[0, j])
            low, lost = two_sum(words[1, j + 1], -words[1, j])
            low, also_lost = two_sum(high_error, low)
            words[0, j], words[1, j] = two_sum(high, select((lost == zero) & (also_lost == zero), low, math.nan))
