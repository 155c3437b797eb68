"""`Function`: which derivative or antiderivative of its pieces a `Spline` is, and how it goes on beyond its ends."""

from __future__ import annotations

from typing import Any, NamedTuple, cast

import numpy as np

from .antiderivative import Antiderivative, antiderivative_of
from .evaluate import Extrapolate
from .kernels import MODES
from .pieces import Pieces

_TERMS = {"zero": 0, "constant": 1}


def checked_mode(extrapolate: Any, source: Pieces) -> Extrapolate:
    if not (isinstance(extrapolate, bool | np.bool) or (isinstance(extrapolate, str) and extrapolate in MODES)):
        raise ValueError(f'extrapolate must be True, False, "periodic", "zero" or "constant", got {extrapolate!r}')
    if extrapolate == "periodic" and source.breaks[0] == source.breaks[-1]:
        raise ValueError("a periodic spline needs a base interval, but all of its breaks are equal")
    return cast(Extrapolate, MODES[MODES.index(extrapolate)])


class Function(NamedTuple):
    """The `nu`-th derivative of the source, then integrated so many `times`. Any sequence of the two comes to that."""

    source: Pieces
    extrapolate: Extrapolate
    nu: int = 0
    times: int = 0
    outer: int | None = None
    """As for `Antiderivative`."""

    def derivative(self, order: int) -> Function:
        source, extrapolate, nu, times, outer = self
        more = max(order - times, 0)
        if outer is not None and order >= times:
            extrapolate, outer = (
                ("constant" if outer and not more else "zero") if extrapolate is True else extrapolate,
                None,
            )
        if self.extrapolate == "constant" and order:
            extrapolate = "zero"
        # Without weights, all orders beyond the degree are zero.
        nu = nu + more if source.is_rational else min(nu + more, source.degree + 1)
        return Function(source, extrapolate, nu, max(times - order, 0), outer)

    def antiderivative(self, order: int) -> Function:
        if not order:
            return self
        outer = _TERMS.get(str(self.extrapolate), self.outer)
        return Function(self.source, self.extrapolate not in (False, "periodic"), self.nu, self.times + order, outer)

    def pieces(self, is_extended: bool = True) -> tuple[Pieces, int]:
        """It is that derivative of those pieces. Unless `is_extended`, only in the base interval."""
        if not self.times:
            return self.source, self.nu
        return antiderivative_of(self.source, self.nu, self.times, self.outer if is_extended else None), 0

    def integral(self) -> tuple[Antiderivative, Extrapolate]:
        """What `Integrals` takes."""
        if self.extrapolate == "constant":
            return antiderivative_of(self.source, self.nu, self.times + 1, 1), True
        return antiderivative_of(self.source, self.nu, self.times + 1, self.outer), self.extrapolate
