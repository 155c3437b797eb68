"""Expansions are exact or NaN, and their quotient is correctly rounded or NaN."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from kcasteljau._arithmetic import expansions
from kcasteljau._arithmetic.expansion_triangle import fraction_within
from kcasteljau._simd.grid import free, heap_grid

from ..oracles.polynomials import assert_same_bits, nearest
from ..oracles.strategies import any_float


@njit
def _work(a, b, c, single):
    """The sum of a times that of b, and that product over the sum of c."""
    grid = heap_grid(0.0, 4, expansions.COLUMNS)
    for row in range(4):
        expansions.clear(expansions.row_of(grid, row))
    for row, terms in enumerate((a, b, c)):
        for term in terms:
            expansions.grow(expansions.row_of(grid, row), term)
    expansions.scale(grid, expansions.row_of(grid, 1), expansions.row_of(grid, 3))
    product = [grid[place + 1] for place in range(int(grid[0]))]
    quotient = expansions.round_quotient(grid, expansions.row_of(grid, 2), single)
    free((grid,))
    return product, quotient


def work(a, b, c, dtype=np.float64):
    return _work(np.float64(a), np.float64(b), np.float64(c), dtype == np.float32)


def total(terms):
    return sum(map(Fraction, terms))


terms = st.lists(st.floats(-4, 4), min_size=1, max_size=4) | st.lists(any_float, min_size=1, max_size=4)


@given(terms, terms, terms, st.sampled_from([np.float64, np.float32]))
def test_right_or_nan(a, b, c, dtype):
    product, quotient = work(a, b, c, dtype)
    if all(map(math.isfinite, product)):
        assert total(product) == total(a) * total(b)
    if not math.isnan(quotient):
        assert_same_bits(quotient, float(nearest(total(a) * total(b) / total(c), dtype)))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("nudge", [0, 2.0**-130, -(2.0**-130), 2.0**-700])
def test_ties_and_near_ties_are_settled(rng, nudge, dtype):
    for anchor in 1.0, 1 - float(np.finfo(dtype).epsneg), *rng.uniform(-2, 2, 20).astype(dtype).tolist():
        half = float(np.spacing(dtype(anchor))) / 2
        for tie in half, -half, -half / 2:
            expected = nearest(total([anchor, tie, nudge]), dtype)
            for divisor in [1.0], [3.0], rng.normal(size=2) * [1, 2.0**-60]:
                assert work([anchor, tie, nudge], divisor, divisor, dtype)[1] == expected


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ([2.0**-500 / 3], [2.0**-530 / 3]),
        ([2.0**600], [2.0**600]),
        ([1.7e308, 1.7e308, -1.7e308], [1.0]),
        ([2.0 ** (60 * k - 900) for k in range(30)], [1.0]),
    ],
    ids=["underflow", "overflow", "overflow in a sum", "length"],
)
def test_what_does_not_fit_is_nan(a, b):
    product, quotient = work(a, b, [1.0])
    assert any(map(math.isnan, product))
    assert math.isnan(quotient)


def test_no_quotient_by_zero():
    assert math.isnan(work([0.0], [1.0], [0.0])[1])
    assert math.isnan(work([1.0], [1.0], [1.0, -1.0])[1])


@njit(error_model="numpy")
def _quotient_of_lists(top, bottom):
    grid = heap_grid(0.0, 2, expansions.COLUMNS)
    for row, terms in enumerate((top, bottom)):
        grid[row, 0] = float(terms.size)
        for place in range(terms.size):
            grid[row, place + 1] = terms[place]
    quotient = expansions.round_quotient(grid, expansions.row_of(grid, 1), False)
    free((grid,))
    return quotient


def test_nothing_relies_on_the_order_or_the_sizes_of_the_floats(rng):
    """These lists cancel, so that the centres of their balls are far off."""
    for _ in range(3000):
        noise, rest = (np.ldexp(rng.normal(size=3), rng.choice([-200, -120, -60, 0, 60, 120], 3)) for _ in range(2))
        top, zero = rng.permutation([1, 2.0**-53, *noise, *-noise, rest[0]]), rng.permutation([*rest, *-rest])
        quotient = _quotient_of_lists(top, np.ones(1))
        assert math.isnan(quotient) or quotient == nearest(total(top))
        assert math.isnan(_quotient_of_lists(zero, zero))


@pytest.mark.parametrize("exponent", [-1076, -1074, -1060, -1021, -1000, -970, -960])
def test_a_tiny_quotient_is_right_or_nan(rng, exponent):
    for top in 1.0, 1.5, *rng.uniform(1, 2, 20):
        terms = [math.ldexp(top, exponent + 500), math.ldexp(1, exponent + 447)]
        quotient = work(terms, [1.0], [2.0**500])[1]
        assert math.isnan(quotient) or quotient == nearest(total(terms) / 2**500)


def test_small_fractions_are_guessed():
    guess = njit(lambda low, high: fraction_within(low, high))
    assert guess(0.33, 0.34) == (1, 3)
    assert guess(1234 / 56789, 1234 / 56789) == (1234, 56789)
