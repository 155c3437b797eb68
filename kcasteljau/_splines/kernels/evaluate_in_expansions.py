"""The third stage for a spline's values: the zeros and ties, in expansions.

The nodes are those of `taylor.py`. Nothing is divided: each level multiplies one denominator by its nodes' widths.
"""

import math
from typing import Any

from ..._arithmetic.binomials import BINOMIALS
from ..._arithmetic.error_free import two_sum
from ..._arithmetic.expansion_triangle import assign
from ..._arithmetic.expansions import (
    COLUMNS,
    add_multiple,
    add_product,
    clear,
    copy,
    distance,
    round_quotient,
    row_of,
    scale,
)
from ..._arithmetic.leibniz import round_derivative
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, subroutine
from ..._simd.grid import free, heap_grid
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Indices1, Out2
from . import Spline

_SPARE_ROWS = 3


@subroutine
def _level(d: Any, bottom: Any, knots: Array, place: int, m: int, is_slope: bool, x: Array, spare: Any) -> None:
    """Node j spans from knot `place + j` to knot `place + m + j`."""
    factor, total, is_even = row_of(spare, 1), row_of(spare, 2), True
    for j in range(m):
        low, high = knots[place + j], knots[place + m + j]
        is_even &= two_sum(high, -low) == two_sum(knots[place + m], -knots[place])
        clear(total)
        if is_slope:
            add_multiple(total, row_of(d, j), -1.0)
            add_multiple(total, row_of(d, j + 1), 1.0)
        else:
            add_product(total, row_of(d, j), distance(factor, high, x[0], -x[1]), 1.0)
            add_product(total, row_of(d, j + 1), distance(factor, x[0], low, x[1]), 1.0)
        copy(row_of(d, j), total)
    for i in range(1 if is_even else m):
        scale(bottom, distance(factor, knots[place + m + i], knots[place + i], 0.0), spare)
        for j in range(0 if is_even else m):
            if j != i:
                scale(row_of(d, j), factor, spare)


@subroutine
def _taylor(
    found: Any, bottom: Any, spline: Spline, piece: int, component: int, is_weighted: bool, r: int, x: Array, d: Any
) -> None:
    """The coefficient of order r is `found` over `bottom`, which is the same for each order and each component."""
    breaks, firsts, knots, coeffs, k = spline
    first, spare = firsts[piece], row_of(d, k + 1)
    for j in range(k + 1):
        assign(row_of(d, j), coeffs[first + j, component])
        if is_weighted:
            assign(row_of(spare, 1), coeffs[first + j, coeffs.shape[1] - 1])
            scale(row_of(d, j), row_of(spare, 1), spare)
    clear(found)
    distance(bottom, 1.0, 0.0, 0.0)
    if knots.shape[0]:
        for m in range(k, 0, -1):
            _level(d, bottom, knots, first + 1 + k - m, m, k - m < r, x, spare)
        add_multiple(found, d, BINOMIALS[k, r])
    else:
        t = distance(row_of(spare, 1), x[0], breaks[piece], x[1])
        for j in range(k, r - 1, -1):
            scale(found, t, spare)
            add_multiple(found, row_of(d, j), BINOMIALS[j, r])


@kernel
def spline_in_expansions(
    spline: Spline, nu: int, sign: float, pieces: Indices1, x: Floats2, out: Out2, stop: Flag
) -> int:
    """Replace each NaN that `spline_in_balls` left and expansions can."""
    (_, firsts, _, coeffs, k), components = spline, out.shape[1]
    d, A = heap_grid(0.0, k + 1 + _SPARE_ROWS, COLUMNS), heap_grid(0.0, 2 * nu + 3, COLUMNS)
    W, bottom = row_of(A, nu + 1), row_of(A, 2 * nu + 2)
    gil = release_gil(100 * k * out.shape[0])
    for index in range(out.shape[0]):
        for component in range(components):
            piece, zero_or_nan = pieces[index], 0.0
            for j in range(k + 1):
                zero_or_nan += coeffs[firsts[piece] + j, component, 0] * 0.0
            if not (math.isnan(out[index, component]) and zero_or_nan == 0.0) or stopped(stop):
                continue
            if coeffs.shape[1] > components:
                for r in range(nu + 1):
                    _taylor(row_of(A, r), bottom, spline, piece, component, True, r, x[index], d)
                    _taylor(row_of(W, r), bottom, spline, piece, components, False, r, x[index], d)
                out[index, component] = round_derivative(A, W, nu, out.is_single, d)
            else:
                _taylor(A, bottom, spline, piece, component, False, nu, x[index], d)
                factor = sign
                for r in range(1, nu + 1):
                    factor *= r
                clear(d)
                add_multiple(d, A, factor)
                out[index, component] = round_quotient(d, bottom, out.is_single)
    restore_gil(gil)
    free((d, A))
    return 0
