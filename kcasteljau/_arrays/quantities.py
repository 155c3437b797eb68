"""Numbers with a unit, as astropy, pint and unyt make them. Converting a unit rounds, so that is left to the caller."""

from typing import Any

from .libraries import type_name

_IN_ANY_UNIT = frozenset({"coeffs", "points"})
"""The arguments whose unit is that of the result."""

_WITH_A_DIMENSION = frozenset({"x", "a", "domain"})
"""Those of the power basis, whose variable may be a length or a time. All other arguments are pure numbers."""

_WAY_OUT = "pass plain numbers, as from q.to_value(unit) in astropy or q.m_as(unit) in pint"


def unit_of(given: Any) -> Any:
    """None if there is none. Text is only a label, like the `units` of a netCDF variable."""
    unit = getattr(given, "unit", None)
    if unit is None:
        unit = getattr(given, "units", None)
    return None if isinstance(unit, str) else unit


def is_one(unit: Any) -> bool:
    return unit is None or str(unit) in ("", "dimensionless")


def is_ratio(unit: Any) -> bool:
    """Whether it has no dimension, like percent or ms / s."""
    if hasattr(unit, "is_equivalent"):
        return bool(unit.is_equivalent(""))
    return bool(getattr(unit, "dimensionless", getattr(unit, "is_dimensionless", True)))


def common_unit(name: str, units: list[Any]) -> Any:
    first = units[0]
    for unit in units:
        if unit is not first and (unit is None or first is None or unit != first):
            one, other = ("no unit" if each is None else f"'{each}'" for each in (first, unit))
            raise TypeError(f"{name} mixes units, {one} and {other}; {_WAY_OUT}")
    return first


def check_unit(name: str, unit: Any) -> None:
    if not (name in _IN_ANY_UNIT or (name in _WITH_A_DIMENSION and not is_ratio(unit))):
        raise TypeError(f"{name} must hold pure numbers, got a quantity with the unit '{unit}'; {_WAY_OUT}")


def refuse_quantity(name: str, value: Any) -> None:
    if (unit := unit_of(value)) is not None:
        raise TypeError(f"{name} has a {type_name(value)} with the unit '{unit}' among its objects; {_WAY_OUT}")
