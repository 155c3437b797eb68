"""No bound is below what docs/error-analysis*.md derives, and each premise of a proof has an input that needs it."""

from fractions import Fraction

import numpy as np
import pytest
from numba import njit
from scipy.interpolate import PPoly

import kcasteljau as kc
from kcasteljau._arithmetic import balls
from kcasteljau._simd.grid import free, heap_grid
from kcasteljau._simd.views import view_of
from kcasteljau._splines import roots as crossings
from kcasteljau._splines.kernels import big_values, piece_words

from ..oracles.polynomials import U, power_value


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


@pytest.mark.parametrize(
    ("coeffs", "width"),
    [([0.7, 0.1], 0.3), ([1e-300, 0.0], 1e-300), ([3 * 5e-324] + [0.0] * 30, 1024.1), ([1e-30, 1.0], 1.0)],
)
def test_the_range_of_a_piece_in_powers_holds_its_last_value(coeffs, width):
    spline = kc.Spline.from_scipy(PPoly(np.array(coeffs)[:, None], [0, width]))
    (low,), (high,) = crossings._ranges(spline._pieces)
    assert Fraction(low) <= power_value(coeffs[::-1], width) <= Fraction(high)


def test_the_bound_of_a_record():
    enclose = njit(lambda record, t: big_values._enclose(view_of(record), 0, 1, (t, 0.0))[2])
    assert enclose(np.array([1.0, 0, 1, 0]), 3.0) >= 4 * Fraction(40 * 9 + 144, 2**106)
    assert enclose(np.zeros(4), 2.0**80) >= Fraction(2**80, 2**1074)
