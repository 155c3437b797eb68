"""Accurate, fast evaluation of Bernstein polynomials and Bezier curves."""

from ._runtime.float_mode import default_mode as _default_mode

__version__ = "0.1.0"

# Constants and tables are worked out as the modules load.
with _default_mode():
    from . import _pickles, eft, jit, plot, ufuncs
    from ._curves.api import Curve
    from ._engine.precompile import precompile
    from ._intersections.api import Intersections, Overlaps, intersections, self_intersections
    from ._kfold.api import (
        comp_de_casteljau,
        comp_de_casteljau_k,
        condition_number,
        de_casteljau,
        error_bound,
        error_groups,
        horner,
    )
    from ._polynomials.api import evaluate, from_power, from_roots
    from ._roots.api import Roots, roots
    from ._splines.api import Spline
    from ._surfaces.api import NdSpline, Patch

__all__ = [
    "Curve",
    "Intersections",
    "NdSpline",
    "Overlaps",
    "Patch",
    "Roots",
    "Spline",
    "comp_de_casteljau",
    "comp_de_casteljau_k",
    "condition_number",
    "de_casteljau",
    "eft",
    "error_bound",
    "error_groups",
    "evaluate",
    "from_power",
    "from_roots",
    "horner",
    "intersections",
    "jit",
    "plot",
    "precompile",
    "roots",
    "self_intersections",
    "ufuncs",
]

_pickles.keep_readable(__name__)
