"""SciPy's splines, recognised without importing SciPy."""

from typing import Any

import numpy as np

from .._arrays.containers import as_array
from .._arrays.libraries import is_from, type_name
from .definitions import Definition, b_spline, piecewise


def read_scipy(given: Any) -> tuple[Definition, Any, int]:
    """Its definition, its `extrapolate`, and how many axes of a value come before those of x."""
    if is_from(given, "scipy.interpolate", "BSpline"):
        return b_spline(given.t, given.c, given.k, None), given.extrapolate, given.axis
    if is_from(given, "scipy.interpolate", "PPoly", "BPoly"):
        return piecewise(given.x, given.c, is_from(given, "scipy.interpolate", "PPoly")), given.extrapolate, given.axis
    if isinstance(given, tuple | list) and len(given) == 3 and isinstance(given[2], int | np.integer):
        knots, coeffs, degree = as_array("knots", given[0]), as_array("coeffs", given[1]), given[2]
        # `splprep` gives a list with one array for each coordinate, and `splev` puts that axis first.
        is_short = coeffs.ndim > 1 and len(coeffs) < knots.size - degree - 1
        axis = int(coeffs.ndim > 1 and (is_short or isinstance(given[1], tuple | list)))
        return b_spline(knots, coeffs.swapaxes(0, 1) if axis else coeffs, degree, None), True, axis
    raise TypeError(
        "from_scipy takes a BSpline, a BPoly, a PPoly, a subclass of those such as CubicSpline, or the (t, c, k) of "
        f"splrep or of splprep, whose result has it first; got a {type_name(given)}"
    )
