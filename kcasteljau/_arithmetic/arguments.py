"""Checks and conversions for what users pass to compiled functions directly."""

from typing import Any

import numpy as np
from numba import TypingError, from_dtype, types
from numba.extending import intrinsic, overload

from .._compiler.decorators import Real, inline
from .._runtime.limits import MAX_DEGREE
from .._simd.lanes import like
from .double_words import integer_words


@intrinsic
def working_zero(typing: Any, a: Any, b: Any) -> Any:
    """Zero in the working precision for two real numbers, or containers of them."""
    kinds = [types.unliteral(getattr(kind, "dtype", kind)) for kind in (a, b)]
    if not all(isinstance(kind, types.Float | types.Integer | types.Boolean) for kind in kinds):
        raise TypingError(f"expected real numbers, got {a} and {b}")
    promoted = from_dtype(np.result_type(*map(str, kinds)))
    result = types.float32 if promoted == types.float32 else types.float64
    return result(a, b), lambda context, *_: context.get_constant(result, 0.0)


@intrinsic
def whole(typing: Any, K: Any) -> Any:
    """K or nu, which must have an integer type."""
    if not isinstance(K, types.Integer):
        raise TypingError(f"nu or K must be an integer, got {K}")
    return types.intp(types.intp), lambda context, builder, signature, values: values[0]


@intrinsic
def borrowed(typing: Any, given: Any) -> Any:
    """An argument without its reference count, for which threads would contend. The caller keeps it alive."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if not (isinstance(given, types.Array) or getattr(given, "may_be_borrowed", False)):
            context.nrt.incref(builder, given, values[0])
            return values[0]
        made = context.make_helper(builder, given, values[0])
        made.meminfo = made.meminfo.type(None)
        return made._getvalue()

    return given(given), lower


def two_words(number: Any, zero: Real) -> tuple[Real, Real]:
    """The float nearest to a number, and the remainder, which only a 64-bit integer can have."""
    raise TypeError("for compiled code only")


@overload(two_words, jit_options={"fastmath": False}, strict=False)
def _two_words_for(number: Any, zero: Any) -> Any:
    # Numba would otherwise take an array's first element for the number.
    if isinstance(number, types.Array):
        raise TypingError(f"expected a single number, got {number}")
    if not (isinstance(number, types.Integer) and number.bitwidth == 64):
        return lambda number, zero: (like(zero, number), zero)
    return lambda number, zero: integer_words(number)


@inline
def converted(number: Any, zero: Real) -> Real:
    """The number in the type of `zero`."""
    value, remainder = two_words(number, zero)
    if remainder != 0:
        raise TypeError("an argument is an integer that float64 would round")
    return value


@inline
def check_length(length: int) -> None:
    if length == 0:
        raise ValueError("coeffs has no coefficients")
    if length > MAX_DEGREE + 1:
        raise ValueError("coeffs has a degree above 10000")
