"""Each operation of multiword Horner bounds what it loses. In a whole sum, the other terms would hide a missing one."""

from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from numba import njit

from kcasteljau._polynomials.kernels import multiword_horner
from kcasteljau._polynomials.kernels.multiword_horner import WORDS

from ..oracles import polynomials as oracles
from ..oracles.enclosures import multiword, share

SLACK = 1 + Fraction(1, 2**40)
"""For the roundings within a bound, which is doubled at the end."""

_add_product = njit(lambda total, level, a, b: multiword_horner._add_product(total, total.size, level, a, b))
_divide = njit(lambda t, x, high, low: multiword_horner.divide(t, t.size, x, high, low))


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


@pytest.mark.parametrize("K", [1, 3, 4, WORDS])
@pytest.mark.parametrize("scale", [0.5, 2.0**-30, -3.0, -(2.0**51), 2.0**-1040])
def test_long_division(rng, K, scale):
    for x in oracles.full_points(rng, 300) * scale:
        d, t = 1 - Fraction(x), np.empty(K)
        error = _divide(t, x, float(d), float(d - Fraction(float(d))))
        assert abs(Fraction(x) / d - total(t)) <= Fraction(error) * SLACK
        assert error <= abs(x) * 2.0 ** (-48 * K) + 2.0**-990


@njit
def _times(value, bound, t, error):
    found, remainders = np.zeros(value.size), np.empty(t.size + 1)
    multiword_horner._fill_remainders(remainders, t, t.size, error)
    return found, multiword_horner._add_multiple(found, value.size, value, bound, t, t.size, remainders)


def any_words(rng, count):
    return np.ldexp(rng.normal(size=count), rng.choice([20, 0, -53, -106], count))


@pytest.mark.parametrize("length", [1, 3])
@pytest.mark.parametrize(("bound", "error"), [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)])
def test_a_product_with_the_ratio(rng, length, bound, error):
    for _ in range(300):
        value, t = any_words(rng, 3), any_words(rng, length)
        found, lost = _times(value, bound, t, error)
        exact = (total(value) + Fraction(bound)) * (total(t) + Fraction(error))
        assert abs(exact - total(found)) <= Fraction(lost) * SLACK


_add_term = njit(lambda total, b, w: multiword_horner._add_term(total, total.size, b, len(b), 0, w, False, 0))


def test_adding_a_term(rng):
    for _ in range(300):
        found, b, factor = np.zeros(3), any_words(rng, 3), abs(any_words(rng, 2))
        lost = _add_term(found, b[:, None], factor[:, None])
        assert abs(total(b) * total(factor) - total(found)) <= Fraction(lost) * SLACK


@pytest.mark.parametrize("b", [3.0, 2.0**-1074])
def test_a_term_allows_for_what_eight_words_miss_of_its_factors(b):
    lost = _add_term(np.zeros(WORDS), np.array([[b]]), np.array([[2.0**800]]))
    assert lost >= (2 * oracles.U**WORDS * Fraction(b) + Fraction(1, 2**1075)) * 2**800


def test_the_ball_of_three_words():
    words = [1.0, 2.0**-60, 2.0**-120]
    high, low, bound = njit(lambda value: multiword_horner._as_ball(value, 3, 0.0))(np.array(words))
    assert 0 < abs(total(words) - total([high, low])) <= bound


def test_the_error_of_the_power(rng):
    """The sum is exactly its first coefficient."""
    for s in oracles.full_points(rng, 10) / 2:
        assert 0 < share(partial(multiword, K=3), [1.0] + [0.0] * 64, s) <= 1
