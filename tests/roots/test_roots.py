import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcasteljau as kc

from ..oracles import polynomials as oracles
from ..oracles import strategies
from ..oracles.curves import polynomial, rational, real_roots
from ..oracles.polynomials import CASES, with_roots


def pairs(coeffs):
    found = kc.roots(coeffs)
    return list(zip(found.values.tolist(), found.multiplicities.tolist(), strict=True))


def flint_pairs(coeffs, y=0):
    return [
        (oracles.nearest(root), count) for root, count in real_roots(polynomial(coeffs) - rational(y)) if 0 <= root <= 1
    ]


@pytest.mark.parametrize("case", CASES["roots"], ids=lambda case: case["what"])
def test_known_cases(case):
    assert pairs(case["coeffs"]) == list(zip(case["values"], case["multiplicities"], strict=True))


def test_random_polynomials_by_each_route_alone(each_route, rng):
    for n in [1, 2, 3, 3, 5, 8, 8, 20, 20, 40] * 4:
        coeffs = np.pad(rng.normal(size=n + 1), rng.integers(0, 2, 2))
        assert pairs(coeffs) == flint_pairs(coeffs)


@given(strategies.clusters())
def test_clusters(cluster):
    assert pairs(cluster[0]) == flint_pairs(cluster[0])


@given((strategies.scaled_coefficients(max_size=6) | st.lists(st.integers(-4, 4), max_size=9)).filter(any))
def test_any_scale_and_small_integers(coeffs):
    assert pairs(coeffs) == flint_pairs(coeffs)


@pytest.mark.parametrize("n", [5, 20, 50])
def test_wilkinson(n):
    coeffs = with_roots([Fraction(k, n) for k in range(1, n + 1)])
    assert pairs(coeffs) == [(k / n, 1) for k in range(1, n + 1)]
    rounded = [float(b) for b in coeffs]
    assert pairs(rounded) == flint_pairs(rounded)


HALF_ULP, HAIR = Fraction(1, 2**54), Fraction(1, 3**200)


@pytest.mark.parametrize(
    "roots",
    [
        {Fraction(1, 3): 2, Fraction(1, 3) + HAIR: 1, Fraction(1, 3) + 2 * HAIR: 3},
        {Fraction(1, 2) - HAIR: 1, Fraction(1, 2): 2, Fraction(1, 2) + HAIR: 1},
        {Fraction(1, 2) + HALF_ULP: 1},
        {Fraction(1, 2) + 3 * HALF_ULP: 1, Fraction(3, 4): 1},
        {Fraction(1, 2) + HALF_ULP - HAIR: 1, Fraction(1, 2) + HALF_ULP + HAIR: 1},
        {Fraction(0): 3, Fraction(1, 10**400): 1, Fraction(1e-320): 2, 1 - HAIR: 1, Fraction(1): 2},
        {Fraction(k, 8): 1 for k in range(9)},
        {Fraction(1, 7): 30, Fraction(2, 7): 40},
    ],
)
def test_ties_ends_and_roots_that_round_alike(roots):
    coeffs = with_roots([root for root, count in roots.items() for _ in range(count)] + [-HAIR, 1 + HAIR])
    assert pairs(coeffs) == [(oracles.nearest(root), count) for root, count in roots.items()]


def test_a_leading_term_that_vanishes_or_nearly_does():
    assert pairs([-1, 0, 1, 2]) == [(1 / 3, 1)]
    coeffs = [-1, 0, 1, 2 + 2**-51]
    assert pairs(coeffs) == flint_pairs(coeffs)
    assert pairs([5]) == []


@pytest.mark.parametrize(
    "coeffs", [[-1e-30] * 20 + [1.0], [-1e-100] * 5 + [1.0], [Fraction(1, 10**72)] * 12 + [-1e-36] * 12 + [1]]
)
def test_polynomials_that_are_all_but_flat_near_zero(exact_route, coeffs):
    assert pairs(coeffs) == flint_pairs(coeffs) != []


def test_two_roots_a_thousand_bits_apart_at_the_highest_degree():
    # Mignotte's x^200 - 2 (999x - 1)^2
    coeffs = kc.from_power([-2, 4 * 999, -2 * 999**2, *[0] * 197, 1])
    assert pairs(coeffs) == [(1 / 999, 1)] * 2


@pytest.mark.parametrize(
    ("coeffs", "error", "message"),
    [
        ([0, 0.0, Fraction(0)], ValueError, "zero polynomial"),
        ([], ValueError, "no coefficients"),
        ([1] * 202, ValueError, "degree 201, above the limit of 200"),
        (1, ValueError, "an axis of coefficients"),
        ([1, math.nan], ValueError, "finite"),
        ([1, 1j], TypeError, "real"),
        ([None, 1], TypeError, "None"),
    ],
)
def test_bad_input(coeffs, error, message):
    with pytest.raises(error, match=f"coeffs.*{message}"):
        kc.roots(coeffs)
