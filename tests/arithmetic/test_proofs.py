"""No bound is below what docs/error-analysis*.md derives, and each premise of a proof has an input that needs it."""

import math

from numba import njit

from kcasteljau._arithmetic import balls
from kcasteljau._arithmetic.big_polynomials import MAX_BIG_DEGREE
from kcasteljau._arithmetic.binomials import MAX_TABLED_DEGREE
from kcasteljau._arithmetic.rounding import round_enclosure, round_tie

from ..oracles.polynomials import ETA, assert_same_bits


def test_underflow_in_a_product_of_two_balls():
    product = njit(lambda a, b: balls.times(a, b))
    assert product((5e-324, 0.0, 0.0), (1.5, 0.0, 0.0))[2] >= 5 * ETA


def test_floats_hold_the_whole_numbers_that_kernels_take_as_exact():
    assert MAX_BIG_DEGREE <= MAX_TABLED_DEGREE
    assert math.comb(MAX_TABLED_DEGREE, MAX_TABLED_DEGREE // 2) <= 2**53


_round = njit(lambda enclosure, single: round_enclosure(enclosure, single))


def test_the_rounding_test_allows_for_its_own_sums_and_for_the_sign_of_zero():
    assert _round((1.0, 2.0**-54, 2.0**-200), False) == 1
    assert math.isnan(_round((1.0, 2.0**-53, 2.0**-200), False))
    assert math.isnan(_round((1.0, 2.0**-54, 1.1 * 2.0**-54), False))
    assert math.isnan(_round((2.0**-201, 0.0, 2.0**-200), True))


_on_granularity = njit(lambda enclosure, granularity, s: round_tie(math.nan, enclosure, False, granularity, 2, s))


def test_a_granularity_proves_a_zero_only_if_its_next_point_is_out_of_reach():
    assert_same_bits(_on_granularity((-1e-9, -1e-30, 1e-8), (1.0, 1.0), 0.5), 0.0)
    for enclosure, granularity, s in [
        ((1e-3, 0.0, 1e-9), (1.0, 2.0**-10), 1.0),
        ((1.0, 0.0, 1e-9), (1.0, 1.0), 64.0),
        ((0.1, 0.0, 0.95), (1.0, 1.0), 1.0),
    ]:
        assert _on_granularity(enclosure, granularity, s) != 0
