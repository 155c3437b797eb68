"""No bound is below what docs/error-analysis*.md derives, and each premise of a proof has an input that needs it."""

from fractions import Fraction

import numpy as np
import pytest
from numba import njit

from kcasteljau._curves.kernels import bounds
from kcasteljau._simd.views import view_of


@njit
def _drift(slopes, rows):
    return bounds._drift(view_of(slopes), 0, 0, rows, rows.shape[1] - 1, True, 0.0)


@pytest.mark.parametrize("scale", [1, 2.0**-1000])
def test_the_drift_at_a_turning_point(scale):
    slopes, rows = np.zeros((1, 1, 3, 5)), np.array([[0] * 4, [1, 2.0**-9, 3, 1]])
    slopes[0, 0, :, 2] = np.array([3, -2, 1]) * scale
    assert _drift(slopes, rows) >= Fraction(1, 2**107) * 4 * 3 * 6 * Fraction(scale) * 2**18


@pytest.mark.parametrize("x", [1, 0.5, 0.3, 1e-16, 1e-200])
def test_the_drift_where_floats_lie_closer(x):
    drift_at = njit(lambda drift, x: bounds._drift_at(drift, x))
    for drift in 1e300, 1e-300:
        assert drift_at(drift, x) >= Fraction(drift) * min(2 * Fraction(x), 1) ** 2 * (1 - Fraction(1, 2**50))
