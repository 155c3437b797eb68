"""The second stages of `bounds` and `nearest`, in bigfloats. See docs/error-analysis-curves.md.

`table[index]` is a curve as `load_bernstein` takes it, and has weights if it has a component more than the result.
"""

import math

from ..._arithmetic.big_polynomials import (
    add_products,
    degree_of,
    evaluate,
    fill,
    load_bernstein,
    quotient_slope,
    to_powers,
)
from ..._arithmetic.bigfloats import Big, add_product, assign, clear, copy, new_rows, row_of, set_product, sign
from ..._compiler.build import kernel
from ..._compiler.decorators import Array, subroutine
from ..._roots.kernels.big_roots import (
    FAILED,
    Finder,
    floats_around,
    isolate,
    multiplicity_of,
    nearest_root,
    new_finder,
)
from ..._simd.grid import free, stack_row
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Floats4, Out1, Out2, Out3


@subroutine
def _load(p: Big, curve: Array, dim: int, component: int, level: float) -> int:
    """A coordinate less a level, times the weights; or as component `dim`, the weights. Returns the true degree."""
    n, is_rational = curve.shape[2] - 1, curve.shape[0] > dim
    if component == dim and not is_rational:
        fill(p, n, assign(stack_row(n, 4), 1.0, 0), 0)
        return 0
    load_bernstein(p, curve, component, level, is_rational and component < dim)
    return to_powers(p, n)


@kernel
def bounds_in_bigfloats(table: Floats4, out: Out3, stop: Flag) -> int:
    """Redo each coordinate of `out[curve, side, coordinate]` that has a NaN. The result says if any is left."""
    n, dim, pending = table.shape[3] - 1, out.shape[2], 0
    finder, top, one = new_finder(2 * n), new_rows(9 * (n + 1)), assign(stack_row(n, 4), 1.0, 0)
    bottom, slope, spare = row_of(top, n + 1), row_of(top, 2 * (n + 1)), row_of(top, 4 * (n + 1))
    gil = release_gil(10 * n * out.shape[0] * dim)
    for index in range(out.shape[0]):
        for component in range(dim):
            if out[index, 0, component] <= out[index, 1, component] or stopped(stop):
                continue
            curve = table[index]
            top_degree, degree = _load(top, curve, dim, component, 0.0), _load(bottom, curve, dim, dim, 0.0)
            slope_degree = quotient_slope(slope, top, top_degree, bottom, degree, 1)
            roots = isolate(finder, slope, slope_degree, one) if slope_degree >= 0 else 0
            first, last = curve[component, 0, 0], curve[component, 0, n]
            low, high, doubt = min(first, last), max(first, last), math.nan if roots == FAILED else 0.0
            for root in range(roots):
                if multiplicity_of(finder, root) % 2:
                    below, above = floats_around(finder, root, top, bottom, max(top_degree, degree), spare)
                    low, high, doubt = min(low, below), max(high, above), doubt + below * 0.0
            out[index, 0, component], out[index, 1, component] = low + doubt + 0.0, high + doubt + 0.0
            pending |= doubt != doubt
    restore_gil(gil)
    free((*finder, top))
    return pending


@subroutine
def _stationary(finder: Finder, offsets: Big, n: int, dim: int, degree: int, work: Big, candidates: Array) -> bool:
    """List 0, 1 and the floats nearest to where the distance is stationary. Returns whether that worked."""
    bottom, slope, total = row_of(offsets, dim * (n + 1)), work, row_of(work, 2 * n)
    fill(total, 3 * n, total, -1)
    for component in range(dim):
        top = row_of(offsets, component * (n + 1))
        add_products(total, top, n, slope, quotient_slope(slope, top, n, bottom, degree, 1), 1)
    degree = degree_of(total, 3 * n)
    roots = isolate(finder, total, degree, assign(stack_row(n, 4), 1.0, 0)) if degree >= 0 else 0
    for slot in range(candidates.shape[0]):
        candidates[slot] = slot if slot < 2 else nearest_root(finder, slot - 2, 0.0) if slot - 2 < roots else math.nan
        if slot - 2 < roots and math.isnan(candidates[slot]):
            return False
    return roots != FAILED


@subroutine
def _closest(offsets: Big, n: int, dim: int, degree: int, work: Big, candidates: Array) -> float:
    """The candidate whose squared distance is least, and the smallest on a tie; or NaN."""
    x, value, top, bottom = work, row_of(work, 1), row_of(work, 2), row_of(work, 3)
    least_top, least_bottom, best = row_of(work, 4), row_of(work, 5), math.nan
    for slot in range(candidates.shape[0]):
        s = candidates[slot]
        if math.isnan(s):
            continue
        clear(top)
        for component in range(dim):
            evaluate(value, row_of(offsets, component * (n + 1)), n, assign(x, s, 0))
            add_product(top, value, value, 1)
        set_product(bottom, evaluate(value, row_of(offsets, dim * (n + 1)), degree, x), value)
        side = -1.0
        if best == best:
            set_product(value, top, least_bottom)
            add_product(value, least_top, bottom, -1)
            side = sign(value)
        if math.isnan(side):
            return side
        if side < 0.0 or (side == 0.0 and s < best):
            best = s
            copy(least_top, top)
            copy(least_bottom, bottom)
    return best


@kernel
def nearest_in_bigfloats(table: Floats4, targets: Floats2, candidates: Out2, out: Out1, stop: Flag) -> int:
    """Replace each NaN in `out` whose target is finite. The result says if any is left.

    A row of `candidates` has those that `nearest_kernel` did not rule out, or starts with inf if they are not known.
    """
    n, dim, pending = table.shape[3] - 1, targets.shape[1], 0
    finder, offsets, work = new_finder(3 * n), new_rows((dim + 1) * (n + 1)), new_rows(5 * n + 6)
    gil = release_gil(10 * n * out.shape[0] * dim)
    for index in range(out.shape[0]):
        zero_or_nan, degree = 0.0, 0
        for component in range(dim):
            zero_or_nan += targets[index, component] * 0.0
        if not math.isnan(out[index]) or zero_or_nan != 0.0 or stopped(stop):
            continue
        for component in range(dim + 1):
            level = targets[index, component] if component < dim else 0.0
            degree = _load(row_of(offsets, component * (n + 1)), table[index], dim, component, level)
        if candidates[index, 0] != math.inf or _stationary(finder, offsets, n, dim, degree, work, candidates[index]):
            out[index] = _closest(offsets, n, dim, degree, work, candidates[index])
        pending |= math.isnan(out[index])
    restore_gil(gil)
    free((*finder, offsets, work))
    return pending
