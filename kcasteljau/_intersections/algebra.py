"""Where two planar curves meet, by exact algebra. See docs/error-analysis-intersections.md, "The exact stage"."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import groupby, pairwise
from typing import NamedTuple

from .._curves.quotient import Quotient
from .._exact.bernstein import Bernstein
from .._roots.squarefree import (
    common_factor,
    derivative,
    exact_quotient,
    primitive,
    row_difference,
    row_product,
    trimmed,
)
from .algebraic_numbers import Place, places_of
from .subresultants import Row, Table, at, determinant, pseudo_quotient, slope_in_t, subresultants

Solution = tuple[float, float, bool]
"""s, t, and whether the curves are tangent there."""
_DIAGONAL = [[0, -1], [1]]
"""t - s"""


class PowerCurve(NamedTuple):
    """The curve (x / w, y / w), in powers of its parameter. The three have no common factor."""

    x: Row
    y: Row
    w: Row

    @classmethod
    def of(cls, components: list[Bernstein]) -> "PowerCurve":
        """From its coordinates and then any weights."""
        x, y, *weights = components
        (x_top, w), (y_top, _) = (Quotient.of(p, weights[0] if weights else None) for p in (x, y))
        factors = y.denominator, x.denominator, x.denominator * y.denominator
        tops = x_top, y_top, w
        rows = [trimmed([c * factor for c in p.power_basis]) for p, factor in zip(tops, factors, strict=True)]
        divisor = common_factor(*rows)
        content = math.gcd(*(c for row in rows for c in row))
        return cls(*([c // content for c in exact_quotient(row, divisor) or []] for row in rows))

    @property
    def degree(self) -> int:
        return max(map(len, self)) - 1

    def direction(self) -> list[Row]:
        """The derivative, times the square of w."""
        w, slope = self.w, derivative(self.w)
        return [row_difference(row_product(derivative(p), w), row_product(p, slope)) for p in (self.x, self.y)]


class _Equations:
    """a(s) = b(t), as two polynomials in t. b is not a single point."""

    def __init__(self, a: PowerCurve, b: PowerCurve, is_self: bool = False) -> None:
        """For a curve and itself, the solutions s = t are divided out."""
        self.f, self.g = determinant(a.x, b.w, a.w, b.x), determinant(a.y, b.w, a.w, b.y)
        if is_self:
            self.f, self.g = (each and pseudo_quotient(each, _DIAGONAL) for each in (self.f, self.g))
        self.is_self = is_self
        (a_x, a_y), (b_x, b_y) = a.direction(), b.direction()
        self._cross = determinant(a_x, b_y, a_y, b_x)
        self.chain = subresultants(self.f, self.g) if self.f and self.g else [self.f or self.g]
        self.resultant = self.chain[0][0] if len(self.chain[0]) == 1 else []

    def _chain_of(self, f: Table, g: Table) -> list[Table]:
        return self.chain if f is self.f and g is self.g else subresultants(f, g)

    def has_solution(self, place: Place) -> bool:
        return any(place.roots(place.without_repeats(place.gcd(self.f, self.g, self._chain_of))))

    def solutions(self, place: Place) -> Iterator[Solution]:
        common = place.gcd(self.f, self.g, self._chain_of)
        # If one t alone belongs to this root of the resultant, their multiplicities are the same.
        is_alone = self.resultant and len(common) == 2 and place.sign(self.f[-1]) and place.sign(self.g[-1])
        for root in place.roots(place.without_repeats(common)):
            if not (self.is_self and root.nearest == place.nearest and root.is_root_of(_DIAGONAL)):
                yield place.nearest, root.nearest, place.multiplicity > 1 if is_alone else root.is_root_of(self._cross)

    def critical_places(self) -> list[Place]:
        """0, 1, and where the number of solutions may change, if the resultant is zero. Ascending."""
        common = self.chain[0]
        content = common_factor(*common)
        reduced = [exact_quotient(row, content) or [] for row in common]
        rows = [[0, -1, 1], common[-1], at(reduced, Fraction(0)), at(reduced, Fraction(1))]
        rows += [each[-1] for each in (self.f, self.g) if each]
        rows.append(subresultants(reduced, slope_in_t(reduced))[0][-1])
        return sorted(places_of(reduce(row_product, map(primitive, filter(None, rows)))))


def _with_overlaps(equations: _Equations) -> tuple[list[Solution], list[tuple[float, float]]]:
    places = equations.critical_places()
    is_shared = [equations.has_solution(place.before(later)) for place, later in pairwise(places)]
    overlaps = []
    for is_overlap, run in groupby(range(len(is_shared)), is_shared.__getitem__):
        if is_overlap:
            gaps = list(run)
            overlaps.append((places[gaps[0]].nearest, places[gaps[-1] + 1].nearest))
    alone = (place for place, sides in zip(places, pairwise([False, *is_shared, False]), strict=True) if not any(sides))
    return [solution for place in alone for solution in equations.solutions(place)], overlaps


def _all_solutions(equations: _Equations) -> tuple[list[Solution], list[tuple[float, float]]]:
    if not equations.resultant:
        return _with_overlaps(equations)
    return [solution for place in places_of(equations.resultant) for solution in equations.solutions(place)], []


def solve(a: PowerCurve, b: PowerCurve) -> tuple[list[Solution], list[tuple[float, float]]]:
    """The solutions, in no order, and the longest stretches of a that lie on b."""
    if not b.degree:
        (x,), (y,), (w,) = (row or [0] for row in b)
        rows = (row_difference([c * w for c in p], [c * level for c in a.w]) for p, level in ((a.x, x), (a.y, y)))
        common = common_factor(*rows)
        return [(place.nearest, 0.0, True) for place in places_of(common)], [] if common else [(0.0, 1.0)]
    # It is far cheaper to eliminate the parameter of the lower degree.
    if 0 < a.degree < b.degree and (swapped := _Equations(b, a)).resultant:
        return [(s, t, flag) for place in places_of(swapped.resultant) for t, s, flag in swapped.solutions(place)], []
    return _all_solutions(_Equations(a, b))


def solve_self(a: PowerCurve) -> tuple[list[Solution], list[tuple[float, float]]]:
    """The solutions with s < t, unless both lie in the stretches that it passes more than once; and those."""
    if a.degree < 2:
        return [], [] if a.degree else [(0.0, 1.0)]
    solutions, overlaps = _all_solutions(_Equations(a, a, True))
    # Each is found from both of its parameters, but for one that lies in an overlap.
    forwards = Counter((s, t, flag) for s, t, flag in solutions if s < t)
    backwards = Counter((t, s, flag) for s, t, flag in solutions if t < s)
    return [
        *(forwards | backwards).elements(),
        *sorted(each for each in solutions if each[0] == each[1])[::2],
    ], overlaps
