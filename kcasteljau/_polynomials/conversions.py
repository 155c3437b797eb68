"""Exact changes of basis.

The work is on scaled Bernstein coefficients, C(n, j) b_j, since those of a product are a convolution.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from numbers import Rational
from typing import NamedTuple, cast

from .._exact.convolution import convolve
from .._exact.floats import twos
from .._exact.polynomial import binomials, common_denominator

_ONE_BY_ONE = 200
"""Up to about so many roots or terms, halving the work gains nothing."""


@Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` copies a `Rational` without searching for a common factor."""

    numerator: int
    denominator: int


def _unscaled(scaled: list[int], denominator: int) -> list[Fraction]:
    """A gcd takes quadratic time. So the denominator's twos, which floats make most of it, are cancelled by shifts."""
    shift = twos(denominator)
    rest, result = denominator >> shift, []
    for numerator, binomial in zip(scaled, binomials(len(scaled) - 1), strict=True):
        top, bottom = Fraction(numerator, rest * binomial).as_integer_ratio()
        shared = min(twos(top), shift) if top else shift
        result.append(Fraction(cast(Rational, _LowestTerms(top >> shared, bottom << shift - shared))))
    return result


def _times_line(scaled: list[int], start: int, end: int) -> list[int]:
    """Multiply by the line from `start` to `end`."""
    return [start * this + end * before for before, this in pairwise([0, *scaled, 0])]


def _times_power(scaled: list[int], start: int, end: int, count: int) -> list[int]:
    """Multiply `count` times by the line from `start` to `end`."""
    if not start:
        factor = end**count
        return [0] * count + [factor * term for term in scaled]
    power = [start**count]
    for j in range(count):
        power.append(power[-1] * (end * (count - j)) // (start * (j + 1)))
    return convolve(scaled, power)


def _product(roots: Sequence[Fraction]) -> tuple[list[int], int]:
    if len(roots) > _ONE_BY_ONE:
        middle = len(roots) // 2
        (first, first_bottom), (second, second_bottom) = _product(roots[:middle]), _product(roots[middle:])
        return convolve(first, second), first_bottom * second_bottom
    scaled, denominator = [1], 1
    for root in roots:
        scaled = _times_line(scaled, -root.numerator, root.denominator - root.numerator)
        denominator *= root.denominator
    return scaled, denominator


def from_roots(roots: Sequence[Fraction]) -> list[Fraction]:
    """The Bernstein coefficients of the product of s - root."""
    return _unscaled(*_product(roots))


def power_sum(a: list[int], start: int, end: int, scale: int) -> list[int]:
    """The sum of a_k x^k scale^(n - k), where x is the line from `start` to `end`, and `scale` a level line."""
    if len(a) > _ONE_BY_ONE:
        middle = len(a) // 2
        low = _times_power(power_sum(a[:middle], start, end, scale), scale, scale, len(a) - middle)
        high = _times_power(power_sum(a[middle:], start, end, scale), start, end, middle)
        return [first + second for first, second in zip(low, high, strict=True)]
    scaled, one = [a[-1]], [1]
    for numerator in reversed(a[:-1]):
        one = _times_line(one, scale, scale)
        scaled = [term + numerator * unit for term, unit in zip(_times_line(scaled, start, end), one, strict=True)]
    return scaled


def from_power(a: Sequence[Fraction], low: Fraction, high: Fraction) -> list[Fraction]:
    """The Bernstein coefficients in s of the sum of a_k x^k, where x = low + (high - low) s."""
    numerators, denominator = common_denominator(a)
    (start, end), scale = common_denominator([low, high])
    return _unscaled(power_sum(numerators, start, end, scale), denominator * scale ** (len(a) - 1))
