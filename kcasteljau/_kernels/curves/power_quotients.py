"""The quickest way to many points of one rational curve: its numerators and its denominator in the power basis."""

from typing import Any

from ..._arithmetic.balls import reciprocal, round_ball, times
from ..._arithmetic.error_free import two_prod
from ..._compiler.decorators import Array, Real, routine, section
from ..._polynomials.kernels.centred import enclose_power, prepare_power
from ..._simd.grid import reshaped
from ..._simd.lanes import everywhere, like
from ..._simd.memory import store

ROWS = 4
"""For each part: three for `prepare_power`, and one that starts with its offset and its bound."""


@routine
def prepare_powers(grid: Any, item: Array, binomials: Array, zero: Real) -> None:
    """The item has floats, and n >= 1. `grid` has n + 1 columns, `ROWS` for each part, and two more."""
    n, dim = item.shape[2] - 1, item.shape[0] - 1
    words = reshaped(grid, ROWS * (dim + 1) * (n + 1), n + 1)
    for part in range(dim + 1):
        for j in range(n + 1):
            point = like(zero, item[part, 0, j] if part < dim else 1.0)
            words[0, j], words[1, j] = two_prod(point, like(zero, item[dim, 0, j]))
        a = reshaped(grid, ROWS * part * (n + 1), n + 1)
        _, a[3, 0], a[3, 1] = prepare_power(a, words, 2, n, binomials, zero)


@section
def round_in_powers(grid: Any, n: int, s: Real, out: Array, start: int) -> bool:
    """Store one vector of points, and say whether all of it is settled."""
    a = reshaped(grid, ROWS * out.shape[1] * (n + 1), n + 1)
    over_weight, is_settled = reciprocal(enclose_power(a, n, a[3, 0], a[3, 1], s)), True
    for part in range(out.shape[1]):
        a = reshaped(grid, ROWS * part * (n + 1), n + 1)
        result = round_ball(times(enclose_power(a, n, a[3, 0], a[3, 1], s), over_weight), out.is_single)
        is_settled &= everywhere(result == result)
        store(out, start, (part,), result)
    return is_settled
