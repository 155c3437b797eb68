"""Between exact ratios of integers and floats."""

import math
import struct
from collections.abc import Iterable
from fractions import Fraction


def all_finite(numbers: Iterable[object]) -> bool:
    """Only a float can fail to be. An exact number may be too large for `math.isfinite`."""
    return all(math.isfinite(x) for x in numbers if isinstance(x, float))


def nearest(numerator: int, denominator: int, single: bool = False) -> float:
    """The ratio rounded once, ties to even, to a float64 or float32. The denominator must be positive."""
    try:
        value = numerator / denominator  # Python rounds this correctly, subnormals included.
        if not single:
            return value
        top, bottom = value.as_integer_ratio()
        excess = top * denominator - numerator * bottom
        if excess and ordinal(value) % 2 == 0:
            # Rounded to odd, it stays on its own side of every midpoint between float32s.
            value = math.nextafter(value, -math.inf if excess > 0 else math.inf)
        return struct.unpack("<f", struct.pack("<f", value))[0]
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def words(numerator: int, denominator: int, count: int, single: bool = False) -> list[float]:
    """The float nearest to the ratio, the float nearest to what remains, and so on."""
    result = [0.0] * count
    for index in range(count):
        result[index] = word = nearest(numerator, denominator, single) + 0.0  # The K-fold kernels rely on no -0.0.
        if not word or math.isinf(word):
            break
        top, bottom = word.as_integer_ratio()
        numerator, denominator = numerator * bottom - top * denominator, denominator * bottom
    return result


def ball(numerator: int, denominator: int) -> list[float]:
    """Two words, and a bound on what they miss, which is zero only if they miss nothing."""
    high, low, rest = words(numerator, denominator, 3)
    if rest or math.isinf(high):
        return [high, low, 2 * abs(rest)]
    return [high, low, 0.0 if Fraction(high) + Fraction(low) == Fraction(numerator, denominator) else math.ulp(0.0)]


def extended_words(numerator: int, denominator: int) -> list[float]:
    """Two words near 1 in size, and the exponent of the power of two that multiplies them."""
    exponent = numerator.bit_length() - denominator.bit_length()
    return [*words(numerator << max(-exponent, 0), denominator << max(exponent, 0), 2), float(exponent)]


def ordinal(value: float) -> int:
    """The float's place among all float64s, counted from zero."""
    place: int = struct.unpack("<q", struct.pack("<d", abs(value)))[0]
    return -place if value < 0 else place


def from_ordinal(place: int) -> float:
    value = struct.unpack("<d", struct.pack("<q", abs(place)))[0]
    return -value if place < 0 else value


def twos(value: int) -> int:
    """How often 2 divides a nonzero integer."""
    return (value & -value).bit_length() - 1


def nearest_square_root(numerator: int, denominator: int) -> float:
    """The square root of a ratio, rounded once."""
    shift = max(60 - (numerator.bit_length() - denominator.bit_length()) // 2, 0)
    below = math.isqrt((numerator << 2 * shift) // denominator)
    return nearest(2 * below + (below * below * denominator != numerator << 2 * shift), 2 << shift)


def midpoint_above(place: int) -> Fraction:
    """Between the float in that place and the next."""
    above = from_ordinal(place + 1)
    return (Fraction(from_ordinal(place)) + Fraction(2**1024 if above == math.inf else above)) / 2
