"""Lanes from the rows of a `View` that other lanes name, as whole numbers in floats. A scalar is one lane."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._compiler.internals import cgutils
from .lanes import Lanes, pairs_at, shuffled, splat
from .views import address_of

_INTP = cgutils.intp_t


def _addresses(builder: Any, base: Any, stride: Any, rows: Any) -> list[Any]:
    """The offsets pass through memory, which is quicker than taking them out of the vector one by one."""
    vector = ir.VectorType(_INTP, rows.type.count)
    buffer = cgutils.alloca_once(builder, vector)
    builder.store(builder.mul(builder.fptosi(rows, vector), splat(builder, stride, vector.count)), buffer)
    cells = builder.bitcast(buffer, _INTP.as_pointer())
    offsets = [builder.load_atomic(builder.gep(cells, [_INTP(lane)]), "unordered", 8) for lane in range(vector.count)]
    return [builder.gep(base, [offset]) for offset in offsets]


@intrinsic
def gather(typing: Any, array: Any, rows: Any, index: Any) -> Any:
    """`array[rows[lane], *index]` in every lane. A row that is not whole is rounded towards zero."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        view, lanes = context.make_helper(builder, array, values[0]), values[1].type(ir.Undefined)
        others = list(cgutils.unpack_tuple(builder, values[2]))
        if not isinstance(rows, Lanes):
            address = address_of(builder, view, [builder.fptosi(values[1], _INTP), *others])
            return builder.load(builder.bitcast(address, lanes.type.as_pointer()), align=1)
        base, stride = address_of(builder, view, [_INTP(0), *others]), builder.extract_value(view.strides, 0)
        for lane, address in enumerate(_addresses(builder, base, stride, values[1])):
            number = builder.load(builder.bitcast(address, lanes.type.element.as_pointer()), align=1)
            lanes = builder.insert_element(lanes, number, _INTP(lane))
        return lanes

    return rows(array, rows, index), lower


@intrinsic
def gather_pair(typing: Any, array: Any, rows: Any, index: Any, model: Any) -> Any:
    """`array[rows[lane], *index, :]` in every lane, as two vectors. That last axis has two numbers, side by side.

    `rows` may also be one number for all lanes.
    """

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        view, width = context.make_helper(builder, array, values[0]), getattr(model, "width", 0)
        base = address_of(builder, view, [_INTP(0), *cgutils.unpack_tuple(builder, values[2])])
        stride, pair = builder.extract_value(view.strides, 0), ir.VectorType(context.get_value_type(array.dtype), 2)
        if not isinstance(rows, Lanes):
            address = builder.gep(base, [builder.mul(context.cast(builder, values[1], rows, types.intp), stride)])
            both = builder.load(builder.bitcast(address, pair.as_pointer()), align=1)
            words = [
                shuffled(builder, both, both, [k] * width) if width else builder.extract_element(both, _INTP(k))
                for k in (0, 1)
            ]
            return context.make_tuple(builder, signature.return_type, words)

        words = pairs_at(builder, _addresses(builder, base, stride, values[1]), pair.element)
        return context.make_tuple(builder, signature.return_type, words)

    return types.UniTuple(model, 2)(array, rows, index, model), lower


@intrinsic
def last_lane(typing: Any, lanes: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(values[0], _INTP(lanes.width - 1))

    return lanes.dtype(lanes), lower


@intrinsic
def evens_and_odds(typing: Any, lanes: Any) -> Any:
    """Each twice over. Adding the two again and again leaves the sum of all lanes in each."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        halves = [shuffled(builder, values[0], values[0], range(side, 2 * lanes.width, 2)) for side in (0, 1)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(lanes, 2)(lanes), lower
