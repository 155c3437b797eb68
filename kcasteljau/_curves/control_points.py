"""From a caller's points and weights to a curve's numbers, and from those to text."""

import math
import struct
import sys
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from .._arrays.containers import within_limit
from .._arrays.labels import Axis, axes_of, matched
from .._arrays.numbers import check_finite, positive_reals, real_and_imaginary, real_numbers
from .._arrays.rules import check_degree, stored_type
from .._exact.bernstein import Bernstein
from .._polynomials.tables import carried
from .._runtime.dtypes import FLOAT64
from .._runtime.float_mode import in_default_mode
from .labels import Labels

_LAYOUT = "one row for each control point; the `bezier` package has one column for each, so transpose its nodes"
_TOP_BYTES = slice(7 * (sys.byteorder == "little"), None, 8)
_FEW, _ROWS, _NUMBERS = 64, {list, tuple}, {float, int}


def few_floats(points: Any) -> NDArray[np.float64] | None:
    """A read-only copy of one small curve in plain numbers, sooner than `read_numbers` would make it; or None."""
    if type(points) is np.ndarray:
        if points.dtype is FLOAT64 and points.ndim == 2 and 0 < points.size < _FEW:
            numbers = np.ndarray(points.shape, FLOAT64, data := points.tobytes())
            # The top byte of NaN or inf is 0x7F or 0xFF. Other floats that have those are above 2^1008.
            return None if 127 in (tops := data[_TOP_BYTES]) or 255 in tops else numbers
    elif type(points) is list and 0 < len(points) < _FEW and type(points[0]) in _ROWS:
        dim = len(points[0])
        rows = [row for row in points if type(row) in _ROWS and len(row) == dim]
        flat = [x for row in rows for x in row if type(x) in _NUMBERS and -2e15 < x < 2e15]
        if flat and len(flat) == dim * len(points):
            return np.ndarray((len(points), dim), FLOAT64, struct.pack(f"{len(flat)}d", *flat))
    return None


@in_default_mode
def read_numbers(points: Any, weights: Any) -> tuple[NDArray[Any], NDArray[Any], int, Labels | None]:
    """A checked, read-only copy; the same as the engine carries it; the number of coordinates; and any labels."""
    numbers, dim, labels = _checked(points, weights)
    numbers.setflags(write=False)
    return numbers, carried(numbers.swapaxes(-1, -2), Bernstein), dim, labels


def _checked(points: Any, weights: Any) -> tuple[NDArray[Any], int, Labels | None]:
    array, is_complex = real_numbers("points", within_limit("points", points, rows=True))
    if array.ndim < 2 or array.shape[-1] == 0:
        raise ValueError(
            f"points must have the shape (..., n + 1, dim), or (..., n + 1) if they are complex, "
            f"got {array.shape[: array.ndim - is_complex]}. It takes {_LAYOUT}."
        )
    check_degree("points", array.shape[-2])
    check_finite("points", array)
    labels = Labels.of(points, is_complex)
    if weights is None:
        return np.array(array, stored_type(array), order="C"), array.shape[-1], labels

    factors = matched(
        "weights", positive_reals("weights", weights), axes_of(weights), axes_of(points)[: array.ndim - 1]
    )
    pairs = zip(factors.shape[::-1], array.shape[-2::-1], strict=False)
    if factors.shape[-1:] != array.shape[-2:-1] or not all(a == b or 1 in (a, b) for a, b in pairs):
        raise ValueError(
            f"weights must have the shape (..., n + 1), to fit {array.shape[:-1]}, got {factors.shape}. "
            f"points has the shape {array.shape}, which is read as {_LAYOUT}."
        )
    shape = np.broadcast_shapes(factors.shape, array.shape[:-1])
    numbers = np.empty((*shape, array.shape[-1] + 1), stored_type(array, factors))
    numbers[..., :-1], numbers[..., -1] = array, factors
    return numbers, array.shape[-1], labels and labels.widened(array.shape[:-2], shape[:-1], axes_of(weights)[:-1])


def read_targets(point: Any, shape: tuple[int, ...], labels: Labels | None) -> tuple[NDArray[Any], tuple[int, ...]]:
    """The argument of `nearest` for control points of this shape, and the shape of its result."""
    (array, is_complex), batch, (length, dim) = real_numbers("point", point), shape[:-2], shape[-2:]
    if labels and is_complex:
        array = matched("point", array, axes_of(point), labels.batch, has_core=False)
    elif labels and (axes := axes_of(point)):
        coordinates = labels.coordinates
        name = axes[-1].name if coordinates.name is None else coordinates.name
        array = matched("point", array, axes, (*labels.batch, Axis(name, coordinates.labels)))
    if array.shape[-1:] != (dim,):
        hint = transposing(length - 1, dim)
        raise ValueError(f"point must have the shape (..., {dim}), for curves in {dim}-D, got {array.shape}{hint}")
    try:
        return array, np.broadcast_shapes(batch, array.shape[:-1])
    except ValueError:
        raise ValueError(f"curves of shape {batch} and point of shape {array.shape} do not broadcast") from None


def transposing(degree: int, dim: int) -> str:
    """The end of an error message, for a curve whose axes may have been mixed up."""
    return f". It has only {degree + 1} control points, and takes {_LAYOUT}." if dim > degree + 1 else ""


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
