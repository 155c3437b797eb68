"""Functions to call inside your own ``@njit`` code."""

from ._kfold.jit import comp_de_casteljau_k
from ._polynomials.jit import evaluate

__all__ = ["comp_de_casteljau_k", "evaluate"]
