"""Splines. Kernels take one as a tuple of four arrays and its degree, k:

breaks      the ends of the pieces, ascending
firsts      each piece's first coefficient
knots       those of a B-spline; empty if each piece is in powers of x less its first break
coeffs      by axis: the coefficients, the components with any weights last, and a float or the three numbers of a ball

For kernels in bigfloats, that last axis may be longer. It then has the bits of a bigfloat, and a denominator follows
each piece's coefficients.
"""

from ..._simd.views import Floats1, Floats3, Indices1

Spline = tuple[Floats1, Indices1, Floats1, Floats3, int]

MODES = False, True, "periodic", "zero", "constant"
NAN, CONTINUED, PERIODIC, ZERO, CONSTANT = range(5)
"""What a spline is beyond its base interval: as users say it, and as kernels do."""
