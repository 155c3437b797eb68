"""From a caller's points and weights to a curve's numbers, and from those to text."""

import math
from collections.abc import Hashable
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from .._arrays.libraries import is_from
from .._arrays.numbers import check_finite, positive_reals, real_and_imaginary, real_numbers
from .._arrays.rules import check_degree, stored_type

Labels = tuple[Hashable, ...] | None

_LAYOUT = "one row for each control point; the `bezier` package has one column for each, so transpose its nodes"


def read_numbers(points: Any, weights: Any) -> tuple[NDArray[Any], int]:
    """A checked copy, and the number of coordinates."""
    array, is_complex = real_numbers("points", points)
    if array.ndim < 2 or array.shape[-1] == 0:
        raise ValueError(
            f"points must have the shape (..., n + 1, dim), or (..., n + 1) if they are complex, "
            f"got {array.shape[: array.ndim - is_complex]}. It takes {_LAYOUT}."
        )
    check_degree("points", array.shape[-2])
    check_finite("points", array)
    if weights is None:
        return np.array(array, stored_type(array), order="C"), array.shape[-1]

    factors = positive_reals("weights", weights)
    pairs = zip(factors.shape[::-1], array.shape[-2::-1], strict=False)
    if factors.shape[-1:] != array.shape[-2:-1] or not all(a == b or 1 in (a, b) for a, b in pairs):
        raise ValueError(
            f"weights must have the shape (..., n + 1), to fit {array.shape[:-1]}, got {factors.shape}. "
            f"points has the shape {array.shape}, which is read as {_LAYOUT}."
        )
    shape = np.broadcast_shapes(factors.shape, array.shape[:-1])
    numbers = np.empty((*shape, array.shape[-1] + 1), stored_type(array, factors))
    numbers[..., :-1], numbers[..., -1] = array, factors
    return numbers, array.shape[-1]


def read_targets(point: Any, dim: int, batch: tuple[int, ...]) -> tuple[NDArray[Any], tuple[int, ...]]:
    """The argument of `nearest`, and the shape of its result."""
    array, _ = real_numbers("point", point)
    if array.shape[-1:] != (dim,):
        raise ValueError(f"point must have the shape (..., {dim}), for curves in {dim}-D, got {array.shape}")
    try:
        return array, np.broadcast_shapes(batch, array.shape[:-1])
    except ValueError:
        raise ValueError(f"curves of shape {batch} and point of shape {array.shape} do not broadcast") from None


def column_names(points: Any) -> Labels:
    is_table = any(is_from(points, library, "DataFrame") for library in ("pandas", "polars", "dask.dataframe"))
    names = tuple(points.columns) if is_table else ()
    return None if names == tuple(range(len(names))) else names


def as_floats_if_exact(array: NDArray[Any]) -> NDArray[Any]:
    """Part of an object array may need no objects."""
    return real_and_imaginary("points", array)[0] if array.dtype.hasobject else array


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """The same, as a view that cannot be made writeable, because what it views is read-only."""
    view = as_floats_if_exact(array).view()
    for each in view, view.base:
        cast(NDArray[Any], each).setflags(write=False)
    return view


def _number(value: Fraction | float) -> str:
    top, bottom = value.as_integer_ratio()
    if isinstance(value, float) or max(abs(top), bottom) < 10**8:
        return str(value)
    # Python refuses to print very long integers, and is slow to convert them.
    exponent = math.floor(math.log10(abs(top)) - math.log10(bottom))
    mantissa = float(value / Fraction(10) ** exponent)
    return f"~{Decimal(f'{mantissa:.6g}e{exponent}').normalize(Context(Emin=-(10**8), Emax=10**8)):g}"


def shown(array: NDArray[Any], most: int = 8) -> str:
    """As a nested list, with the middle of a long axis left out."""
    ends = [array] if len(array) <= most else [array[: most // 2 - 1], array[1 - most // 2 :]]
    texts = [map(_number, end.tolist()) if array.ndim == 1 else (shown(row, 4) for row in end) for end in ends]
    return "[" + ", ..., ".join(", ".join(text) for text in texts) + "]"
