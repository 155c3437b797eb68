"""The exact value of one number, whatever library it comes from."""

import math
import operator
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Real
from typing import Any

import numpy as np

from .._exact.floats import twos
from .libraries import refuse_stated_basis, type_name
from .quantities import refuse_quantity

MAX_BITS = 2**24
"""The limit on a numerator or a denominator. A few characters can stand for a number that no memory holds."""

_FLOAT_BITS = 4096
"""Enough to write any float64: the longest has 1074 decimal places, which count as 3568 bits."""

_REAL = frozenset({float, int, Fraction, Decimal})


class _TooLong(ValueError):
    pass


def _too_long(name: str, value: Any) -> _TooLong:
    return _TooLong(
        f"{name} holds a number of type {type_name(value)} whose exact value takes more than 2^24 bits; "
        "scale or round it first"
    )


def is_complex(value: Any) -> bool:
    return type(value) not in _REAL and isinstance(value, Complex) and not isinstance(value, Real)


def exact_number(name: str, value: Any, limit: int = MAX_BITS) -> Fraction | float:
    """A real number as a Fraction, or as a float if it is one or is not finite."""
    if isinstance(value, float):
        return float(value)
    if type(value) is int or (type(value) is Fraction and type(value.numerator) is type(value.denominator) is int):
        exact: Fraction | float = Fraction(value) if type(value) is int else value
    elif isinstance(value, Decimal):
        exact = _decimal(name, value, limit)
    elif isinstance(value, np.float32 | np.float16 | np.bool):
        exact = float(value)
    else:
        exact = _foreign(name, value, limit)
    if not isinstance(exact, float) and max(exact.numerator.bit_length(), exact.denominator.bit_length()) > limit:
        raise _too_long(name, value)
    return exact


def is_float(value: Fraction | float) -> bool:
    try:
        return isinstance(value, float) or float(value).as_integer_ratio() == value.as_integer_ratio()
    except OverflowError:
        return False


def exact_float(name: str, value: Any) -> float:
    """The float64 that equals a real number."""
    if is_complex(value):
        raise TypeError(f"{name} must hold real numbers, got a complex one of type {type_name(value)}")
    try:
        if is_float(exact := exact_number(name, value, _FLOAT_BITS)):
            return float(exact)
    except _TooLong:
        pass
    raise TypeError(
        f"{name} holds a number of type {type_name(value)} that float64 would round; "
        "convert it with float() to work at the nearest float"
    )


def _decimal(name: str, value: Decimal, limit: int) -> Fraction | float:
    if not value.is_finite():
        return math.nan
    if not value:
        return Fraction(0)
    sign, digits, _ = value.as_tuple()
    length = len(bytes(digits).rstrip(b"\0"))
    exponent = value.adjusted() + 1 - length
    if max(length - 1, value.adjusted(), -exponent) * math.log2(10) > limit:
        raise _too_long(name, value)
    return Fraction(value if length == len(digits) else Decimal((sign, digits[:length], exponent)))


def _binary(name: str, value: Any, mantissa: int, exponent: int, limit: int) -> Fraction | float:
    if not mantissa:
        return float(value)  # Zero, NaN or inf.
    zeros = twos(mantissa)
    mantissa, exponent = mantissa >> zeros, exponent + zeros
    if max(mantissa.bit_length() + max(exponent, 0), -exponent) > limit:
        raise _too_long(name, value)
    return Fraction(mantissa << max(exponent, 0), 1 << max(-exponent, 0))


def _foreign(name: str, value: Any, limit: int) -> Fraction | float:
    refuse_stated_basis(name, value)
    refuse_quantity(name, value)  # It may pass on the attributes of its magnitude.
    if isinstance(value, np.longdouble | np.timedelta64 | type):
        raise _not_a_number(name, value)
    # An exponent is looked at before `as_integer_ratio` could expand it.
    if hasattr(value, "_mpf_"):
        # mpmath's constants are functions of the precision, and FLINT's balls give only their midpoint here.
        if callable(value) or (hasattr(value, "is_exact") and not value.is_exact()):
            raise TypeError(f"{name} holds a {type_name(value)}, which has no exact value; round it, as with float()")
        sign, mantissa, exponent, _ = value._mpf_
        return _binary(name, value, -int(mantissa) if sign else int(mantissa), int(exponent), limit)
    if hasattr(value, "man_exp") and hasattr(value, "is_finite"):
        mantissa, exponent = value.man_exp() if value.is_finite() else (0, 0)
        return _binary(name, value, int(mantissa), int(exponent), limit)
    if hasattr(getattr(value, "numerator", None), "__index__") and hasattr(value, "denominator"):
        ratio = value.numerator, value.denominator
    elif hasattr(value, "as_integer_ratio"):
        try:
            ratio = value.as_integer_ratio()
        except (OverflowError, ValueError):  # As a float does for inf and NaN.
            return math.nan
    else:
        raise _not_a_number(name, value)
    top, bottom = map(operator.index, ratio)
    if max(top.bit_length(), bottom.bit_length()) > limit:
        raise _too_long(name, value)
    return Fraction(top, bottom)


def _not_a_number(name: str, value: Any) -> TypeError:
    got, advice = f"an object of type {type_name(value)}", "pass a list or an array of those"
    if value is None:
        got, advice = "None", "use NaN or a masked array for a missing value"
    elif isinstance(value, str | bytes):
        got, advice = f"the text {value[:40]!r}", "convert it with Fraction() or float()"
    elif isinstance(value, np.longdouble):
        advice = "convert it with Fraction(*x.as_integer_ratio()) or float(x)"
    return TypeError(f"{name} must hold ints, floats or other numbers with an exact value, got {got}; {advice}")
