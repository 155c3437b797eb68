"""The bases that polynomials come in."""

from collections.abc import Callable
from typing import NamedTuple

from .._engine.form import Form
from .._exact.bernstein import Bernstein
from .._exact.polynomial import Polynomial
from .._exact.power import Power
from .evaluate import BernsteinValues, PowerValues


class Basis(NamedTuple):
    """All that the public functions need of one."""

    point_name: str
    polynomial: type[Polynomial]
    """Holds coefficients exactly, for the exact routes of `evaluate` and `roots`."""
    values: Callable[[int], Form]
    """From `nu`, the form of that derivative's correctly rounded values."""


BERNSTEIN = Basis("s", Bernstein, BernsteinValues)
POWER = Basis("x", Power, PowerValues)
