"""Two words and a separate exponent, of any size. See docs/error-analysis.md, "Extended range"."""

import math

from .._compiler.decorators import Real, inline, macro
from .._simd.lanes import exponent_of, larger, like, power_of_two, select, smaller
from .double_words import multiply
from .error_free import two_sum
from .rounding import Enclosure, round_enclosure

Extended = tuple[Real, Real, Real]
"""high, low and e, for (high + low) 2^e. The exponent is a whole number, held in a float."""

_ZERO_EXPONENT = -(2.0**40)
"""That of zero: below any other that can arise, so that zero never sets the scale of a sum."""


@inline
def normalised(high: Real, low: Real, exponent: Real) -> Extended:
    """The same number with 1 <= |high| < 2, or zero. What is not finite stays so."""
    first = smaller(exponent_of(high), 1022.0)
    scale = power_of_two(-first)
    high, low = high * scale, low * scale
    # A subnormal, or a float from 2^1023 up, needs a second step.
    second = smaller(exponent_of(high), 1022.0)
    scale = power_of_two(-second)
    return high * scale, low * scale, select(high == 0.0, like(high, _ZERO_EXPONENT), exponent + (first + second))


@inline
def extended_product(a: Extended, b: Extended) -> Extended:
    """Of two normalised numbers. Its high word lies in [1/2, 4), or is zero."""
    high, low = multiply((a[0], a[1]), (b[0], b[1]))
    return high, low, a[2] + b[2]


@inline
def _times_power(x: Real, exponent: Real) -> Real:
    """x 2^exponent, for |exponent| <= 2044. It is exact if that is a float, and overflows if that is too large."""
    part = larger(smaller(exponent, 1022.0), -1022.0)
    return x * power_of_two(exponent - part) * power_of_two(part)


@macro
def round_extended(enclosure: Enclosure, exponent: Real, single: bool) -> Real:
    """As `round_enclosure`, for the enclosure times 2^exponent: subnormals and infinities included.

    A bound of zero stands for a sum whose terms are all zero.
    """
    high, low = two_sum(enclosure[0], enclosure[1])
    is_signed = 4.0 * enclosure[2] < abs(high)
    shift = exponent_of(select(is_signed, high, 1.0))
    scale = power_of_two(-shift)
    sign = select(high < 0.0, like(high, -1.0), 1.0)
    high, low, bound = abs(high) * scale, sign * low * scale, enclosure[2] * scale

    # The size is now 2^exponent times a number in (3/4, 5/2). Beyond these limits it rounds as it does at them.
    limit = 200.0 if single else 1080.0
    exponent = larger(smaller(exponent + shift, limit), -limit)
    if single:
        scale = power_of_two(exponent)
        result = round_enclosure((high * scale, low * scale, bound * scale), True)
    else:
        # From the smallest normal float to its double, floats are spaced as the subnormals are.
        smallest = power_of_two(larger(-1022.0 - exponent, -4.0))
        offset = select((high - smallest) + low < 0.0, smallest, 0.0)
        high, error = two_sum(high, offset)
        result = round_enclosure((high, low + error, bound), False)
        result = _times_power(result - offset, exponent)
    return select(is_signed, sign * result, select(enclosure[2] == 0.0, like(high, 0.0), math.nan))
