import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

import kcasteljau as kc
from kcasteljau._polynomials import evaluate

from ..oracles import strategies
from ..oracles.polynomials import assert_same_bits, fraction, full_points, nearest, power_value


def test_one_word_is_plain_horner(rng):
    a, x = rng.normal(size=9), rng.normal(size=101)
    assert_same_bits(kc.horner(a, x), np.polyval(a[::-1], x))


@pytest.mark.parametrize(("dtype", "K"), [*((np.float64, K) for K in (1, 2, 3, 4, 5, 9)), (np.float32, 2)])
def test_the_stated_bound_holds(rng, dtype, K):
    u = fraction(np.finfo(dtype).eps) / 2
    roots = [Fraction(3, 4), Fraction(-1, 3)] if dtype == np.float64 else [Fraction(3, 4)]
    for root, n in ((root, n) for root in roots for n in (0, 1, 3, 7)):
        exact = [math.comb(n, j) * (-root) ** (n - j) for j in range(n + 1)]
        x = np.append(float(root) + 1.7 ** -np.arange(60.0), 8 * full_points(rng, 9)).astype(dtype)
        results = kc.horner(exact if dtype == np.float64 else np.float32(exact), x, K)
        assert results.dtype == dtype
        g = (2 * n + 2 * K) * u / (1 - (2 * n + 2 * K) * u)
        for point, result in zip(map(fraction, x), results, strict=True):
            value, magnitude = (point - root) ** n, (abs(point) + abs(root)) ** n
            assert abs(fraction(result) - value) <= (u + 16 * K * K * u * u) * abs(value) + 2 * g**K * magnitude


def test_errors_name_x():
    with pytest.raises(TypeError, match=r"^x must"):
        kc.horner([1, 2], 1j)


def rounded(a, x, dtype=np.float64):
    return np.array([nearest(power_value(a, point), dtype) for point in x], dtype)


@given(strategies.coefficients, strategies.points)
def test_without_k_it_is_correctly_rounded(a, x):
    assert_same_bits(kc.horner(a, x, K=None), rounded(a, x))
    assert_same_bits(kc.horner([a] * len(x), x, K=None), rounded(a, x))


@given(strategies.coefficients, strategies.points)
def test_the_exact_route_alone(exact_route, a, x):
    assert_same_bits(kc.horner(a, x, K=None), rounded(a, x))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("n", [0, 3, 20, 400])
def test_ordinary_points_end_in_compiled_code(monkeypatch, rng, n, dtype):
    """At degree 400 some of them overflow."""
    monkeypatch.delattr(evaluate, "rounded_value")
    a, x = rng.normal(size=n + 1).astype(dtype), rng.uniform(-10, 10, 40).astype(dtype)
    assert_same_bits(kc.horner(a, x, K=None), rounded(a, x, dtype))


def test_integer_roots_and_their_surroundings_end_in_compiled_code(monkeypatch):
    monkeypatch.delattr(evaluate, "rounded_value")
    a = [math.comb(9, j) * (-2) ** (9 - j) for j in range(10)]
    assert kc.horner(a, [2.0, 3.0, -1.0], K=None).tolist() == [0, 1, -(3**9)]
    x = np.linspace(1.999, 1.9999, 3001)
    assert kc.horner(a, x, K=None).tolist() == [nearest((Fraction(point) - 2) ** 9) for point in x]
