"""The stages of `intersections`: boxes, subdivision, implicit equations, and exact algebra for the pairs that are left.

Each gives rows of i, j, two parameters and the kind of intersection. i and j count the curves of one table.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.budget import BUDGET
from .._compiler.build import Kernel
from .._engine.threads import allowed, spread
from .._runtime.float_mode import in_default_mode
from .._runtime.stopping import poll
from .algebra import solve, solve_self
from .curve_table import CurveTable
from .kernels import MOST_ROWS, OVERLAP, UNDECIDED
from .kernels.box_tree import fill_tree
from .kernels.implicit import MAX_IMPLICIT_DEGREE, ROWS_PER_PAIR, pairs_in_bigfloats
from .kernels.intersections import intersections_kernel
from .kernels.loops import loops_in_bigfloats

Rows = NDArray[np.float64]

_KERNELS = fill_tree, intersections_kernel
_SOME = 200
"""So many pairs go to a kernel in bigfloats at a time."""
_FEW = 64
"""So few curves repay neither sorting nor threads."""


def _exact_cost(degree: int) -> float:
    """Nanoseconds for a pair."""
    return 1e5 + 2e4 * degree**4


def _along_a_z_curve(boxes: NDArray[np.float64]) -> NDArray[np.intp]:
    """An order in which neighbours are near. It goes by ranks, so clusters and outliers do not spoil it."""
    code = np.zeros(len(boxes), np.int64)
    for axis in range(2):
        rank = np.empty_like(code)
        with np.errstate(all="ignore"):
            rank[np.argsort(boxes[:, axis] + boxes[:, axis + 2])] = np.arange(len(boxes))
        for shift in 16, 8, 4, 2, 1:
            rank = (rank | rank << shift) & (2**64 - 1) // (2**shift + 1)
        code |= rank << axis
    return np.argsort(code)


def _compiled(table: CurveTable, count: int, first: int, workers: int | None) -> Rows:
    total = len(table.starts) - 1
    order = np.arange(first, total) if total - first <= _FEW else first + _along_a_z_curve(table.boxes()[first:])
    tree = np.empty((2 << (total - first - 1).bit_length(), 4))
    fill_tree.call(table.vertices, table.starts, order, tree)
    return _search(table, order, tree, count, 1 if count * (total - first) <= _FEW**2 else allowed(workers))


def _search(table: CurveTable, order: NDArray[np.intp], tree: NDArray[np.float64], count: int, threads: int) -> Rows:
    found: list[Rows] = []

    def search(start: int, end: int) -> None:
        cursor = np.array([start, 1])
        while cursor[0] < end:
            poll()
            out = np.empty((MOST_ROWS + min(4 * len(table.starts), 4096), 5))
            rows = intersections_kernel.call(table.vertices, table.starts, order, tree, table.degree, end, cursor, out)
            found.append(out[:rows].copy())

    if threads == 1:
        search(0, count)
    else:
        share = math.ceil(count / (16 * threads))
        work = in_default_mode(lambda index: search(index * share, min((index + 1) * share, count)))
        spread(work, blocks := math.ceil(count / share), min(threads, blocks))
    return found[0] if len(found) == 1 else np.concatenate(found)


def _touching(table: CurveTable, count: int, first: int) -> Rows:
    """Without the kernels: every pair whose boxes touch, as undecided."""
    boxes, pairs = table.boxes(), []
    for i in range(count):
        later = boxes[(start := max(first, i + 1)) :]
        touches = (later[:, :2] <= boxes[i, 2:]).all(axis=1) & (later[:, 2:] >= boxes[i, :2]).all(axis=1)
        pairs += [(i, start + j, 0, 0, UNDECIDED) for j in np.flatnonzero(touches).tolist()]
    return np.reshape(pairs, (-1, 5)).astype(np.float64)


def _exact(table: CurveTable, pairs: Rows) -> Rows:
    curve_at, rows = lru_cache(maxsize=1024)(table.curve_at), list[Any]()
    for i, j in pairs[:, :2].astype(np.intp).tolist():
        solutions, overlaps = solve_self(curve_at(i)) if i == j else solve(curve_at(i), curve_at(j))
        rows += [(i, j, *solution) for solution in sorted(solutions)] + [(i, j, *ends, OVERLAP) for ends in overlaps]
    return np.reshape(rows, (-1, 5))


def _in_bigfloats(kernel: Kernel, table: CurveTable, pairs: Rows, workers: int | None) -> Rows:
    found: dict[int, Rows] = {}

    def solve_some(index: int) -> None:
        some = pairs[index * _SOME : (index + 1) * _SOME]
        out = np.empty((ROWS_PER_PAIR * len(some), 5))
        found[index] = out[: kernel.call(table.vertices, table.starts, some, out)]

    if len(pairs) <= _SOME:
        solve_some(0)
        return found[0]
    spread(in_default_mode(solve_some), count := math.ceil(len(pairs) / _SOME), min(allowed(workers), count))
    return np.concatenate([*found.values()])


def intersect_all(table: CurveTable, count: int, first: int, workers: int | None) -> Rows:
    """Of each of the first `count` curves with each later one from `first` on, sorted."""
    pairs = None
    if not BUDGET.request(_KERNELS, 3e4 * count * (1 + len(table.starts) / 1000)):
        pairs = _touching(table, count, first)
    if pairs is None or BUDGET.request(_KERNELS, len(pairs) * _exact_cost(table.degree)):
        pairs = _compiled(table, count, first, workers)
    return _finished(pairs_in_bigfloats, table, pairs, workers)


def intersect_selves(table: CurveTable, workers: int | None) -> Rows:
    """Of each curve with itself, sorted. Up to degree 3 the stage in bigfloats is the quickest, so it is the first."""
    pairs = np.full((len(table.starts) - 1, 5), UNDECIDED)
    pairs[:, 0] = pairs[:, 1] = np.arange(len(pairs))
    high = np.flatnonzero(is_high := np.diff(table.starts) > MAX_IMPLICIT_DEGREE + 1)
    if high.size and BUDGET.request([intersections_kernel], high.size * _exact_cost(table.degree) / 4):
        found = _search(table, high, np.empty((0, 4)), high.size, allowed(workers) if high.size > _FEW else 1)
        pairs = np.concatenate([pairs[~is_high], found])
    return _finished(loops_in_bigfloats, table, pairs, workers)


def _finished(kernel: Kernel, table: CurveTable, pairs: Rows, workers: int | None) -> Rows:
    """After the later stages: that kernel, and exact algebra."""
    left = np.count_nonzero(is_left := pairs[:, 4] == UNDECIDED)
    if left and BUDGET.request([kernel], left * _exact_cost(min(table.degree, 3))):
        solved = _in_bigfloats(kernel, table, pairs if left == len(pairs) else pairs[is_left], workers)
        pairs = solved if left == len(pairs) else np.concatenate([pairs[~is_left], solved])
        left = np.count_nonzero(is_left := pairs[:, 4] == UNDECIDED)
    if left:
        pairs = np.concatenate([pairs[~is_left], _exact(table, pairs[is_left])])
    if len(pairs) < 2 or (len(table.starts) <= 3 and pairs[0, 0] < pairs[0, 1]):  # One pair's rows are sorted already.
        return pairs
    return pairs.take((pairs[:, 0] + 1j * pairs[:, 1]).argsort(kind="stable"), axis=0)
