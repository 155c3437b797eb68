"""The paper's algorithms, bit for bit, and within the paper's bound."""

import platform
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import kcasteljau as kc

from ..oracles import polynomials as oracles
from ..oracles import pseudocode
from ..oracles.polynomials import PAPER, PAPER_POINTS, U, assert_same_bits, full_points


@pytest.mark.parametrize("K", [1, 2, 3, 4, 5, 6, 7, 8, 14])
@pytest.mark.parametrize("n", [0, 1, 2, 7])
def test_bits_are_those_of_the_pseudocode(rng, n, K):
    coeffs, s = rng.normal(size=n + 1), np.append(full_points(rng, 98), [0, 1, -0.3, 1.7, 0.5])
    groups = pseudocode.error_groups(coeffs, s, K)
    assert_same_bits(kc.error_groups(coeffs, s, K), np.stack(groups, axis=-1))
    assert_same_bits(kc.comp_de_casteljau_k(coeffs, s, K), pseudocode.sum_k(groups, K))


def test_the_largest_k(rng):
    coeffs, s = rng.normal(size=4) * 1e250, full_points(rng, 5)
    assert_same_bits(kc.error_groups(coeffs, s, 64), np.stack(pseudocode.error_groups(coeffs, s, 64), axis=-1))


@pytest.mark.parametrize("K", range(1, 9))
def test_partial_vectors_and_blocks_on_one_and_two_workers(rng, K):
    coeffs, s = rng.normal(size=4), full_points(rng, 2**17 + 77)
    expected = pseudocode.comp_de_casteljau_k(coeffs, s, K)
    for workers in 1, 2:
        for length in 1, 15, 33, s.size:
            assert_same_bits(kc.comp_de_casteljau_k(coeffs, s[:length], K, workers=workers), expected[:length])


@pytest.mark.parametrize("K", [1, 2, 3, 5])
def test_float32_is_a_working_precision(rng, K):
    coeffs, s = np.float32(rng.normal(size=6) * 1e20), full_points(rng, 131, np.float32)
    assert_same_bits(kc.comp_de_casteljau_k(coeffs, s, K), pseudocode.comp_de_casteljau_k(coeffs, s, K))


def test_the_named_algorithms(rng):
    s = np.append(PAPER_POINTS, full_points(rng, 50))
    assert_same_bits(kc.de_casteljau(PAPER, s), pseudocode.error_groups(PAPER, s, 1)[0])
    assert_same_bits(kc.comp_de_casteljau(PAPER, s), np.add(*pseudocode.error_groups(PAPER, s, 2)))


def test_the_final_sum_is_sum_k():
    groups = pseudocode.error_groups(PAPER, PAPER_POINTS, 5)
    assert np.count_nonzero(pseudocode.sum_k(groups, 5) != pseudocode.sum_k(groups, 1)) == 2
    assert_same_bits(kc.comp_de_casteljau_k(PAPER, PAPER_POINTS, 5), pseudocode.sum_k(groups, 5))


@pytest.mark.parametrize("K", [2, 3, 4])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_at_the_brink_of_overflow_lanes_give_the_bits_of_scalars(rng, K, dtype):
    """The paper's TwoSum gives NaN there, where a shorter one would not."""
    largest = np.finfo(dtype).max
    spacing = largest - np.nextafter(largest, dtype(0))
    inside = np.append(full_points(rng, 63) / 64, 0.5).astype(dtype)
    for coeffs, s in [
        ([1.5 * spacing, largest / 2], np.full(64, 2)),
        ([-largest / 8, largest / 8], np.full(64, 6)),
        ([-largest / 8, largest / 8], np.full(64, -5)),
        ([largest, largest], inside),
        ([np.inf, 1], inside),
        ([1, -1, 1], np.full(64, largest / 8)),
        ([1, -1, 1], np.full(64, -largest / 8)),
    ]:
        coeffs, s = np.array(coeffs, dtype), s.astype(dtype)
        expected = np.array([kc.jit.comp_de_casteljau_k(coeffs, point, K) for point in s], dtype)
        assert np.isnan(expected).any() or coeffs[0] == largest
        assert_same_bits(found := kc.comp_de_casteljau_k(coeffs, s, K), expected)
        assert not np.signbit(found[np.isnan(found)]).any()
        assert_same_bits(kc.error_groups(coeffs, s, K)[:, :2], kc.error_groups(coeffs, s, 5)[:, :2])


def test_the_worked_example():
    coeffs, s = [1, -0.75, 0.5, -0.25, 0], float(Fraction(1, 2) + 1001 * U)
    assert kc.error_groups(coeffs, s, 2).tolist() == [U / 16, -U / 16]
    assert kc.comp_de_casteljau_k(coeffs, s, 2) == 0
    assert kc.comp_de_casteljau_k(coeffs, s, 3) == -5.490260019586604e-39


@pytest.mark.parametrize(("K", "q"), [(1, 24), (2, 372), (3, 6492), (4, 138330)])
def test_the_papers_bound_holds_at_its_points(K, q):
    assert oracles.paper_constant(8, K) == q
    for s, result in zip(PAPER_POINTS, kc.comp_de_casteljau_k(PAPER, PAPER_POINTS, K), strict=True):
        exact = oracles.value(PAPER, s)
        assert abs(Fraction(result) - exact) <= U * abs(exact) + q * U**K * oracles.magnitude(PAPER, s)


@pytest.mark.parametrize("K", [1, 2, 3, 6])
@pytest.mark.parametrize(
    "coeffs",
    [
        oracles.with_roots([Fraction(1, 10)] * 4),
        [Decimal("0.1"), Decimal("-0.9"), 3],
        [2**53 + 1, 0.5, -(3**50)],
        [2**63 + 1, -1],
        np.array([2**62 + 1, -(2**62) + 3]),
        np.array([2**64 - 1, 5], np.uint64),
    ],
)
def test_remainders_of_exact_coefficients_start_the_error_groups(rng, coeffs, K):
    s = np.append(full_points(rng, 20), [0.1, 0.5])
    assert_same_bits(kc.error_groups(coeffs, s, K), np.stack(pseudocode.error_groups(coeffs, s, K), axis=-1))


@pytest.mark.parametrize(
    "cpu",
    [
        {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""},
        pytest.param(
            {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx,+avx2,+fma"},
            marks=pytest.mark.skipif(not np._core._multiarray_umath.__cpu_features__["AVX2"], reason="needs AVX2"),
        ),
    ],
    ids=["generic", "avx2"],
)
def test_other_cpus_give_the_same_bits(python, cpu):
    output = python(
        """
        import numpy as np
        import kcasteljau as kc
        from tests.oracles import polynomials as oracles, pseudocode
        from tests.oracles.polynomials import PAPER, assert_same_bits

        rng = np.random.default_rng(1)
        s = np.append(oracles.PAPER_POINTS, oracles.full_points(rng, 51))
        assert_same_bits(kc.comp_de_casteljau_k(PAPER, s, 3), pseudocode.comp_de_casteljau_k(PAPER, s, 3))
        s = np.append(s[::3], [0, 1, 0.75, 1e-300, 5e-324, -2.7, 1e30])
        for scale in 1, 1e-280, 1e-300, 1e299, 1e307:
            coeffs = rng.normal(size=6) * scale
            assert_same_bits(kc.evaluate(coeffs, s), oracles.rounded(coeffs, s))
        for case in oracles.CASES["evaluate"][:-1]:
            assert kc.evaluate(case["coeffs"], case["s"]) == oracles.nearest(oracles.value(case["coeffs"], case["s"]))
        large = kc.comp_de_casteljau_k([1e305, 1e305], [0.3, 0.7], 3)
        assert not np.signbit(large).any()
        print(large[0], kc.error_bound([1e305, 1e305], 0.3, 3) == np.inf)
        """,
        **cpu,
    )
    # Only Dekker's product overflows there. A generic ARM has a fused instruction.
    dekker = cpu["NUMBA_CPU_NAME"] == "generic" and platform.machine() in ("x86_64", "AMD64")
    assert output() == ("nan True" if dekker else "1e+305 False")
