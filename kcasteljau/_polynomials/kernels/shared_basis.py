"""Many polynomials at the same few points: the basis is worked out once, and each value is then a dot product.

docs/error-analysis.md, "A shared basis", derives the bound.
"""

import math
from typing import Any

from ..._arithmetic.balls import ball_at, ball_of, difference, plus, put_ball, times
from ..._arithmetic.error_free import residual, two_sum
from ..._arithmetic.rounding import TINY, Enclosure, U, round_enclosure, round_multiple, spacing_of
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, macro
from ..._simd.grid import free, heap_grid
from ..._simd.lanes import everywhere, larger, like, lowest_bit, muladd, select, smaller, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats1, Floats3, Out3


@macro
def prepare_basis(basis: Any, n: int, s: Real) -> Real:
    """Fill a grid of balls with B_j(s), and return what the bound is for coefficients no larger than 1."""
    r, zero = difference(like(s, 1.0), s), ball_of(like(s, 0.0))
    put_ball(basis, 0, ball_of(like(s, 1.0)))
    for degree in range(1, n + 1):
        put_ball(basis, degree, zero)
        carried = zero
        for j in range(degree + 1):
            this = ball_at(basis, rolled(j))
            put_ball(basis, j, plus(times(this, r), carried))
            carried = times(this, ball_of(s))
    bound = like(s, 8.0 * (n + 2) * (n + 2) * U * U)
    for j in range(n + 1):
        basis[j, 0], basis[j, 1] = two_sum(basis[rolled(j), 0], basis[j, 1])
        bound = muladd(basis[j, 2], 2.0, bound)
    return select((s >= 0.0) & (s <= 1.0), bound, math.nan)


@macro
def enclose_dot(basis: Any, b: Array, unit_bound: Real) -> Enclosure:
    largest = 0.0
    for j in range(b.shape[0]):
        largest = larger(abs(b[rolled(j)]), largest)
    # Sums that include the offset lie within a factor of 2 of each other, so their differences are exact.
    total = offset = like(unit_bound, 4.0 * largest)
    correction = like(offset, 0.0)
    for j in range(b.shape[0]):
        coefficient, before = like(offset, b[rolled(j)]), total
        total = muladd(coefficient, basis[j, 0], before)
        correction = correction + muladd(coefficient, basis[j, 1], residual(coefficient, basis[j, 0], total - before))
    return total - offset, correction, muladd(unit_bound, largest, TINY)


@kernel
def shared_basis_kernel(coeffs: Floats3, s: Floats1, out: Out3) -> int:
    """Round `out[polynomial, point, component]` where two words can tell how. Returns how many vectors have a NaN."""
    n, zero, pending = coeffs.shape[2] - 1, zero_lanes(s, WIDTH), 0
    basis = heap_grid(zero, n + 1, 3)
    gil = release_gil(5 * n * out.shape[0] * out.shape[1] * out.shape[2])
    for start in range(0, out.shape[1], WIDTH):
        point, power = load(s, start, (), zero), like(zero, 1.0)
        unit_bound = prepare_basis(basis, n, point)
        for j in range(n):
            rolled(j)
            power = power * spacing_of(point)
        for index in range(out.shape[0]):
            for component in range(out.shape[2]):
                enclosure = enclose_dot(basis, coeffs[index, component], unit_bound)
                result = round_enclosure(enclosure, out.is_single)
                if not everywhere(result == result):
                    spacing = math.inf
                    for j in range(n + 1):
                        spacing = smaller(lowest_bit(coeffs[index, component, rolled(j)]), spacing)
                    result = round_multiple(result, enclosure, out.is_single, (power * spacing, like(zero, 1.0)))
                    pending += not everywhere(result == result)
                store(out[index], start, (component,), result)
    restore_gil(gil)
    free((basis,))
    return pending
