"""Scratch grids of scalars or lanes."""

import operator
from typing import Any

from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .._compiler.internals import cgutils

_CACHE_LINE = 64
_INTP = cgutils.intp_t


class Grid(types.Type):
    """Scratch memory, indexed as `grid[row, column]` or `grid[position]`, with no checks or reference counts."""

    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"Grid({element})")


@register_model(Grid)
class _GridModel(models.StructModel):
    def __init__(self, manager: Any, grid: Grid) -> None:
        members = [("data", types.CPointer(grid.element)), ("columns", types.intp), ("block", types.voidptr)]
        super().__init__(manager, grid, members)


def _cell(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    grid = context.make_helper(builder, signature.args[0], values[0])
    position = values[1]
    if isinstance(signature.args[1], types.BaseTuple):
        row, column = cgutils.unpack_tuple(builder, position)
        position = builder.add(builder.mul(row, grid.columns), column)
    return builder.gep(grid.data, [position], inbounds=True)


@type_callable(operator.getitem)
def _type_getitem(context: Any) -> Any:
    return lambda grid, index: grid.element if isinstance(grid, Grid) else None


@type_callable(operator.setitem)
def _type_setitem(context: Any) -> Any:
    def typer(grid: Any, index: Any, value: Any) -> Any:
        return types.none if isinstance(grid, Grid) and types.unliteral(value) == grid.element else None

    return typer


@lower_builtin(operator.getitem, Grid, types.Any)
def _getitem(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_cell(context, builder, signature, values), align=4)


@lower_builtin(operator.setitem, Grid, types.Any, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _cell(context, builder, signature, values), align=4)
    return context.get_dummy_value()


@intrinsic
def heap_grid(typing: Any, model: Any, rows: Any, columns: Any) -> Any:
    """An uninitialised grid of `model`'s type that starts on a cache line. The caller must `free` it."""
    model = types.unliteral(model)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        element = context.get_value_type(model)
        size = builder.mul(builder.mul(values[1], values[2]), _INTP(context.get_abi_sizeof(element)))
        block = context.nrt.allocate(builder, builder.add(size, _INTP(_CACHE_LINE)))
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, block)):
            context.call_conv.return_user_exc(builder, MemoryError, ("no memory for a kernel to work in",))
        padding = builder.and_(builder.neg(builder.ptrtoint(block, _INTP)), _INTP(_CACHE_LINE - 1))
        grid = context.make_helper(builder, signature.return_type)
        grid.data = builder.bitcast(builder.gep(block, [padding]), element.as_pointer())
        grid.columns = values[2]
        grid.block = block
        return grid._getvalue()

    return Grid(model)(model, types.intp, types.intp), lower


@intrinsic
def free(typing: Any, grids: Any) -> Any:
    """Give back a tuple of `heap_grid`s."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for kind, grid in zip(grids, cgutils.unpack_tuple(builder, values[0]), strict=True):
            context.nrt.free(builder, context.make_helper(builder, kind, grid).block)
        return context.get_dummy_value()

    return types.none(grids), lower


@intrinsic(prefer_literal=True)
def stack_row(typing: Any, model: Any, length: Any) -> Any:
    """An uninitialised row in the caller's frame. LLVM keeps it in registers once its indices are known."""
    if not isinstance(length, types.IntegerLiteral):
        return None
    model = types.unliteral(model)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        grid = context.make_helper(builder, signature.return_type)
        with builder.goto_entry_block():
            data = builder.alloca(context.get_value_type(model), length.literal_value)
        grid.data = data
        return grid._getvalue()

    return Grid(model)(model, length), lower


@intrinsic
def reshaped(typing: Any, grid: Any, start: Any, columns: Any) -> Any:
    """The grid's cells from position `start` on, in rows of so many columns. It owns no memory."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = context.make_helper(builder, grid)
        result.data = builder.gep(context.make_helper(builder, grid, values[0]).data, [values[1]])
        result.columns = values[2]
        return result._getvalue()

    return grid(grid, types.intp, types.intp), lower


@intrinsic
def scalars(typing: Any, grid: Any) -> Any:
    """A grid of lanes as one of scalars: `[position, lane]` is that lane of `grid[position]`. It owns no memory."""
    kind = Grid(grid.element.dtype)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = context.make_helper(builder, kind)
        result.data = builder.bitcast(context.make_helper(builder, grid, values[0]).data, result.data.type)
        result.columns = _INTP(grid.element.width)
        return result._getvalue()

    return kind(grid), lower


@intrinsic
def address(typing: Any, grid: Any) -> Any:
    """That of the grid's first cell."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ptrtoint(context.make_helper(builder, grid, values[0]).data, _INTP)

    return types.intp(grid), lower
