"""The rules for shapes and types, which hold whatever library an array comes from."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Shape
from .._runtime.dtypes import FLOAT32, FLOAT64
from .._runtime.limits import MAX_DEGREE
from .signature import Signature


def check_degree(name: str, length: int, limit: int = MAX_DEGREE) -> None:
    if length == 0:
        raise ValueError(f"{name} has no coefficients")
    if length > limit + 1:
        raise ValueError(f"{name} has degree {length - 1}, above the limit of {limit}")


def coefficient_axis(shape: tuple[int, ...], axis: int) -> int:
    """The axis counted from the front, once it is known to hold a polynomial."""
    if not shape:
        raise ValueError("coeffs must have an axis of coefficients, got a single number")
    if type(axis) is not int and (isinstance(axis, bool) or not isinstance(axis, int | np.integer)):
        raise TypeError(f"axis must be an integer, got {axis!r}")
    if not -len(shape) <= axis < len(shape):
        raise np.exceptions.AxisError(f"axis {axis} is out of range for coeffs of shape {shape}")
    if not 0 < shape[axis] <= MAX_DEGREE:
        check_degree("coeffs", shape[axis])
    return axis % len(shape)


def broadcast_shape(signature: Signature, data: Shape, axis: int, points: Shape) -> Shape:
    """The leading axes of the result, from the shapes of the data and of the points."""
    batch = signature.batch_shape(data, axis)
    if not batch or not points or batch == points:
        return batch or points
    try:
        return np.broadcast_shapes(batch, points)
    except ValueError:
        raise ValueError(signature.mismatch(data, batch, points)) from None


def is_weak(s: object) -> bool:
    """Whether NumPy gives this number the precision of the other operand."""
    return type(s) in (float, int, bool)


def working_type(coeffs: np.dtype[Any], s: Any) -> np.dtype[Any]:
    """`s` is a dtype, or a number that `is_weak`."""
    if coeffs.itemsize > 4:
        return FLOAT64
    promoted = np.result_type(coeffs, s if isinstance(s, np.dtype) else type(s)())
    return FLOAT32 if promoted.char in "ef" else FLOAT64


def stored_type(*arrays: NDArray[Any]) -> Any:
    """The dtype in which an object keeps these checked arrays side by side."""
    if any(array.dtype.hasobject for array in arrays):
        return object
    return FLOAT32 if all(array.dtype.char in "ef" for array in arrays) else FLOAT64


def narrowed(name: str, s: float) -> NDArray[np.float32]:
    """A Python number as NumPy would take it beside a float32 array, unless that ruins it."""
    with np.errstate(all="ignore"):
        single = np.array(s, np.float32)
    leaves_range = (np.isinf(single), single == 0) != (np.isinf(float(s)), s == 0)
    if leaves_range or (isinstance(s, int) and float(single) != s):
        raise TypeError(f"{name} = {s!r} does not fit float32, the working precision; pass it as numpy.float64")
    return single


def checked_out(signature: Signature, out: Any, shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    """As in NumPy, the inputs may broadcast up to `out`, and the result may be cast within its kind."""
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, got {type(out).__name__}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    if out.dtype.kind not in "fc" or not np.can_cast(
        dtype, out.dtype, "same_kind" if signature.may_round_out else "safe"
    ):
        raise TypeError(f"out has dtype {out.dtype}, which cannot take a {dtype} result")
    value_shape = signature.value_shape
    leading = out.shape[: out.ndim - len(value_shape)]
    fits = len(leading) >= len(shape) and all(a in (1, b) for a, b in zip(shape[::-1], leading[::-1], strict=False))
    if not fits or leading + value_shape != out.shape:
        raise ValueError(f"out has shape {out.shape}, but the result has shape {shape + value_shape}")
    return np.asarray(out)
