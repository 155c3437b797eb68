"""The bases that polynomials come in."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

from .._engine.form import Form
from .._exact.bernstein import Bernstein
from .._exact.polynomial import Polynomial
from .._exact.power import Power
from .._exact.series import Series
from .evaluate import BernsteinValues, PowerValues, SeriesValues
from .tables import Holder


@dataclass(frozen=True, eq=False)
class Basis:
    """All that the public functions need of one."""

    point_name: str
    polynomial: Holder[Polynomial]
    """Holds coefficients exactly, for the exact routes of `evaluate` and `roots`."""
    values: Callable[[int], Form]
    """From `nu`, the form of that derivative's correctly rounded values."""


BERNSTEIN = Basis("s", Bernstein, BernsteinValues)
POWER = Basis("x", Power, PowerValues)


@lru_cache(maxsize=64)
def series_basis(series: Series) -> Basis:
    return Basis("x", series, partial(SeriesValues, series))
