"""Every comparison: what is timed, against which peer, and the target for the ratio."""

import importlib
import re

from .work import Comparison

SUBJECTS = (
    "polynomials",
    "overheads",
    "cliffs",
    "series",
    "curves",
    "splines",
    "calculus",
    "intersections",
    "measures",
    "surfaces",
)


def comparisons(only: str) -> list[Comparison]:
    """Those of one subject, if `only` names it, and otherwise those whose names it matches."""
    modules = [importlib.import_module(f"{__package__}.{name}") for name in ([only] if only in SUBJECTS else SUBJECTS)]
    every = [each for module in modules for group in module.GROUPS for each in group()]
    return [each for each in every if only in SUBJECTS or re.search(only, each.name)]
