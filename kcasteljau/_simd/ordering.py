"""Ordering two floats by size, which AVX-512 does in each lane without a comparison."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._compiler import cpu
from .._compiler.internals import cgutils
from .lanes import Lanes, joined, shuffled

_INT = ir.IntType(32)
_LARGER, _SMALLER = 0b0111, 0b0110
"""VRANGEPD's selectors. Of x and -x, the positive one counts as the larger."""
_CURRENT_ROUNDING = 4


def _is_ordered(kind: Any) -> bool:
    return cpu.ORDERS_BY_SIZE and isinstance(kind, Lanes) and kind.width * kind.dtype.bitwidth % 512 == 0


def _range(builder: Any, a: Any, b: Any, selector: int) -> Any:
    """Code generation for one register."""
    mask = ir.IntType(a.type.count)
    prototype = ir.FunctionType(a.type, [a.type, a.type, _INT, a.type, mask, _INT])
    name = f"llvm.x86.avx512.mask.range.{'pd' if a.type.count == 8 else 'ps'}.512"
    function = cgutils.get_or_insert_function(builder.module, prototype, name)
    return builder.call(function, [a, b, _INT(selector), a, mask(-1), _INT(_CURRENT_ROUNDING)])


@intrinsic
def can_order(typing: Any, model: Any) -> Any:
    """Whether `by_size` works on this type. That is known when compiling."""
    return types.boolean(model), lambda context, *_: context.get_constant(types.boolean, _is_ordered(model))


@intrinsic
def by_size(typing: Any, a: Any, b: Any) -> Any:
    """The larger in size and the smaller, where `can_order` says so and neither is NaN."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if _is_ordered(a):
            count = 512 // a.dtype.bitwidth
            places = [range(first, first + count) for first in range(0, a.width, count)]
            registers = [[shuffled(builder, value, value, lanes) for value in values] for lanes in places]
            values = [
                joined(builder, [_range(builder, x, y, selector) for x, y in registers])
                for selector in (_LARGER, _SMALLER)
            ]
        return context.make_tuple(builder, signature.return_type, values)

    return types.UniTuple(a, 2)(a, a), lower
