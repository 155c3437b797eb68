"""`View`, an array as kernels see it: an address, a shape and strides, with no reference count and no checks.

Numba's arrays would leave calls that count references in every inlined function, and all vector registers are spilled
around those. A View also reads its Python argument in a few instructions, and broadcasts it as NumPy would: missing
axes are added in front, and an axis of length 1 takes any index.
"""

import operator
from collections.abc import Iterator
from typing import Annotated, Any

from numba import types
from numba.extending import intrinsic, lower_builtin, make_attribute_wrapper, models, register_model, type_callable

from .._compiler.internals import cgutils

_INTP = cgutils.intp_t


class View(types.Type):
    """With fewer indices than axes, `view[...]` is a View of the rest.

    An argument that is read may have any type that casts to `dtype`. One that is `written` must have that dtype, or
    for float64 may have float32, which `is_single` then tells.
    """

    def __init__(self, dtype: Any, ndim: int, written: bool = False) -> None:
        self.dtype, self.ndim, self.written = dtype, ndim, written
        self.may_be_single = written and dtype == types.float64
        super().__init__(f"View({dtype}, {ndim}, {written})")


# What kernels take, by the number of axes. They write to those that are called Out.
Floats1 = Annotated[Any, View(types.float64, 1)]
Floats2 = Annotated[Any, View(types.float64, 2)]
Floats3 = Annotated[Any, View(types.float64, 3)]
Floats4 = Annotated[Any, View(types.float64, 4)]
Floats5 = Annotated[Any, View(types.float64, 5)]
Indices1 = Annotated[Any, View(types.intp, 1)]
Indices2 = Annotated[Any, View(types.intp, 2)]
Indices3 = Annotated[Any, View(types.intp, 3)]
Indices4 = Annotated[Any, View(types.intp, 4)]
Flag = Annotated[Any, View(types.uint8, 1)]
Out1 = Annotated[Any, View(types.float64, 1, True)]
Out2 = Annotated[Any, View(types.float64, 2, True)]
Out3 = Annotated[Any, View(types.float64, 3, True)]
Out4 = Annotated[Any, View(types.float64, 4, True)]
Out5 = Annotated[Any, View(types.float64, 5, True)]
IndicesOut1 = Annotated[Any, View(types.intp, 1, True)]
IndicesOut2 = Annotated[Any, View(types.intp, 2, True)]
IndicesOut3 = Annotated[Any, View(types.intp, 3, True)]
IndicesOut4 = Annotated[Any, View(types.intp, 4, True)]


@register_model(View)
class _ViewModel(models.StructModel):
    def __init__(self, manager: Any, kind: View) -> None:
        axes = types.UniTuple(types.intp, kind.ndim)
        members = [("data", types.voidptr), ("shape", axes), ("strides", axes), ("is_single", types.boolean)]
        super().__init__(manager, kind, members)


for _member in "shape", "strides", "is_single":
    make_attribute_wrapper(View, _member, _member)


def make_view(context: Any, builder: Any, kind: View, data: Any, shape: Any, strides: Any, is_single: Any) -> Any:
    """Code generation for a View."""
    pairs = zip(shape, strides, strict=True)
    strides = [builder.select(builder.icmp_signed("==", length, _INTP(1)), _INTP(0), step) for length, step in pairs]
    made = context.make_helper(builder, kind)
    made.data, made.is_single = builder.bitcast(data, cgutils.voidptr_t), is_single
    made.shape, made.strides = cgutils.pack_array(builder, shape), cgutils.pack_array(builder, strides)
    return made._getvalue()


def address_of(builder: Any, view: Any, indices: list[Any]) -> Any:
    """Code generation for the address of `view[*indices]`."""
    address = view.data
    for index, stride in zip(indices, cgutils.unpack_tuple(builder, view.strides), strict=False):
        address = builder.gep(address, [builder.mul(index, stride)])
    return address


def stored_types(context: Any, builder: Any, kind: View, view: Any) -> Iterator[Any]:
    """Code generation for a branch on the type of the numbers in memory. Yields each type within its branch."""
    if not kind.may_be_single:
        yield kind.dtype
        return
    with builder.if_else(context.make_helper(builder, kind, view).is_single) as (if_single, if_double):
        with if_single:
            yield types.float32
        with if_double:
            yield types.float64


def _count(index: Any) -> int:
    return len(index) if isinstance(index, types.BaseTuple) else 1


def _indexed(kind: View, index: Any) -> Any:
    return kind.dtype if _count(index) == kind.ndim else View(kind.dtype, kind.ndim - _count(index), kind.written)


def _locate(context: Any, builder: Any, signature: Any, values: Any) -> tuple[Any, Any]:
    view = context.make_helper(builder, signature.args[0], values[0])
    is_tuple = isinstance(signature.args[1], types.BaseTuple)
    return view, address_of(builder, view, cgutils.unpack_tuple(builder, values[1]) if is_tuple else [values[1]])


@type_callable(operator.getitem)
def _type_getitem(context: Any) -> Any:
    return lambda view, index: _indexed(view, index) if isinstance(view, View) else None


@type_callable(operator.setitem)
def _type_setitem(context: Any) -> Any:
    return lambda view, index, value: types.none if isinstance(view, View) and _count(index) == view.ndim else None


@lower_builtin(operator.getitem, View, types.Any)
def _getitem(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    view, address = _locate(context, builder, signature, values)
    kind = signature.return_type
    if isinstance(kind, View):
        shape, strides = (cgutils.unpack_tuple(builder, axes)[-kind.ndim :] for axes in (view.shape, view.strides))
        return make_view(context, builder, kind, address, shape, strides, view.is_single)
    found = cgutils.alloca_once(builder, context.get_value_type(kind))
    for stored in stored_types(context, builder, signature.args[0], values[0]):
        number = builder.load(builder.bitcast(address, context.get_value_type(stored).as_pointer()), align=1)
        builder.store(context.cast(builder, number, stored, kind), found)
    return builder.load(found)


@lower_builtin(operator.setitem, View, types.Any, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    _, address = _locate(context, builder, signature, values)
    for stored in stored_types(context, builder, signature.args[0], values[0]):
        number = context.cast(builder, values[2], signature.args[2], stored)
        builder.store(number, builder.bitcast(address, number.type.as_pointer()), align=1)
    return context.get_dummy_value()


@intrinsic
def column(typing: Any, view: Any, index: Any) -> Any:
    """`view[:, index]` of a View with two axes."""
    kind = View(view.dtype, 1, view.written)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = context.make_helper(builder, view, values[0])
        shape, strides = ([builder.extract_value(axes, 0)] for axes in (given.shape, given.strides))
        address = address_of(builder, given, [_INTP(0), values[1]])
        return make_view(context, builder, kind, address, shape, strides, given.is_single)

    return kind(view, types.intp), lower


@intrinsic
def sliced(typing: Any, view: Any, start: Any, length: Any) -> Any:
    """`view[start : start + length]`"""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        made = context.make_helper(builder, view, values[0])
        made.data, made.shape = address_of(builder, made, [values[1]]), builder.insert_value(made.shape, values[2], 0)
        return made._getvalue()

    return view(view, types.intp, types.intp), lower


@intrinsic
def doubles(typing: Any, view: Any) -> Any:
    """The same View, for a table of our own, which is never float32. Reading it then takes no branch."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        made = context.make_helper(builder, view, values[0])
        made.is_single = cgutils.false_bit
        return made._getvalue()

    return view(view), lower


@intrinsic
def view_of(typing: Any, array: Any) -> Any:
    """A View of an array that outlives it, as a gufunc's arguments do."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = context.make_array(array)(context, builder, values[0])
        shape, strides = cgutils.unpack_tuple(builder, given.shape), cgutils.unpack_tuple(builder, given.strides)
        return make_view(context, builder, signature.return_type, given.data, shape, strides, cgutils.false_bit)

    return View(array.dtype, array.ndim)(array), lower


def _view_at(written: bool) -> Any:
    def view_at(typing: Any, address: Any, dtype: Any, shape: Any, strides: Any) -> Any:
        """A View of raw memory. `results_at` is for floats, and takes whether they are float32 for `dtype`."""
        kind = View(types.float64 if written else dtype.instance_type, len(shape), written)

        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            lengths, steps = (cgutils.unpack_tuple(builder, axes) for axes in values[2:])
            data = builder.inttoptr(values[0], cgutils.voidptr_t)
            is_single = values[1] if written else cgutils.false_bit
            return make_view(context, builder, kind, data, lengths, steps, is_single)

        axes = types.UniTuple(types.intp, len(shape))
        return kind(types.intp, types.boolean if written else dtype, axes, axes), lower

    return intrinsic(view_at)


view_at, results_at = _view_at(False), _view_at(True)
