"""`Antiderivative`: the pieces of one. Kernels make their coefficients in balls, and if need be exactly."""

from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.budget import BUDGET
from .._engine.threads import interruptibly
from .._exact.bernstein import Bernstein
from .._polynomials.tables import NOTHING
from .._runtime.stopping import poll
from .kernels.antiderivative import antiderivative_in_bigfloats, join_integrals, local_integrals
from .pieces import ExactPiece, Pieces

TABLE_KERNELS = local_integrals, join_integrals
_FIRST_COLUMNS, _MAX_NUMBERS = 12, 1 << 28
"""The room for a bigfloat at the first attempt, and the most for all of them."""


def antiderivative_of(source: Pieces, nu: int, times: int, outer: int | None) -> "Antiderivative":
    """They are kept with their source."""
    if (found := source.integrals.get((nu, times, outer))) is None:
        found = source.integrals.setdefault((nu, times, outer), Antiderivative(source, nu, times, outer))
    return found


class Antiderivative(Pieces):
    """The `nu`-th derivative of a source without weights, integrated so many times from its first break.

    With `outer`, each end gets a further piece, of no width. Beyond that end the derivative keeps only so many
    terms of its Taylor series: 0 for "zero", and 1 for "constant".
    """

    def __init__(self, source: Pieces, nu: int, times: int, outer: int | None) -> None:
        self.source, self.nu, self.times, self.outer, more = source, nu, times, outer, int(outer is not None)
        breaks, self.owners = np.pad(source.breaks, more, "edge"), np.pad(np.arange(len(source.firsts)), more, "edge")
        if more:
            self.owners[0] = source.locate(Fraction(breaks[0]))  # The first piece may have no width.
        none = np.empty((0, source.components), source.precision)
        super().__init__(breaks, none, source.degree_of(nu) + times, True, False, source.direction)
        self.has_single_knots = source.has_single_knots
        self._sums: list[list[tuple[Fraction, int]]] = [[(Fraction(0), 0)] * self.components]
        self._exact_arrays: tuple[Any, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return antiderivative_of, (self.source, self.nu, self.times, self.outer)

    def is_ready(self, count: int) -> bool:
        nanoseconds = count * self.exact_cost(), self.exact_outlay()
        return self.is_compiled and ("arrays" in vars(self) or BUDGET.request(TABLE_KERNELS, *nanoseconds))

    def _layout(self) -> tuple[Any, ...]:
        """What two of its kernels take. They work in -x if the breaks descend, so each integral has that sign too."""
        nu, factor = self.source.order_of(self.nu)
        outer = -1 if self.outer is None else self.outer
        return (
            self.source.arrays,
            (nu, factor * self.direction**self.times),
            self.times,
            outer,
            self.owners,
            self.breaks,
        )

    @cached_property
    def arrays(self) -> tuple[Any, ...]:
        return self.breaks, self.firsts, NOTHING, self.in_balls[0].reshape(-1, self.components, 3), self.degree

    @cached_property
    def in_balls(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The coefficients, and a binary tree of the sums of what each piece adds."""
        with self.lock():
            if "in_balls" in vars(self):
                return self.in_balls
            count = len(self.firsts)
            table, tree = (
                np.zeros((count, self.degree + 1, self.components, 3)),
                np.zeros((2 * count, self.components, 3)),
            )
            nanoseconds = count * self.cost * self.degree**2
            interruptibly(partial(local_integrals.call, *self._layout(), table), nanoseconds)
            interruptibly(partial(join_integrals.call, self.times, self.breaks, table, tree), nanoseconds)
            return vars(self).setdefault("in_balls", (table, tree))

    @property
    def has_exact_arrays(self) -> bool:
        return bool(self._exact_arrays)

    def exact_arrays(self) -> tuple[Any, ...]:
        with self.lock():
            rows, columns, needed = len(self.firsts) * (self.degree + 2), 0, _FIRST_COLUMNS
            while not self._exact_arrays:
                table = np.empty((rows, self.components, columns := needed), np.intp)
                call = partial(antiderivative_in_bigfloats.call, *self._layout(), table)
                needed = interruptibly(call, len(self.firsts) * self.exact_cost() / 10)
                if needed <= columns or rows * self.components * needed > _MAX_NUMBERS:
                    firsts = np.arange(0, rows, self.degree + 2)
                    self._exact_arrays = self.breaks, firsts, NOTHING, table.view(np.float64), self.degree
        return self._exact_arrays

    @cached_property
    def _spoilt_from(self) -> Any:
        """For each component, the first piece that is not finite."""
        is_finite = self.source.is_finite(self.owners)
        is_finite[0] |= self.outer == 0
        return np.where(is_finite.all(axis=0), len(is_finite), is_finite.argmin(axis=0))

    def is_finite(self, pieces: NDArray[np.intp]) -> Any:
        return pieces[:, None] < self._spoilt_from

    def _integrand(self, piece: int) -> list[Bernstein | None]:
        if self.times > 1:
            return antiderivative_of(self.source, self.nu, self.times - 1, self.outer).exact_piece(piece).components
        components = self.source.exact_derivative(self.owners[piece], self.nu).components
        if self.outer is None or 0 < piece < len(self.owners) - 1:
            return components
        end, n = -1 if piece and self.source.breaks[-2] < self.source.breaks[-1] else 0, self.degree
        return [
            p and Bernstein([p.numerators[end]] * n, p.denominator) if self.outer else Bernstein([0] * n, 1)
            for p in components
        ]

    def local_piece(self, piece: int) -> ExactPiece:
        """The last integral alone, from the piece's own start."""
        start, end = map(Fraction, self.breaks[piece : piece + 2].tolist())
        width = end - start or Fraction(1)
        return ExactPiece(
            start, width, [p and p.integral().times(width * self.direction) for p in self._integrand(piece)], None
        )

    def sums_before(self, piece: int) -> list[tuple[Fraction, int]]:
        """For each component, what the earlier pieces add that are finite, and how many are not."""
        with self.lock():
            while (last := len(self._sums) - 1) < piece:
                poll()
                steps = self.local_piece(last).components if self.breaks[last] < self.breaks[last + 1] else None
                pairs = zip(self._sums[-1], steps or (), strict=False)
                row = [(a + Fraction(p.numerators[-1], p.denominator), n) if p else (a, n + 1) for (a, n), p in pairs]
                self._sums.append(row or self._sums[-1])
        return self._sums[piece]

    def exact_piece(self, piece: int) -> ExactPiece:
        found, is_finite = self.local_piece(piece), self.is_finite(np.array([piece]))[0]
        parts = zip(found.components, self.sums_before(piece), is_finite, strict=True)
        return found._replace(
            components=[p.less(-total) if p and is_kept else None for p, (total, _), is_kept in parts]
        )

    def exact_cost(self) -> float:
        return self.source.exact_cost() * (2 + 2 * self.times)

    def exact_outlay(self) -> float:
        return (len(self.firsts) + 1 - len(self._sums)) * self.exact_cost()
