"""No bound is below what docs/error-analysis*.md derives, and each premise of a proof has an input that needs it."""

import math
from fractions import Fraction
from operator import mul

import numpy as np
import pytest
from numba import njit

import kcasteljau as kc
from kcasteljau._exact.bernstein import Bernstein
from kcasteljau._polynomials import clusters
from kcasteljau._polynomials.exact_value import rounded_value
from kcasteljau._polynomials.kernels.centred import run_centred
from kcasteljau._polynomials.kernels.horner import MAX_RATIO_DEGREE, take_differences
from kcasteljau._polynomials.kernels.shared_basis import prepare_basis
from kcasteljau._simd.grid import free, heap_grid
from kcasteljau._simd.views import view_of

from ..oracles import polynomials as oracles
from ..oracles.enclosures import POWER_STAGES, STAGES, centred_degree, proved_degree, share
from ..oracles.polynomials import ALMOST, ETA, MORE_CASES, U, assert_same_bits, nearest


def bound(stage, coeffs, s):
    return Fraction(stage(coeffs, s)[2])


@pytest.mark.parametrize("n", [1, 8, 24, 200])
@pytest.mark.parametrize("s", [0.3, 0.8, -1.7])
def test_compensated_horner(rng, n, s):
    b, factor = rng.normal(size=n + 1).tolist(), Fraction(71 * n * n + 181 * n + 94, 2) * U * U
    for name in "horner", "extended":
        assert bound(STAGES[name], b, s) >= factor * oracles.magnitude(b, s)
        assert bound(POWER_STAGES[name], b, s) >= factor * oracles.power_value(np.abs(b), abs(s))


@pytest.mark.parametrize("name", ["horner", "multiword K=3"])
def test_underflow_in_horner(name):
    assert bound(STAGES[name], [5e-324] * 21, -1e6) >= 40 * 21 * ETA * Fraction(10**6) ** 20
    assert bound(STAGES[name], [5e-324] * 201, 0.5) >= 5 * ETA


@pytest.mark.parametrize("name", ["horner", "multiword K=3"])
def test_horner_at_its_limits(rng, name):
    assert share(STAGES[name], rng.uniform(1, 2, MAX_RATIO_DEGREE + 1).tolist(), 0.5 - 2.0**-30) <= 1
    assert share(STAGES[name], [1.0, 2.3], 2.0**52) <= 1
    assert share(STAGES[name], [1.0, 2.3], 2.0**53 + 2) is None


@pytest.mark.parametrize("n", [1, 8, 24])
def test_the_centred_form(rng, n):
    b = rng.normal(size=n + 1).tolist()
    size = sum(math.comb(n, j) * abs(Fraction(each)) for j, each in enumerate(b))
    assert bound(STAGES["centred"], b, 0.3) >= (36 * n * n + 141 * n + 123) * U * U * size
    assert bound(STAGES["centred"], [5e-324] * n + [0.0], 0.3) >= 15 * (n + 3) ** 2 * ETA


@njit
def _basis(n, s):
    basis = heap_grid(0.0, n + 1, 3)
    found = prepare_basis(basis, n, s), [basis[j, 2] for j in range(n + 1)]
    free((basis,))
    return found


@pytest.mark.parametrize("n", [0, 3, 40])
def test_the_shared_basis(n):
    found, errors = _basis(n, 0.3)
    assert found >= (8 * (n + 2) ** 2 * U * U + sum(map(Fraction, errors))) * ALMOST


@pytest.mark.parametrize("n", [1, 50])
def test_the_decimal_stage(rng, n):
    b, roundings = rng.normal(size=n + 1).tolist(), (4 * n + 3) * Fraction(1, 2 * 10**37)
    for s in 0.3, 1.7:
        assert bound(STAGES["decimal"], b, s) >= roundings / (1 - roundings) * oracles.magnitude(b, s)


@pytest.mark.parametrize("case", MORE_CASES["premises"], ids=lambda case: case["what"])
def test_known_cases(case):
    is_formula = isinstance(case["coeffs"], str)
    coeffs = [Fraction((-1) ** j, 3 * 2**1060) for j in range(201)] if is_formula else case["coeffs"]
    assert set(kc.evaluate(coeffs, [case["s"]] * case["copies_of_s"], nu=case["nu"])) == {case["value"]}


def test_coefficients_that_round_alike_are_not_a_constant():
    assert proved_degree([2**60 + 1, 2**60]) == 1
    assert proved_degree([Fraction(k, 3 * 2**1074) for k in (4, 8, 16)]) == 2


def test_a_leading_term_that_two_words_lose_is_not_taken_for_zero():
    line = [Fraction(2**120 + 2**60 + 2**59 * j) for j in range(3)]
    assert centred_degree(line) == 1
    assert centred_degree([0.0] * 8 + [1.0]) == 8
    assert centred_degree([line[0], line[1] + 1, line[2]]) == 2


def test_a_taylor_coefficient_too_small_for_two_words_is_left_out():
    assert np.isnan(clusters.taylor_table([(1, 1), (1, 3 * 2**1040)])[0, 1])


def test_differences_that_two_words_do_not_hold_are_nan(rng):
    for b in np.ldexp(rng.normal(size=(300, 3)), rng.choice([0, -30, -60, -120], (300, 3))):
        high, low = _second_difference(b)
        assert math.isnan(high + low) or Fraction(high) + Fraction(low) == sum(map(mul, map(Fraction, b), [1, -2, 1]))


@njit
def _second_difference(b):
    words = np.zeros((2, 3))
    words[0] = b
    take_differences(words, 0, 2, 0.0)
    return words[0, 0], words[1, 0]


@njit
def _settled_in_powers(low, bound, s, out):
    """The constant 1 + low, with that bound and no granularity."""
    return run_centred(np.array([[5.0], [low]]), 0, 4.0, bound, (0.0, 0.0), view_of(s), view_of(out), 0) > 0


def test_the_margin_of_the_power_basis_covers_its_bound():
    s, out = np.full(3, 0.3), np.empty(3)
    assert _settled_in_powers(2.0**-54, 2.0**-60, s, out)
    assert not _settled_in_powers(2.0**-54, 1.1 * 2.0**-54, s, out)


@pytest.mark.parametrize("exponent", [-5000, -1070, 1020, 5000])
def test_the_decimal_stage_at_the_ends_of_the_range(monkeypatch, exponent):
    monkeypatch.delattr(Bernstein, "value")
    s = 1.0000001 * 2 ** (exponent / 400)
    assert_same_bits(rounded_value(Bernstein.of([0] * 400 + [1]), s, False), nearest(Fraction(s) ** 400))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_decimal_stage_does_not_guess_the_sign_of_a_zero(sign):
    s = 0.7 * 2.0**-20
    coeffs = [0] * 399 + [sign * -Fraction(s) / 400, sign * (1 - Fraction(s) + Fraction(1, 10**45))]
    assert_same_bits(rounded_value(Bernstein.of(coeffs), s, False), sign * 0.0)
