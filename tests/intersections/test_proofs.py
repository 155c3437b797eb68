"""No bound is below what docs/error-analysis*.md derives, and each premise of a proof has an input that needs it."""

import numpy as np
from numba import njit

from kcasteljau._intersections.kernels import crossing, subdivision

from ..oracles.polynomials import ETA, U


def test_the_errors_of_a_cell():
    point_error = njit(lambda rows, scale: subdivision._point_error(rows, scale))
    assert all(point_error(float(rows), 3.0) >= (2 * (4 * rows + 6) + 20) * U * 3 for rows in (0, 90))
    assert njit(lambda error: subdivision._shadow_error(5e-324, 0.0, error))(2.0**-248) >= 4 * ETA
    # Each cut rounds a parameter three times, and the narrowest piece must still have an inside.
    assert 3 * subdivision._MAX_CUTS_EACH * U <= subdivision._EDGE < 0.49**subdivision._MAX_CUTS_EACH / 2


def test_the_bend_of_a_crossing():
    a, b = np.array([[0, 0, 1], [1, 2, 1], [2, 0, 3.0]]), np.array([[-5, 1, 7], [2, 1, 2.0]])
    largest = max(abs(p[axis] - q[axis]) * p[2] * q[2] for p in a for q in b for axis in range(2))
    bend = njit(lambda a, b: crossing._bend((a, len(a) - 1), (b, len(b) - 1)))
    assert bend(a, b) == bend(b, a) >= 4 * 3**2 * largest
