"""One piece of a B-spline as a Bernstein polynomial."""

import math
from collections.abc import Sequence
from fractions import Fraction

from .._exact.bernstein import Bernstein
from .._exact.polynomial import common_denominator
from .._runtime.stopping import poll


def _edges(p: Bernstein, T: list[int], x: int) -> tuple[Bernstein, Bernstein]:
    """The edges of de Boor's triangle at x: the coefficients with x for all later knots, and for all earlier ones."""
    k, row, denominator = p.degree, p.numerators, p.denominator
    early, late = row[:1], row[-1:]
    for m in range(k, 0, -1):
        poll()
        spans = list(zip(T[k - m : k], T[k : k + m], row, row[1:], strict=False))
        common = math.lcm(*(high - low for low, high, _, _ in spans))
        row = [((high - x) * a + (x - low) * b) * (common // (high - low)) for low, high, a, b in spans]
        early, late = [*(a * common for a in early), row[0]], [row[-1], *(b * common for b in late)]
        denominator *= common
    return Bernstein(early, denominator), Bernstein(late, denominator)


def bernstein_piece(knots: Sequence[Fraction | float], p: Bernstein) -> Bernstein:
    """From its 2k knots, whose middle two are its ends, and its k + 1 coefficients, which `p` holds."""
    if not (k := p.degree):
        return p
    T, _ = common_denominator(knots)
    late = _edges(p, T, T[k - 1])[1]
    piece = _edges(late, [T[k - 1]] * k + T[k:], T[k])[0]
    common = math.gcd(piece.denominator, *piece.numerators)
    return Bernstein([numerator // common for numerator in piece.numerators], piece.denominator // common)
