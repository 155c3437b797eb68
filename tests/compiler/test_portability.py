"""Whatever depends on the CPU, with few kernels to compile: `make aarch64` runs this under an emulator."""

import math
from fractions import Fraction

import numpy as np
import pytest

import kcasteljau as kc
from kcasteljau._ufuncs import python_loops

from ..oracles import modes, pseudocode
from ..oracles import polynomials as oracles
from ..oracles.polynomials import PAPER, PAPER_POINTS, assert_same_bits, full_points

S = np.append(PAPER_POINTS, full_points(np.random.default_rng(0), 45))
"""Hard and easy points, which do not fill their last vector."""


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("n", [0, 3, 8, 30])
def test_evaluate_rounds_once(rng, n, dtype):
    coeffs, s = rng.normal(size=n + 1).astype(dtype), np.append(S[-20:], [0, 1, -0.3]).astype(dtype)
    expected = oracles.rounded(coeffs, s, dtype=dtype)
    assert_same_bits(kc.evaluate(coeffs, s), expected)
    assert_same_bits(kc.evaluate(np.tile(coeffs, (s.size, 1)), s), expected)
    assert_same_bits(kc.evaluate(coeffs, np.tile(s, 20_000), workers=2), np.tile(expected, 20_000))


@pytest.mark.parametrize("copies", [1, 20])
def test_points_near_a_sevenfold_root(copies):
    assert_same_bits(kc.evaluate(PAPER, np.tile(S, copies)), np.tile(oracles.rounded(PAPER, S), copies))


@pytest.mark.parametrize("coeffs", [[1.0, 1 + 2**-52], [3e-320, -1e-310, 2e-308], [1.7e308, -1.7e308, 1e308]])
def test_ties_subnormals_and_overflow(coeffs):
    s = [0.5, math.nextafter(0.5, 1), 0.3, 1e-310, -2.0]
    assert_same_bits(kc.evaluate(coeffs, s), oracles.rounded(coeffs, s))


@pytest.mark.parametrize(("K", "dtype"), [(1, np.float64), (2, np.float32), (3, np.float64)])
def test_the_papers_bits_so_no_product_is_fused_unasked(K, dtype):
    coeffs, s = np.array(PAPER, dtype), S.astype(dtype)
    assert_same_bits(kc.comp_de_casteljau_k(coeffs, s, K), pseudocode.comp_de_casteljau_k(coeffs, s, K))


def test_an_error_free_product(rng):
    for a, b in rng.normal(size=(20, 2)):
        assert sum(map(Fraction, kc.eft.two_prod(a, b))) == Fraction(a) * Fraction(b)


def test_the_ufuncs_compiled_loops(rng, monkeypatch):
    coeffs, s = rng.normal(size=6), S[-45:]
    for is_loaded in False, True:
        for loop in python_loops._kept if is_loaded else ():
            monkeypatch.delattr(loop, "line")
        assert_same_bits(kc.ufuncs.evaluate(coeffs, s), oracles.rounded(coeffs, s))
        assert_same_bits(kc.ufuncs.comp_de_casteljau_k(PAPER, S, 3), pseudocode.comp_de_casteljau_k(PAPER, S, 3))


def test_a_ufunc_hands_hard_points_to_python():
    assert_same_bits(kc.ufuncs.evaluate(PAPER, S), oracles.rounded(PAPER, S))


@pytest.mark.parametrize("name", modes.MODES if modes.LIBM else ())
def test_another_floating_point_mode_changes_nothing_and_is_kept(name):
    coeffs, s = [0.0, 1e300, 0.1], np.append(S[-45:], 1e-310)
    many, expected = np.tile(s, 10_000), oracles.rounded(coeffs, s)
    usual_arithmetic = (s * 0.3 + 1e-310).tobytes()
    with modes.mode(name):
        before, arithmetic = modes.current(), (s * 0.3 + 1e-310).tobytes()
        threaded, by_ufunc = kc.evaluate(coeffs, many, workers=2), kc.ufuncs.evaluate(coeffs, s)
        k_fold = kc.comp_de_casteljau_k(PAPER, S, 3), kc.ufuncs.comp_de_casteljau_k(PAPER, S, 3)
        after = modes.current()
    assert before == after
    assert arithmetic != usual_arithmetic, "the mode has no effect, so this checks nothing"
    assert_same_bits(threaded, np.tile(expected, 10_000))
    assert_same_bits(by_ufunc, expected)
    assert_same_bits(k_fold, [pseudocode.comp_de_casteljau_k(PAPER, S, 3)] * 2)
