"""Each operation of the deep ladder bounds what it loses. In a whole sum, the other terms would hide a missing one."""

from fractions import Fraction

import numpy as np
import pytest
from numba import njit

from kcasteljau._kernels import deep_ladder
from kcasteljau._kernels.deep_ladder import WORDS

from . import oracles
from .enclosures import deep, share

SLACK = 1 + Fraction(1, 2**40)
"""For the roundings within a bound, which is doubled at the end."""

_add_product = njit(lambda total, level, a, b: deep_ladder._add_product(total, total.size, level, a, b))
_divide = njit(lambda t, x, high, low: deep_ladder.divide(t, t.size, x, high, low))


def total(words):
    return sum(map(Fraction, words))


@pytest.mark.parametrize("level", range(4))
def test_adding_a_product(rng, level):
    """The words have any sizes, and the last may cancel what reaches it."""
    for a, b, *words in np.ldexp(rng.normal(size=(2000, 5)), rng.choice([0, -20, -53, -106], (2000, 5))):
        words = np.array(words)
        if rng.random() < 0.5:
            after = words * [1, 1, 0]
            _add_product(after, level, a, b)
            words[2] = -after[2]
        expected = total(words) + Fraction(a) * Fraction(b)
        lost = _add_product(words, level, a, b)
        assert abs(expected - total(words)) <= Fraction(lost) * SLACK


@pytest.mark.parametrize("K", [3, 4, WORDS])
@pytest.mark.parametrize("scale", [0.5, 2.0**-30, -3.0, -(2.0**51), 2.0**-1040])
def test_long_division(rng, K, scale):
    for x in oracles.full_points(rng, 300) * scale:
        d, t = 1 - Fraction(x), np.empty(K)
        error = _divide(t, x, float(d), float(d - Fraction(float(d))))
        assert abs(Fraction(x) / d - total(t)) <= Fraction(error) * SLACK
        assert error <= abs(x) * 2.0 ** (-48 * K) + 2.0**-990


def stage(K, is_bernstein):
    return lambda coeffs, s: deep(coeffs, s, K, is_bernstein)


def test_what_eight_words_miss_of_a_coefficient():
    """The words cancel exactly, and each fits the sum, so nothing else is lost."""
    words = sum(Fraction(1, 2 ** (60 * F)) for F in range(WORDS))
    assert 0 < share(stage(WORDS, False), [words + Fraction(1, 2**480), -words], 1.0, oracles.power_value) <= 1


def test_later_steps_enlarge_an_early_error():
    """The leading terms cancel, but for what three words lose of them."""
    x = 3e5 + 1 / 3
    a = [0.0] * 6 + [Fraction(x) / 7, Fraction(-1, 7)]
    assert share(stage(3, False), a, x, oracles.power_value) <= 1


def test_the_error_of_the_ratio(rng):
    """With small whole coefficients, little else is lost."""
    for s in oracles.full_points(rng, 200) / 2:
        assert share(stage(3, True), [-Fraction(s), 1 - Fraction(s)], s) <= 1


def test_the_error_of_the_power(rng):
    """The sum is exactly its first coefficient."""
    for s in oracles.full_points(rng, 10) / 2:
        assert 0 < share(stage(3, True), [1.0] + [0.0] * 64, s) <= 1
