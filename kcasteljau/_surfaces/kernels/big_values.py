"""Zeros, ties and tiny values, in bigfloats. Hard points share their coordinates, so each variable remembers some."""

import math
from typing import Any

from ..._arithmetic.bigfloats import (
    COLUMNS,
    Big,
    add_product,
    assign,
    clear,
    copy,
    distance,
    is_zero,
    new_rows,
    round_quotient,
    row_of,
    scale,
    set_product,
    set_product_sum,
)
from ..._arithmetic.error_free import two_sum
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, subroutine
from ..._runtime.limits import MAX_VARIABLES
from ..._simd.grid import free, heap_grid, reshaped, stack_row
from ..._simd.integers import bits_of
from ..._simd.lanes import bit_length, muladd
from ..._simd.memory import rolled
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats1, Floats2, Out2, Out3, sliced
from . import BREAKS, COLUMN, DEGREE, NODES, ORDERS, PIECES, STRIDE, Axes, Plan, locate, stencil_size

_MEMORY = 4096
"""The bigfloats that one variable may remember."""


@subroutine
def _big_basis(N: Big, knots: Array, k: int, nu: int, x: float) -> None:
    """The B-splines of a derivative, and after them their denominator, which is the same for every order."""
    bottom, carry, term = row_of(N, k + 1), stack_row(k, COLUMNS), stack_row(k, COLUMNS)
    factor = stack_row(k, COLUMNS)
    assign(N, 0.0 if nu > k else 1.0, 0)
    assign(bottom, 1.0, 0)
    for m in range(1, k + 1):
        is_even = True
        for j in range(1, m):
            is_even &= two_sum(knots[k + rolled(j), 0, 0], -knots[k - m + j, 0, 0]) == two_sum(
                knots[k, 0, 0], -knots[k - m, 0, 0]
            )
        for i in range(1 if is_even else m):
            set_product(bottom, bottom, distance(factor, knots[k + i, 0, 0], knots[k - m + i, 0, 0]))
            for j in range(0 if is_even else m):
                if j != i:
                    set_product(row_of(N, j), row_of(N, j), factor)
        clear(carry)
        for j in range(m):
            copy(term, row_of(N, j))
            right = assign(factor, float(-m), 0) if m > k - nu else distance(factor, knots[k + j, 0, 0], x)
            set_product_sum(row_of(N, j), term, right, carry)
            set_product(
                carry, term, assign(factor, float(m), 0) if m > k - nu else distance(factor, x, knots[k - m + j, 0, 0])
            )
        copy(row_of(N, m), carry)


@subroutine
def _sum(
    total: Big, partial: Big, memory: Big, starts: Any, variables: Array, stencil: Any, weights: Any, which: int
) -> None:
    """The B-splines of variable v start at the row `starts[v]`. `weights` count unless the first is NaN."""
    last, size, term = variables.shape[0] - 1, stencil_size(variables, 0, variables.shape[0]), stack_row(which, COLUMNS)
    digits = stack_row(which, MAX_VARIABLES)
    for variable in range(last + 1):
        digits[variable] = 0
        clear(row_of(partial, rolled(variable)))
    for place in range(size):
        source = assign(term, stencil[place], 0)
        if weights[0] == weights[0]:
            scale(term, term, weights[place])
        for variable in range(last, -1, -1):
            k = variables[variable, DEGREE]
            factor = row_of(memory, starts[variable] + which * (k + 2) + digits[variable])
            if not (is_zero(factor) or is_zero(source)):
                add_product(row_of(partial, variable), source, factor, 1)
            clear(source)
            digits[variable], source = digits[variable] + 1, row_of(partial, variable)
            if digits[variable] <= k:
                break
            digits[variable] = 0
    copy(total, partial)


@subroutine
def _is_flat(stencil: Any, size: int, count: int, gap: int) -> bool:
    """Along the variable with so many coefficients, which are that far apart."""
    for group in range(0, size, count * gap):
        for place in range(group + gap, group + count * gap):
            if stencil[rolled(place)] != stencil[place - gap]:
                return False
    return True


@subroutine
def _has_no_slope(variables: Array, stencil: Any, weights: Any, size: int) -> bool:
    """Whether it is constant along a variable in which it is differentiated."""
    gap, is_plain = 1, weights[0] != weights[0]
    for index in range(variables.shape[0] - 1, -1, -1):
        count = variables[index, DEGREE] + 1
        if variables[index, variables.shape[1] - 1] and _is_flat(stencil, size, count, gap):  # noqa: SIM102
            if is_plain or _is_flat(weights, size, count, gap) or _is_flat(stencil, size, size, 1):
                return True
        gap *= count
    return False


@subroutine
def _round_derivative(A: Big, W: Big, orders: int, single: bool) -> float:
    """From the numerator and the denominator, for each subset of its steps."""
    power, last = stack_row(orders, COLUMNS), row_of(A, orders - 1)
    copy(power, W)
    for which in range(1, orders):
        set_product(row_of(A, which), row_of(A, which), W)
        add_product(row_of(A, which), row_of(W, which), A, -1)
    if orders == 4:
        set_product(last, last, W)
        add_product(last, row_of(W, 1), row_of(A, 2), -1)
        add_product(last, row_of(W, 2), row_of(A, 1), -1)
    for _ in range(orders >> 1):
        set_product(power, power, W)
    return round_quotient(last, power, single)


@subroutine
def _recall(memory: Big, seen: Any, starts: Any, axes: Axes, plan: Plan) -> None:
    """`starts` goes from each variable's slot to the row of its B-splines.

    A slot of `seen` has x and its first coefficient. Until the B-splines are made, it has -1 less that.
    """
    variables, _, mode = plan
    for index in range(variables.shape[0]):
        variable, slot, orders = variables[index], starts[index], variables.shape[1] - ORDERS
        k = variable[DEGREE]
        starts[index] = index * _MEMORY + (slot - index * _MEMORY) * orders * (k + 2)
        if seen[slot, 1] < 0.0:
            seen[slot, 1], x, _, moves = locate(axes, variable, mode, seen[slot, 0])
            knots = sliced(axes[3], variable[NODES] + int(seen[slot, 1]) + 1, 2 * k)
            for which in range(orders):
                nu = variable[ORDERS + which]
                _big_basis(
                    row_of(memory, starts[index] + which * (k + 2)), knots, k, nu if moves or not nu else k + 1, x
                )


@kernel
def surface_in_bigfloats(
    numbers: Floats1,
    axes: Axes,
    plan: Plan,
    is_rational: bool,
    rows: Floats2,
    points: Floats2,
    out: Out3,
    left: Out2,
    stop: Flag,
) -> int:
    """Replace each NaN of `surface_kernel` that bigfloats can. `left` gets 1 where they fail, as the result."""
    (variables, steps, mode), outer, failed = plan, rows.shape[1], 0
    total, orders, inner = (
        variables.shape[0],
        variables.shape[1] - ORDERS,
        stencil_size(variables, outer, variables.shape[0]),
    )
    size, memory, work = stencil_size(variables, 0, total), new_rows(total * _MEMORY), new_rows(8 + total)
    seen, floats, starts = (
        heap_grid(0.0, total * _MEMORY, 2),
        heap_grid(0.0, 3, size + total),
        stack_row(total, MAX_VARIABLES),
    )
    stencil, weights, none = floats, reshaped(floats, size + total, 1), reshaped(floats, 2 * (size + total), 1)
    A, W, partial, slots = work, row_of(work, 4), row_of(work, 8), stack_row(total, MAX_VARIABLES)
    none[0] = math.nan
    for index in range(total):
        slots[index] = 1 << bit_length(_MEMORY // (orders * (variables[index, DEGREE] + 2))) - 1
        for slot in range(slots[index]):
            seen[index * _MEMORY + rolled(slot), 0] = math.nan
    gil = release_gil(100 * size * out.shape[0] * out.shape[1])
    for row in range(out.shape[0]):
        for point in range(out.shape[1]):
            offset, is_weighed, may_be_pole = -1.0, False, False
            for component in range(out.shape[2]):
                if not math.isnan(out[row, point, component]) or stopped(stop):
                    continue
                if offset < 0.0:
                    offset = 0.0
                    for index in range(total):
                        variable = variables[index]
                        x = rows[row, variable[COLUMN]] if index < outer else points[point, variable[COLUMN]]
                        ends = axes[0][variable[BREAKS]], axes[0][variable[BREAKS] + variable[PIECES]]
                        may_be_pole |= is_rational and not ends[0] <= x <= ends[1]
                        slot = index * _MEMORY + ((bits_of(x) >> 20) * 0x2545F4914F6CDD1D >> 44 & slots[index] - 1)
                        if seen[slot, 0] != x:
                            first, inside, _, _ = locate(axes, variable, mode, x)
                            seen[slot, 0], seen[slot, 1] = x, muladd(inside, 0.0, -1.0 - first)
                        first = seen[slot, 1] if seen[slot, 1] >= 0.0 else -1.0 - seen[slot, 1]
                        starts[index], offset = slot, offset + first * variable[STRIDE]
                if math.isnan(offset):
                    break
                zero_or_nan = 0.0
                for place in range(size):
                    at = int(offset) + steps[inner + rolled(place) // inner] + steps[place % inner]
                    stencil[place], weights[place] = (
                        numbers[at + component],
                        numbers[at + out.shape[2]] if is_rational else math.nan,
                    )
                    zero_or_nan += stencil[place] * 0.0
                if zero_or_nan != 0.0 or (not may_be_pole and _has_no_slope(variables, stencil, weights, size)):
                    out[row, point, component] = zero_or_nan
                    continue
                if not is_weighed:
                    is_weighed = True
                    _recall(memory, seen, starts, axes, plan)
                    assign(W, 1.0, 0)
                    for index in range(0 if is_rational else total):
                        set_product(W, W, row_of(memory, starts[index] + variables[index, DEGREE] + 1))
                    for which in range(orders if is_rational else 0):
                        _sum(row_of(W, which), partial, memory, starts, variables, weights, none, which)
                for which in range(orders):
                    _sum(row_of(A, which), partial, memory, starts, variables, stencil, weights, which)
                out[row, point, component] = result = _round_derivative(A, W, orders, out.is_single)
                if math.isnan(result):
                    left[row, point] = failed = 1
    restore_gil(gil)
    free((memory, work, seen, floats))
    return failed
