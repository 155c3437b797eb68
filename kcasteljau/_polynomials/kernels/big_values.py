"""The last compiled stage for the values of polynomials and rational curves: zeros and ties, in bigfloats."""

import math

from ..._arithmetic.big_polynomials import fill, load_bernstein, shift, to_powers
from ..._arithmetic.bigfloats import Big, assign, new_rows
from ..._arithmetic.leibniz import round_derivative
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, subroutine
from ..._simd.grid import free, stack_row
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Floats5, Out3


@subroutine
def _taylor(p: Big, coeffs: Array, component: int, is_weighted: bool, is_power: bool, nu: int, s: Big) -> None:
    n = coeffs.shape[2] - 1
    fill(p, nu, p, -1)
    load_bernstein(p, coeffs, component, 0.0, is_weighted)
    shift(p, n if is_power else to_powers(p, n), s, nu + 1)


@kernel
def values_in_bigfloats(table: Floats5, is_power: bool, nu: int, s: Floats2, out: Out3) -> int:
    """Replace each NaN in `out` that bigfloats can. The result says if any is left.

    After the block's two axes, `table` is as for `load_bernstein`. A component more than `out` has is the weights.
    """
    length, dim, pending = max(table.shape[4], nu + 1), out.shape[2], 0
    W, A, x, is_rational = new_rows(length), new_rows(length), stack_row(nu, 4), table.shape[2] > dim
    fill(W, nu, assign(x, 1.0, 0), 0)
    gil = release_gil(100 * length * out.shape[0] * out.shape[1])
    for row in range(out.shape[0]):
        for index in range(out.shape[1]):
            for component in range(dim):
                if math.isnan(out[row, index, component]) and math.isfinite(s[row, index]):
                    assign(x, s[row, index], 0)
                    if is_rational:
                        _taylor(W, table[row, index], dim, False, is_power, nu, x)
                    _taylor(A, table[row, index], component, is_rational, is_power, nu, x)
                    out[row, index, component] = result = round_derivative(A, W, nu, out.is_single)
                    pending |= math.isnan(result)
    restore_gil(gil)
    free((W, A))
    return pending
