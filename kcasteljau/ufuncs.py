"""Bare NumPy generalized ufuncs, on vector lanes and one thread.

``evaluate(coeffs, s)`` has the signature ``(n),()->()``, and ``comp_de_casteljau_k(coeffs, s, K)`` has
``(n),(),()->()``. Once NumPy has cast the arguments, they give the bits of the functions of the same names.
They check nothing beforehand: where there are no coefficients, or the degree is above 10,000, or K is outside
1..64, the result is NaN.

Examples
--------
>>> from kcasteljau import ufuncs
>>> ufuncs.evaluate([1.0, 2.0, 1.0], [0.0, 0.5])
array([1. , 1.5])
>>> ufuncs.comp_de_casteljau_k([1.0, 2.0, 1.0], 0.5, [2, 0])
array([1.5, nan])
"""

import numpy as _np

from ._ufuncs.python_loops import MAKERS as _MAKERS

__all__ = ["comp_de_casteljau_k", "evaluate"]

comp_de_casteljau_k: _np.ufunc
evaluate: _np.ufunc


def __getattr__(name: str) -> _np.ufunc:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    ufunc = _MAKERS[name](name)
    # A ufunc pickles as its module and name. These lead a fresh process back here.
    ufunc.__module__, ufunc.__qualname__ = __name__, name  # type: ignore[misc]
    return globals().setdefault(name, ufunc)
