"""Moving lanes in and out of a `View`."""

from collections.abc import Callable, Iterator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._compiler.decorators import Array, Real, inline
from .._compiler.internals import cgutils
from .lanes import Lanes, align_stack, like, pairs_at, splat, width_of
from .views import address_of, stored_types

_INTP = cgutils.intp_t


class _Column:
    """Code generation for `array[start : start + width, *index]`, whose end may lie past the array's."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any, dtype: Any) -> None:
        view = context.make_helper(builder, signature.args[0], values[0])
        self.builder, self.width = builder, signature.args[3].width
        self.element = context.get_value_type(dtype)
        self.vector = ir.VectorType(self.element, self.width)
        self.buffer = cgutils.alloca_once(builder, self.vector)
        self.stride = builder.extract_value(view.strides, 0)
        self.base = address_of(builder, view, [_hidden(builder, values[1]), *cgutils.unpack_tuple(builder, values[2])])
        self.remaining = builder.sub(builder.extract_value(view.shape, 0), values[1])
        self.is_full = builder.icmp_signed(">=", self.remaining, _INTP(self.width))
        self.is_packed = builder.icmp_signed("==", self.stride, _INTP(dtype.bitwidth // 8))

    def address(self, lane: Any, kind: Any = None) -> Any:
        address = self.builder.gep(self.base, [self.builder.mul(lane, self.stride)])
        return self.builder.bitcast(address, (kind or self.element).as_pointer())

    def lanes(self) -> Iterator[tuple[Any, Any]]:
        """Each lane and its address."""
        address = _hidden(self.builder, self.base)
        for lane in range(self.width):
            yield _INTP(lane), self.builder.bitcast(address, self.element.as_pointer())
            address = self.builder.gep(address, [self.stride])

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
    """`array[start + lane, *index]` in every lane, for any strides.

    Lanes past the end repeat the first, so an axis of length 1 fills them all, from any `start`. A scalar is one lane.
    """

    def lower_scalar(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        view = context.make_helper(builder, array, values[0])
        address = address_of(builder, view, [values[1], *cgutils.unpack_tuple(builder, values[2])])
        return builder.load(builder.bitcast(address, context.get_value_type(array.dtype).as_pointer()), align=1)

    if not isinstance(model, Lanes):
        return array.dtype(array, types.intp, index, model), lower_scalar

    lanes = Lanes(array.dtype, model.width)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        found = cgutils.alloca_once(builder, context.get_value_type(lanes))
        for stored in stored_types(context, builder, array, values[0]):
            data = _get(_Column(context, builder, signature, values, stored))
            builder.store(builder.fpext(data, context.get_value_type(lanes)) if stored != lanes.dtype else data, found)
        return builder.load(found)

    return lanes(array, types.intp, index, model), lower


def _get(column: _Column) -> Any:
    builder = column.builder
    result = cgutils.alloca_once(builder, column.vector)

    def packed() -> None:
        builder.store(builder.load(column.address(_INTP(0), column.vector), align=1), result)

    def strided() -> None:
        lanes = column.vector(ir.Undefined)
        for lane, address in column.lanes():
            lanes = builder.insert_element(lanes, builder.load(address, align=1), lane)
        builder.store(lanes, result)

    def partial() -> None:
        builder.store(splat(builder, builder.load(column.address(_INTP(0)), align=1), column.width), column.buffer)
        with cgutils.for_range(builder, column.remaining, _INTP(1)) as loop:
            builder.store(builder.load(column.address(loop.index), align=1), column.buffered(loop.index))
            _hidden(builder, loop.index)
        builder.store(builder.load(column.buffer), result)

    column.branch(packed, strided, partial)
    return builder.load(result)


@intrinsic
def _load_pair(typing: Any, array: Any, start: Any, index: Any, model: Any) -> Any:
    """As `load`, with the number after each as a second vector. No lane may lie past the end."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        column = _Column(context, builder, signature, values, array.dtype)
        words = pairs_at(builder, [address for _, address in column.lanes()], column.element)
        return context.make_tuple(builder, signature.return_type, words)

    return types.UniTuple(model, 2)(array, types.intp, index, model), lower


@intrinsic
def _item_bytes(typing: Any, array: Any) -> Any:
    return None if array.written else (types.intp(array), lambda *_: _INTP(array.dtype.bitwidth // 8))


@intrinsic
def store(typing: Any, array: Any, start: Any, index: Any, lanes: Any) -> Any:
    """The reverse of `load`; lanes past the end are dropped. They are narrowed for results that are float32."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for stored in stored_types(context, builder, array, values[0]):
            column = _Column(context, builder, signature, values, stored)
            _put(column, builder.fptrunc(values[3], column.vector) if stored != lanes.dtype else values[3])
        return context.get_dummy_value()

    return types.none(array, types.intp, index, lanes), lower


def _put(column: _Column, data: Any) -> None:
    builder = column.builder

    def packed() -> None:
        builder.store(data, column.address(_INTP(0), column.vector), align=1)

    def strided() -> None:
        for lane, address in column.lanes():
            builder.store(builder.extract_element(data, lane), address, align=1)

    def partial() -> None:
        builder.store(data, column.buffer)
        with cgutils.for_range(builder, column.remaining) as loop:
            builder.store(builder.load(column.buffered(loop.index)), column.address(loop.index), align=1)
            _hidden(builder, loop.index)

    column.branch(packed, strided, partial)


def _hidden(builder: Any, value: Any) -> Any:
    """The same value, of which LLVM then knows nothing. Nor will it unroll or vectorise a loop around this.

    It would otherwise keep the address of every lane up to date, on the stack, in loops that use none of them.
    """
    identity = ir.InlineAsm(ir.FunctionType(value.type, [value.type]), "", "=r,0", side_effect=True)
    return builder.call(identity, [value], attrs=("convergent",))


@intrinsic
def rolled(typing: Any, index: Any) -> Any:
    """The index of a loop that is too short or too rare to repay unrolling, which takes long to compile."""
    return types.intp(types.intp), lambda context, builder, signature, values: _hidden(builder, values[0])


@intrinsic
def never_inline(typing: Any) -> Any:
    """Keeps the function that calls it apart, so that its loop has all the registers to itself."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.function.attributes.add("noinline")
        align_stack(builder)
        return context.get_dummy_value()

    return types.none(), lower


@inline
def load_row(words: Any, F: int, table: Array, index: int, start: int, zero: Real) -> Real:
    """Fill row F of the grid `words` with `table[start + lane, index, :]`.

    Returns zero, or NaN in the lanes that have a number that is not finite.
    """
    zero_or_nan, paired = zero, 0
    if table.strides[2] == _item_bytes(table) and start + width_of(zero) <= table.shape[0]:
        paired = table.shape[2] & -2
    for j in range(0, paired, 2):
        words[F, j], words[F, j + 1] = first, second = _load_pair(table, start, (index, j), zero)
        zero_or_nan = zero_or_nan + first * zero + second * zero
    for j in range(paired, table.shape[2]):
        word = like(zero, table[0, index, rolled(j)]) if table.shape[0] == 1 else load(table, start, (index, j), zero)
        words[F, j] = word
        zero_or_nan = zero_or_nan + word * zero
    return zero_or_nan
