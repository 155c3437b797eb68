"""From a caller's arrays to checked `Pieces`."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.labels import axes_of, matched
from .._arrays.numbers import finite_sequence, first_index, integer, positive_reals, real_numbers
from .._arrays.rules import stored_type
from .._engine.form import Shape
from .._runtime.limits import MAX_SPLINE_DEGREE
from .._runtime.warnings import warn
from .pieces import Pieces


class Definition(NamedTuple):
    pieces: Pieces
    value_shape: Shape
    """The shape of one value."""
    is_complex: bool


def components_of(coeffs: Any, leading: int) -> tuple[NDArray[Any], Shape, bool]:
    """The coefficients with their trailing axes flattened, the shape of those, and whether they are complex."""
    components, is_complex = real_numbers("coeffs", coeffs)
    if len(shape := components.shape[: components.ndim - is_complex]) < leading:
        raise ValueError(f"coeffs must have at least {leading} {'axis' if leading == 1 else 'axes'}, got {shape}")
    return components.reshape(*shape[:leading], math.prod(components.shape[leading:])), shape[leading:], is_complex


def as_knots(array: NDArray[Any]) -> NDArray[Any]:
    return np.array(array, object if array.dtype.hasobject else np.float64)


def check_order(name: str, knots: NDArray[Any]) -> None:
    if (is_falling := np.append(False, knots[1:] < knots[:-1])).any():
        raise ValueError(f"{name} must be sorted, but the one{first_index(is_falling)} is out of order")


def _missing_knots(surplus: int) -> str:
    """What to do, if so many coefficients are over because the knots lack their outer ones."""
    if surplus <= 0 or surplus % 2:
        return ""
    return (
        ". If they lack their outer knots, as those of Rhino and of UnivariateSpline.get_knots() do, "
        f'pass numpy.pad(knots, {surplus // 2}, "edge")'
    )


def _is_padded(t: NDArray[Any], components: NDArray[Any], k: int, is_scipys: bool) -> bool:
    """FITPACK has as many coefficients as knots. The last k + 1 are zeros, or in `splantider` repeat the one before.

    `insert` leaves any numbers there. Only at degree 1 can knots without their outer ones be that many too.
    """
    if len(components) != len(t):
        return False
    rest = components[-k - 1 :]
    return bool((is_scipys and (k != 1 or t[-2] == t[-1])) or (rest == 0).all() or (rest == components[-k - 2]).all())


def b_spline(
    knots: Any, coeffs: Any, degree: Any, weights: Any, direction: int = 1, is_scipys: bool = False
) -> Definition:
    k, t = integer("degree", degree, 0, MAX_SPLINE_DEGREE), as_knots(finite_sequence("knots", knots))
    check_order("knots", t)
    components, value_shape, is_complex = components_of(coeffs, 1)
    count, given = len(t) - k - 1, len(components)
    advice = _missing_knots(given - count)
    if count <= k:
        raise ValueError(f"knots must be at least {2 * k + 2} for the degree {k}, got {len(t)}{advice}")
    if t[k] == t[count]:
        raise ValueError(f"knots leave no interval: those at index {k} and at index {count} are equal{advice}")
    if given < count:
        raise ValueError(f"coeffs must be at least {count} for {len(t)} knots and the degree {k}, got {given}")
    columns = [components[:count]]
    if weights is not None:
        factors = matched("weights", positive_reals("weights", weights), axes_of(weights), axes_of(coeffs)[:1])
        if factors.shape not in ((count,), (given,)):
            raise ValueError(f"weights must have the shape ({count},), one for each coefficient, got {factors.shape}")
        columns.append(factors[:, None])
    if given > count and not _is_padded(t, components, k, is_scipys):
        warn(f"the last {given - count} of {given} coefficients are ignored, for want of knots at degree {k}{advice}")
    table = np.hstack([column[:count].astype(stored_type(*columns)) for column in columns])
    return Definition(Pieces(t, table, k, False, weights is not None, direction), value_shape, is_complex)


def piecewise(breaks: Any, coeffs: Any, is_power: bool, is_interpolant: bool) -> Definition:
    """As SciPy stores them: `coeffs` has the shape (k + 1, pieces, ...), with the highest power first."""
    x, (components, value_shape, is_complex) = as_knots(finite_sequence("breaks", breaks)), components_of(coeffs, 2)
    k = integer("degree", len(components) - 1, 0, MAX_SPLINE_DEGREE)
    if not 0 < components.shape[1] == len(x) - 1:
        raise ValueError(f"{len(x)} breaks do not fit coefficients for {components.shape[1]} pieces")
    direction = -1 if x[-1] < x[0] else 1
    check_order("breaks", x := x * direction)
    is_interpolant &= k in (2, 3) and direction > 0
    if is_power:
        components = components[::-1] * (direction ** np.arange(k + 1))[:, None, None]
    table = components.swapaxes(0, 1).reshape(components.shape[1] * (k + 1), components.shape[2])
    if not is_power:
        # With each break for k + 1 knots, the B-splines are the Bernstein polynomials.
        return Definition(b_spline(np.repeat(x, k + 1), table, k, None, direction).pieces, value_shape, is_complex)
    pieces = Pieces(x, np.array(table, stored_type(table)), k, True, False, direction, is_interpolant)
    return Definition(pieces, value_shape, is_complex)
