"""High degrees, and results that are tiny or overflow, stay in linear time: the extended range settles them."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numba import njit

import kcasteljau as kc
from kcasteljau._arithmetic.extended_range import round_extended
from kcasteljau._polynomials import evaluate
from kcasteljau._polynomials.kernels.extended_horner import extended_kernel
from kcasteljau._polynomials.kernels.multiword_horner import multiword_kernel

from ..oracles import polynomials as oracles
from ..oracles.polynomials import assert_same_bits, full_points, rounded
from .test_evaluate import flint_value


@pytest.fixture
def two_words_only(monkeypatch):
    monkeypatch.delattr(evaluate, "settle_clusters")


@pytest.mark.parametrize("exponent", [-1200, -1076, -1060, -1023, -1021, -990, 1020, 1023, 1100])
@pytest.mark.parametrize("nu", [0, 2])
def test_results_of_any_size(two_words_only, rng, exponent, nu):
    coeffs = [Fraction(b) * Fraction(2) ** exponent * 10**20 / 3**42 for b in rng.uniform(-1, 1, 7)]
    s = np.append(full_points(rng, 60), [-7.3, 1e30, 1e-300])
    assert_same_bits(kc.evaluate(coeffs, s, nu=nu), rounded(coeffs, s, nu))
    if -1070 < exponent <= 1020:
        batch = np.ldexp(rng.uniform(-1, 1, (s.size, 7)), exponent)
        expected = [oracles.nearest(oracles.value(b, x, nu)) for b, x in zip(batch, s, strict=True)]
        assert_same_bits(kc.evaluate(batch, s, nu=nu), np.array(expected))


def test_an_overflow_whose_bound_does_not_overflow(two_words_only, rng):
    coeffs, s = rng.normal(size=4) * 1e300, rng.uniform(1e3, 1e4, 40)
    assert_same_bits(kc.evaluate(coeffs, s), rounded(coeffs, s))


def test_points_in_range_after_a_run_of_those_that_are_not(rng):
    coeffs, s = [0.0, 1.0, 2.0, 3.0], np.append(np.full(64, 1e-310), full_points(rng, 700))
    assert_same_bits(kc.evaluate(coeffs, s), 3 * s)


@pytest.mark.parametrize("n", [800, 901, 3000])
def test_high_degrees_and_basis_functions(two_words_only, rng, n):
    s = np.append(full_points(rng, 8), [0.0, 0.999, -0.3])
    for coeffs in rng.normal(size=n + 1), np.eye(1, n + 1, n)[0], np.eye(1, n + 1, n // 3)[0]:
        expected = [*(oracles.nearest(flint_value(coeffs, x)) for x in s), coeffs[-1]]
        assert_same_bits(kc.evaluate(coeffs, np.append(s, 1.0)), np.array(expected))


def test_float32_at_a_high_degree(two_words_only, rng):
    coeffs, s = np.eye(1, 1001, 1000, np.float32)[0], np.linspace(0.88, 1.1, 50, dtype=np.float32)
    expected = [oracles.nearest(oracles.fraction(x) ** 1000, np.float32) for x in s]
    assert_same_bits(kc.evaluate(coeffs, s), np.array(expected))


@pytest.mark.parametrize("bad", [math.nan, math.inf])
@pytest.mark.parametrize("place", [0, 500, 1000])
def test_what_is_not_finite_gives_nan_even_at_the_ends(bad, place):
    extended_kernel.load()
    coeffs = np.ones(1001)
    assert np.isnan(kc.evaluate(coeffs, [bad, -bad])).all()
    coeffs[place] = bad
    assert np.isnan(kc.evaluate(coeffs, [0, 0.3, 1])).all()


@pytest.mark.parametrize("constant", [2.0, 1e-320])
def test_a_constant_is_nan_at_a_point_that_is_not_finite(constant):
    for kernel in extended_kernel, multiword_kernel:
        kernel.load()
    s, expected = [0.3, math.inf, -math.inf, math.nan], [constant] + [math.nan] * 3
    assert_same_bits(kc.evaluate([constant], s), expected)
    assert_same_bits(kc.horner([constant], s, None), expected)


_round_scaled = njit(lambda enclosure, exponent, single: round_extended(enclosure, exponent, single))


@given(
    st.sampled_from([1.0, 1.5, 2 - 2.0**-52, 2 - 2.0**-24, 1 + 2.0**-24]) | st.floats(1, 2),
    st.sampled_from([0.0, 0.5, -0.5, -0.25, 1.0]) | st.floats(-1, 1),
    st.integers(-110, 1),
    st.integers(-1078, -1018) | st.integers(1020, 1026) | st.integers(-153, -124) | st.integers(125, 130),
    st.sampled_from([1, -1]),
    st.sampled_from([np.float64, np.float32]),
)
@example(1.0, 0.0, 1, -1078, 1, np.float64)  # Its ends round to zeros of both signs.
@example(1.5, -0.25, -110, -1074, 1, np.float64)  # Rounded first to 53 bits, it would be a tie.
def test_an_enclosure_is_rounded_only_if_all_of_it_rounds_alike(high, low, width, exponent, sign, dtype):
    high, low, bound = sign * high, low * 2.0**-52, 2.0**width
    result = _round_scaled((high, low, bound), float(exponent), dtype == np.float32)
    if not math.isnan(result):
        for end in -bound, bound:
            exact = (Fraction(high) + Fraction(low) + Fraction(end)) * Fraction(2) ** exponent
            assert_same_bits(result, float(oracles.nearest(exact, dtype)))
