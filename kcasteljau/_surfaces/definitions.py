"""From a caller's arrays, or SciPy's objects, to a checked `Surface`."""

import math
from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.labels import Axes, axes_of, matched
from .._arrays.libraries import is_from, type_name
from .._arrays.numbers import check_finite, finite_sequence, integer, positive_reals, real_numbers
from .._arrays.rules import check_degree, stored_type
from .._curves.control_points import frozen
from .._curves.labels import Labels
from .._engine.form import Shape
from .._runtime.limits import MAX_SPLINE_DEGREE, MAX_STENCIL, MAX_VARIABLES
from .._splines.definitions import as_knots, check_order, components_of
from .._splines.from_scipy import is_bisplrep, is_bivariate
from .surface import Surface


def _sequence(name: str, given: Any) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{name} must have an entry for each variable, got a {type_name(given)}")
    return [*islice(given, MAX_VARIABLES + 1)]


def _checked_knots(variable: int, given: Any, k: int) -> NDArray[Any]:
    name = f"knots[{variable}]"
    check_order(name, t := as_knots(finite_sequence(name, given)))
    if len(t) < 2 * k + 2:
        raise ValueError(f"{name} must be at least {2 * k + 2} for the degree {k}, got {len(t)}")
    if t[k] == t[-k - 1]:
        raise ValueError(f"{name} leave no interval: those at index {k} and at index {len(t) - k - 1} are equal")
    return t


def _side_by_side(components: NDArray[Any], weights: NDArray[Any] | None) -> NDArray[Any]:
    """A read-only copy, with any weights as the last component."""
    if weights is None:
        return frozen(np.array(components, stored_type(components), order="C"))
    shape = np.broadcast_shapes(components.shape[:-1], weights.shape)
    numbers = np.empty((*shape, components.shape[-1] + 1), stored_type(components, weights))
    numbers[..., :-1], numbers[..., -1] = components, weights
    return frozen(numbers)


def _weights(given: Any, axes: Axes) -> NDArray[Any] | None:
    return None if given is None else matched("weights", positive_reals("weights", given), axes_of(given), axes, False)


def nd_spline(knots: Any, coeffs: Any, degrees: Any, weights: Any) -> tuple[Surface, Shape, bool]:
    """With the shape of one value, and whether that is complex."""
    vectors = _sequence("knots", knots)
    if not 2 <= len(vectors) <= MAX_VARIABLES or not all(isinstance(each, Iterable) for each in vectors):
        raise ValueError(
            f"knots must be from 2 to {MAX_VARIABLES} sequences, one for each variable; for one, use Spline"
        )
    ks = _sequence("degrees", degrees) if np.ndim(degrees) else [degrees] * len(vectors)
    if len(ks) != len(vectors):
        raise ValueError(f"degrees must be one number, or one for each of the {len(vectors)} variables, got {degrees}")
    ks = [integer(f"degrees[{v}]", k, 0, MAX_SPLINE_DEGREE) for v, k in enumerate(ks)]
    if (stencil := math.prod(k + 1 for k in ks)) > MAX_STENCIL:
        raise ValueError(
            f"the degrees {tuple(ks)} make {stencil} coefficients act on a point, above the limit of {MAX_STENCIL}"
        )
    vectors = [*map(_checked_knots, range(len(ks)), vectors, ks)]
    components, value_shape, is_complex = components_of(coeffs, len(ks))
    for v, (t, k, count) in enumerate(zip(vectors, ks, components.shape, strict=False)):
        if count != len(t) - k - 1:
            raise ValueError(
                f"axis {v} of coeffs must have {len(t) - k - 1} entries, "
                f"for the {len(t)} of knots[{v}] and the degree {k}, got {count}"
            )
    if (factors := _weights(weights, axes_of(coeffs)[: len(ks)])) is not None and factors.shape != components.shape[
        :-1
    ]:
        raise ValueError(
            f"weights must have the shape {components.shape[:-1]}, one for each coefficient, got {factors.shape}"
        )
    return Surface(vectors, ks, _side_by_side(components, factors), weights is not None), value_shape, is_complex


def patch_numbers(points: Any, weights: Any) -> tuple[NDArray[Any], Labels | None]:
    array, is_complex = real_numbers("points", points)
    if array.ndim < 3 or 0 in array.shape[-3:]:
        shape = array.shape[: array.ndim - is_complex]
        raise ValueError(
            f"points must have the shape (..., m + 1, n + 1, dim), or no dim if they are complex, got {shape}"
        )
    for name, length in zip("uv", array.shape[-3:-1], strict=True):
        check_degree(f"points, along {name},", length, MAX_SPLINE_DEGREE)
    check_finite("points", array)
    if (factors := _weights(weights, axes_of(points)[: array.ndim - 1])) is not None:
        pairs = zip(factors.shape[::-1], array.shape[-2::-1], strict=False)
        if factors.shape[-2:] != array.shape[-3:-1] or not all(a == b or 1 in (a, b) for a, b in pairs):
            raise ValueError(
                f"weights must have the shape (..., m + 1, n + 1), to fit {array.shape[:-1]}, got {factors.shape}"
            )
    numbers, labels = _side_by_side(array, factors), Labels.of(points, is_complex)
    labels = labels and labels._replace(batch=labels.batch[:-1], are_columns=False)
    return numbers, labels and labels.widened(array.shape[:-3], numbers.shape[:-3], axes_of(weights)[:-2])


def patch_surface(numbers: NDArray[Any], is_rational: bool) -> Surface:
    """A batch is one more variable, of degree 0."""
    degrees = [length - 1 for length in numbers.shape[-3:-1]]
    knots = [np.repeat([0.0, 1.0], k + 1) for k in degrees]
    if numbers.ndim == 3:
        return Surface(knots, degrees, numbers, is_rational)
    numbers = np.moveaxis(numbers.reshape(-1, *numbers.shape[-3:]), 0, 2)
    return Surface([*knots, np.arange(max(numbers.shape[2], 1) + 1.0)], [*degrees, 0], numbers, is_rational)


def _check_variables(count: int, advice: str) -> None:
    if count == 1:
        raise ValueError(f"this object has one variable, and an NdSpline has at least 2; use {advice}")


def read_scipy(given: Any) -> tuple[Any, Any, Any, bool | str]:
    """Its knots, its coefficients, its degrees and its `extrapolate`."""
    if is_from(given, "scipy.interpolate", "NdBSpline"):
        _check_variables(len(given.t), "Spline(obj.t[0], obj.c, obj.k[0])")
        return given.t, given.c, given.k, bool(given.extrapolate)
    if is_bivariate(given) or is_bisplrep(given):
        *knots, c, kx, ky = given if is_bisplrep(given) else (*given.get_knots(), given.get_coeffs(), *given.degrees)
        shape = len(knots[0]) - kx - 1, len(knots[1]) - ky - 1
        if np.shape(c) != (math.prod(shape),):
            raise ValueError(
                f"c must be {shape[0]} x {shape[1]} numbers in one row, for these knots, got the shape {np.shape(c)}"
            )
        return knots, np.reshape(c, shape), (kx, ky), "constant"
    if not is_from(given, "scipy.interpolate", "RegularGridInterpolator"):
        raise TypeError(
            "from_scipy takes an NdBSpline, a BivariateSpline such as RectBivariateSpline, the tck of bisplrep, or a "
            f"linear RegularGridInterpolator; got a {type_name(given)}"
        )
    if given.method != "linear":
        raise ValueError(f"a RegularGridInterpolator must have the method 'linear', got {given.method!r}")
    if not (given.bounds_error or given.fill_value is None or np.isnan(given.fill_value).all()):
        raise ValueError(
            f"the fill value must be NaN or None, got {given.fill_value!r}; make it with fill_value=numpy.nan"
        )
    _check_variables(len(given.grid), 'Spline(numpy.pad(obj.grid[0], 1, "edge"), obj.values, 1)')
    values = np.asanyarray(given.values)
    values = values.astype(np.promote_types(values.dtype, np.float64), copy=False)
    return [np.pad(x, 1, "edge") for x in given.grid], values, 1, given.fill_value is None and not given.bounds_error
