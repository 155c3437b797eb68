"""SciPy's splines, recognised without importing SciPy."""

from typing import Any

import numpy as np

from .._arrays.containers import as_array
from .._arrays.libraries import is_from, type_name
from .definitions import Definition, b_spline, piecewise


def _is(given: Any, *classes: str) -> bool:
    return is_from(given, "scipy.interpolate", *classes)


def is_bivariate(given: Any) -> bool:
    """The class of a `partial_derivative` is not public."""
    is_derived = type(given).__module__.startswith("scipy.interpolate") and hasattr(given, "partial_derivative")
    return is_derived or _is(given, "BivariateSpline")


def is_bisplrep(given: Any) -> bool:
    return (
        isinstance(given, tuple | list) and len(given) == 5 and all(isinstance(k, int | np.integer) for k in given[3:])
    )


def is_in_several_variables(given: Any) -> bool:
    return _is(given, "NdBSpline", "RegularGridInterpolator") or is_bivariate(given) or is_bisplrep(given)


def read_scipy(given: Any) -> tuple[Definition, Any, int]:
    """Its definition, its `extrapolate`, and how many axes of a value come before those of x."""
    if _is(given, "BSpline"):
        definition = b_spline(given.t, given.c, given.k, None, is_scipys=True)
    elif _is(given, "PPoly", "BPoly"):
        definition = piecewise(given.x, given.c, _is(given, "PPoly"), _is(given, "CubicHermiteSpline"))
    elif _is(given, "UnivariateSpline"):
        return _read_univariate(given), (True, "zero", False, "constant")[given.ext], 0
    elif isinstance(given, tuple | list) and len(given) == 3 and isinstance(given[2], int | np.integer):
        return _read_tck(*given)
    elif is_in_several_variables(given):
        raise TypeError(f"this {type_name(given)} is for several variables; use NdSpline.from_scipy")
    else:
        raise TypeError(
            "from_scipy takes a BSpline, a BPoly, a PPoly, a subclass of those such as CubicSpline, a "
            f"UnivariateSpline, or the (t, c, k) of splrep or of splprep, whose result has it first; "
            f"got a {type_name(given)}"
        )
    return definition, "periodic" if given.extrapolate == "periodic" else bool(given.extrapolate), given.axis


@np.errstate(all="ignore")
def _read_univariate(given: Any) -> Definition:
    """It keeps its outer knots to itself. If they repeat the ends, as SciPy's do, it ends on its coefficients."""
    knots, coeffs = given.get_knots(), given.get_coeffs()
    k = len(coeffs) - len(knots) + 1
    if k and (np.abs(given(knots[[0, -1]]) - coeffs[[0, -1]]) > 2.0**-40 * np.abs(coeffs[[0, -1]])).any():
        raise ValueError(
            f"this {type_name(given)} is not the spline that get_knots and get_coeffs describe; pass its tck"
        )
    return b_spline(np.pad(knots, k, "edge"), coeffs, k, None)


def _read_tck(t: Any, c: Any, k: int) -> tuple[Definition, bool, int]:
    """`splev` finds the coefficients on the last axis, and puts the others first. `BSpline.tck` has them first."""
    knots, coeffs = as_array("knots", t), as_array("coeffs", c)
    count = knots.size - k - 1
    if coeffs.ndim > 1 and (len(coeffs) < count or isinstance(c, tuple | list)):
        return b_spline(knots, np.moveaxis(coeffs, -1, 0), k, None, is_scipys=True), True, coeffs.ndim - 1
    if coeffs.ndim > 1 and count <= coeffs.shape[-1] <= knots.size:
        raise ValueError(
            f"c has the shape {coeffs.shape}, so its {count} coefficients may lie on either axis. If each row is a "
            "coordinate, as for splev, pass (t, list(c), k). If each row is a coefficient, use Spline(t, c, k)."
        )
    return b_spline(knots, coeffs, k, None, is_scipys=True), True, 0
