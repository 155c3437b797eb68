"""The zeros and ties that `rational_kernel` leaves, in expansions."""

import math
from typing import Any

from ..._arithmetic.binomials import BINOMIALS
from ..._arithmetic.expansion_triangle import load_expansions, reduce_expansions
from ..._arithmetic.expansions import COLUMNS, add_multiple, clear, row_of
from ..._arithmetic.leibniz import round_derivative
from ..._compiler.build import kernel
from ..._compiler.decorators import subroutine
from ..._simd.grid import free, heap_grid
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Floats5, Out3


@subroutine
def _taylor(found: Any, rows: Any, n: int, nu: int, s: float) -> None:
    """Coefficient k is C(n, k) times the k-th difference of the triangle's row of k + 1 numbers."""
    for k in range(max(n, nu), -1, -1):
        if k <= nu:
            clear(row_of(found, k))
            for j in range(k + 1 if k <= n else 0):
                factor = BINOMIALS[n, k] * BINOMIALS[k, j]
                add_multiple(row_of(found, k), row_of(rows, j), -factor if (k - j) % 2 else factor)
        if 0 < k <= n:
            reduce_expansions(rows, k, s, 1.0)


@kernel
def rational_in_expansions(table: Floats5, nu: int, s: Floats2, out: Out3) -> int:
    """Replace each NaN in `out` that expansions can. The result says if any is left."""
    n, dim, pending = table.shape[4] - 1, out.shape[2], 0
    rows, work = heap_grid(0.0, n + 3, COLUMNS), heap_grid(0.0, 2 * nu + 4, COLUMNS)
    W, c, spare = work, row_of(work, nu + 1), row_of(work, 2 * nu + 2)
    gil = release_gil(100 * n * out.shape[0] * out.shape[1])
    for row in range(out.shape[0]):
        for index in range(out.shape[1]):
            for component in range(dim):
                if not math.isnan(out[row, index, component]) or not math.isfinite(s[row, index]):
                    continue
                load_expansions(rows, table[row, index], dim, 0.0, False)
                _taylor(W, rows, n, nu, s[row, index])
                load_expansions(rows, table[row, index], component, 0.0, True)
                _taylor(c, rows, n, nu, s[row, index])
                out[row, index, component] = result = round_derivative(c, W, nu, out.is_single, spare)
                pending |= math.isnan(result)
    restore_gil(gil)
    free((rows, work))
    return pending
