"""`np.poly1d` and `np.polynomial.Polynomial` are the polynomials in x that they stand for."""

import math
import warnings
from fractions import Fraction

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from scipy import special

import kcasteljau as kc
from kcasteljau._exact import series

from ..oracles import polynomials as oracles
from ..oracles import strategies
from ..oracles.curves import rational, real_roots
from ..oracles.polynomials import MORE_CASES, assert_same_bits, nearest
from ..oracles.series import series_value

MAPPED = Polynomial([0.3, -1.1, 0.7, 2.0], domain=[0.1, 0.4], window=[-1, 1])


def mapped_value(p, x):
    (low, high), (start, end) = map(Fraction, p.domain.tolist()), map(Fraction, p.window.tolist())
    return oracles.power_value(p.coef, start + (Fraction(x) - low) * (end - start) / (high - low))


@pytest.mark.parametrize("p", [np.poly1d([1, 2, 3]), Polynomial([3, 2, 1])])
def test_each_function_reads_the_order_that_the_object_states(p):
    assert [kc.horner(p, 2.0, K) for K in (1, 2, None)] == [11] * 3
    assert [kc.evaluate(p, 2.0, nu=nu) for nu in range(4)] == [11, 6, 2, 0]
    assert kc.from_power(p) == [3, 4, 6]
    assert kc.roots(p - 6).values.tolist() == [-3, 1]


def test_the_map_from_domain_to_window_is_exact(rng):
    x = rng.uniform(-1, 1, 300)
    expected = np.array([nearest(mapped_value(MAPPED, point)) for point in x])
    assert (MAPPED(x) != expected).any()
    for result in kc.evaluate(MAPPED, x), kc.horner(MAPPED, x), kc.horner(MAPPED, x, None):
        assert_same_bits(result, expected)
    assert oracles.value(kc.from_power(MAPPED, (2, 4)), 0.25) == mapped_value(MAPPED, 2.5)


def test_complex_coefficients(rng):
    p, x = Polynomial(MAPPED.coef * (1 + 2j), MAPPED.domain), rng.uniform(-1, 1, 5)
    assert_same_bits(kc.evaluate(p, x), kc.evaluate(MAPPED, x) * (1 + 2j))
    assert kc.evaluate(np.poly1d([1j, 1]), 2.0) == 1 + 2j


def pairs(p):
    return list(zip(*(array.tolist() for array in kc.roots(p)), strict=True))


def flint_pairs(a):
    return [(nearest(root), count) for root, count in real_roots(flint.fmpq_poly([*map(rational, a)]))]


@pytest.mark.parametrize("case", MORE_CASES["power_roots"], ids=lambda case: case["what"])
def test_known_roots(case):
    assert kc.roots(Polynomial(case["power"])).values.tolist() == case["values"]


@given((strategies.scaled_coefficients(max_size=5) | st.lists(st.integers(-4, 4), max_size=8)).filter(any))
def test_every_real_root(a):
    assert pairs(Polynomial(a)) == flint_pairs(a)


def test_multiple_roots_and_roots_beyond_the_floats():
    assert pairs(Polynomial.fromroots([-2, -2, 0, 0, 0, 1, 7, 7])) == [(-2, 2), (0, 3), (1, 1), (7, 2)]
    assert pairs(np.poly1d([1e-300, -1e300])) == [(math.inf, 1)]
    assert pairs(Polynomial([-1, 0, 1], domain=[1, 5])) == [(1, 1), (5, 1)]


@pytest.mark.parametrize("domain", [[1, 1], [0, math.inf]])
def test_a_domain_that_defines_no_map(domain):
    with pytest.raises(ValueError, match="the polynomial's domain must be"):
        kc.evaluate(Polynomial([1, 2], domain), 0.5)


def test_a_subclass_with_a_call_of_its_own_brings_a_warning():
    class Clipped(Polynomial):
        def __call__(self, x):
            return max(super().__call__(x), 0)

    for p in special.legendre(3), Clipped([1, 2]):
        for call in lambda p: kc.evaluate(p, 1), lambda p: kc.horner(p, 1), kc.roots, kc.from_power, kc.plot.near_root:
            with pytest.warns(UserWarning, match="is not the polynomial that its coefficients give"):
                call(p)
    with warnings.catch_warnings(action="error"):
        assert kc.evaluate(special.hermite(1) + 1, 2) == 5


@pytest.mark.parametrize("name", ["Chebyshev", "Legendre", "Laguerre", "Hermite", "HermiteE"])
def test_each_series_is_its_own_function(each_route, name):
    kind, c, x = getattr(np.polynomial, name), [0.3, -1, 0.7, 2, 0.1, -0.9], [0.1, 0.25, 0.37, -2]
    p = kind(c, domain=[0.1, 0.4], window=[-1, 2])
    t = [-1 + 3 * (Fraction(each) - Fraction(0.1)) / (Fraction(0.4) - Fraction(0.1)) for each in x]
    assert kc.evaluate(p, x).tolist() == [nearest(series_value(name, c, each)) for each in t]


@pytest.mark.parametrize(
    "call",
    [
        kc.roots,
        kc.plot.near_root,
        lambda p: kc.evaluate(p, "text"),
        lambda p: kc.evaluate(p, [0.5], out=np.zeros(3, int)),
        lambda p: kc.horner(p, 0.5, workers=0),
        lambda p: kc.from_power(p, (1, 1)),
    ],
)
def test_a_refusal_comes_before_the_map_is_written_out(monkeypatch, call):
    monkeypatch.delattr(series, "_in_powers")
    with pytest.raises((TypeError, ValueError)):
        call(Polynomial(np.ones(1200), domain=[0.1, 0.7]))
