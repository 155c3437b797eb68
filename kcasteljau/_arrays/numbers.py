"""Checks on single arguments. Nothing is rounded on the way in."""

import math
import operator
import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

_WHOLE_FLOATS = 2**53
"""Float64 holds every integer up to here."""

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


def _may_be_rounded(array: NDArray[Any]) -> bool:
    """Whether making this array from a mixture of integers and floats can have rounded an integer."""
    return array.dtype.char in "dD" and bool((np.abs(array.real) >= _WHOLE_FLOATS).any())


def is_pandas(given: Any) -> bool:
    return isinstance(given, tuple(getattr(sys.modules.get("pandas"), kind, ()) for kind in ("Series", "DataFrame")))


def pandas_values(table: Any) -> NDArray[Any]:
    """The numbers in a Series or DataFrame, with NaN for pandas' NA."""
    values = table.to_numpy()
    kinds = {dtype.kind for dtype in (table.dtypes if table.ndim == 2 else [table.dtype])}
    if kinds - {"f", "c"} and _may_be_rounded(values):
        values = table.astype(object).to_numpy()
    return np.where(table.isna().to_numpy(), np.nan, values) if values.dtype.hasobject else values


def _array(name: str, given: Any) -> NDArray[Any]:
    if isinstance(given, np.ndarray) and np.ma.is_masked(given):
        raise ValueError(f"{name} has masked values, which have no meaning here")
    if not isinstance(given, Sequence):
        return pandas_values(given) if is_pandas(given) else np.asarray(given)
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array of numbers: {error}") from None
    if set(map(type, given)) == {float} or not (array.dtype.hasobject or _may_be_rounded(array)):
        return array
    numbers = [item[()] if isinstance(item, np.ndarray) else item for item in np.array(given, dtype=object).flat]
    return np.array(numbers, dtype=object).reshape(array.shape)


def _describe(dtype: np.dtype[Any]) -> str:
    return "text" if dtype.kind in "SUT" else "longdouble" if dtype.char in "gG" else dtype.name


def check_coefficient_type(name: str, dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biufcO" or dtype.char in "gG":
        raise TypeError(f"{name} must hold ints, floats, Fractions or Decimals, got {_describe(dtype)}")


def check_point_type(name: str, dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biufO" or dtype.char == "g":
        raise TypeError(f"{name} must hold real numbers that float64 holds exactly, got {_describe(dtype)}")


def exact_number(name: str, value: Any) -> Fraction | float:
    """A real number as a Fraction, or as a float if it is one or is not finite."""
    if isinstance(value, float | np.float32 | np.float16):
        return float(value)
    if isinstance(value, Decimal):
        return Fraction(value) if value.is_finite() else math.nan
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, np.bool):
        return float(value)
    raise TypeError(f"{name} must hold ints, floats, Fractions or Decimals, got {value!r}")


def _is_float(value: Fraction | float) -> bool:
    try:
        return isinstance(value, float) or float(value).as_integer_ratio() == value.as_integer_ratio()
    except OverflowError:
        return False


def _exact_array(name: str, values: list[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    exact = [exact_number(name, value) for value in values]
    return np.array(exact, dtype=np.float64 if all(map(_is_float, exact)) else object).reshape(shape)


def _all_small(array: NDArray[Any]) -> bool:
    return array.size == 0 or (int(array.min()) >= -_WHOLE_FLOATS and int(array.max()) <= _WHOLE_FLOATS)


def coefficient_parts(name: str, given: Any) -> tuple[NDArray[Any], ...]:
    """The real part, and the imaginary part if there is one.

    Each is an array that casts to float64 exactly, or else an object array of Fractions and floats.
    """
    array = given if type(given) is np.ndarray else _array(name, given)
    if array.dtype.char not in _EXACT_AS_GIVEN:
        check_coefficient_type(name, array.dtype)
        if array.dtype.hasobject or not _all_small(array):
            values = array.ravel().tolist()
            if not any(isinstance(value, complex | np.complex64) for value in values):
                return (_exact_array(name, values, array.shape),)
            pairs = [(z.real, z.imag) if isinstance(z, complex | np.complex64) else (z, 0) for z in values]
            return tuple(_exact_array(name, list(part), array.shape) for part in zip(*pairs, strict=True))
    return (array.real, array.imag) if array.dtype.kind == "c" else (array,)


def real_points(name: str, given: Any) -> NDArray[Any]:
    """An array that casts to float64 exactly."""
    if type(given) is float:
        return np.array(given)
    array = given if type(given) is np.ndarray else _array(name, given)
    if array.dtype.char in "dfe":
        return array
    check_point_type(name, array.dtype)
    if array.dtype.hasobject or not _all_small(array):
        for value in array.flat:
            if not isinstance(value, float | int | np.integer | np.float32 | np.float16):
                raise TypeError(f"{name} must hold real numbers that float64 holds exactly, got {value!r}")
            if not _is_float(exact_number(name, value)):
                raise TypeError(f"{name} holds an integer that float64 would round, of {int(value).bit_length()} bits")
    return array.astype(np.float64) if array.dtype.hasobject else array


def finite_point(name: str, given: Any) -> NDArray[Any]:
    array = real_points(name, given)
    if array.ndim or not math.isfinite(array):
        raise ValueError(f"{name} must be one finite number, got {given!r}")
    return array


def finite_reals(name: str, given: Any) -> NDArray[Any]:
    """Like `coefficient_parts`, where complex numbers, NaN and inf have no meaning."""
    array, *imaginary = coefficient_parts(name, given)
    if imaginary:
        raise TypeError(f"{name} must be real, got complex numbers")
    if not all(math.isfinite(value) for value in array.ravel().tolist() if isinstance(value, float)):
        raise ValueError(f"{name} must be finite, got NaN or inf")
    return array


def finite_sequence(name: str, given: Any) -> NDArray[Any]:
    array = finite_reals(name, given)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {array.shape}")
    return array
