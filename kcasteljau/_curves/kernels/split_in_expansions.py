"""The zeros and ties that `split_kernel` leaves, in expansions."""

import math
from typing import Any

from ..._arithmetic.expansion_triangle import load_expansions, reduce_expansions
from ..._arithmetic.expansions import COLUMNS, clear, grow, round_quotient, row_of
from ..._compiler.build import kernel
from ..._compiler.decorators import subroutine
from ..._simd.grid import free, heap_grid
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats3, Floats5, Out5


@subroutine
def _blossom(rows: Any, n: int, j: int, a: float, b: float) -> None:
    """Control point j from a to b takes j rows of the triangle at b, and the others at a."""
    for degree in range(n, 0, -1):
        reduce_expansions(rows, degree, b if degree <= j else a, 1.0)


@kernel
def split_in_expansions(table: Floats5, is_rational: bool, cuts: Floats3, out: Out5) -> int:
    """Replace each NaN in `out` that expansions can. The result says if any is left."""
    n, last, pending = out.shape[3] - 1, out.shape[4] - 1, 0
    top = heap_grid(0.0, 2 * (n + 3), COLUMNS)
    bottom = row_of(top, n + 3)
    gil = release_gil(100 * n * out.shape[0] * out.shape[1])
    for row in range(out.shape[0]):
        for index in range(out.shape[1]):
            for piece in range(out.shape[2]):
                a = cuts[row, index, 0] if out.shape[2] == 1 or piece else 0.0
                b = 1.0 if piece else cuts[row, index, 1]
                for j in range(n + 1):
                    for component in range(last + 1):
                        if not math.isnan(out[row, index, piece, j, component]):
                            continue
                        is_quotient = is_rational and component < last
                        load_expansions(top, table[row, index], component, 0.0, is_quotient)
                        _blossom(top, n, j, a, b)
                        clear(bottom)
                        grow(bottom, 1.0)
                        if is_quotient:
                            load_expansions(bottom, table[row, index], last, 0.0, False)
                            _blossom(bottom, n, j, a, b)
                        out[row, index, piece, j, component] = result = round_quotient(top, bottom, out.is_single)
                        pending |= math.isnan(result)
    restore_gil(gil)
    free((top,))
    return pending
