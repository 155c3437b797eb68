"""Exact changes of basis."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from .polynomial import binomials, common_denominator


def _times_line(weighted: list[int], start: int, end: int) -> list[int]:
    """Multiply by the line from `start` to `end`. Weighted coefficients, C(n, j) b_j, simply convolve."""
    return [start * this + end * before for before, this in pairwise([0, *weighted, 0])]


def _unweighted(weighted: list[int], denominator: int) -> list[Fraction]:
    pairs = zip(weighted, binomials(len(weighted) - 1), strict=True)
    return [Fraction(numerator, denominator * binomial) for numerator, binomial in pairs]


def from_roots(roots: Iterable[Fraction]) -> list[Fraction]:
    """The Bernstein coefficients of the product of s - root."""
    weighted, denominator = [1], 1
    for root in roots:
        weighted = _times_line(weighted, -root.numerator, root.denominator - root.numerator)
        denominator *= root.denominator
    return _unweighted(weighted, denominator)


def from_power(a: Sequence[Fraction], low: Fraction, high: Fraction) -> list[Fraction]:
    """The Bernstein coefficients in s of the sum of a_k x^k, where x = low + (high - low) s."""
    numerators, denominator = common_denominator(a)
    (start, end), scale = common_denominator([low, high])
    weighted, one = [numerators[-1]], [1]
    for numerator in reversed(numerators[:-1]):
        one = _times_line(one, scale, scale)
        weighted = [term + numerator * unit for term, unit in zip(_times_line(weighted, start, end), one, strict=True)]
    return _unweighted(weighted, denominator * one[0])
