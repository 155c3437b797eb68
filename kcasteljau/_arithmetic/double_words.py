"""Double words: numbers held as the sum of two floats, of which the second is much the smaller."""

from .._compiler.decorators import Real, inline
from .._simd.lanes import muladd
from .error_free import residual, two_sum
from .rounding import U

Pair = tuple[Real, Real]


@inline
def multiply(a: Pair, b: Pair) -> Pair:
    """The product of two numbers of two words each."""
    high = a[0] * b[0]
    return high, muladd(a[0], b[1], muladd(a[1], b[0], residual(a[0], b[0], high)))


@inline
def add_pairs(a: Pair, b: Pair) -> Pair:
    high, error = two_sum(a[0], b[0])
    return high, (a[1] + b[1]) + error


@inline
def integer_words(number: int) -> tuple[float, float]:
    """The float nearest to a 64-bit integer, and the remainder."""
    return two_sum(float(number >> 32) * 2.0**32, float(number & 0xFFFFFFFF))


@inline
def horner_step(value: Real, t: Pair, factor: Real, b: Real) -> tuple[Real, Real]:
    """value t + factor b, rounded, and its local error, which the caller sums in its own Horner's scheme."""
    # The head of TwoSum cuts the rounded sum exactly into the parts that its two terms contributed.
    product = value * t[0]
    total = product + factor * b
    from_term = total - product
    return total, muladd(value, t[1], residual(value, t[0], total - from_term) + residual(factor, b, from_term))


@inline
def horner_error(n: int) -> float:
    """Times the sum of its terms' sizes, this bounds the error of compensated Horner. See docs/error-analysis.md."""
    return 40.0 * (n + 2) * (n + 2) * U * U
