"""A surface's values in exact rationals."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import Any

from .._exact.floats import all_finite, nearest
from .._exact.polynomial import common_denominator
from .._splines.pieces import Pieces
from .surface import Surface


def exact_values(
    surface: Surface, extrapolate: bool | str, orders: tuple[int, ...], given: dict[int, float], single: bool
) -> Callable[[list[float]], Any]:
    """A function of the coordinates that are not `given`."""
    steps = [axis for axis, order in enumerate(orders) for _ in range(order * surface.is_rational)]

    @lru_cache(maxsize=256)
    def basis(axis: int, x: Any, nu: int) -> tuple[int, list[int], int] | None:
        variable = surface.variables[axis]
        first, last = variable.breaks[[0, -1]].tolist()
        if extrapolate == "constant" and (x < first or x > last):
            x, nu = first if x < first else last, nu and variable.degree + 1
        is_valid = all_finite([x]) and (extrapolate or first <= x <= last)
        return _exact_basis(variable, Fraction(x), nu) if is_valid else None

    def values(point: list[float]) -> Any:
        rest = iter(point)
        x = [given[axis] if axis in given else next(rest) for axis in range(len(orders))]
        sums = []
        for subset in range(1 << len(steps)):
            taken = [axis for bit, axis in enumerate(steps) if subset >> bit & 1]
            nu = map(taken.count, range(len(x))) if surface.is_rational else orders
            if None in (bases := [*map(basis, range(len(x)), x, nu)]):
                return math.nan
            sums.append(_exact_sums(surface, bases))
        columns = [*zip(*sums, strict=True)]
        found = (_quotient(column, columns[-1]) for column in columns[:-1]) if surface.is_rational else sums[0]
        return [math.nan if each is None else nearest(each.numerator, each.denominator, single) for each in found]

    return values


def _exact_basis(variable: Pieces, x: Fraction, nu: int) -> tuple[int, list[int], int]:
    """The first coefficient, and the B-splines of a derivative over their denominator."""
    first, k, N = int(variable.firsts[variable.locate(x)]), variable.degree, [Fraction(nu <= variable.degree)]
    T = [*map(Fraction, variable.knots[first + 1 : first + 2 * k + 1].tolist())]
    for m in range(1, k + 1):
        terms, N = [each / (T[k + j] - T[k - m + j]) for j, each in enumerate(N)], [Fraction(0)] * (m + 1)
        for j, term in enumerate(terms):
            N[j] += term * (-m if m > k - nu else T[k + j] - x)
            N[j + 1] += term * (m if m > k - nu else x - T[k - m + j])
    return first, *common_denominator(N)


def _exact_sums(surface: Surface, bases: list[Any]) -> list[Fraction | None]:
    """For each component, times any weights; None if a coefficient is not finite."""
    stencil = surface.numbers[tuple(slice(first, first + len(N)) for first, N, _ in bases)]
    columns = [
        common_denominator(each) if all_finite(each) else None
        for each in stencil.reshape(surface.stencil, -1).T.tolist()
    ]
    factors, bottom = [1], math.prod(each for _, _, each in bases)
    for _, N, _ in bases:
        factors = [a * b for a in factors for b in N]
    if weights := columns.pop() if surface.is_rational else None:
        factors, bottom = [*map(mul, factors, weights[0])], bottom * weights[1]
        columns.append(([1] * surface.stencil, 1))
    return [each and Fraction(sum(map(mul, factors, each[0])), bottom * each[1]) for each in columns]


def _quotient(A: Sequence[Any], W: Sequence[Any]) -> Fraction | None:
    """Leibniz's rule, over the subsets of a derivative's steps."""
    if A[0] is None or not W[0]:
        return None
    C: list[Fraction] = []
    for which, top in enumerate(A):
        C.append(
            (top - sum(W[taken] * C[which - taken] for taken in range(1, which + 1) if taken & which == taken)) / W[0]
        )
    return C[-1]
