"""No bound is below what docs/error-analysis*.md derives.

True errors stay far below a worst case, so they would hide a constant that is too small by a factor of ten.
"""

import math
from fractions import Fraction

import numpy as np
import pytest
from numba import njit

import kcasteljau as kc
from kcasteljau._arithmetic import balls
from kcasteljau._arithmetic.binomials import MAX_TABLED_DEGREE
from kcasteljau._arithmetic.expansion_triangle import MAX_EXPANSION_DEGREE
from kcasteljau._arithmetic.leibniz import MAX_EXPANSION_ORDER
from kcasteljau._compiler.cpu import HAS_FMA
from kcasteljau._curves.kernels import bounds as bounds_kernel
from kcasteljau._intersections.kernels import crossing as crossing_ball
from kcasteljau._intersections.kernels import subdivision as cells
from kcasteljau._polynomials.kernels.horner import MAX_RATIO_DEGREE
from kcasteljau._polynomials.kernels.shared_basis import prepare_basis
from kcasteljau._roots.kernels import descartes
from kcasteljau._roots.kernels.newton import enclose_near
from kcasteljau._simd.grid import free, heap_grid
from kcasteljau._simd.views import view_of
from kcasteljau._splines.kernels import piece_words

from . import oracles
from .enclosures import POWER_STAGES, STAGES, share
from .oracles import U

ETA = Fraction(1, 2**1074)
ALMOST = 1 - Fraction(1, 2**49)
"""For a formula whose own roundings a margin elsewhere covers."""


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


def test_underflow_in_a_product_of_two_balls():
    product = njit(lambda a, b: balls.times(a, b))
    assert product((5e-324, 0.0, 0.0), (1.5, 0.0, 0.0))[2] >= 5 * ETA


def test_floats_hold_the_whole_numbers_that_kernels_take_as_exact():
    n = MAX_EXPANSION_DEGREE
    assert max(math.comb(n, k) * math.comb(k, k // 2) for k in range(n + 1)) <= 2**53
    assert math.comb(MAX_TABLED_DEGREE, MAX_TABLED_DEGREE // 2) <= 2**53
    assert float(math.factorial(MAX_EXPANSION_ORDER)) == math.factorial(MAX_EXPANSION_ORDER)


@njit
def _piece_bound(coeffs, radius):
    taylor = heap_grid(0.0, len(coeffs), 3)
    for order, coefficient in enumerate(coeffs):
        balls.put_ball(taylor, order, (coefficient, 0.0, 0.0))
    found = piece_words._bound(taylor, len(coeffs) - 1, radius)
    free((taylor,))
    return found


def test_the_prepared_words():
    found = _piece_bound((1.0, -2.0, 3.0), 0.5)
    assert found >= Fraction(71 * 4 + 181 * 2 + 94, 2) * U * U * Fraction(11, 4)


@pytest.mark.parametrize("cuts", [0, 1, 40])
def test_the_doubt_in_a_sign(cuts):
    rows = np.array([[float((2 * 5 * cuts + 2) * U)] * 6, [1.0] * 6])
    assert _sign_changes(rows, cuts) == descartes.IN_DOUBT


_sign_changes = njit(lambda rows, cuts: descartes.sign_changes(rows, 0, 0, 5, cuts, 5))
_enclose_near = njit(lambda value, slope, bend, x: enclose_near(value, slope, bend, x), error_model="numpy")


@pytest.mark.parametrize(("height", "rise"), [(1e-9, 3.0), (0.0, 2.0**200), (0.0, 2.0**-200)])
def test_the_radius_of_a_root(height, rise):
    radius = _enclose_near((height, 0.0, 0.0), (rise, 0.0), 0.0, 0.5)[2]
    assert radius >= 2 * (2 * U * Fraction(height) + ETA) / Fraction(rise) + ETA


@njit
def _drift(slopes, rows):
    return bounds_kernel._drift(view_of(slopes), 0, 0, rows, rows.shape[1] - 1, True, 0.0)


@pytest.mark.parametrize("scale", [1, 2.0**-1000])
def test_the_drift_at_a_turning_point(scale):
    slopes, rows = np.zeros((1, 1, 3, 5)), np.array([[0] * 4, [1, 2.0**-9, 3, 1]])
    slopes[0, 0, :, 2] = np.array([3, -2, 1]) * scale
    assert _drift(slopes, rows) >= Fraction(1, 2**107) * 4 * 3 * 6 * Fraction(scale) * 2**18


def test_the_errors_of_a_cell():
    point_error = njit(lambda rows, scale: cells._point_error(rows, scale))
    assert all(point_error(float(rows), 3.0) >= (2 * (4 * rows + 6) + 20) * U * 3 for rows in (0, 90))
    assert njit(lambda error: cells._shadow_error(5e-324, 0.0, error))(2.0**-248) >= 4 * ETA
    # Each cut rounds a parameter three times, and the narrowest piece must still have an inside.
    assert 3 * cells._MAX_CUTS_EACH * U <= cells._EDGE < 0.49**cells._MAX_CUTS_EACH / 2


def test_the_bend_of_a_crossing():
    a, b = np.array([[0, 0, 1], [1, 2, 1], [2, 0, 3.0]]), np.array([[-5, 1, 7], [2, 1, 2.0]])
    largest = max(abs(p[axis] - q[axis]) * p[2] * q[2] for p in a for q in b for axis in range(2))
    bend = njit(lambda a, b: crossing_ball._bend((a, len(a) - 1), (b, len(b) - 1)))
    assert bend(a, b) == bend(b, a) >= 4 * 3**2 * largest
