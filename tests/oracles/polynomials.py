"""Right answers for polynomials, in `Fraction`s; the known cases; and the comparison of bits."""

import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np

U = Fraction(1, 2**53)
CASES = json.loads((Path(__file__).parent / "cases.json").read_text())
MORE_CASES = json.loads((Path(__file__).parent / "more-cases.json").read_text())
NEW_CASES = json.loads((Path(__file__).parent / "new-cases.json").read_text())
PAPER = CASES["evaluate"][1]["coeffs"]
"""(s - 1)(s - 3/4)^7"""
PAPER_POINTS = np.array([0.75 - 1.3**j for j in range(-5, -91, -1)])


def fraction(x):
    return Fraction(x.item() if isinstance(x, np.generic) else x)


def terms(coeffs, s):
    s, n = fraction(s), len(coeffs) - 1
    return [fraction(b) * math.comb(n, j) * s**j * (1 - s) ** (n - j) for j, b in enumerate(coeffs)]


def derivative(coeffs, nu=1):
    coeffs = [fraction(b) for b in coeffs]
    for _ in range(nu):
        n = len(coeffs) - 1
        coeffs = [n * (coeffs[j + 1] - coeffs[j]) for j in range(n)] or [Fraction(0)]
    return coeffs


def value(coeffs, s, nu=0):
    return sum(terms(derivative(coeffs, nu), s))


def power_value(a, x):
    return sum(fraction(coefficient) * fraction(x) ** j for j, coefficient in enumerate(a))


def magnitude(coeffs, s):
    return sum(map(abs, terms(coeffs, s)))


def with_roots(roots):
    """Bernstein coefficients of the product of s - root."""
    coeffs = [Fraction(1)]
    for root in map(fraction, roots):
        n, padded = len(coeffs), [0, *coeffs, 0]
        coeffs = [((n - j) * -root * padded[j + 1] + j * (1 - root) * padded[j]) / n for j in range(n + 1)]
    return coeffs


def nearest(x, dtype=np.float64):
    """Round to nearest even by counting units in the last place."""
    info = np.finfo(dtype)
    if x == 0:
        return dtype(0)
    exponent = abs(x.numerator).bit_length() - x.denominator.bit_length()
    exponent -= abs(x) < Fraction(2) ** exponent
    unit = Fraction(2) ** (max(exponent, info.minexp) - info.nmant)
    size = round(abs(x) / unit) * unit
    return dtype((math.inf if size >= 2**info.maxexp else float(size)) * (-1.0 if x < 0 else 1.0))


def rounded(coeffs, points, nu=0, dtype=np.float64):
    return np.array([nearest(value(coeffs, s, nu), dtype) for s in points], dtype)


def assert_same_bits(actual, expected):
    actual, expected = np.asarray(actual), np.asarray(expected)
    assert (actual.shape, actual.dtype) == (expected.shape, expected.dtype)
    if actual.tobytes() != expected.tobytes():
        np.testing.assert_array_equal(actual, expected)
        # The sign of a NaN means nothing, and depends on the order in which a compiler puts operands.
        signs = (np.signbit(each.real) & (each.real == 0) for each in (actual, expected))
        np.testing.assert_array_equal(*signs, "signs of zeros")


def full_points(rng, count, dtype=np.float64):
    """Points in (0, 1) with full mantissas. For those of rng.random(), 1 - s is exact and rho is 0."""
    return (rng.random(count) * rng.random(count) ** 0.5).astype(dtype)


def paper_constant(n, K):
    """q_K(n) from the recurrence in the paper's appendix."""
    q = [3 * k for k in range(n + 1)]
    r = [3] * (n + 1)
    for F in range(1, K):
        r = [0] + [3 * q[k - 1] + 5 * F * r[k] for k in range(1, n + 1)]
        q = [sum(r[: k + 1]) for k in range(n + 1)]
    return q[n]


ETA = Fraction(1, 2**1074)

ALMOST = 1 - Fraction(1, 2**49)
"""For a formula whose own roundings a margin elsewhere covers."""
