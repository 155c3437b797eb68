"""From NumPy's `args`, `dimensions` and `steps` for one line straight to a kernel. They return 0 to decline it."""

from typing import Any

import numpy as np

from .._arithmetic.binomials import BINOMIALS
from .._arithmetic.double_words import integer_words
from .._compiler.build import loop_kernel
from .._compiler.decorators import inline
from .._kfold.kernels.k_fold import MAX_FIXED_K
from .._runtime.limits import MAX_DEGREE, MAX_K
from .._simd.grid import address, free, heap_grid, stack_row
from .._simd.process import call_at
from .._simd.views import results_at, view_at
from .trampoline import KERNELS, KIND, KINDS

_FLOAT32, _INT64, _UINT64, _FLOAT64 = range(len(KINDS))

_MAX_COEFFICIENTS = 1 << 17
_MAX_OPERATIONS = 1 << 24
"""From here on Python's share of the time is small, and it can see Ctrl-C."""


@inline
def _two_words(words: Any, kind: int, first: int, rows: int, count: int, row_step: int, step: int) -> None:
    """Copy numbers of any `kind` but float64. Row i goes to rows 2i and 2i + 1 of the grid."""
    shape, strides = (rows, count), (row_step, step)
    pair: tuple[float, float]
    for i in range(rows):
        for j in range(count):
            if kind == _FLOAT32:
                pair = np.float64(view_at(first, np.float32, shape, strides)[i, j]), 0.0
            elif kind == _INT64:
                pair = integer_words(view_at(first, np.int64, shape, strides)[i, j])
            else:
                pair = integer_words(view_at(first, np.uint64, shape, strides)[i, j])
            words[2 * i, j], words[2 * i + 1, j] = pair


@loop_kernel
def evaluate_loop(args: Any, dimensions: Any, steps: Any, state: Any) -> int:
    points, count, kind = dimensions[0], dimensions[1], state[KIND]
    rows = points if steps[0] else 1
    # Hard points need s again, so it must not be overwritten.
    if (
        not (0 < count <= len(BINOMIALS) and points * count <= _MAX_COEFFICIENTS and state[KERNELS])
        or args[1] == args[2]
    ):
        return 0

    nothing = view_at(0, np.float64, (1, 1, 1, 0), (0, 0, 0, 0))
    high, low = view_at(args[0], np.float64, (1, rows, 1, count), (0, steps[0], 0, steps[3])), nothing
    s = view_at(args[1], np.float64, (1, points), (0, steps[1]))
    words = heap_grid(0.0, 0 if kind == _FLOAT64 else 2 * rows, count)
    widened = heap_grid(0.0, 2 if kind == _FLOAT32 else 0, points)
    if kind != _FLOAT64:
        _two_words(words, kind, args[0], rows, count, steps[0], steps[3])
        high = view_at(address(words), np.float64, high.shape, (0, 16 * count, 0, 8))
        low = view_at(address(words) + 8 * count, np.float64, high.shape, high.strides)
    if kind == _FLOAT32:
        _two_words(widened, kind, args[1], 1, points, 0, steps[1])
        s = view_at(address(widened), np.float64, s.shape, (0, 8))

    factors = view_at(BINOMIALS[count - 1].ctypes.data, np.float64, (1, count), (0, 8))
    out = results_at(args[2], kind == _FLOAT32, (1, points, 1), (0, steps[2], 0))
    pending = call_at(state[KERNELS], (high, low, nothing, factors, nothing[0, 0, 0], s, out))
    free((words, widened))
    return 0 if pending else 1


@inline
def _fill(row: Any, numbers: Any) -> int:
    for place in range(len(numbers)):
        row[place] = numbers[place]
    return address(row)


@loop_kernel
def k_fold_loop(args: Any, dimensions: Any, steps: Any, state: Any) -> int:
    """Calls the gufunc's own loop, as NumPy would, for each run of points with the same K."""
    points, count, kind = dimensions[0], dimensions[1], state[KIND]
    rows, orders = points if steps[0] else 1, view_at(args[2], np.int64, (points,), (steps[2],))
    if not 0 < count <= MAX_DEGREE + 1 or rows * count > _MAX_COEFFICIENTS:
        return 0
    for i in range(points if steps[2] else min(points, 1)):
        K = orders[i]
        if not (0 < K <= MAX_K and state[KERNELS + (K if K <= MAX_FIXED_K else 0)]):
            return 0
        if float(points) * (count * K) ** 2 > _MAX_OPERATIONS:
            return 0

    is_whole = kind in (_INT64, _UINT64)
    words = heap_grid(0.0, 2 * rows if is_whole else 0, count)
    table, table_steps = args[0], (steps[0], 0, steps[4])
    if is_whole:
        _two_words(words, kind, args[0], rows, count, steps[0], steps[4])
        table, table_steps = address(words), (16 * count if steps[0] else 0, 8 * count, 8)

    word = np.intp(0)
    scalars, operands = stack_row(word, 2), stack_row(word, 6)
    lengths, strides = stack_row(word, 7), stack_row(word, 14)
    start = 0
    while start < points:
        end = start + 1 if steps[2] else points
        while end < points and orders[end] == orders[start]:
            end += 1
        K, run = orders[start], end - start
        at_K, never = _fill(scalars, (K, word)), address(scalars) + 8
        inputs = table + start * table_steps[0], args[1] + start * steps[1], at_K, at_K, never
        described = (
            _fill(operands, (*inputs, args[3] + start * steps[3])),
            _fill(lengths, (1, min(rows, run), 1 + is_whole, count, run, 1, 1)),
            _fill(strides, (0, 0, 0, 0, 0, 0, *table_steps, steps[1], 0, 0, steps[3], 0)),
            word,
        )
        call_at(state[KERNELS + (K if K <= MAX_FIXED_K else 0)], described)
        start = end
    free((words,))
    return 1
