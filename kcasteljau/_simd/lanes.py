"""`Lanes`, a Numba type over an LLVM vector, and the elementwise operations on it.

Every operation is the IEEE one in each lane and carries no fast-math flag, so a lane holds the bits that
scalar code would give. The named operations accept plain floats too.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .._compiler import cpu
from .._compiler.decorators import Real, inline
from .._compiler.internals import cgutils


class Lanes(types.Type):
    """`width` floats, or booleans, that are worked on together."""

    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype = dtype
        self.width = width
        super().__init__(f"Lanes({dtype} x {width})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.width))


def align_stack(builder: Any) -> None:
    """Code generation for a function with hot loops. Otherwise the vectors that it spills straddle cache lines."""
    builder.function.attributes.alignstack = cpu.REGISTER_BYTES


def splat(builder: Any, value: Any, width: int) -> Any:
    """Code generation for a vector that repeats a scalar."""
    empty = ir.VectorType(value.type, width)(ir.Undefined)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), width)(None))


def shuffled(builder: Any, a: Any, b: Any, places: Iterable[int]) -> Any:
    """Code generation for those lanes of `a` followed by `b`."""
    order = list(places)
    return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), len(order))(order))


def joined(builder: Any, parts: list[Any]) -> Any:
    """Code generation for one vector from a power of two of them."""
    while len(parts) > 1:
        parts = [shuffled(builder, a, b, range(2 * a.type.count)) for a, b in zip(parts[::2], parts[1::2], strict=True)]
    return parts[0]


def pairs_at(builder: Any, addresses: list[Any], element: Any) -> list[Any]:
    """Code generation for two vectors: of the numbers at these addresses, and of those that follow them."""
    pair, width = ir.VectorType(element, 2).as_pointer(), len(addresses)
    parts = [builder.load(builder.bitcast(address, pair), align=1) for address in addresses]
    # With the even lanes in one vector and the odd ones in another, the last step stays within 128 bits.
    evens, odds = joined(builder, parts[::2]), joined(builder, parts[1::2])
    places = [lane - lane % 2 + lane % 2 * width for lane in range(width)]
    return [shuffled(builder, evens, odds, [place + k for place in places]) for k in (0, 1)]


def _convert(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    """Cast a scalar to `target`, repeating it if that is `Lanes`."""
    if source == target:
        return value
    if isinstance(target, Lanes):
        return splat(builder, context.cast(builder, value, source, target.dtype), target.width)
    return context.cast(builder, value, source, target)


def _common(kinds: Sequence[Any]) -> Any:
    return next((kind for kind in kinds if isinstance(kind, Lanes)), types.unliteral(kinds[0]))


def _mask(kind: Any) -> Any:
    return Lanes(types.boolean, kind.width) if isinstance(kind, Lanes) else types.boolean


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Code generation that brings all arguments to their common type and hands them to `emit`."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        common = _common(signature.args)
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_convert(context, builder, value, kind, common) for value, kind in pairs))

    return lower


def _elementwise(emit: Callable[..., Any], *kinds: Any) -> Any:
    return _common(kinds)(*kinds), _lowering(emit)


def _call(builder: Any, name: str, *values: Any) -> Any:
    """Call the LLVM intrinsic `name` whose arguments and result share one type."""
    kind = values[0].type
    suffix = f"v{kind.count}{kind.element.intrinsic_name}" if isinstance(kind, ir.VectorType) else kind.intrinsic_name
    prototype = ir.FunctionType(kind, [kind] * len(values))
    return builder.call(cgutils.get_or_insert_function(builder.module, prototype, f"llvm.{name}.{suffix}"), values)


def _retyped(kind: Any, element: Any) -> Any:
    return ir.VectorType(element, kind.count) if isinstance(kind, ir.VectorType) else element


def _constant(kind: Any, value: float) -> Any:
    return kind([kind.element(value)] * kind.count) if isinstance(kind, ir.VectorType) else kind(value)


def _bits(builder: Any, x: Any) -> Any:
    return builder.bitcast(x, _retyped(x.type, ir.IntType(64)))


def _define_binary(function: Any, emit: Callable[..., Any], result: Callable[[Any], Any]) -> None:
    @type_callable(function)
    def typing(context: Any) -> Any:
        return lambda a, b: result(_common((a, b))) if isinstance(_common((a, b)), Lanes) else None

    for pair in (Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes):
        lower_builtin(function, *pair)(_lowering(emit))


def _define_unary(function: Any, emit: Callable[..., Any]) -> None:
    type_callable(function)(lambda context: lambda a: a if isinstance(a, Lanes) else None)
    lower_builtin(function, Lanes)(_lowering(emit))


for _function, _emit in [
    (operator.add, ir.IRBuilder.fadd),
    (operator.sub, ir.IRBuilder.fsub),
    (operator.mul, ir.IRBuilder.fmul),
    (operator.truediv, ir.IRBuilder.fdiv),
    (operator.and_, ir.IRBuilder.and_),
    (operator.or_, ir.IRBuilder.or_),
]:
    _define_binary(_function, _emit, lambda kind: kind)
for _function, _symbol in (
    (operator.lt, "<"),
    (operator.le, "<="),
    (operator.eq, "=="),
    (operator.gt, ">"),
    (operator.ge, ">="),
):
    _define_binary(_function, lambda builder, a, b, symbol=_symbol: builder.fcmp_ordered(symbol, a, b), _mask)
_define_unary(operator.neg, ir.IRBuilder.fneg)
_define_unary(operator.invert, lambda builder, a: builder.xor(a, _constant(a.type, 1)))
_define_unary(abs, lambda builder, a: _call(builder, "fabs", a))


@intrinsic(prefer_literal=True)
def zero_lanes(typing: Any, array: Any, width: Any) -> Any:
    """Zero in `width` lanes of the array's dtype. `width` must be a compile-time constant."""
    if not isinstance(width, types.IntegerLiteral):
        return None
    lanes = Lanes(array.dtype, width.literal_value)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        align_stack(builder)
        return context.get_constant_null(lanes)

    return lanes(array, width), lower


@intrinsic
def width_of(typing: Any, model: Any) -> Any:
    return types.intp(model), lambda context, *_: context.get_constant(types.intp, model.width)


@intrinsic
def like(typing: Any, model: Any, value: Any) -> Any:
    """`value` in the type of `model`; a bare literal would widen a float32. It is a scalar, or lanes that agree."""
    kind = types.unliteral(model)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if isinstance(value, Lanes) and value != kind:
            return _convert(context, builder, builder.extract_element(values[1], ir.IntType(32)(0)), value.dtype, kind)
        return _convert(context, builder, values[1], value, kind)

    return kind(model, value), lower


@intrinsic
def fma(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, rounded once. Without the instruction LLVM calls the C library's exact emulation."""
    return _elementwise(lambda builder, *values: _call(builder, "fma", *values), a, b, c)


@intrinsic
def muladd(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, rounded once or twice, whichever is quicker. Error bounds count two roundings."""

    def emit(builder: Any, a: Any, b: Any, c: Any) -> Any:
        return _call(builder, "fma", a, b, c) if cpu.HAS_FMA else builder.fadd(builder.fmul(a, b), c)

    return _elementwise(emit, a, b, c)


def _sum_on_multiplier(a: Any, b: Any, sign: float, plain: Callable[..., Any]) -> Any:
    def emit(builder: Any, x: Any, y: Any) -> Any:
        if not (cpu.HAS_SEPARATE_ADDERS and isinstance(a, Lanes)):
            return plain(builder, x, y)
        # The fence hides the constant, or LLVM would turn this back into a sum.
        return _call(builder, "fma", y, _call(builder, "arithmetic.fence", _constant(x.type, sign)), x)

    return _elementwise(emit, a, b)


@intrinsic
def add(typing: Any, a: Any, b: Any) -> Any:
    """a + b, bit for bit, but as fma(b, 1, a) where that puts idle multipliers to work."""
    return _sum_on_multiplier(a, b, 1.0, ir.IRBuilder.fadd)


@intrinsic
def subtract(typing: Any, a: Any, b: Any) -> Any:
    """a - b, in the manner of `add`."""
    return _sum_on_multiplier(a, b, -1.0, ir.IRBuilder.fsub)


@intrinsic
def select(typing: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`yes` where the condition holds and `no` elsewhere."""
    common = _common((yes, no))

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values[1:], signature.args[1:], strict=True)
        return builder.select(values[0], *(_convert(context, builder, *pair, common) for pair in pairs))

    return common(condition, yes, no), lower


def _compare_mask(condition: Any, symbol: str, bits: int) -> Any:
    def emit(builder: Any, mask: Any) -> Any:
        packed = builder.bitcast(mask, ir.IntType(getattr(condition, "width", 1)))
        return builder.icmp_unsigned(symbol, packed, packed.type(bits))

    return types.boolean(condition), _lowering(emit)


@intrinsic
def everywhere(typing: Any, condition: Any) -> Any:
    """Whether the condition holds in every lane."""
    return _compare_mask(condition, "==", -1)


@intrinsic
def anywhere(typing: Any, condition: Any) -> Any:
    """Whether the condition holds in some lane."""
    return _compare_mask(condition, "!=", 0)


@intrinsic
def rint(typing: Any, x: Any) -> Any:
    """The nearest whole number."""
    return _elementwise(lambda builder, value: _call(builder, "rint", value), x)


@intrinsic
def sqrt(typing: Any, x: Any) -> Any:
    return _elementwise(lambda builder, value: _call(builder, "sqrt", value), x)


@intrinsic
def lowest_bit(typing: Any, x: Any) -> Any:
    """The largest power of two that divides the float64 `x`; inf for zero."""

    def emit(builder: Any, value: Any) -> Any:
        size = _call(builder, "fabs", value)
        bits = _bits(builder, size)
        fraction = builder.and_(bits, _constant(bits.type, 2**52 - 1))
        cleared = builder.bitcast(builder.and_(bits, builder.sub(bits, _constant(bits.type, 1))), value.type)
        is_power = builder.icmp_unsigned("==", fraction, _constant(bits.type, 0))
        lowest = builder.select(is_power, size, builder.fsub(size, cleared))
        is_zero = builder.icmp_unsigned("==", bits, _constant(bits.type, 0))
        return builder.select(is_zero, _constant(value.type, float("inf")), lowest)

    return _elementwise(emit, x)


@intrinsic
def power_of_two(typing: Any, exponent: Any) -> Any:
    """2^exponent, for a float64 that is a whole number from -1022 to 1023."""

    def emit(builder: Any, value: Any) -> Any:
        bits = _bits(builder, builder.fadd(value, _constant(value.type, 2.0**52 + 1023)))
        return builder.bitcast(builder.shl(bits, _constant(bits.type, 52)), value.type)

    return _elementwise(emit, exponent)


@intrinsic
def exponent_of(typing: Any, x: Any) -> Any:
    """The exponent in a float64's bits, as a float: -1023 for zero and subnormals, and 1024 for inf and NaN."""

    def emit(builder: Any, value: Any) -> Any:
        bits = _bits(builder, _call(builder, "fabs", value))
        field = builder.or_(builder.lshr(bits, _constant(bits.type, 52)), _constant(bits.type, 1075 << 52))
        return builder.fsub(builder.bitcast(field, value.type), _constant(value.type, 2.0**52 + 1023))

    return _elementwise(emit, x)


@intrinsic
def next_up(typing: Any, x: Any) -> Any:
    """The float64 above a finite one."""

    def emit(builder: Any, value: Any) -> Any:
        bits = _bits(builder, builder.fadd(value, _constant(value.type, 0.0)))
        direction = builder.or_(builder.ashr(bits, _constant(bits.type, 63)), _constant(bits.type, 1))
        return builder.bitcast(builder.add(bits, direction), value.type)

    return _elementwise(emit, x)


@inline
def next_down(x: Real) -> Real:
    return -next_up(-x)


@intrinsic
def larger(typing: Any, a: Any, b: Any) -> Any:
    """a where a > b, and otherwise b, which is one instruction."""
    return _elementwise(lambda builder, x, y: builder.select(builder.fcmp_ordered(">", x, y), x, y), a, b)


@intrinsic
def smaller(typing: Any, a: Any, b: Any) -> Any:
    """a where a < b, and otherwise b."""
    return _elementwise(lambda builder, x, y: builder.select(builder.fcmp_ordered("<", x, y), x, y), a, b)


@intrinsic
def nearest_single(typing: Any, high: Any, low: Any) -> Any:
    """The float32 nearest to high + low, held in a float64. `high` must be the float64 nearest to that sum.

    The sum is first rounded to odd, which keeps it on its own side of every midpoint between float32s.
    """

    def emit(builder: Any, high: Any, low: Any) -> Any:
        bits = _bits(builder, high)
        inexact = builder.zext(builder.fcmp_ordered("!=", low, _constant(low.type, 0.0)), bits.type)
        opposed = builder.lshr(builder.xor(bits, _bits(builder, low)), _constant(bits.type, 63))
        odd = builder.or_(builder.sub(bits, builder.and_(opposed, inexact)), inexact)
        single = builder.fptrunc(builder.bitcast(odd, high.type), _retyped(high.type, ir.FloatType()))
        return builder.fpext(single, high.type)

    return _elementwise(emit, high, low)


@intrinsic
def same_bits(typing: Any, a: Any, b: Any) -> Any:
    """Equality of float64s that tells 0.0 from -0.0."""

    def emit(builder: Any, x: Any, y: Any) -> Any:
        return builder.icmp_unsigned("==", _bits(builder, x), _bits(builder, y))

    return _mask(a)(a, b), _lowering(emit)


@intrinsic
def splitter(typing: Any, a: Any) -> Any:
    """2^r + 1, where r is half the precision, rounded up."""
    half = 12 if getattr(a, "dtype", a) == types.float32 else 27
    return types.float64(a), lambda context, *_: context.get_constant(types.float64, 2.0**half + 1)


@intrinsic
def bit_length(typing: Any, n: Any) -> Any:
    """As Python's, for a whole number that is not negative."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.sub(values[0].type(values[0].type.width), builder.ctlz(values[0], cgutils.false_bit))

    return types.intp(types.intp), lower
