"""Checks on single arguments. Nothing is rounded on the way in."""

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._exact.floats import all_finite
from .containers import as_array
from .scalars import exact_float, exact_number, is_complex, is_float
from .tables import WHOLE_FLOATS

_EXACT_AS_GIVEN = frozenset("efdFD?bBhHiI")
"""NumPy's codes for the types that float64 or complex128 holds in full."""


def integer(name: str, value: Any, low: int, high: float = math.inf) -> int:
    if type(value) is not int:
        if isinstance(value, bool | np.bool) or not isinstance(value, int | np.integer):
            raise TypeError(f"{name} must be an integer, got {value!r}")
        value = operator.index(value)
    if not low <= value <= high:
        limits = f"at least {low}" if high == math.inf else f"from {low} to {high}"
        raise ValueError(f"{name} must be {limits}, got {value}")
    return value


def worker_limit(workers: Any) -> int | None:
    return None if workers is None else integer("workers", workers, 1)


def _unmasked(name: str, given: Any) -> NDArray[Any]:
    array = as_array(name, given)
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        raise ValueError(f"{name} has masked values, which have no meaning here")
    return np.asarray(array)


def _describe(dtype: np.dtype[Any]) -> str:
    """What was given, and the way out."""
    if dtype.names:
        return (
            f"a structured array with the fields {', '.join(dtype.names)}; "
            "pass one field, or a.tolist(), which has a row for each record"
        )
    if dtype.kind in "SUT":
        return "text; convert it with Fraction() or float()"
    if dtype.char in "gG":
        return "longdouble; round it with astype(), or convert each number with Fraction(*x.as_integer_ratio())"
    if dtype.kind in "mM":
        return f"{dtype.name}; divide a difference of times by a unit, such as numpy.timedelta64(1, 's')"
    return f"{dtype.name}; pass its .real" if dtype.kind == "c" else f"{dtype.name}; convert it with astype(float)"


def check_coefficient_type(name: str, dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biufcO" or dtype.char in "gG":
        raise TypeError(f"{name} must hold ints, floats or other numbers with an exact value, got {_describe(dtype)}")


def check_point_type(name: str, dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biufO" or dtype.char == "g":
        raise TypeError(f"{name} must hold real numbers that float64 holds exactly, got {_describe(dtype)}")


def _exact_array(name: str, values: list[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    exact = [exact_number(name, value) for value in values]
    return np.array(exact, dtype=np.float64 if all(map(is_float, exact)) else object).reshape(shape)


def _all_small(array: NDArray[Any]) -> bool:
    return array.size == 0 or (int(array.min()) >= -WHOLE_FLOATS and int(array.max()) <= WHOLE_FLOATS)


def real_and_imaginary(name: str, given: Any) -> tuple[NDArray[Any], ...]:
    """The real part, and the imaginary part if there is one.

    Each is an array that casts to float64 exactly, or else an object array of Fractions and floats.
    """
    array = given if type(given) is np.ndarray else _unmasked(name, given)
    if array.dtype.char not in _EXACT_AS_GIVEN:
        check_coefficient_type(name, array.dtype)
        if array.dtype.hasobject or not _all_small(array):
            values = array.ravel().tolist()
            if not any(map(is_complex, values)):
                return (_exact_array(name, values, array.shape),)
            pairs = [(z.real, z.imag) if is_complex(z) else (z, 0) for z in values]
            return tuple(_exact_array(name, list(part), array.shape) for part in zip(*pairs, strict=True))
    return (array.real, array.imag) if array.dtype.kind == "c" else (array,)


def real_numbers(name: str, given: Any) -> tuple[NDArray[Any], bool]:
    """The `real_and_imaginary` as one array, with a last axis of 2 if they are complex; and whether they are."""
    real, *imaginary = real_and_imaginary(name, given)
    return (np.stack([real, *imaginary], -1), True) if imaginary else (real, False)


def real_points(name: str, given: Any) -> NDArray[Any]:
    """An array that casts to float64 exactly."""
    if type(given) is float:
        return np.array(given)
    array = given if type(given) is np.ndarray else _unmasked(name, given)
    if array.dtype.char in "dfe":
        return array
    check_point_type(name, array.dtype)
    if array.dtype.hasobject or not _all_small(array):
        return np.array([exact_float(name, value) for value in array.ravel().tolist()]).reshape(array.shape)
    return array


def first_index(is_bad: Any) -> str:
    """For an error message. It is empty for a single number."""
    index = tuple(map(int, np.unravel_index(is_bad.argmax(), is_bad.shape)))
    return f" at index {index[0] if len(index) == 1 else index}" if index else ""


def check_finite(name: str, array: NDArray[Any]) -> None:
    if array.dtype.hasobject or array.size < 32:
        is_finite = all_finite(array.ravel().tolist())
    else:
        is_finite = math.isfinite(array.min()) and math.isfinite(array.max())  # Unlike a mask, these take no memory.
    if not is_finite:
        with np.errstate(all="ignore"):
            raise ValueError(f"{name} must be finite, got NaN or inf{first_index(np.asarray(array * 0 != 0))}")


def _reals(name: str, given: Any) -> NDArray[Any]:
    array, *imaginary = real_and_imaginary(name, given)
    if imaginary:
        raise TypeError(f"{name} must be real, got complex numbers")
    return array


def finite_reals(name: str, given: Any) -> NDArray[Any]:
    """Like `real_and_imaginary`, where complex numbers, NaN and inf have no meaning."""
    check_finite(name, array := _reals(name, given))
    return array


def positive_reals(name: str, given: Any) -> NDArray[Any]:
    array = _reals(name, given)
    if array.dtype.hasobject or (array.size and not (array.min() > 0 and array.max() < math.inf)):
        with np.errstate(all="ignore"):
            is_bad = ~np.asarray((array > 0) & (array < math.inf))
        if is_bad.any():
            raise ValueError(f"{name} must be positive and finite, got {array[is_bad][0]}{first_index(is_bad)}")
    return array


def finite_sequence(name: str, given: Any) -> NDArray[Any]:
    array = finite_reals(name, given)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {array.shape}")
    return array
