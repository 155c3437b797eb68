"""Moving lanes in and out of NumPy arrays."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._compiler.internals import cgutils
from .lanes import Lanes, splat

_INTP = cgutils.intp_t


@intrinsic
def unowned(typing: Any, arrays: Any) -> Any:
    """The tuple's arrays, marked as having no reference count, which a gufunc's arguments indeed lack.

    Otherwise each inlined call leaves calls to count references, around which all vector registers are spilled.
    """

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        results = []
        for kind, value in zip(arrays, cgutils.unpack_tuple(builder, values[0]), strict=True):
            array = context.make_array(kind)(context, builder, value)
            array.meminfo = array.meminfo.type(None)
            results.append(array._getvalue())
        return context.make_tuple(builder, arrays, results)

    return arrays(arrays), lower


class _Column:
    """Code generation for `array[start : start + width, *index]`, whose end may lie past the array's."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        kind, width = signature.args[0], signature.args[3].width
        array = context.make_array(kind)(context, builder, values[0])
        self.builder = builder
        self.element = context.get_value_type(kind.dtype)
        self.vector = ir.VectorType(self.element, width)
        self.buffer = cgutils.alloca_once(builder, self.vector)
        strides = cgutils.unpack_tuple(builder, array.strides)
        self.stride = strides[0]
        self.base = builder.bitcast(array.data, cgutils.voidptr_t)
        for position, stride in zip([values[1], *cgutils.unpack_tuple(builder, values[2])], strides, strict=True):
            self.base = builder.gep(self.base, [builder.mul(position, stride)])
        self.remaining = builder.sub(builder.extract_value(array.shape, 0), values[1])
        self.is_full = builder.icmp_signed(">=", self.remaining, _INTP(width))
        self.is_packed = builder.icmp_signed("==", self.stride, _INTP(kind.dtype.bitwidth // 8))

    def address(self, lane: Any, kind: Any = None) -> Any:
        address = self.builder.gep(self.base, [self.builder.mul(lane, self.stride)])
        return self.builder.bitcast(address, (kind or self.element).as_pointer())

    def buffered(self, lane: Any) -> Any:
        return self.builder.gep(self.builder.bitcast(self.buffer, self.element.as_pointer()), [lane])

    def branch(self, packed: Callable[[], None], strided: Callable[[], None], partial: Callable[[], None]) -> None:
        with self.builder.if_else(self.is_full, likely=True) as (if_full, if_partial):
            with if_full, self.builder.if_else(self.is_packed) as (if_packed, if_strided):
                with if_packed:
                    packed()
                with if_strided:
                    strided()
            with if_partial:
                partial()


@intrinsic
def load(typing: Any, array: Any, start: Any, index: Any, model: Any) -> Any:
    """`array[start + lane, *index]` in every lane, for any strides. Lanes past the end repeat the first."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        column = _Column(context, builder, signature, values)
        result = cgutils.alloca_once(builder, column.vector)

        def packed() -> None:
            builder.store(builder.load(column.address(_INTP(0), column.vector), align=1), result)

        def strided() -> None:
            lanes = column.vector(ir.Undefined)
            for lane in map(_INTP, range(model.width)):
                lanes = builder.insert_element(lanes, builder.load(column.address(lane), align=1), lane)
            builder.store(lanes, result)

        def partial() -> None:
            builder.store(splat(builder, builder.load(column.address(_INTP(0)), align=1), model.width), column.buffer)
            with cgutils.for_range(builder, column.remaining, _INTP(1)) as loop:
                builder.store(builder.load(column.address(loop.index), align=1), column.buffered(loop.index))
                _keep_rolled(builder)
            builder.store(builder.load(column.buffer), result)

        column.branch(packed, strided, partial)
        return builder.load(result)

    return Lanes(array.dtype, model.width)(array, types.intp, index, model), lower


@intrinsic
def store(typing: Any, array: Any, start: Any, index: Any, lanes: Any) -> Any:
    """The reverse of `load`; lanes past the end are dropped. Float64 lanes are narrowed for a float32 array."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        column = _Column(context, builder, signature, values)
        data = builder.fptrunc(values[3], column.vector) if array.dtype != lanes.dtype else values[3]

        def packed() -> None:
            builder.store(data, column.address(_INTP(0), column.vector), align=1)

        def strided() -> None:
            for lane in map(_INTP, range(lanes.width)):
                builder.store(builder.extract_element(data, lane), column.address(lane), align=1)

        def partial() -> None:
            builder.store(data, column.buffer)
            with cgutils.for_range(builder, column.remaining) as loop:
                builder.store(builder.load(column.buffered(loop.index)), column.address(loop.index), align=1)
                _keep_rolled(builder)

        column.branch(packed, strided, partial)
        return context.get_dummy_value()

    return types.none(array, types.intp, index, lanes), lower


def _keep_rolled(builder: Any) -> None:
    """Stops LLVM from vectorising a loop that runs once per block, which would only cost compile time."""
    builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
