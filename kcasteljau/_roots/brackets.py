"""Isolate the roots in (0, 1) of a square-free polynomial, by subdivision and Descartes' rule of signs.

A polynomial here is its scaled Bernstein coefficients, C(n, j) b_j, as integers. Exact coefficients on a
small interval would be very long, so they are kept in fixed point with an error bound, and worked out afresh
with more bits when they run out.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from operator import add
from typing import NamedTuple

from .._exact.polynomial import binomials, homogeneous
from .._runtime.stopping import poll

_GUARD_BITS = 32


class Bracket(NamedTuple):
    """Either low = high is a root, or exactly one root lies strictly between them."""

    low: Fraction
    high: Fraction
    rises: bool = False
    """Whether the polynomial is negative between `low` and the root."""


class _Cell(NamedTuple):
    """The interval from index / 2^depth to (index + 1) / 2^depth."""

    index_: int
    depth: int
    precision: int
    b: list[int]
    """Its Bernstein coefficients, scaled in line with `precision`."""
    error: int
    """Bounds the error of each of `b`."""

    def end(self, side: int) -> Fraction:
        return Fraction(self.index_ + side, 1 << self.depth)


def integer_value(c: list[int], s: Fraction) -> int:
    """The value at s, times the n-th power of its denominator."""
    return homogeneous(c, s.numerator, s.denominator - s.numerator)


def sign_changes(signs: list[int]) -> int:
    """Zeros are skipped."""
    return sum(a != b for a, b in pairwise(sign < 0 for sign in signs if sign))


def _most_changes(signs: list[int]) -> int:
    """The most sign changes there can be, if each zero may stand for either sign."""
    changes, previous = 0, signs[0]
    for sign in signs[1:]:
        changes += sign != previous
        previous = sign or -previous
    return changes


def _cell(c: list[int], index: int, depth: int, precision: int) -> _Cell:
    """Straight from the exact coefficients. Each row of a triangle adds one unit of error."""
    weights = binomials(len(c) - 1)
    size = max(top.bit_length() - weight.bit_length() for top, weight in zip(c, weights, strict=True))
    up, down = max(precision - size, 0), max(size - precision, 0)
    row = [(top << up >> down) // weight for top, weight in zip(c, weights, strict=True)]
    if depth:
        early = []
        while row:
            early.append(row[0])
            row = [a + ((b - a) * (index + 1) >> depth) for a, b in pairwise(row)]
        while early:
            row.append(early[-1])
            early = [b - (b - a) // (index + 1) for a, b in pairwise(early)]
        row.reverse()
    return _Cell(index, depth, precision, row, 2 * len(c))


def _halves(cell: _Cell) -> list[_Cell]:
    row, early, late = cell.b, [], []
    for level in range(len(row)):
        early.append(row[0] >> level)
        late.append(row[-1] >> level)
        row = list(map(add, row, row[1:]))
    parts = enumerate((early, late[::-1]))
    return [_Cell(2 * cell.index_ + side, cell.depth + 1, cell.precision, b, cell.error + 1) for side, b in parts]


def _signs(cell: _Cell) -> list[int]:
    """Zero where the sign is in doubt."""
    return [(b > cell.error) - (b < -cell.error) for b in cell.b]


def _zoom(c: list[int], cell: _Cell, changes: int, levels: int) -> _Cell | None:
    """The cell so many levels down that holds all of this one's roots, if a guess finds it.

    Seen from outside, a tight cluster is one multiple root, and p / p' is a straight line through it.
    """
    b = cell.b
    early, late = b[0] * (b[-1] - b[-2]), b[-1] * (b[1] - b[0])
    if early == late:
        return None
    offset = min(max((early << levels) // (early - late), 0), (1 << levels) - 1)
    inner = _cell(c, (cell.index_ << levels) + offset, cell.depth + levels, cell.precision + changes * levels)
    # The parts of an interval have no more sign changes between them than the whole has.
    return inner if sign_changes(_signs(inner)) == changes else None


def isolate(c: list[int]) -> Iterator[Bracket]:
    """A bracket for each root in (0, 1), in no order. Neither 0 nor 1 may be a root."""
    found: set[Fraction] = set()
    # With each cell: the sign changes of its parent, and the levels that a zoom would try to skip.
    stack = [(_cell(c, 0, 0, 2 * len(c) + 4 * _GUARD_BITS), 0, 1)]
    while stack:
        poll()
        cell, parent_changes, levels = stack.pop()
        signs = _signs(cell)
        for side in 0, 1:
            end = cell.end(side)
            if not signs[-side] and end not in found and integer_value(c, end) == 0:
                found.add(end)
                yield Bracket(end, end)
        # The coefficient at a root is exactly zero, and the next one is not.
        signs = signs[cell.end(0) in found : len(signs) - (cell.end(1) in found)]
        if len(signs) < 2:
            continue

        if signs[0] and signs[-1] and (changes := _most_changes(signs)) <= 1:
            if changes:
                yield Bracket(cell.end(0), cell.end(1), signs[0] < 0)
        elif not (signs[0] and signs[-1]) or min(_end_sizes(cell, found)) < cell.error << _GUARD_BITS:
            stack.append((_cell(c, cell.index_, cell.depth, 2 * cell.precision), parent_changes, levels))
        else:
            # A cluster shows itself by staying whole under one halving after another.
            levels = levels + 1 if changes == parent_changes else 1
            inner = _zoom(c, cell, changes, levels) if levels > 4 else None
            if inner:
                stack.append((inner, changes, 2 * levels))
            else:
                stack += [(half, changes, levels if levels <= 4 else levels // 2) for half in _halves(cell)]


def _end_sizes(cell: _Cell, found: set[Fraction]) -> tuple[int, int]:
    return abs(cell.b[cell.end(0) in found]), abs(cell.b[-1 - (cell.end(1) in found)])
