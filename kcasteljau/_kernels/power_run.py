"""The loop that most points of one polynomial never leave. It does so little that it has its own, wider, lanes."""

from typing import Any

from .._arithmetic.rounding import Lattice, round_on_lattice, round_within
from .._compiler import cpu
from .._compiler.decorators import Array, Real, section
from .._runtime.dtypes import FLOAT64
from .._simd.lanes import everywhere, like, zero_lanes
from .._simd.memory import load, store
from .power_basis import enclose_power

_WIDTH = cpu.width(FLOAT64, 4)


@section
def run_in_power(
    a: Any, degree: int, offset: Real, bound: Real, lattice: Lattice, s: Array, out: Array, start: int
) -> int:
    """Round p(s) from point `start` on, and return where the first vector begins that it cannot settle."""
    zero = zero_lanes(s, _WIDTH)
    shift, margin = like(zero, offset), like(zero, 2.0 * bound)
    while start < out.shape[0]:
        point = load(s, start, (), zero)
        enclosure = enclose_power(a, degree, shift, margin, point)
        result = round_within(enclosure[0], enclosure[1], enclosure[2], out.is_single)
        if not everywhere(result == result):
            in_lanes = like(zero, lattice[0]), like(zero, lattice[1])
            result = round_on_lattice(result, enclosure, out.is_single, in_lanes, degree, point)
            if not everywhere(result == result):
                break
        store(out, start, (), result)
        start += _WIDTH
    return start
