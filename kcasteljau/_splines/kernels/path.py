"""A spline in the tables of `_measures/kernels`."""

from ..._arithmetic.big_tables import write_big
from ..._arithmetic.bigfloats import assign, new_rows, row_of, scale
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._simd.grid import free, stack_row
from ..._simd.lanes import zero_lanes
from ..._simd.memory import load, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats1, Floats2, Indices1, IndicesOut4, Out1
from . import Spline
from .big_pieces import big_derivative, piece_rows
from .piece_search import find_pieces


@kernel
def spline_big_table(
    spline: Spline, is_rational: bool, order: tuple[int, float], pieces: Indices1, table: IndicesOut4, stop: Flag
) -> int:
    """For that derivative. Returns the room needed."""
    (nu, factor), dim, needed = order, table.shape[1] - 1, 0
    rows, start = new_rows(4 * piece_rows(spline[4], nu)), stack_row(nu, 4)
    gil = release_gil(1000 * pieces.shape[0])
    for index in range(pieces.shape[0]):
        if stopped(stop):
            break
        assign(start, spline[0][pieces[index]], 0)
        for axis in range(dim):
            n, bottom, m = big_derivative(
                rows, spline, (pieces[index], axis, is_rational), nu, start, table.shape[2] - 1
            )
            for k in range(n + 1):
                scale(row_of(rows, k), row_of(rows, k), factor)
                needed = max(needed, write_big(table[index, axis, k], row_of(rows, k)))
            for k in range(m + 1):
                needed = max(needed, write_big(table[index, dim, k], row_of(bottom, k)))
    restore_gil(gil)
    free((rows,))
    return needed


@kernel
def pieces_kernel(breaks: Floats1, buckets: Floats2, x: Floats1, out: Out1) -> int:
    for start in range(0, out.shape[0], WIDTH):
        store(out, start, (), find_pieces(breaks, buckets, load(x, start, (), zero_lanes(x, WIDTH))))
    return 0
