from fractions import Fraction

import numpy as np
import pytest
from numba.core.errors import TypingError

from kcasteljau import eft

from ..oracles import pseudocode
from ..oracles.polynomials import assert_same_bits, fraction, nearest

each_dtype = pytest.mark.parametrize("dtype", [np.float64, np.float32])


def random_bits(rng, dtype, low, high, count=1500):
    """Random signs and mantissas, with exponents from low to high."""
    info = np.finfo(dtype)
    mantissas = rng.integers(2**info.nmant, 2 ** (info.nmant + 1), count) * rng.choice([-1, 1], count)
    return np.ldexp(mantissas.astype(float), rng.integers(low, high + 1, count) - info.nmant).astype(dtype)


def assert_error_free(pair, exact, dtype):
    assert pair[0] == nearest(exact, dtype)
    assert Fraction(pair[0]) + Fraction(pair[1]) == exact


@each_dtype
def test_two_sum_is_exact(rng, dtype):
    info = np.finfo(dtype)
    for low, high in ((info.minexp - info.nmant, info.maxexp - 3), (-30, 30), (info.minexp - 9, info.minexp + 9)):
        for a, b in zip(random_bits(rng, dtype, low, high), random_bits(rng, dtype, low, high), strict=True):
            assert_error_free(eft.two_sum(a, b), fraction(a) + fraction(b), dtype)


@each_dtype
@pytest.mark.parametrize("two_prod", [eft.two_prod, eft.two_prod_fma])
def test_products_are_exact(rng, dtype, two_prod):
    info = np.finfo(dtype)
    limits = (info.minexp + info.nmant) // 2 + 1, info.maxexp // 2 - 2
    for a, b in zip(random_bits(rng, dtype, *limits), random_bits(rng, dtype, *limits), strict=True):
        assert_error_free(two_prod(a, b), fraction(a) * fraction(b), dtype)


@each_dtype
@pytest.mark.parametrize(("two_prod", "allowance"), [(eft.two_prod, 5), (eft.two_prod_fma, Fraction(1, 2))])
def test_underflow_costs_products_what_the_analysis_allows(rng, dtype, two_prod, allowance):
    info = np.finfo(dtype)
    small = random_bits(rng, dtype, info.minexp - info.nmant, info.minexp + info.nmant)
    for a, b in zip(small, random_bits(rng, dtype, -20, 20), strict=True):
        miss = sum(map(Fraction, two_prod(a, b))) - fraction(a) * fraction(b)
        assert abs(miss) <= allowance * fraction(info.smallest_subnormal)


@pytest.mark.parametrize(("dtype", "top", "bits"), [(np.float64, 995, 26), (np.float32, 114, 12)])
def test_split_gives_two_short_halves(rng, dtype, top, bits):
    for a in random_bits(rng, dtype, np.finfo(dtype).minexp, top):
        halves = [Fraction(half) for half in eft.split(a)]
        assert sum(halves) == fraction(a)
        for numerator in (abs(half.numerator) for half in halves if half):
            assert (numerator // (numerator & -numerator)).bit_length() <= bits


def test_fused_product_is_exact_where_dekker_overflows():
    assert_error_free(eft.two_prod_fma(1.7e308, 0.1), Fraction(1.7e308) * Fraction(0.1), np.float64)


@each_dtype
def test_vector_sums_follow_the_paper_and_leave_their_input(rng, dtype):
    p = random_bits(rng, dtype, -40, 40, 20)
    p = rng.permutation(np.concatenate([p, -p[1:]]))
    before = p.copy()
    assert_same_bits(eft.vec_sum(p), np.array(pseudocode.vec_sum(p)))
    assert sum(map(fraction, eft.vec_sum(p))) == sum(map(fraction, p))
    assert [eft.sum_k(p, K) for K in range(1, 6)] == [pseudocode.sum_k(p, K) for K in range(1, 6)]
    assert eft.sum_k(p[:0], 2) == 0
    assert_same_bits(p, before)


def test_integers_are_taken_as_floats():
    assert eft.two_sum(2**53, 1) == (2.0**53, 1.0)


def test_bad_arguments():
    with pytest.raises(ValueError, match="K must be at least 1"):
        eft.sum_k(np.ones(3), 0)
    with pytest.raises(TypingError, match="K must be an integer"):
        eft.sum_k(np.ones(3), 2.5)
    with pytest.raises(TypingError, match="expected real numbers"):
        eft.two_sum(1j, 1.0)
    for call in lambda: eft.two_prod(np.ones(3), 1.0), lambda: eft.sum_k(np.ones((2, 3)), 2):
        with pytest.raises(TypingError, match="expected a single number"):
            call()
    for call in lambda: eft.two_sum(2**53 + 1, 0), lambda: eft.vec_sum(np.array([2**53 + 1])):
        with pytest.raises(TypeError, match="would round"):
            call()


def test_a_fastmath_caller_gets_the_same_bits(python):
    # In a new process, so that the fastmath caller is the first to have them compiled.
    output = python("""
        import numpy as np
        from numba import njit
        from kcasteljau import eft
        from kcasteljau import jit
        from tests.oracles import polynomials as oracles, pseudocode as paper

        @njit(fastmath=True)
        def caller(a, b, p, coeffs, s):
            pairs = eft.two_sum(a, b), eft.split(a), eft.two_prod(a, b), eft.two_prod_fma(a, b)
            return pairs, eft.vec_sum(p), eft.sum_k(p, 3), jit.comp_de_casteljau_k(coeffs, s, 3)

        rng = np.random.default_rng(0)
        for s in [*oracles.PAPER_POINTS, *oracles.full_points(rng, 30)]:
            a, b, *p = rng.normal(size=9) * 10.0 ** rng.integers(-9, 9, 9)
            pairs, vector, total, value = caller(a, b, np.array(p), np.array(oracles.PAPER), s)
            assert pairs == (paper.two_sum(a, b), paper.split(a), paper.two_prod(a, b), paper.two_prod(a, b))
            assert list(vector) == paper.vec_sum(p) and total == paper.sum_k(p, 3)
            assert value == paper.comp_de_casteljau_k(oracles.PAPER, s, 3)
        print(caller(a, b, np.array(p), np.array(oracles.PAPER), np.inf)[3])
    """)
    assert output() == "nan"
