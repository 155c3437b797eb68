"""No bound is below what docs/error-analysis*.md derives, and each premise of a proof has an input that needs it."""

import math
from fractions import Fraction

import numpy as np
import pytest

import kcasteljau as kc
from kcasteljau._compiler.cpu import HAS_FMA

from ..oracles import polynomials as oracles


def leading_constant(n, K):
    q, r = {(F, 0): 1 for F in range(K + 1)}, {(0, k): 0 for k in range(n + 1)}
    for F in range(K + 1):
        for k in range(1, n + 1):
            q[F, k] = q[F, k - 1] + r[F, k]
            r[F + 1, k] = 3 * q[F, k - 1] + 5 * F * r[F, k]
    return q[K, n]


@pytest.mark.parametrize("K", [1, 2, 4, 30])
@pytest.mark.parametrize(
    ("coeffs", "s"),
    [
        (np.array([0.3, -0.7, 0.9]), 0.3),
        (np.float32([0.3, -0.7, 0.9]), 0.25),
        (np.array([-1, 1]) * 2.0**990, 0.5),
        (np.array([-1, 3]) * 5e-324, 0.3),
    ],
)
def test_error_bound(coeffs, s, K):
    info, n = np.finfo(coeffs.dtype), len(coeffs) - 1
    u, eta = oracles.fraction(info.epsneg), oracles.fraction(info.smallest_subnormal)
    growth = 1 + 2 * (3 * n + 1 + 5 * K * (K + 1) // 2) * u
    in_value = (u + 16 * K * K * u * u) * abs(oracles.value(coeffs, s)) if K > 1 else 0
    in_magnitude = (leading_constant(n, K) + 12 * (n + 1) * (2 * K - 2) ** K * u) * u**K * oracles.magnitude(coeffs, s)
    derived = (1 + Fraction(1, 2**10)) * growth * (in_value + in_magnitude) + 40 * K * (n + 1) * eta
    assert oracles.fraction(kc.error_bound(coeffs, s, K)) >= derived * (1 - 16 * u)


def test_error_bound_where_only_an_intermediate_may_overflow():
    largest = np.finfo(float).max / (1 if HAS_FMA else 2.0**28)
    assert kc.error_bound([largest * (1 - 2.0**-50)] * 30, 0.3, 2) == math.inf
