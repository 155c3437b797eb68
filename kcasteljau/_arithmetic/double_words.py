"""Double words: numbers held as the sum of two floats, of which the second is much the smaller."""

from .._compiler.decorators import Real, step
from .._simd.lanes import muladd
from .error_free import residual, two_sum

Pair = tuple[Real, Real]


@step
def multiply(a: Pair, b: Pair) -> Pair:
    """The product of two numbers of two words each."""
    high = a[0] * b[0]
    return high, muladd(a[0], b[1], muladd(a[1], b[0], residual(a[0], b[0], high)))


@step
def integer_words(number: int) -> tuple[float, float]:
    """The float nearest to a 64-bit integer, and the remainder."""
    return two_sum(float(number >> 32) * 2.0**32, float(number & 0xFFFFFFFF))
