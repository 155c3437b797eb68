"""The real roots of a polynomial of bigfloats, exactly: isolated, then narrowed as far as a question needs.

This is the second stage of everything that finds roots. See docs/error-analysis-roots.md, "In bigfloats".
"""

import math
from typing import Any

from ..._arithmetic.big_polynomials import (
    common_divisor,
    degree_of,
    differentiate,
    evaluate,
    fill,
    is_lost,
    load_bernstein,
    shift,
    to_bernstein,
    to_powers,
)
from ..._arithmetic.bigfloats import (
    COLUMNS,
    Big,
    approximate,
    are_equal,
    as_float,
    assign,
    clear,
    combine,
    copy,
    new_rows,
    round_quotient,
    row_of,
    scale,
    set_product,
    sign,
)
from ..._arithmetic.binomials import BINOMIALS
from ..._compiler.build import kernel
from ..._compiler.decorators import inline, subroutine
from ..._simd.grid import free, heap_grid, reshaped, stack_row
from ..._simd.lanes import bit_length, next_down, next_up, rint
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats2, Floats5, IndicesOut3, Out3
from .descartes import IN_DOUBT, cut_rows, sign_changes
from .newton import approach
from .roots import UNDECIDED

Finder = tuple[Big, Any, Any, Any]
"""The bigfloats; two rows of floats for each cell on the stack; the whole numbers of those cells; the roots' notes."""
FAILED = -1
_MAX_DEPTH = 160
_DEPTH, _CUTS, _FIRST, _LAST = range(4)
"""Of a cell: its halvings in all and since its floats were rounded, and its outer coefficients that are not zero."""
_DEGREE, _MULTIPLICITY, _SIGN, _GUESS, _BITS, _VALUES = range(6)
"""A root's notes. The first column is not the roots': it has the degree of each divisor. The sign is that after the
root, or 0 if both ends of its bracket are the root. The last four are the values at those ends, as `approximate`s."""


@inline
def new_finder(n: int) -> Finder:
    """For polynomials up to that degree. The caller must `free` its grids."""
    rows = new_rows((n + 5) * (n + 1) + _MAX_DEPTH + 1)
    return rows, heap_grid(0.0, 2 * _MAX_DEPTH + 3, n + 1), heap_grid(n, _MAX_DEPTH + 2, 4), heap_grid(0.0, n + 2, 9)


@inline
def _room(finder: Finder) -> int:
    return finder[2][_MAX_DEPTH + 1, 0]


@inline
def _spare(finder: Finder, which: int) -> Big:
    return row_of(finder[0], which * _room(finder))


@inline
def bracket_of(finder: Finder, root: int) -> tuple[Big, Big]:
    return row_of(_spare(finder, 2), 2 * root), row_of(_spare(finder, 2), 2 * root + 1)


@inline
def _divisor(finder: Finder, level: int) -> tuple[Big, int]:
    """Level 0 is the polynomial. Each next is the gcd of one and its derivative, so has each root once less often."""
    return _spare(finder, 4 + level), int(finder[3][level, _DEGREE])


@inline
def multiplicity_of(finder: Finder, root: int) -> int:
    return int(finder[3][root, _MULTIPLICITY])


@inline
def is_at(finder: Finder, root: int, x: Big) -> bool:
    """Whether a root is the start or the end of the interval, if x is that."""
    return finder[3][root, _SIGN] == 0.0 and are_equal(bracket_of(finder, root)[0], x)


@subroutine
def _refresh(finder: Finder, top: int, low: Big, width: Big) -> int:
    """Round a cell's Bernstein coefficients from the exact ones, and return their changes of sign, or `FAILED`."""
    (p, n), c = _divisor(finder, 0), _spare(finder, 0)
    rows = reshaped(finder[1], 0, n + 1)
    fill(c, n, p, n)
    shift(c, n, low, n)
    to_bernstein(c, n, width)
    if is_lost(c, n):
        return FAILED
    largest, changes, previous, first = -(2**40), 0, 0.0, n
    for j in range(n + 1):
        m, exponent = approximate(row_of(c, j))
        if m:
            changes, previous, largest, first = changes + (m * previous < 0.0), m, max(largest, exponent), min(first, j)
    for j in range(n + 1):
        m, exponent = approximate(row_of(c, j))
        rows[2 * top, j] = as_float(m, max(exponent - largest, -1010)) / BINOMIALS[n, j]
        rows[2 * top + 1, j] = abs(rows[2 * top, j])
    finder[2][top, _CUTS], finder[2][top, _FIRST], finder[2][top, _LAST] = 0, first, degree_of(c, n)
    return changes


@subroutine
def _sign_if_multiple(finder: Finder, multiplicity: int, low: Big, high: Big) -> float:
    """Where the divisor for that multiplicity changes sign between the two, its sign at the second; otherwise 0."""
    for level in range(1, multiplicity):
        (p, n), (divisor, degree) = _divisor(finder, level - 1), _divisor(finder, level)
        if degree < 0:
            fill(divisor, n, p, n)
            degree = common_divisor(divisor, n, _spare(finder, 0), differentiate(_spare(finder, 0), p, n))
            finder[3][level, _DEGREE] = float(degree)
        if not degree:
            return 0.0
    (p, n), value = _divisor(finder, multiplicity - 1), _spare(finder, 0)
    before, after = sign(evaluate(value, p, n, low)), sign(evaluate(value, p, n, high))
    return after if before * after < 0.0 else 0.0


@subroutine
def _note(finder: Finder, root: int, low: Big, high: Big, multiplicity: int, after: float, guess: float) -> int:
    copy(bracket_of(finder, root)[0], low)
    copy(bracket_of(finder, root)[1], high)
    notes = finder[3]
    notes[root, _MULTIPLICITY], notes[root, _SIGN], notes[root, _GUESS] = float(multiplicity), after, guess
    notes[root, _BITS], notes[root, _VALUES], notes[root, _VALUES + 2] = 34.0 if guess == guess else 2.0, 0.0, 0.0
    return root + 1


@subroutine
def isolate(finder: Finder, p: Big, n: int, whole: Big) -> int:
    """Note each root from 0 to `whole`, ascending, and return how many there are, or `FAILED`. n is the true degree."""
    rows, cells, notes = reshaped(finder[1], 0, n + 1), finder[2], finder[3]
    cells[_MAX_DEPTH + 1, 0], longest = n + 1, 0
    for k in range(n + 1):
        notes[k, _DEGREE], longest = -1.0 if k else float(n), max(longest, row_of(p, k)[0])
    fill(_divisor(finder, 0)[0], n, p, n)
    starts, width, high = _spare(finder, n + 5), stack_row(n, COLUMNS), stack_row(n, COLUMNS)
    clear(starts)
    cells[0, _DEPTH], cells[0, _FIRST], count, top, at_end = 0, 0, 0, 0, -1
    while top >= 0:
        low, depth, first, changes = row_of(starts, top), cells[top, _DEPTH], cells[top, _FIRST], IN_DOUBT
        if at_end >= 0:
            changes = sign_changes(rows, 2 * top, first, cells[top, _LAST], cells[top, _CUTS] + 1, n)
        if changes == 0:
            top -= 1
            continue
        scale(width, whole, as_float(1.0, -depth))
        is_fresh = changes == IN_DOUBT
        if is_fresh:
            changes = _refresh(finder, top, low, width)
            if changes == FAILED:
                return FAILED
            if cells[top, _FIRST] > first:
                count = _note(finder, count, low, low, cells[top, _FIRST], 0.0, math.nan)
            at_end = n - cells[top, _LAST] if at_end < 0 else at_end
        # A gcd is cheap for short numbers. For long ones, a cluster is nearly always of simple roots.
        may_be_multiple = (changes > 1) & (depth >= 5 if longest * n <= 18 else is_fresh & (depth >= 40))
        after, guess = 0.0, math.nan
        if changes == 1 or may_be_multiple:
            combine(high, low, width, 1.0)
            after = math.copysign(1.0, rows[2 * top, cells[top, _LAST]])
            if changes == 1:
                own, spare = reshaped(rows, 2 * top * (n + 1), 1), reshaped(rows, (2 * top + 2) * (n + 1), 1)
                guess = approach(own, n, 0.0, 1.0, after, spare)
            else:
                after = _sign_if_multiple(finder, changes, low, high)
        if after:
            count = _note(finder, count, low, high, changes, after, guess)
        if after or not changes:
            top -= 1
        elif depth == _MAX_DEPTH:
            return FAILED
        else:
            cut_rows(rows, 2 * top, n, 0.5)
            copy(row_of(starts, top + 1), low)
            combine(low, low, width, 0.5)
            cells[top + 1, _DEPTH] = cells[top, _DEPTH] = depth + 1
            cells[top + 1, _CUTS] = cells[top, _CUTS] = cells[top, _CUTS] + 1
            cells[top + 1, _FIRST], cells[top + 1, _LAST], cells[top, _FIRST] = cells[top, _FIRST], n, 0
            top += 1
    return _note(finder, count, whole, whole, at_end, 0.0, math.nan) if at_end else count


@subroutine
def _probe(finder: Finder, root: int, x: Big) -> float:
    """Move an end of the bracket to x, which is inside it. Returns 1 if that is after the root, else -1, 0 or NaN."""
    (p, n), (low, high), notes = (
        _divisor(finder, multiplicity_of(finder, root) - 1),
        bracket_of(finder, root),
        finder[3],
    )
    m, exponent = approximate(evaluate(stack_row(n, COLUMNS), p, n, x))
    place = _VALUES + 2 * (m * notes[root, _SIGN] > 0.0)
    notes[root, place], notes[root, place + 1] = m, float(exponent)
    copy(low if place == _VALUES else high, x)
    if not abs(m) > 0.0:
        copy(high, x)
        low[0], notes[root, _SIGN] = low[0] if m == 0.0 else -1, 0.0
        return m
    return -1.0 if place == _VALUES else 1.0


@subroutine
def _narrow(finder: Finder, root: int) -> None:
    """Probe either side of where the secant points. A step that proves right is bolder the next time."""
    (low, high), notes = bracket_of(finder, root), finder[3]
    start, width, x = stack_row(root, COLUMNS), stack_row(root, COLUMNS), stack_row(root, COLUMNS)
    copy(start, low)
    combine(width, high, low, -1.0)
    share, is_guess = notes[root, _GUESS], notes[root, _GUESS] == notes[root, _GUESS]
    if not is_guess:
        before, after = abs(notes[root, _VALUES]), abs(notes[root, _VALUES + 2])
        gap = int(notes[root, _VALUES + 3] - notes[root, _VALUES + 1]) if before * after else 0
        share = 1.0 / (1.0 + as_float(after / before, gap)) if before * after else 0.5
    step, is_right = as_float(1.0, -int(notes[root, _BITS])), True
    share = max(min(rint(share / step - 0.5) * step, 1.0 - step), 0.0)
    for side in range(2):
        if is_right and notes[root, _SIGN] and 0.0 < share + side * step < 1.0:
            combine(x, start, width, share + side * step)
            is_right = _probe(finder, root, x) == 2.0 * side - 1.0
    bits, notes[root, _GUESS] = notes[root, _BITS], math.nan
    notes[root, _BITS] = min(2.0 * bits, 30.0 if is_guess else 46.0) if is_right else rint(0.5 * bits + 0.1)


@subroutine
def nearest_root(finder: Finder, root: int, origin: float) -> float:
    """The float nearest to the origin plus a root, or NaN."""
    (p, n), (low, high) = _divisor(finder, multiplicity_of(finder, root) - 1), bracket_of(finder, root)
    x, one = stack_row(n, COLUMNS), assign(stack_row(n, 4), 1.0, 0)
    if n == 1:
        combine(x, p, row_of(p, 1), -origin)
        scale(x, x, -1.0)
        return round_quotient(x, row_of(p, 1), False)
    for attempt in range(200):
        if finder[3][root, _SIGN]:
            _narrow(finder, root)
        if finder[3][root, _SIGN] and not attempt:
            continue
        combine(x, low, one, origin)
        below, is_negative = round_quotient(x, one, False), sign(x) < 0.0
        combine(x, high, one, origin)
        above = round_quotient(x, one, False)
        if is_negative and sign(x) > 0.0:
            _probe(finder, root, assign(x, -origin, 0))
        elif not below < above:
            return below if below == above else math.nan
        elif next_up(below) == above:
            combine(x, assign(x, below, -1), assign(stack_row(n, 4), above, -1), 1.0)
            combine(x, x, one, -origin)
            # An end of the bracket may be another root.
            side = -1.0 if are_equal(x, low) else 1.0 if are_equal(x, high) else _probe(finder, root, x)
            if side:
                return below if side > 0.0 else next_up(below) if side < 0.0 else math.nan
    return math.nan


@subroutine
def _size(e: Big) -> int:
    """k with |e| from 2^k to 2^(k + 1), but for 5u."""
    return approximate(e)[1] if e[0] else -(2**40)


@subroutine
def _slope_size(g: Big, m: int) -> int:
    """On [0, 1], |g'| is below 2^(k + 1), but for 5u."""
    size = -(2**40)
    for k in range(1, m + 1):
        size = max(size, _size(row_of(g, k)) + 2 * bit_length(m))
    return size


@subroutine
def _narrowed(finder: Finder, root: int, bits: int) -> int:
    """Narrow a bracket to about 2^-bits, and return the `_size` of its width."""
    (low, high), width = bracket_of(finder, root), stack_row(root, COLUMNS)
    for _ in range(200):
        combine(width, high, low, -1.0)
        if not finder[3][root, _SIGN] or _size(width) <= -bits:
            break
        _narrow(finder, root)
    return _size(width)


@subroutine
def sign_at(finder: Finder, root: int, g: Big, m: int, spare: Big) -> float:
    """That of a polynomial at a root in [0, 1], or NaN. With n the finder's degree, `spare` has n + 2m + 2 rows."""
    (p, n), (low, high) = _divisor(finder, multiplicity_of(finder, root) - 1), bracket_of(finder, root)
    value, m = stack_row(n, COLUMNS), degree_of(g, m)
    slope = _slope_size(g, m)
    for attempt in range(20):
        width = _narrowed(finder, root, 60 + 45 * attempt)
        evaluate(value, g, m, low)
        if is_lost(value, 0) or m < 1 or not finder[3][root, _SIGN] or _size(value) > slope + width + 2:
            return sign(value)
        if attempt == (1 if row_of(p, n)[0] + row_of(g, m)[0] <= 4 else 4):
            # A common divisor has no other root in the bracket.
            fill(spare, n, p, n)
            fill(row_of(spare, n + m + 1), m, g, m)
            degree = common_divisor(spare, n, row_of(spare, n + m + 1), m)
            if degree and sign(evaluate(value, spare, degree, low)) * sign(evaluate(value, spare, degree, high)) < 0.0:
                return 0.0
    return math.nan


@subroutine
def compare_at(finder: Finder, root: int, top: Big, bottom: Big, m: int, level: Big, spare: Big) -> float:
    """The sign of top - level bottom at a root. `spare` has room for that, and then as for `sign_at`."""
    for k in range(m + 1):
        set_product(row_of(spare, k), row_of(bottom, k), level)
        combine(row_of(spare, k), row_of(top, k), row_of(spare, k), -1.0)
    return sign_at(finder, root, spare, m, row_of(spare, m + 1))


@subroutine
def floats_around(finder: Finder, root: int, top: Big, bottom: Big, m: int, spare: Big) -> tuple[float, float]:
    """The tightest floats around top / bottom at a root, where the bottom is positive; or NaN."""
    a, b, low = stack_row(m, COLUMNS), stack_row(m, COLUMNS), bracket_of(finder, root)[0]
    m, side = max(degree_of(top, m), degree_of(bottom, m)), sign_at(finder, root, top, m, spare)
    if not abs(side) > 0.0:
        return side, side
    bits = _slope_size(top, m) - _size(evaluate(a, top, m, low)) + 52
    for attempt in range(12):
        _narrowed(finder, root, max(bits, 60) + 45 * attempt)
        x = round_quotient(evaluate(a, top, m, low), evaluate(b, bottom, m, low), False)
        side = compare_at(finder, root, top, bottom, m, assign(a, x, 0), spare)
        if not abs(side) > 0.0:
            return x + side, x + side
        y = next_up(x) if side > 0.0 else next_down(x)
        beyond = compare_at(finder, root, top, bottom, m, assign(a, y, 0), spare) * side
        if not beyond > 0.0:
            return (min(x, y), max(x, y)) if beyond < 0.0 else (y + beyond, y + beyond)
    return math.nan, math.nan


@kernel
def roots_in_bigfloats(table: Floats5, y: Floats2, values: Out3, counts: IndicesOut3, stop: Flag) -> int:
    """Finish the lists that `roots_kernel` left undecided. The result says if any is still."""
    n, failed = table.shape[4] - 1, 0
    finder, p, one = new_finder(n), new_rows(n + 1), assign(stack_row(n, 4), 1.0, 0)
    gil = release_gil(10 * n * values.shape[0] * values.shape[1])
    for row in range(values.shape[0]):
        for index in range(values.shape[1]):
            found, count = values[row, index], counts[row, index]
            if count[0] != UNDECIDED or stopped(stop):
                continue
            load_bernstein(p, table[row, index], 0, y[row, index], False)
            degree, total = to_powers(p, n), 0.0
            roots = isolate(finder, p, degree, one) if degree >= 0 else FAILED
            for slot in range(found.shape[0]):
                found[slot], count[slot] = math.nan, 0
                if slot < roots:
                    found[slot], count[slot] = nearest_root(finder, slot, 0.0), multiplicity_of(finder, slot)
                    total += found[slot]
            if roots == FAILED or total != total:
                count[0], failed = UNDECIDED, 1
    restore_gil(gil)
    free((*finder, p))
    return failed
