"""Lengths to any precision, in Python's integers: a power series of the speed on each cell of a binary tree.

A length is a whole number of units 2^-bits, with a bound on its error. See docs/error-analysis-measures.md.
"""

import math
import sys
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import count
from typing import NamedTuple

from .._exact.floats import from_ordinal, midpoint_above, nearest, ordinal
from .._polynomials.conversions import power_sum
from .._roots.brackets import sign_changes
from .._roots.squarefree import common_factor, derivative, exact_quotient, row_difference, row_product
from .._runtime.stopping import poll
from .paths import Path, Piece

TIE_BITS = 200
"""So close to a tie, relative to its size, a result counts as that tie."""
_MORE_BITS = 0, 160, 480, 1120, 2400, 4960

Estimate = tuple[int, int]


def _shifted(row: list[int], centre: int, level: int) -> list[int]:
    """In powers of z, for s = (centre + z) / 2^level; times 2^level to its degree."""
    row = [c << level * (len(row) - 1 - k) for k, c in enumerate(row)]
    for done in range(len(row) - 1):
        for k in range(len(row) - 2, done - 1, -1):
            row[k] += centre * row[k + 1]
    return row


def _is_steady(row: list[int], radius_bits: int) -> bool:
    """Whether it stays within half of its value at 0, on that disc."""
    return row[0] > 0 and 2 * sum(abs(c) << k * radius_bits for k, c in enumerate(row) if k) <= row[0]


def _integrated_series(g: list[int], q: list[int], v: list[int], terms: int) -> list[int]:
    """From order 1 on, in units of 2^-terms; as if q and v began with 1, and the sizes in g added up to 1."""
    roots, quotients = [1 << terms], [1 << terms]
    for k in range(1, terms if len(q) + len(v) > 2 else 1):
        total = sum((3 * j - 2 * k) * q[j] * roots[k - j] for j in range(1, min(k + 1, len(q))))
        roots.append(total // (2 * k * q[0]))
        quotients.append(roots[k] - sum(v[j] * quotients[k - j] for j in range(1, min(k + 1, len(v)))) // v[0])
    size = sum(map(abs, g))
    return [c // (k * size) for k, c in enumerate(row_product(quotients, g), 1)]


class _Cell(NamedTuple):
    size: int
    series: list[int]
    terms: int
    error: int

    def between(self, *ends: tuple[int, int]) -> int:
        """Each end is a ratio from -1 to 1."""
        totals = [reduce(lambda total, c: (total + c) * z[0] // z[1], self.series[::-1], 0) for z in ends]
        return abs(totals[1] - totals[0]) * self.size >> self.terms


class _Speed:
    """That of one piece in its own parameter s: the size of g, times the root of q, over v. q has no real root."""

    def __init__(self, piece: Piece) -> None:
        *X, W = piece.in_powers()
        H = [row_difference(row_product(derivative(row), W), row_product(row, derivative(W))) for row in X]
        self.g = common_factor(*H)
        H = [exact_quotient(row, self.g) or [] for row in H if row]
        self.q: list[int] = reduce(row_difference, (row_product(row, [-c for c in row]) for row in H), [])
        self.v, self.start, self.width = row_product(W, W), piece.start, piece.width
        self._cells: dict[tuple[int, int, int], tuple[_Cell, int] | None] = {}

    def exponent(self) -> int:
        """Roughly that of its length."""
        return (
            max(map(int.bit_length, self.q)) // 2 + max(map(int.bit_length, self.g)) - max(map(int.bit_length, self.v))
        )

    def _cell(self, level: int, index: int, bits: int) -> tuple[_Cell, int] | None:
        """With its whole length; or None if it must be cut."""
        poll()
        g, q, v = (_shifted(row, 2 * index + 1, level + 1) for row in (self.g, self.q, self.v))
        shift, factor = 2 * (bits + (level + 1) * (len(v) - len(g) - len(q) // 2 - 1)), sum(map(abs, g)) ** 2

        def scaled(square: int) -> int:
            return math.isqrt((square * factor << max(shift, 0) >> max(-shift, 0)) // v[0] ** 2)

        if _is_steady(v, 0) and scaled(sum(map(abs, q))) < 4:
            return _Cell(0, [], 0, 16), 0
        if not (_is_steady(q, 1) and _is_steady(v, 1)) or (len(g) > 1 and sign_changes(power_sum(g, -1, 1, 1))):
            return None
        terms = (size := scaled(q[0])).bit_length() + 20
        cell = _Cell(size, _integrated_series(g, q, v, terms), terms, 8)
        return cell, cell.between((-1, 1), (1, 1))

    def between(self, a: Fraction, b: Fraction, bits: int) -> Estimate:
        """From one x to a later one."""
        ends = [((x - self.start) / self.width).as_integer_ratio() for x in (a, b)]
        total, error, stack = 0, 0, [(0, 0)] if self.q and a < b else []
        while stack:
            level, index = stack.pop()
            (low, below), (high, above) = (
                ((top << level + 1) - (2 * index + 1) * bottom, bottom) for top, bottom in ends
            )
            if low >= below or high <= -above:
                continue
            if (key := (level, index, bits)) not in self._cells:
                self._cells[key] = self._cell(*key)
            if not (found := self._cells[key]):
                stack += [(level + 1, 2 * index), (level + 1, 2 * index + 1)]
                continue
            is_whole = low <= -below and high >= above
            total += found[1] if is_whole else found[0].between((max(low, -below), below), (min(high, above), above))
            error += found[0].error
        return total, error


def _round_near_ties(length: int, bits: int) -> float:
    below, above = (
        nearest(length * ((1 << TIE_BITS) + side) << max(-bits, 0), 1 << TIE_BITS + max(bits, 0)) for side in (-1, 1)
    )
    return above if ordinal(below) % 2 else below


class ExactLengths:
    """Of one curve or spline."""

    def __init__(self, path: Path) -> None:
        self._path, self._breaks = path, [Fraction(x) for x in path.breaks.tolist()]
        self._speed = lru_cache(maxsize=4096)(lambda piece: _Speed(path.exact_piece(piece)))
        self._sums: dict[int, dict[int, Estimate]] = {}

    def _before(self, piece: int, bits: int) -> Estimate:
        sums = self._sums.setdefault(bits, {0: (0, 0)})
        for last in range(len(sums) - 1, piece):
            length, error = self._speed(last).between(self._breaks[last], self._breaks[last + 1], bits)
            sums[last + 1] = sums[last][0] + length, sums[last][1] + error
        return sums[piece]

    def _between(self, a: Fraction, b: Fraction, bits: int) -> Estimate:
        i, j = self._path.piece_at(a), self._path.piece_at(b)
        if i == j:
            return self._speed(i).between(a, b, bits)
        parts = [self._speed(i).between(a, self._breaks[i + 1], bits), self._speed(j).between(self._breaks[j], b, bits)]
        if j > i + 1:
            (early, early_error), (late, late_error) = self._before(i + 1, bits), self._before(j, bits)
            parts.append((late - early, late_error - early_error))
        return sum(length for length, _ in parts), sum(error for _, error in parts)

    def length(self, a: Fraction, b: Fraction) -> float:
        speeds = map(self._speed, range(self._path.piece_at(a), self._path.piece_at(b) + 1))
        bits = (112 - next((speed.exponent() for speed in speeds if speed.q), 0)) // 32 * 32
        for attempt in count():
            length, error = self._between(a, b, precision := bits + 160 * (2**attempt - 1))
            below, above = (_round_near_ties(max(length + side * error, 0), precision) for side in (-1, 1))
            if below == above or error << 2 * TIE_BITS < length:
                break
        return above if ordinal(below) % 2 else below

    def _excess(self, x: Fraction, d: float) -> Fraction:
        """The length up to x, less d: with the right sign, or 0 where that cannot be told or does not count."""
        x = min(max(x, self._breaks[0]), self._breaks[-1])
        is_still = not self._speed(self._path.piece_at(x)).q
        for more in _MORE_BITS:
            bits = (112 - math.frexp(d)[1]) // 32 * 32 + more
            length, error = (each * Fraction(2) ** -bits for each in self._between(self._breaks[0], x, bits))
            short = Fraction(d) - length
            if abs(short) > 2 * error + is_still * Fraction(d) / 2 ** (TIE_BITS - 1) or (is_still and more):
                return -short if abs(short) > is_still * Fraction(d) / 2**TIE_BITS else Fraction(0)
        return Fraction(0)

    def parameter(self, d: float, whole: float) -> float:
        """For a d between 0 and the whole length. It probes between floats: by the secant method, or by halves."""
        first, last = (nearest(*x.as_integer_ratio()) for x in (self._breaks[0], self._breaks[-1]))
        low, high, probes = ordinal(first), ordinal(last), 0
        known = [
            (self._breaks[0], -Fraction(d)),
            (self._breaks[-1], Fraction(min(whole, sys.float_info.max)) - Fraction(d)),
        ]
        while low < high:
            ((x, f), (y, g)), probes = known[-2:], probes + 1
            place = ordinal(nearest(*(y - g * (y - x) / (g - f)).as_integer_ratio())) if f != g else low - 2
            if not low - 1 <= place <= high + 1 or (probes > 12 and probes % 3 == 1):
                place = ordinal(0.5 * from_ordinal(low) + 0.5 * from_ordinal(high))
            place = (low + high) // 2 if probes > 12 and probes % 3 == 2 else min(max(place, low), high - 1)
            # Moved away from the even float, the midpoint gives it all that counts as the tie.
            x = midpoint_above(place)
            x += abs(x) / 2**TIE_BITS * (-1 if place % 2 else 1)
            known.append((x, self._excess(x, d)))
            low, high = (place + 1, high) if known[-1][1] < 0 else (low, place)
        return from_ordinal(low)
