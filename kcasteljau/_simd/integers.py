"""Integers of 128 bits, which hold sums of products of digits; and the bits of a float."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

DIGIT_BITS = 60
_LONG, _WORD, _int128 = ir.IntType(128), ir.IntType(64), types.Integer("int128")


@intrinsic
def no_carry(typing: Any) -> Any:
    return _int128(), lambda *_: _LONG(0)


@intrinsic
def accumulate(typing: Any, total: Any, a: Any, b: Any) -> Any:
    """total + a b"""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.add(values[0], builder.mul(*(builder.sext(value, _LONG) for value in values[1:])))

    return _int128(_int128, types.int64, types.int64), lower


@intrinsic
def take_digit(typing: Any, total: Any) -> Any:
    """The digit from -2^59 to 2^59 - 1, and the carry, for which total = digit + 2^60 carry."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        spare = _WORD(64 - DIGIT_BITS)
        digit = builder.ashr(builder.shl(builder.trunc(values[0], _WORD), spare), spare)
        carry = builder.ashr(builder.add(values[0], _LONG(1 << DIGIT_BITS - 1)), _LONG(DIGIT_BITS))
        return context.make_tuple(builder, signature.return_type, [digit, carry])

    return types.Tuple([types.int64, _int128])(_int128), lower


@intrinsic
def bits_of(typing: Any, x: Any) -> Any:
    return types.int64(types.float64), lambda context, builder, signature, values: builder.bitcast(values[0], _WORD)
