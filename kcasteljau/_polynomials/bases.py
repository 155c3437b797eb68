"""The bases that polynomials come in."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

from .._arrays.numbers import finite_sequence
from .._engine.form import Form
from .._exact.bernstein import Bernstein
from .._exact.polynomial import Polynomial
from .._exact.power import Power
from .._exact.series import FAMILIES, Series
from .._runtime.float_mode import in_default_mode
from .evaluate import BernsteinValues
from .series import PowerValues, SeriesValues
from .tables import Holder


@dataclass(frozen=True, eq=False)
class Basis:
    """All that the public functions need of one."""

    point_name: str
    polynomial: Holder[Polynomial]
    """Holds coefficients exactly, for the exact routes of `evaluate` and `roots`."""
    values: Callable[[int], Form]
    """From `nu`, the form of that derivative's correctly rounded values."""
    is_mapped: bool = False
    """Whether it has a domain. Its coefficients in x are then exact numbers, whatever the type of its own."""


BERNSTEIN = Basis("s", Bernstein, BernsteinValues)
POWER = Basis("x", Power, PowerValues)


@lru_cache(maxsize=64)
def series_basis(series: Series) -> Basis:
    return Basis("x", series, partial(SeriesValues, series), series[2:] != (0, 1))


_PARAMETERS = {"jacobi": (("alpha", "beta"), Fraction(-1)), "gegenbauer": (("lam",), Fraction(-1, 2))}
"""Their names, and what they must exceed."""
_PLAIN = {"bernstein": BERNSTEIN, "power": POWER}
_PLAIN |= {name: series_basis(Series(name)) for name in FAMILIES if name not in _PLAIN | _PARAMETERS}


def named_basis(given: Any) -> Basis:
    """From the argument `basis`."""
    name, *numbers = given if isinstance(given, tuple | list) and given else (given,)
    if isinstance(name, str) and name in _PLAIN and not numbers:
        return _PLAIN[name]
    if not (isinstance(name, str) and name in _PARAMETERS and len(numbers) == len(_PARAMETERS[name][0])):
        known = [*map(repr, _PLAIN), *(f"({each!r}, {', '.join(names)})" for each, (names, _) in _PARAMETERS.items())]
        raise ValueError(f"basis must be one of {', '.join(known)}; got {given!r}")
    return _with_parameters(name, numbers)


@in_default_mode
def _with_parameters(name: str, numbers: list[Any]) -> Basis:
    (names, least), parameters = _PARAMETERS[name], tuple(map(Fraction, finite_sequence("basis", numbers).tolist()))
    for each, value, number in zip(names, parameters, numbers, strict=True):
        if value <= least or (each == "lam" and not value):
            raise ValueError(f"{each} must be above {least}{', and not 0' * (each == 'lam')}; got {number!r}")
    return series_basis(Series(name, parameters))
