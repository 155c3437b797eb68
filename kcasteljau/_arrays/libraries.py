"""Recognise the objects of other libraries without importing them: a library that is not imported has made none."""

import sys
from typing import Any

_BASES = {
    ("numpy", "poly1d"): "for Bernstein coefficients use from_power(p), and for bare powers p.coeffs[::-1]",
    ("numpy", "ABCPolyBase"): "evaluate takes it as it is, and from_power(p) gives exact Bernstein coefficients",
    **{
        ("scipy", name): "use Spline.from_scipy(p), whose curves() have Bernstein coefficients"
        for name in ("BPoly", "PPoly", "BSpline")
    },
    ("kcasteljau", "Spline"): "call it, or take the Bernstein coefficients of its pieces from p.curves()",
    ("flint", "flint_poly"): "for Bernstein coefficients use from_power(p.coeffs())",
}
"""How to convert each class that states its basis, by its package and its name. A subclass is looked up first."""


def is_from(given: Any, module: str, *classes: str) -> bool:
    library = sys.modules.get(module)
    return library is not None and isinstance(given, tuple(getattr(library, name, ()) for name in classes))


def type_name(given: Any) -> str:
    """As in `list` or `polars.LazyFrame`."""
    package = type(given).__module__.partition(".")[0]
    return type(given).__name__ if package in ("builtins", "__main__") else f"{package}.{type(given).__name__}"


def refuse_stated_basis(name: str, given: Any) -> None:
    for kind in type(given).__mro__:
        if advice := _BASES.get((kind.__module__.partition(".")[0], kind.__name__)):
            raise TypeError(
                f"{name} must hold bare numbers, got a {type_name(given)}, which has its own basis; {advice}"
            )
