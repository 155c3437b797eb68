"""Bigfloats are exact or lost, and their quotient is correctly rounded."""

import math
from fractions import Fraction

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from kcasteljau._arithmetic import big_polynomials
from kcasteljau._arithmetic import bigfloats as big
from kcasteljau._simd.grid import free

from ..oracles.polynomials import assert_same_bits, nearest
from ..oracles.strategies import any_float


@njit(error_model="numpy")
def _work(a, b, c, squarings, single):
    rows = big.new_rows(4)
    for row, terms in enumerate((a, b, c)):
        big.clear(big.row_of(rows, row))
        for term in terms:
            big.grow(big.row_of(rows, row), term)
    product, divisor = big.row_of(rows, 3), big.row_of(rows, 2)
    big.set_product(product, rows, big.row_of(rows, 1))
    for _ in range(squarings):
        big.set_product(product, product, product)
    digits = [product[place] for place in range(max(product[0], 0) + 2)]
    quotient, near = big.round_quotient(product, divisor, single), big.approximate(product)
    twos = big.twos(product) if product[0] > 0 else 0
    big.set_product(product, product, divisor)
    big.divide(product, divisor)
    again = [product[place] for place in range(max(product[0], 0) + 2)]
    free((rows,))
    return digits, quotient, near, twos, again


def work(a, b, c, dtype=np.float64, squarings=0):
    """The sum of a times that of b; that product over the sum of c; and more about the product."""
    return _work(*(np.array(terms, float) for terms in (a, b, c)), squarings, dtype == np.float32)


def value(row):
    return None if row[0] < 0 else sum(digit * Fraction(2) ** (60 * (row[1] + k)) for k, digit in enumerate(row[2:]))


def total(terms):
    return sum(map(Fraction, terms))


terms = st.lists(st.floats(-4, 4), min_size=1, max_size=4) | st.lists(any_float, min_size=1, max_size=4)


@given(terms, terms, terms, st.sampled_from([np.float64, np.float32]))
def test_sums_products_and_quotients(a, b, c, dtype):
    digits, quotient, (m, k), twos, again = work(a, b, c, dtype)
    product = total(a) * total(b)
    assert value(digits) == product
    if product:
        assert abs(Fraction(m) * Fraction(2) ** k - product) <= abs(product) * Fraction(5, 2**53)
        assert (product / Fraction(2) ** twos).as_integer_ratio()[1] == (product / Fraction(2) ** twos) % 2 == 1
    if total(c):
        assert_same_bits(quotient, float(nearest(product / total(c), dtype)))
        assert value(again) == product


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("nudge", [0, 2.0**-130, -(2.0**-130), 2.0**-700])
def test_ties_and_near_ties(rng, nudge, dtype):
    for anchor in 1.0, 1 - float(np.finfo(dtype).epsneg), *rng.uniform(-2, 2, 20).astype(dtype).tolist():
        half = float(np.spacing(dtype(anchor))) / 2
        for tie in half, -half, -half / 2:
            expected = nearest(total([anchor, tie, nudge]), dtype)
            for divisor in [1.0], [-3.0], rng.normal(size=2) * [1, 2.0**-60]:
                assert work([anchor, tie, nudge], divisor, divisor, dtype)[1] == expected


@pytest.mark.parametrize("exponent", [-1077, -1075, -1074, -1060, -1022, 1023, 1024])
def test_the_ends_of_the_range(rng, exponent):
    for top in [1.0], [1.5], [-1.0], [2, -(2.0**-53)], [2, -(2.0**-53), -(2.0**-99)], *rng.uniform(1, 2, (9, 1)):
        scale = 2.0 ** (exponent // 2), 2.0 ** (exponent // 2 - exponent)
        assert_same_bits(work(top, scale[:1], scale[1:])[1], float(nearest(total(top) * Fraction(2) ** exponent)))


@pytest.mark.parametrize("a", [[math.nan], [math.inf], [1e300, 1e-300]], ids=["nan", "inf", "too long"])
def test_what_does_not_fit_is_lost(a):
    digits, quotient, *_ = work(a, [1.0], [1.0], squarings=2)
    assert digits[0] < 0
    assert math.isnan(quotient)
    assert math.isnan(work(a[:1] if len(a) == 1 else [math.nan], [0.0], [1.0])[1])


def test_no_quotient_by_zero():
    assert math.isnan(work([0.0], [1.0], [0.0])[1])
    assert math.isnan(work([1.0], [1.0], [1.0, -1.0])[1])


@njit(error_model="numpy")
def _distance(a, b):
    rows = big.new_rows(1)
    digits = [big.distance(rows, a, b)[place] for place in range(big.distance(rows, a, b)[0] + 2)]
    free((rows,))
    return digits


@given(any_float | st.floats(-4, 4), any_float | st.floats(-4, 4))
def test_a_distance_is_exact(a, b):
    for x, y in (a, b), (1.0, 2.0**-60), (2.0**-60, 1.0):
        assert value(_distance(x, y)) == Fraction(x) - Fraction(y)


@njit(error_model="numpy")
def _gcd(a, b):
    p, q = big.new_rows(a.size + b.size), big.new_rows(a.size + b.size)
    for rows, numbers in (p, a), (q, b):
        for k in range(numbers.size):
            big.assign(big.row_of(rows, k), numbers[k], 0)
    degree = big_polynomials.common_divisor(p, a.size - 1, q, b.size - 1)
    monic = [big.round_quotient(big.row_of(p, k), big.row_of(p, degree), False) for k in range(degree)]
    free((p, q))
    return monic


def test_common_divisors(rng):
    for _ in range(300):
        shared, a, b = (flint.fmpq_poly([*rng.integers(-2, 3, rng.integers(4)).tolist(), 3]) for _ in range(3))
        found = _gcd(*(np.array([float(c) for c in (shared * each).coeffs()]) for each in (a, b)))
        assert found == [int(c.p) / int(c.q) for c in (shared * a).gcd(shared * b).coeffs()[:-1]]


def test_small_fractions_are_guessed():
    guess = njit(lambda low, high: big_polynomials.fraction_within(low, high))
    assert guess(0.33, 0.34) == (1, 3)
    assert guess(1234 / 56789, 1234 / 56789) == (1234, 56789)
