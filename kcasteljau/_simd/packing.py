"""Arguments that wait in memory: Python packs them as compiled code lays them out, which then reads them by address."""

from collections.abc import Iterator
from typing import Any, get_args, get_origin

import numpy as np
from numba import types
from numba.extending import intrinsic

from .._compiler.build import numba_type
from .grid import Grid


def packed(annotation: Any, value: Any) -> Iterator[int]:
    """The machine words of a tuple of ints, floats, `View`s and such tuples. The caller keeps the arrays alive."""
    if get_origin(annotation) is tuple:
        for each in zip(get_args(annotation), value, strict=True):
            yield from packed(*each)
    elif annotation in (int, float):
        yield int(value) if annotation is int else int(np.float64(value).view(np.int64))
    else:
        view = numba_type(annotation)
        assert value.dtype == str(view.dtype)
        array = value[(None,) * (view.ndim - value.ndim)]
        strides = (0 if length == 1 else stride for length, stride in zip(array.shape, array.strides, strict=True))
        yield from (array.ctypes.data, *array.shape, *strides, 0)


def unpacker(annotation: Any) -> Any:
    """A function for compiled code, from the address of those words to that value."""
    kind = numba_type(annotation)

    @intrinsic
    def unpacked(typing: Any, address: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return context.unpack_value(
                builder, kind, builder.inttoptr(values[0], context.get_data_type(kind).as_pointer())
            )

        return kind(types.intp), lower

    return unpacked


@intrinsic
def floats_from(typing: Any, address: Any) -> Any:
    """A grid of the floats at an address. It owns no memory."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = context.make_helper(builder, signature.return_type)
        result.data = builder.inttoptr(values[0], result.data.type)
        return result._getvalue()

    return Grid(types.float64)(types.intp), lower
