"""Where a scalar spline takes given values. A *pair* is a piece and a value that it may take."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .._arithmetic.big_polynomials import MAX_BIG_DEGREE
from .._compiler.budget import BUDGET
from .._curves.quotient import Quotient
from .._engine.form import NO_COEFFS, Form, Stage, Unsettled
from .._engine.threads import interruptibly
from .._exact.bernstein import Bernstein
from .._exact.floats import nearest
from .._roots.algebraic import inner_roots, nonzero_places, positive_roots
from .._roots.kernels.roots import NO_LIST, UNDECIDED, roots_kernel
from .._roots.root_lists import inner_roots_of_balls, multiplicities_of, padded, values_of
from .interpolants import joined, once_at_data
from .kernels.big_roots import spline_roots_in_bigfloats
from .kernels.roots import piece_bernstein_kernel
from .pieces import Pieces

_PAIR_NUMBERS = 1 << 17
"""Pairs are taken so many coefficients at a time."""


class Crossings(NamedTuple):
    """Flat arrays, ascending in x for each y."""

    targets: NDArray[np.intp]
    values: NDArray[np.float64]
    multiplicities: NDArray[np.intp]


@np.errstate(all="ignore")
def _ranges(pieces: Pieces) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Generous limits on each piece's values and on those of the piece before it, which a jump starts from."""
    words = pieces.arrays[3][:, 0]
    windows = sliding_window_view(words[:, 0], pieces.degree + 1)[pieces.firsts]
    if pieces.knots.size:
        low, high = windows.min(axis=1), windows.max(axis=1)
    else:
        reach, widths = np.zeros(len(windows)), np.diff(pieces.breaks)
        doubts = np.abs(words[:, 1:]).sum(axis=1).reshape(windows.shape)
        for column, doubt in zip(windows.T[:0:-1], doubts.T[:0:-1], strict=True):
            reach = (reach + np.abs(column) + doubt + 2.0**-1000) * widths
        reach += doubts[:, 0]
        low, high = windows[:, 0] - reach, windows[:, 0] + reach
    slack = 2.0**-40 * (np.abs(low) + np.abs(high)) + 2.0**-1000
    low, high = np.fmax(low - slack, -np.inf), np.fmin(high + slack, np.inf)
    before = _earlier_pieces(pieces)
    return np.minimum(low, low[before]), np.maximum(high, high[before])


def _earlier_pieces(pieces: Pieces) -> NDArray[np.intp]:
    """For each piece, the one that ends where it starts; or itself."""
    ending = np.searchsorted(pieces.breaks, pieces.breaks[:-1]) - 1
    return np.where(ending < 0, np.arange(len(ending)), ending)


def _pairs(form: "_RootsOfPairs", y: NDArray[Any]) -> Any:
    """Yield arrays of pieces and of indices into y, with the pieces ascending."""
    pieces, nu = form.pieces, form.nu
    order, count = np.argsort(y), len(pieces.firsts)
    starts, stops = np.zeros(count, np.intp), np.full(count, len(y))
    if not (nu or y.dtype.hasobject) and pieces.is_ready(10 * count * len(y)):
        low, high = _ranges(pieces)
        starts, stops = np.searchsorted(y[order], low), np.searchsorted(y[order], high, "right")
    # A piece of no width owns no point, unless it is the last.
    lengths = np.where(np.append(pieces.breaks[:-2] < pieces.breaks[1:-1], True), stops - starts, 0)
    totals = np.cumsum(lengths)
    BUDGET.load_if_repaid(form.kernels, totals[-1] * form.exact_cost(NO_COEFFS))
    for first in range(0, totals[-1], size := _PAIR_NUMBERS // (pieces.degree + 1) ** 2):
        places = np.arange(first, min(first + size, totals[-1]))
        owners = np.searchsorted(totals, places, "right")
        yield owners, order[places - totals[owners] + stops[owners]]


def _bernstein_balls(pieces: Pieces, owners: NDArray[np.intp], y: NDArray[Any], nu: int) -> tuple[Any, Any]:
    balls, signs = np.empty((len(y), 3, pieces.degree - nu + 1)), np.empty((len(y), 2))
    piece_bernstein_kernel.call(pieces.arrays, nu, owners, y, balls, signs)
    return balls, signs


def _excess(pieces: Pieces, piece: int, y: Fraction | float, nu: int) -> Bernstein:
    """A positive multiple of the derivative less y."""
    _, width, (p,), weights = pieces.exact_piece(piece)
    assert p is not None
    level = Fraction(y) * width**nu
    excess = Quotient(p, weights).derivative(nu).excess(level) if weights else p.derivative(nu).less(level)
    return joined(pieces, piece, excess, y, nu) if pieces.is_interpolant else excess


class _RootsOfPairs(Form):
    """A point is a pair. Its result has a slot for the first break, one for each root inside, and one to spare."""

    point_ndim = 1

    def __init__(self, pieces: Pieces, nu: int, is_periodic: bool, is_compiled: bool) -> None:
        self.pieces, self.nu, self.is_periodic, self.earlier = pieces, nu, is_periodic, _earlier_pieces(pieces)
        self.slots, self.is_compiled = max(pieces.degree_of(nu), 1) + 2, is_compiled and pieces.is_compiled
        if self.is_compiled and nu <= (0 if pieces.is_rational else pieces.degree):
            self.kernels = piece_bernstein_kernel, roots_kernel

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        if not (self.is_compiled and self.pieces.is_ready(10 * len(points))):
            return self.all_of(points)
        pieces, owners, values, counts = (
            self.pieces,
            points[:, 0].astype(np.intp),
            values_of(out),
            multiplicities_of(out),
        )
        before, arriving, left = self.earlier[owners], np.full(1, math.nan), np.ones(len(out), bool)
        if self.kernels:
            arriving, left = self._in_balls(owners, before, points[:, 1], values, counts)
        if not left.any():
            return None
        counts[left, 1], kind = UNDECIDED, (pieces.is_interpolant, self.is_periodic, float(pieces.direction))

        def in_bigfloats() -> int:
            arguments = pieces.exact_arrays(), self.nu, kind, points, before, arriving, values, counts
            return interruptibly(
                partial(spline_roots_in_bigfloats.call, *arguments), left.sum() * pieces.exact_cost() / 10
            )

        stage = Stage(spline_roots_in_bigfloats, in_bigfloats)
        return Unsettled(lambda: counts[:, 1] == UNDECIDED, [stage] * (self.slots <= MAX_BIG_DEGREE + 2))

    def _in_balls(self, owners: Any, before: Any, y: Any, values: Any, counts: Any) -> tuple[Any, Any]:
        """Fill the rows of pairs that have no root at a break, nor one in doubt.

        Returns the signs at the end of the pieces before, and a mask of the other pairs.
        """
        pieces, ends = self.pieces, np.stack([self.pieces.breaks[owners], self.pieces.breaks[owners + 1]], -1)
        balls, signs = _bernstein_balls(pieces, owners, y, self.nu)
        inner_roots_of_balls(balls, values[:, 1:-1], counts[:, 1:-1], ends)
        arriving = np.where(before == owners, signs[:, 0], _bernstein_balls(pieces, before, y, self.nu)[1][:, 1])
        values[:, 0], values[:, -1] = np.where(arriving * signs[:, 0] < 0, ends[:, 0], np.nan), np.nan
        values[...] = values * pieces.direction + 0.0
        left = (np.abs(arriving * signs[:, 0]) != 1) | (counts[:, 1] < 0) | (ends[:, 0] == ends[:, 1])
        if pieces.is_interpolant:
            data = pieces.coeffs[:, 0].take((owners + 1) * (pieces.degree + 1) + self.nu, mode="clip")
            left |= (data == y) | (owners == len(self.earlier) - 1)
        return arriving, left

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 4e5 * self.pieces.degree + 4 * self.pieces.exact_cost()

    def exact_outlay(self, coeffs: NDArray[Any]) -> float:
        return self.pieces.exact_outlay()

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[list[Any]], Any]:
        return lambda pair: padded(self._exact(int(pair[0]), pair[1]), self.slots)

    def _exact(self, piece: int, y: Fraction | float) -> list[tuple[float, int]]:
        """In the order of the pieces, but in x itself."""
        pieces, before, excess = self.pieces, self.earlier[piece], partial(_excess, self.pieces, y=y, nu=self.nu)
        start, end = (Fraction(x) * pieces.direction for x in pieces.breaks[piece : piece + 2].tolist())
        # A periodic spline has its first value at its last break too.
        has_end = piece == len(self.earlier) - 1
        has_end = has_end and not (self.is_periodic and excess(pieces.locate(Fraction(pieces.breaks[0]))).numerators[0])
        if start == end and not has_end:
            return []
        if not (nonzero := nonzero_places((p := excess(piece)).numerators)):
            return [(nearest(*start.as_integer_ratio()), NO_LIST)]
        is_jump = before != piece and excess(before).numerators[-1] * p.numerators[0] < 0
        found = [(nearest(*start.as_integer_ratio()), nonzero[0])] if nonzero[0] or is_jump else []
        if start != end:
            found += [(root.nearest_between(start, end), root.multiplicity) for root in sorted(inner_roots(p))]
            if has_end and nonzero[-1] < p.degree:
                found.append((nearest(*end.as_integer_ratio()), p.degree - nonzero[-1]))
        return found


def _beyond(pieces: Pieces, y: NDArray[Any], nu: int, side: int) -> Crossings:
    """Those of the first or the last piece, outside the base interval, in the order of the pieces."""
    piece, rows = side * (len(pieces.firsts) - 1), []
    start, width, _, weights = pieces.exact_piece(piece)
    # The piece is read from its outer end, and a piece of no width has that at 0.
    is_reversed = side and pieces.breaks[-2] < pieces.breaks[-1]
    ends = (start + width, start) if is_reversed else (start, start - width if side else start + width)

    def outwards(p: Bernstein) -> list[int]:
        a = Bernstein(p.numerators[:: -1 if is_reversed else 1], 1).power_basis
        return a if side and not is_reversed else [-c if k % 2 else c for k, c in enumerate(a)]

    near, far = ends[0] * pieces.direction, (2 * ends[0] - ends[1]) * pieces.direction
    for target, level in enumerate(y.tolist()):
        found = positive_roots(outwards(_excess(pieces, piece, level, nu)), outwards(weights) if weights else [1])
        rows += [(target, root.nearest_between(near, far), root.multiplicity) for root in found[:: 2 * side - 1]]
    return Crossings(*(np.array([row[k] for row in rows], dtype) for k, dtype in enumerate((np.intp, float, np.intp))))


def crossings(pieces: Pieces, y: NDArray[Any], nu: int, is_periodic: bool, outer: Pieces | None = None) -> Crossings:
    """`y` is finite and flat. With `nu`, they are those of that derivative. `outer` has the pieces beyond the ends."""
    y = y * pieces.direction**nu
    found = [_beyond(outer, y, nu, 0) if outer else Crossings(np.empty(0, np.intp), np.empty(0), np.empty(0, np.intp))]
    form = _RootsOfPairs(pieces, nu, is_periodic, not y.dtype.hasobject)
    for owners, targets in _pairs(form, y):
        lists = np.zeros((len(owners), 2 * form.slots), np.intp)
        form.fill(NO_COEFFS, np.stack([owners, y[targets]], -1), lists)
        values, counts = values_of(lists), multiplicities_of(lists)
        rows, slots = np.nonzero(~np.isnan(values))
        found.append(Crossings(targets[rows], values[rows, slots], counts[rows, slots]))
    found += [_beyond(outer, y, nu, 1)] if outer else []
    targets, values, counts = (np.concatenate(column)[:: pieces.direction] for column in zip(*found, strict=True))
    order = np.argsort(targets, kind="stable")
    result = Crossings(targets[order], values[order], counts[order])
    return Crossings(*once_at_data(pieces, y, nu, *result)) if pieces.is_interpolant and nu < 2 else result


def padded_lists(solve: Callable[[Any], Crossings], y: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """A row for each y, as long as the longest list."""
    is_finite = np.isfinite(flat := y.astype(np.float64).ravel())
    targets, found, multiplicities = solve(flat[is_finite])
    slots = np.arange(len(targets)) - np.searchsorted(targets, targets)
    shape, rows = (flat.size, int(slots.max(initial=0)) + 1), np.flatnonzero(is_finite)[targets]
    values, counts = np.full(shape, math.nan), np.zeros(shape, np.intp)
    values[rows, slots], counts[rows, slots], counts[~is_finite, 0] = found, multiplicities, NO_LIST
    return values.reshape(*y.shape, shape[1]), counts.reshape(*y.shape, shape[1])
