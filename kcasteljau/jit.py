"""Functions to call inside your own ``@njit`` code."""

from ._kfold.jit import comp_de_casteljau_k
from ._polynomials.jit import evaluate
from ._splines import jit as _objects  # noqa: F401  (it teaches `evaluate` about splines and curves)

__all__ = ["comp_de_casteljau_k", "evaluate"]
