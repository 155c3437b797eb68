import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcasteljau as kc
from kcasteljau._exact.bernstein import Bernstein
from kcasteljau._exact.convolution import convolve

from ..oracles import polynomials as oracles

numbers = st.fractions(-9, 9) | st.floats(-9, 9) | st.integers() | st.decimals(-9, 9, places=4)


@given(st.lists(numbers, min_size=1, max_size=7), st.lists(numbers, min_size=2, max_size=2, unique=True))
def test_from_power_is_the_same_polynomial(a, domain):
    coeffs = kc.from_power(a, domain)
    assert [type(b) for b in coeffs] == [Fraction] * len(a)
    low, high = map(Fraction, domain)
    for s in range(len(a)):
        assert oracles.value(coeffs, s) == sum(Fraction(c) * (low + (high - low) * s) ** k for k, c in enumerate(a))


@given(st.lists(numbers, max_size=7))
def test_from_roots(roots):
    assert kc.from_roots(roots) == oracles.with_roots(roots)


def in_lowest_terms(coeffs):
    return all(type(b) is Fraction and b.denominator > 0 and math.gcd(*b.as_integer_ratio()) == 1 for b in coeffs)


@given(st.lists(numbers, min_size=1, max_size=7))
def test_results_are_in_lowest_terms(values):
    assert in_lowest_terms(kc.from_roots(values) + kc.from_power(values, (0.5, Fraction(7, 6))))


@pytest.mark.parametrize(("count", "denominator"), [(201, 7), (256, 64), (411, 6)])
def test_from_many_roots(rng, count, denominator):
    roots = [Fraction(top, denominator) for top in rng.integers(-9, 9, count).tolist()]
    assert kc.from_roots(roots) == oracles.with_roots(roots)


@pytest.mark.parametrize("count", [201, 257, 411])
@pytest.mark.parametrize("domain", [(0, 1), (0, -1.5), (3, 0), (-1, 1), (Fraction(-2, 3), 1.25)])
def test_from_power_at_high_degree(rng, count, domain):
    a = rng.normal(size=count).tolist()
    coeffs, (low, high) = kc.from_power(a, domain), map(Fraction, domain)
    assert len(coeffs) == count
    assert in_lowest_terms(coeffs)
    for s in Fraction(2, 7), 3:
        assert oracles.value(coeffs, s) == sum(Fraction(c) * (low + (high - low) * s) ** k for k, c in enumerate(a))


@pytest.mark.parametrize(("long", "short"), [(5, 3), (64, 33), (65, 64), (65, 65), (128, 64), (129, 40), (90, 89)])
def test_convolution_has_room_for_the_largest_sums(long, short):
    for bits in range(0, 130, 3):
        for sign in 1, -1:
            a, b = [2**bits - 1] * long, [sign * (2**7 - 1)] * short
            for mode in "full", "valid":
                expected = np.convolve(np.array(a, object), np.array(b, object), mode).tolist()
                assert convolve(a, b, whole=mode == "full") == expected


@pytest.mark.parametrize(("n", "nu"), [(1540, 1500), (1540, 1501), (1600, 1502), (1600, 1600)])
def test_derivatives_of_high_order(rng, n, nu):
    row = rng.integers(-(2**60), 2**60, n + 1).astype(object)
    expected = [Fraction(math.perm(n, nu) * difference, 3) for difference in np.diff(row, nu)]
    assert Bernstein(row.tolist(), 3).derivative(nu).fractions() == expected


def test_a_fifth_power_is_true_at_every_float_near_its_root():
    s = 0.1 + np.arange(-500, 500) * math.ulp(0.1)
    expected = [oracles.nearest((Fraction(x) - Fraction(1, 10)) ** 5) for x in s]
    assert kc.evaluate(kc.from_roots([Fraction(1, 10)] * 5), s).tolist() == expected


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: kc.from_power([]), ValueError, "a has no coefficients"),
        (lambda: kc.from_power([[1, 2]]), ValueError, "a must be one-dimensional"),
        (lambda: kc.from_power([1, 2], (1, 1.0)), ValueError, "domain must be two different"),
        (lambda: kc.from_power([1, 2], (0, 1, 2)), ValueError, "domain must be two different"),
        (lambda: kc.from_power([1, Decimal("inf")]), ValueError, "a must be finite"),
        (lambda: kc.from_roots([1j]), TypeError, "r must be real"),
        (lambda: kc.from_roots(["1"]), TypeError, "r must hold.*text"),
        (lambda: kc.from_roots([0] * 10_001), ValueError, "degree 10001"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
