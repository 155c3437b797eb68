"""Splines. Kernels take one as four arrays and its degree, k:

breaks      the ends of the pieces, ascending
firsts      each piece's first coefficient
knots       those of a B-spline; empty if each piece is in powers of x less its first break
coeffs      its axes are the coefficients, the parts with any weights last, and a float or the three numbers of a ball
"""

from numba import types

from ..._vectors.views import floats, indices

SPLINE = {"breaks": floats(1), "firsts": indices(1), "knots": floats(1), "coeffs": floats(3), "k": types.intp}
