"""Splines. Kernels take one as a tuple of four arrays and its degree, k:

breaks      the ends of the pieces, ascending
firsts      each piece's first coefficient
knots       those of a B-spline; empty if each piece is in powers of x less its first break
coeffs      by axis: the coefficients, the components with any weights last, and a float or the three numbers of a ball
"""

from numba import types

from ..._compiler.decorators import Array
from ..._simd.views import floats, indices

SPLINE = types.Tuple([floats(1), indices(1), floats(1), floats(3), types.intp])
Spline = tuple[Array, Array, Array, Array, int]
