"""`evaluate` is the exact value rounded once."""

import math
from fractions import Fraction

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcasteljau as kc
from kcasteljau._polynomials import evaluate, exact_value

from ..oracles import polynomials as oracles
from ..oracles import strategies
from ..oracles.polynomials import CASES, PAPER, PAPER_POINTS, assert_same_bits, full_points, rounded


def assert_rounded(coeffs, s, nu=0, dtype=np.float64):
    """Alone, among one polynomial's many points, and in a batch: the three take different routes when hard."""
    s = np.array(s, dtype)
    expected = rounded(coeffs, s, nu, dtype)
    assert_same_bits(kc.evaluate(coeffs, s, nu=nu), expected)
    assert_same_bits(kc.evaluate(coeffs, np.tile(s, 300), nu=nu), np.tile(expected, 300))
    assert_same_bits(kc.evaluate([coeffs] * (40 * s.size), np.tile(s, 40), nu=nu), np.tile(expected, 40))


@pytest.mark.parametrize("case", CASES["evaluate"], ids=lambda case: case["what"])
def test_known_cases(case):
    assert kc.evaluate(case["coeffs"], case["s"], nu=case["nu"]) == case["value"]


@pytest.mark.parametrize("nu", [0, 1, 2, 8, 9, 10**30])
def test_the_papers_points(nu):
    assert_same_bits(kc.evaluate(PAPER, PAPER_POINTS, nu=nu), rounded(PAPER, PAPER_POINTS, min(nu, 9)))


@given(strategies.coefficients, strategies.points, st.sampled_from([0, 0, 1, 2, 3]))
def test_the_whole_exponent_range(coeffs, s, nu):
    assert_rounded(coeffs, s, nu)


@given(strategies.clusters(), st.sampled_from([0, 0, 1]))
def test_near_clusters_of_roots(cluster, nu):
    assert_rounded(*cluster, nu)


@given(
    st.lists(st.floats(-4, 4), min_size=1, max_size=6),
    st.floats(0, 1) | st.integers(0, 64).map(lambda k: k / 64),
    st.floats(-1e300, 1e300),
    st.sampled_from([-1, 0, 1]),
    st.integers(1, 400),
    st.sampled_from([1, 3]),
)
def test_constructed_ties_and_near_ties(shape, s, anchor, side, closeness, odd):
    ulp = Fraction(math.ulp(anchor))
    target = Fraction(anchor) + ulp / 2 + side * ulp / 2**closeness / odd
    coeffs = [Fraction(b) * Fraction(anchor) / odd for b in shape]
    shift = target - oracles.value(coeffs, s)
    assert_rounded([b + shift for b in coeffs], [s])


@given(st.floats(1, 2), st.integers(-120, 0), st.sampled_from([-1, 1]))
def test_near_ties_of_floats(a, exponent, side):
    b = math.nextafter(a, 3)
    assert_rounded([a, b], [0.5, 0.5 + 2**-53, 0.5 - 2**-54])
    assert_rounded([2 * a, side * 2.0**exponent, 2 * b], [0.5])


@given(
    st.lists(strategies.any_single, min_size=1, max_size=6)
    | st.lists(st.floats(-4, 4, width=32), min_size=1, max_size=9),
    st.lists(st.floats(0, 1, width=32) | strategies.any_single, min_size=1, max_size=4),
    st.sampled_from([0, 0, 1]),
)
def test_float32(coeffs, s, nu):
    assert_rounded(np.float32(coeffs), s, nu, np.float32)


@pytest.mark.parametrize("nudge", [2.0**-60, -(2.0**-60), 2.0**-140, -(2.0**-140)])
def test_float32_is_not_rounded_through_float64(nudge):
    coeffs = np.float32([2, nudge, 2 + 2**-22 if nudge > 0 else 2 + 3 * 2**-22])
    assert np.float32(kc.evaluate(np.float64(coeffs), 0.5)) != rounded(coeffs, [0.5], dtype=np.float32)
    assert_rounded(coeffs, [0.5], dtype=np.float32)


@pytest.mark.parametrize(
    ("coeffs", "s"),
    [
        ([1e308, 1.7e308], [2.0, 1.0, 0.5, -4.0]),
        ([1.7976931348623157e308] * 4, [0.1, 0.5, 3.0]),
        ([10**400, -(10**400)], [0.5, 0.25, 0.75]),
        ([Fraction(1, 10**400), Fraction(-1, 10**400)], [0.75, 0.5, 1e300]),
        ([5e-324, 0], [0.5, 0.25, 0.75, 1.25]),
        ([-0.0, -0.0], [0.0, 0.5]),
        ([1, 1e-200, -1e200, 3], [2.0**52, 2.0**53 + 2, -(2.0**53), 5e-324]),
    ],
)
def test_edges_of_the_range(coeffs, s):
    assert_rounded(coeffs, s)
    assert_rounded(coeffs, s, nu=1)


def flint_value(coeffs, s):
    x, n = flint.fmpq(*s.as_integer_ratio()), len(coeffs) - 1
    weighted = [flint.fmpq(*b.as_integer_ratio()) * flint.fmpz.bin_uiui(n, j) for j, b in enumerate(coeffs)]
    exact = flint.fmpq_poly(weighted)(x / (1 - x)) * (1 - x) ** n
    return Fraction(int(exact.p), int(exact.q))


@pytest.mark.parametrize("n", [1, 4, 24, 25])
@pytest.mark.parametrize("top", [0, 2.0**-40, 2.0**-90])
def test_a_leading_term_that_vanishes_or_nearly_does(rng, n, top):
    coeffs = [top, *range(3, 3 * n + 1, 3)]
    assert_rounded(coeffs, np.append(full_points(rng, 12), [-0.7, 0.5, 0]))


@pytest.mark.parametrize("n", [56, 57, 200, 900, 901, 1100])
def test_high_degrees(rng, n):
    s = np.append(full_points(rng, 20), [0.5, 0.999, 1.01, -0.3])
    for coeffs in rng.normal(size=n + 1), np.eye(n + 1)[n // 3]:
        assert_same_bits(kc.evaluate(coeffs, s), np.array([oracles.nearest(flint_value(coeffs, x)) for x in s]))


def test_the_highest_degree(rng):
    coeffs = rng.normal(size=10_001)
    assert kc.evaluate(coeffs, 0.3) == oracles.nearest(flint_value(coeffs, 0.3))
    assert kc.evaluate(np.arange(10_001), [1e-300, 0.3], nu=1).tolist() == [10_000, 10_000]
    assert kc.evaluate(np.eye(1, 10_001, 10_000)[0], [1e-300, 1e300]).tolist() == [0, math.inf]
    # Exactly a tie, which no number of digits settles.
    assert kc.evaluate([2**53 + 1] * 10_001, 0.3) == 2**53
    assert kc.evaluate([2**53 + 1] * 10_000 + [2**53 + 2], 0.3) == 2**53 + 2


@pytest.mark.parametrize("roots", [[0.75] * 7 + [1], [Fraction(1, 10)] * 5, [0.3] * 4 + [0.6] * 5])
def test_clusters_around_roots(rng, roots):
    coeffs = oracles.with_roots(roots)
    offsets = rng.normal(size=4000) * 10.0 ** rng.choice([-5, -5, -5, -9, -16], 4000)
    s = rng.choice(np.float64(roots), 4000) + offsets
    expected = [oracles.nearest(math.prod(Fraction(x) - Fraction(root) for root in roots)) for x in s]
    assert_same_bits(kc.evaluate(coeffs, s), np.array(expected))


@pytest.mark.parametrize(
    ("coeffs", "s", "nu"),
    [
        ([3, -1, 4, 2], np.arange(2**18 + 1)[::61] / 2**18, 0),
        ([3, -1, 4, 2, 5], np.arange(2**18 + 1)[::61] / 2**18, 1),
        (np.float32([3, -1, 4, 2]), np.linspace(0, 1, 2**9 + 1, dtype=np.float32), 0),
        (np.arange(0, 27, 3), np.linspace(0.1, 0.9, 300), 0),
        ([0.0] * 30, [0.1, 1e-200, 7.0], 0),
        ([0.0, 0.3, 0.7, 0.0], [0.0, 1.0], 0),
        ([171, 171, 425, 420], [0.0], 1),
        (PAPER, [0.75, 1.0], 0),
        (oracles.with_roots([0.5, Fraction(1, 3), 0.25]), [0.5, 0.25], 0),
        ([Fraction(1, 3), Fraction(5, 3) + Fraction(1, 2**52)], [0.5], 0),
    ],
)
def test_common_zeros_and_ties_end_in_the_first_stage(monkeypatch, coeffs, s, nu):
    monkeypatch.delattr(evaluate, "settle_clusters")
    assert_same_bits(kc.evaluate(coeffs, s, nu=nu), rounded(coeffs, s, nu, np.asarray(s).dtype.type))


@pytest.mark.parametrize("n", [3, 30, 100])
def test_ties_on_a_straight_line_end_in_compiled_code(monkeypatch, rng, n):
    monkeypatch.delattr(evaluate, "rounded_value")
    s = 0.25 + full_points(rng, 5000) / 2
    slopes = rng.integers(1, 4, s.size)
    assert_same_bits(kc.evaluate(3 * np.arange(n + 1), s), 3 * n * s)
    assert_same_bits(kc.evaluate(slopes[:, None] * np.arange(n + 1), s), slopes * n * s)
    assert_same_bits(kc.evaluate([Fraction(3 * j, n) for j in range(n + 1)], s[:500]), 3 * s[:500])


@pytest.mark.parametrize("n", [3, 12, 30])
@pytest.mark.parametrize("bump", [1, -1, Fraction(1, 3), Fraction(1, 2**70)])
def test_a_nearly_straight_line_is_not_taken_for_one(rng, n, bump):
    """At these points the line has ties, and the bump in its last coefficient is all that breaks them."""
    coeffs = [3 * 2**30 * j for j in range(n + 1)]
    coeffs[-1] += bump
    s = np.ldexp(0.5 + full_points(rng, 200) / 2, -20)
    assert_same_bits(kc.evaluate(coeffs, s), rounded(coeffs, s))


@pytest.mark.parametrize("n", [3, 8, 20])
@pytest.mark.parametrize("nu", [0, 1])
def test_hard_batches_end_in_compiled_code(compiled_route, rng, n, nu):
    """Conditions of up to 1e90, in any order, among ordinary points and NaNs."""
    roots = rng.integers(1, 4, 600) / 4
    coeffs = np.array([oracles.with_roots([root] * n) for root in roots], float)
    s = roots + rng.uniform(0.5, 1, 600) * 10 ** (-rng.uniform(0, 90, 600) / n) / 2
    expected = [math.perm(n, nu) * (Fraction(x) - Fraction(root)) ** (n - nu) for x, root in zip(s, roots, strict=True)]
    expected = np.array([oracles.nearest(value) for value in expected])
    s[::50] = expected[::50] = np.nan
    assert_same_bits(kc.evaluate(coeffs, s, nu=nu), expected)


def test_hard_batches_in_the_power_basis_end_in_compiled_code(compiled_route, rng):
    roots = rng.integers(1, 40, 300) / 4
    a = np.array([np.poly([root] * 7)[::-1] for root in roots])
    x = roots + rng.uniform(0.5, 1, 300) * 10 ** -rng.uniform(0, 12, 300)
    expected = [oracles.nearest((Fraction(point) - Fraction(root)) ** 7) for point, root in zip(x, roots, strict=True)]
    assert_same_bits(kc.horner(a, x, None), np.array(expected))


@pytest.mark.parametrize("n", [60, 400])
def test_hard_points_of_exact_coefficients_and_long_weights_end_in_compiled_code(compiled_route, rng, n):
    """(s - 1/3)^5, raised to degree n."""
    root = Fraction(1, 3)
    power = [math.comb(5, k) * (-root) ** (5 - k) for k in range(6)]
    coeffs = [sum(a * Fraction(math.comb(j, k), math.comb(n, k)) for k, a in enumerate(power)) for j in range(n + 1)]
    s = 1 / 3 + rng.normal(size=40) * 10 ** -rng.uniform(3, 15, 40)
    assert_same_bits(kc.evaluate(coeffs, s), np.array([oracles.nearest((Fraction(x) - root) ** 5) for x in s]))


def test_ties_on_a_line_of_very_high_degree(monkeypatch, rng):
    monkeypatch.delattr(exact_value, "enclose")
    s = 0.25 + full_points(rng, 300) / 2
    assert_same_bits(kc.evaluate(3 * np.arange(1025), s), 3 * 1024 * s)


@given(strategies.coefficients, strategies.points, st.sampled_from([0, 0, 1, 9]))
def test_the_exact_route_alone(exact_route, coeffs, s, nu):
    expected = rounded(coeffs, s, nu)
    assert_same_bits(kc.evaluate(coeffs, s, nu=nu), expected)
    assert_same_bits(kc.evaluate([coeffs, [0] * len(coeffs)], np.array(s)[:, None], nu=nu)[:, 0], expected)


def test_the_exact_route_keeps_the_rules_for_types_and_nan(exact_route):
    s = np.float32([0.1, np.inf, 0.7])
    expected = np.insert(rounded(PAPER, s[::2], dtype=np.float32), 1, np.nan)
    assert_same_bits(kc.evaluate(np.float32([[PAPER], [[np.nan] * 9]]), s), np.float32([expected, [np.nan] * 3]))
    assert kc.evaluate([1j, Fraction(2, 3)], 0.5) == 1 / 3 + 0.5j
