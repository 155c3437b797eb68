"""One spline at one point, behind the gates of `jit.evaluate`.

A *handle* has two addresses for each `nu`: of its `Ordinary` arguments, and of its `Hard` ones. Each is 0 until a point
has needed it.
"""

import math
from typing import Any

from ..._arithmetic.balls import ball_of, reciprocal, round_ball, times
from ..._arithmetic.bigfloats import COLUMNS, new_rows
from ..._arithmetic.double_words import Pair
from ..._compiler.build import kernel
from ..._compiler.decorators import inline
from ..._compiler.gates import DONE, IS_SINGLE, NUMBERS, ORDER, POINT, STATUS, through_gate
from ..._simd.grid import free, stack_row
from ..._simd.lanes import larger, next_down, smaller
from ..._simd.memory import rolled
from ..._simd.packing import floats_from, unpacker
from ..._simd.process import fence
from ..._simd.views import Floats1, Floats2, Floats4, Out4
from . import CONSTANT, NAN, PERIODIC, ZERO, Spline
from .big_pieces import piece_rows
from .big_values import hard_value
from .evaluate import enclose_piece
from .periodic import reduced
from .piece_search import find_pieces

ORDERS = 32
Ordinary = tuple[Floats1, Floats2, Floats4, int, int, float]
"""The breaks, the buckets, the words, how many numbers a value has, the mode and the direction."""
Hard = tuple[Spline, tuple[int, float], Out4]
"""As for `spline_in_bigfloats`."""

_ordinary, _hard, _address = unpacker(Ordinary), unpacker(Hard), unpacker(int)
_ROWS = 144
_CELLS = _ROWS * COLUMNS


@inline
def _arguments(handle: int, frame: Any, is_hard: int) -> int:
    found = _address(handle + 8 * (2 * int(frame[ORDER]) + is_hard)) if frame[ORDER] < ORDERS else 0
    fence()
    return found


@inline
def _locate(ordinary: Ordinary, x: float) -> tuple[Pair, float, int]:
    """The point in two words, the nearest point of the base interval, and its piece."""
    breaks, buckets, _, _, mode, direction = ordinary
    first, last, high, low = breaks[0], breaks[breaks.shape[0] - 1], x * direction, 0.0
    if mode == PERIODIC:
        high, low, _ = reduced(high, first, last)
    end = smaller(larger(high, first), last)
    high = end if mode == CONSTANT else high
    return (high, low), end, int(find_pieces(breaks, buckets, next_down(high) if low < 0.0 else high))


@kernel
def spline_point(handle: int, address: int) -> int:
    frame = floats_from(address)
    if not _arguments(handle, frame, 0):
        return through_gate("spline_in_python", handle, address)
    ordinary = _ordinary(_arguments(handle, frame, 0))
    (_, _, words, count, mode, _), (x, end, piece), given = ordinary, _locate(ordinary, frame[POINT]), frame[POINT]
    is_nan = given != given or (mode == NAN and x[0] != end) or (mode < ZERO and math.isinf(given))
    is_fixed, total, over_weight = is_nan or (mode == ZERO and x[0] != end), 0.0, ball_of(0.0)
    for component in range(words.shape[1] - 1, -1, -1):
        value = enclose_piece(words, piece, rolled(component), x, mode == PERIODIC, end, x[0] == end)
        if component == count:
            over_weight = reciprocal(value)
            continue
        result = round_ball(times(value, over_weight) if words.shape[1] > count else value, frame[IS_SINGLE] != 0.0)
        frame[NUMBERS + component] = (math.nan if is_nan else 0.0) if is_fixed else result
        total += abs(result)
    if total != total and not is_fixed:
        return through_gate("hard_spline", handle, address)
    frame[STATUS] = DONE
    return 0


@kernel
def hard_spline_point(handle: int, address: int) -> int:
    frame = floats_from(address)
    if not _arguments(handle, frame, 1):
        return through_gate("hard_spline_in_python", handle, address)
    ordinary, (spline, order, records) = _ordinary(_arguments(handle, frame, 0)), _hard(_arguments(handle, frame, 1))
    (x, _, piece), count, needed, total = (
        _locate(ordinary, frame[POINT]),
        ordinary[3],
        4 * piece_rows(spline[4], order[0]),
        0.0,
    )
    rows = stack_row(handle, _CELLS) if needed <= _ROWS else new_rows(needed)
    for component in range(count):
        if math.isnan(frame[NUMBERS + component]) and x[0] == x[0]:
            part = piece, component, spline[3].shape[1] > count
            frame[NUMBERS + component] = hard_value(rows, spline, part, order, records, x, frame[IS_SINGLE] != 0.0)
        total += abs(frame[NUMBERS + component])
    if needed > _ROWS:
        free((rows,))
    if total != total:
        return through_gate("hard_spline_in_python", handle, address)
    frame[STATUS] = DONE
    return 0
