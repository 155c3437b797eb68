"""Splines and curves as arguments of users' own compiled functions. There a curve is a spline of one piece."""

import ctypes
import threading
from functools import partial
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import (
    NativeValue,
    box,
    intrinsic,
    make_attribute_wrapper,
    models,
    overload,
    register_model,
    typeof_impl,
    unbox,
)
from numpy.typing import NDArray

from .._arithmetic.arguments import converted, whole, working_zero
from .._arithmetic.big_polynomials import MAX_BIG_DEGREE
from .._arithmetic.binomials import MAX_TABLED_DEGREE
from .._compiler.build import Kernel
from .._compiler.decorators import INLINED
from .._compiler.gates import (
    DONE,
    IS_SINGLE,
    NUMBERS,
    ORDER,
    POINT,
    STATUS,
    check_status,
    floats_at,
    open_gate,
    start_frame,
    through_gate,
)
from .._compiler.internals import cgutils
from .._curves.api import Curve
from .._curves.evaluate import curve_signature
from .._polynomials.jit import value_of
from .._simd.grid import address, stack_row
from .._simd.packing import packed
from .api import Spline
from .evaluate import spline_signature
from .function import Function
from .kernels import MODES
from .kernels.point import ORDERS, Hard, Ordinary, hard_spline_point, spline_point
from .pieces import Pieces
from .words import may_have_words, records_of, words_of


class Handle:
    """What compiled code knows of an object. It keeps alive all that its `addresses` lead to."""

    def __init__(self, function: Function, curve: NDArray[Any] | None = None) -> None:
        self._curve = curve
        self.function, self.count = function, function.source.components - function.source.is_rational
        self.addresses = np.array([0] * 2 * ORDERS + [id(self)], np.intp)
        self.address, self._kept = self.addresses.ctypes.data, list[object]()

    @staticmethod
    def at(address: int) -> "Handle":
        return cast(Any, ctypes.py_object).from_address(address + 16 * ORDERS).value

    def fill(self, nu: int, x: NDArray[Any], out: NDArray[Any]) -> None:
        function = self.function.derivative(nu)
        pieces, order = function.pieces()
        if self._curve is not None:
            curve_signature(self.count, pieces.is_rational, order, None).form.fill(self._curve, x, out)
        else:
            spline_signature((), False, function.extrapolate, order).form.fill(np.array([[pieces]], object), x, out)

    def prepare(self, nu: int, is_hard: bool) -> bool:
        """Whether there are arguments now where there were none."""
        function = self.function.derivative(nu)
        pieces, order = function.pieces()
        if nu >= ORDERS or self.addresses[2 * nu + is_hard] or not may_have_words(pieces, order):
            return False
        if pieces.degree > MAX_TABLED_DEGREE or (is_hard and order > MAX_BIG_DEGREE):
            return False
        arguments: Any
        if is_hard:
            arguments = pieces.exact_arrays(), pieces.order_of(order), records_of(pieces, order)
        else:
            words, mode = words_of(pieces, order), MODES.index(function.extrapolate)
            arguments = pieces.breaks, pieces.buckets, words, self.count, mode, pieces.direction
        memory = np.array([*packed(Hard if is_hard else Ordinary, arguments)], np.intp)
        self._kept.append((arguments, memory))
        self.addresses[2 * nu + is_hard] = memory.ctypes.data
        return True


def _in_python(subject: int, address: int, kernel: Kernel | None = None) -> None:
    """Give a kernel the arguments that it lacks, or else do its work."""
    handle = Handle.at(subject)
    frame = floats_at(address, NUMBERS + handle.count)
    if kernel and handle.prepare(int(frame[ORDER]), kernel is hard_spline_point):
        kernel.call(subject, address)
        return
    out = np.empty((1, handle.count), np.float32 if frame[IS_SINGLE] else np.float64)
    handle.fill(int(frame[ORDER]), np.array([frame[POINT]]), out)
    frame[NUMBERS:], frame[STATUS] = out[0].tolist(), DONE


open_gate("spline", _in_python, spline_point)
open_gate("spline_in_python", partial(_in_python, kernel=spline_point))
open_gate("hard_spline", _in_python, hard_spline_point, is_rare=True)
open_gate("hard_spline_in_python", partial(_in_python, kernel=hard_spline_point))


def _of_curve(curve: Curve, nu: int = 0) -> Handle:
    if curve._parent:
        return _of_curve(curve._parent[0], nu + curve._parent[1])
    if curve.shape:
        raise TypeError(
            f"compiled code takes a single curve, not a batch of shape {curve.shape}; pass one of its curves"
        )
    if curve._numbers.dtype.hasobject:
        raise TypeError("compiled code cannot take a curve with exact numbers that floats do not hold")
    knots = np.repeat([0.0, 1.0], curve.degree + 1)
    pieces = Pieces(knots, curve._numbers, curve.degree, False, curve._is_rational, 1)
    return Handle(Function(pieces, True).derivative(nu), curve._coeffs)


class SplineType(types.Type):
    """`count` is how many numbers a value has, or None for a real scalar."""

    may_be_borrowed = True

    def __init__(self, dtype: str, count: int | None) -> None:
        self.dtype, self.count = getattr(types, dtype), count
        super().__init__(f"kcasteljau.Spline({dtype}, {count})")


@register_model(SplineType)
class _SplineModel(models.StructModel):
    def __init__(self, manager: Any, kind: SplineType) -> None:
        """Compiled code counts its references to `meminfo`, which has one to the object."""
        members = [("meminfo", types.MemInfoPointer(types.voidptr)), ("object", types.pyobject), ("handle", types.intp)]
        super().__init__(manager, kind, members)


_LOCK = threading.Lock()


@typeof_impl.register(Spline)
@typeof_impl.register(Curve)
def _type_of(given: Any, context: Any) -> SplineType:
    if not hasattr(given, "_compiled"):
        handle = _of_curve(given) if isinstance(given, Curve) else Handle(given._function)
        if not handle.function.source.is_compiled:
            raise TypeError("compiled code cannot take a spline with knots that floats do not hold")
        is_scalar = isinstance(given, Spline) and not (given._signature.value_shape or given._signature.is_complex)
        kind = SplineType(handle.function.source.precision.name, None if is_scalar else handle.count)
        with _LOCK:
            given._compiled = getattr(given, "_compiled", (kind, handle))
    return given._compiled[0]


def _handle_of(given: Any) -> int:
    _type_of(given, None)
    return given._compiled[1].address


@unbox(SplineType)
def _unbox(kind: SplineType, given: Any, c: Any) -> Any:
    made, api = cgutils.create_struct_proxy(kind)(c.context, c.builder), c.pyapi
    function = api.unserialize(api.serialize_object(_handle_of))
    handle = api.call_function_objargs(function, [given])
    api.decref(function)
    with cgutils.if_likely(c.builder, cgutils.is_not_null(c.builder, handle)):
        made.handle, made.object = api.number_as_ssize_t(handle), given
        made.meminfo = api.nrt_meminfo_new_from_pyobject(cgutils.voidptr_t(None), given)
        api.decref(handle)
    return NativeValue(made._getvalue(), is_error=cgutils.is_null(c.builder, handle))


@box(SplineType)
def _box(kind: SplineType, value: Any, c: Any) -> Any:
    given = cgutils.create_struct_proxy(kind)(c.context, c.builder, value).object
    c.pyapi.incref(given)
    c.context.nrt.decref(c.builder, kind, value)
    return given


make_attribute_wrapper(SplineType, "handle", "_handle")


@intrinsic
def _results(typing: Any, subject: Any, frame: Any, zero: Any) -> Any:
    kind = zero if subject.count is None else types.UniTuple(zero, subject.count)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cells = context.make_helper(builder, frame, values[1]).data
        numbers = (builder.load(cgutils.gep(builder, cells, NUMBERS + k)) for k in range(subject.count or 1))
        found = [context.cast(builder, each, types.float64, zero) for each in numbers]
        return found[0] if subject.count is None else context.make_tuple(builder, kind, found[: subject.count])

    return kind(subject, frame, zero), lower


@overload(value_of, jit_options=INLINED, strict=False)
def _value_of_object(subject: Any, s: Any, nu: Any) -> Any:
    if not isinstance(subject, SplineType):
        return None
    length = NUMBERS + (subject.count or 1)

    def value(subject, s, nu):  # type: ignore[no-untyped-def]
        zero, frame = working_zero(subject, s), stack_row(0.0, length)
        start_frame(frame, np.float64(converted(s, zero)), whole(nu), isinstance(zero, np.float32))
        through_gate("spline", subject._handle, address(frame))
        check_status(frame[STATUS])
        return _results(subject, frame, zero)

    return value
