"""The functions of `jit`."""

import math

import numpy as np
import pytest
from hypothesis import given
from numba import njit
from numba.core.errors import TypingError

import kcasteljau as kc

from ..oracles import polynomials as oracles
from ..oracles import strategies
from ..oracles.polynomials import CASES, PAPER, PAPER_POINTS, assert_same_bits, full_points


def test_jit_inside_a_users_loop():
    @njit
    def caller(coeffs, s, K):
        out = np.empty_like(s)
        for i in range(s.size):
            out[i] = kc.jit.comp_de_casteljau_k(coeffs, s[i], K)
        return out

    for K in 1, 2, 4, 64:
        assert_same_bits(caller(np.array(PAPER), PAPER_POINTS, K), kc.comp_de_casteljau_k(PAPER, PAPER_POINTS, K))
    for coeffs, K, message in (PAPER, 0, "K must"), (PAPER, 65, "K must"), ([], 2, "no coefficients"):
        with pytest.raises(ValueError, match=message):
            caller(np.array(coeffs), PAPER_POINTS, K)


@pytest.mark.parametrize(("coeffs", "s"), [(np.ones(3), np.ones(3)), (np.ones((2, 3)), 0.5)])
def test_jit_takes_one_polynomial_and_one_point(coeffs, s):
    with pytest.raises(TypingError, match="expected a single number"):
        kc.jit.comp_de_casteljau_k(coeffs, s, 2)


@njit(fastmath=True)
def evaluate_each(coeffs, s):
    out = np.empty_like(s)
    for i in range(s.size):
        out[i] = kc.jit.evaluate(coeffs, s[i])
    return out


def assert_rounded(coeffs, s):
    assert_same_bits(evaluate_each(coeffs, s), oracles.rounded(coeffs, s, dtype=s.dtype.type))


@given(strategies.scaled_coefficients(), strategies.points)
def test_evaluate_over_the_whole_exponent_range(coeffs, s):
    assert_rounded(np.array(coeffs), np.array(s))


@pytest.mark.parametrize("n", [0, 56, 57, 130])
def test_evaluate_on_both_sides_of_the_table_of_binomials(rng, n):
    assert_rounded(rng.normal(size=n + 1), full_points(rng, 9))


def test_evaluate_on_the_known_cases():
    for case in (case for case in CASES["evaluate"] if not case["nu"]):
        assert evaluate_each(np.array(case["coeffs"], float), np.array([case["s"]])) == case["value"]


def test_evaluate_settles_ordinary_points_ties_and_roots_without_python(monkeypatch, rng):
    s = np.append(full_points(rng, 200), [0, 1, 0.75, -0.3])
    with monkeypatch.context() as patch:
        patch.delattr(kc._polynomials.api, "evaluate")
        assert_rounded(rng.normal(size=9), s)
        assert_rounded(np.arange(0.0, 27, 3), s)
        assert_rounded(np.array(PAPER), np.append(s, 0.75 + rng.uniform(1e-5, 2e-5, 50)))
        assert_rounded(np.array(PAPER[::-1]), 0.25 + rng.uniform(1e-5, 2e-5, 50))
        assert_rounded(np.array([2**63 - 1, -(2**62) - 1, 3]), s)
        assert_rounded(np.float32(PAPER), np.float32(s))
        assert np.isnan(evaluate_each(np.array([1, math.inf]), s)).all()
        assert np.isnan(evaluate_each(np.array([1.0]), np.array([math.nan, math.inf]))).all()
    assert_rounded(np.array(PAPER), PAPER_POINTS)
    assert_rounded(np.float32([1, 0, 0]), np.float32([1e30, 0.5]))
    assert_rounded(np.array([2**63 - 1, 0, 0]), np.array([1e300, 1e140]))


def test_evaluate_refuses_bad_input():
    with pytest.raises(ValueError, match="no coefficients"):
        evaluate_each(np.empty(0), np.ones(1))
    with pytest.raises(ValueError, match="degree above"):
        evaluate_each(np.empty(10_002), np.ones(1))


def test_evaluate_in_prange_and_in_a_users_cache(python, tmp_path):
    (tmp_path / "user.py").write_text("""
import numpy as np
from numba import njit, prange
import kcasteljau as kc

@njit(parallel=True, fastmath=True, cache=True)
def each(coeffs, s):
    out = np.empty_like(s)
    for i in prange(s.size):
        out[i] = kc.jit.evaluate(coeffs, s[i])
    return out
""")
    program = f"""
        import warnings
        warnings.simplefilter("error")
        from user import each, np
        print(each(np.array({PAPER}), np.array({PAPER_POINTS.tolist()} * 4)).tobytes().hex())
        print(len(each.stats.cache_hits))
    """
    expected = np.tile(oracles.rounded(PAPER, PAPER_POINTS), 4).tobytes().hex()
    for hits, layer in enumerate(["workqueue", "default"]):
        assert python(program, NUMBA_THREADING_LAYER=layer)().split() == [expected, str(hits)]


@pytest.mark.parametrize("nu", [1, 2, 7, 9, 70])
def test_evaluate_with_an_order(rng, nu):
    each = njit(lambda coeffs, s, nu: np.array([kc.jit.evaluate(coeffs, x, nu) for x in s]))
    s = np.append(full_points(rng, 20), [0, 0.5, 0.75, 0.75001, math.inf])
    for coeffs in (
        rng.normal(size=9),
        np.array(PAPER),
        np.arange(9.0) ** 2,
        rng.normal(size=80),
        np.array([2**62 + 1, 3, 0]),
    ):
        assert_same_bits(each(coeffs, s, nu), kc.evaluate(coeffs, s, nu=nu))
