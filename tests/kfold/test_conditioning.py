import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcasteljau as kc

from ..oracles import polynomials as oracles
from ..oracles import strategies
from ..oracles.polynomials import PAPER, PAPER_POINTS, U, fraction


def assert_condition(coeffs, s, dtype=np.float64):
    for x, result in zip(s, kc.condition_number(coeffs, s), strict=True):
        value = abs(oracles.value(coeffs, x))
        exact = oracles.magnitude(coeffs, x) / value if value else None
        if exact is None or oracles.nearest(exact, dtype) == math.inf:
            assert result == math.inf
        else:
            assert abs(fraction(result) - exact) <= 4 * fraction(np.spacing(result / 2) * 2)


def test_condition_numbers_up_to_1e68():
    assert_condition(PAPER, [*PAPER_POINTS, 0.75, 1.0, 0.0, -2.0, 3.0])
    assert kc.condition_number(PAPER, PAPER_POINTS[-1]) > 1e68
    assert_condition(np.float32(PAPER), np.float32(PAPER_POINTS), np.float32)


@given(strategies.coefficients, strategies.points)
def test_condition_numbers_over_the_whole_range(coeffs, s):
    assert_condition(coeffs, s)


def test_a_value_that_underflows_is_not_a_root():
    assert kc.condition_number([0, 0, 1], [1e-200, 0]).tolist() == [1, math.inf]


def assert_bound_holds(coeffs, s, K):
    for x, result, bound in zip(s, kc.comp_de_casteljau_k(coeffs, s, K), kc.error_bound(coeffs, s, K), strict=True):
        assert bound == math.inf or abs(fraction(result) - oracles.value(coeffs, x)) <= fraction(bound)


each_k = st.sampled_from([1, 2, 3, 4, 7, 25, 64])


@given(strategies.coefficients, st.lists(strategies.unit, min_size=1, max_size=5), each_k)
def test_the_bound_holds_over_the_whole_range(coeffs, s, K):
    assert_bound_holds(coeffs, s, K)


@given(strategies.clusters(), each_k)
def test_the_bound_holds_near_clusters_of_roots(cluster, K):
    assert_bound_holds(*cluster, K)


@given(
    strategies.scaled_coefficients((-149, 124)),
    st.lists(strategies.unit, min_size=1, max_size=5),
    st.sampled_from([1, 2, 3, 7, 64]),
)
def test_the_bound_holds_in_float32(coeffs, s, K):
    with np.errstate(under="ignore"):
        assert_bound_holds(np.float32(coeffs), np.float32(s), K)


@pytest.mark.parametrize("K", [1, 2, 3, 4, 9])
@pytest.mark.parametrize("coeffs", [PAPER, [0.3], [-0.3, 0.7], [0, 0, 0], oracles.with_roots([Fraction(3, 4)] * 20)])
def test_the_bound_is_within_twice_the_papers_leading_terms(coeffs, K):
    s = [*PAPER_POINTS[::5], 0.0, 0.3, 0.75, 1.0]
    assert_bound_holds(coeffs, s, K)
    q = oracles.paper_constant(len(coeffs) - 1, K)
    for x, bound in zip(s, kc.error_bound(coeffs, s, K), strict=True):
        assert Fraction(bound) <= 2 * (U * abs(oracles.value(coeffs, x)) + q * U**K * oracles.magnitude(coeffs, x))


def test_there_is_no_bound_outside_the_unit_interval_or_near_overflow():
    assert kc.error_bound([0, 0], [-1e-9, 1.5], 2).tolist() == [math.inf] * 2
    assert kc.error_bound([np.finfo(float).max] * 3, 0.1, 2) == math.inf
    assert kc.error_bound([10**400, 0], 1.0, 2) == math.inf


def test_a_value_that_underflows_may_have_a_condition_just_below_overflow():
    assert_condition([2.0**-57, Fraction(1, 2**1075) - Fraction(1, 2**57)], [0.5])
