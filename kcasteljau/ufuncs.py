"""Bare NumPy generalized ufuncs, compiled when first looked up.

``comp_de_casteljau_k(coeffs, s, K)`` has the signature ``(n),(),()->()`` and gives the bits of
`kcasteljau.comp_de_casteljau_k`, one point at a time on one thread, once NumPy has cast the arguments.
It checks nothing beforehand: where K is outside 1..64, or there are no coefficients, or the degree is above
10,000, the result is NaN.

Examples
--------
>>> from kcasteljau import ufuncs
>>> ufuncs.comp_de_casteljau_k([1.0, 2.0, 1.0], 0.5, [2, 0])
array([1.5, nan])
"""

import numpy as _np

from ._compiler.build import gufunc as _gufunc
from ._njit.single_point import pointwise as _pointwise

__all__ = ["comp_de_casteljau_k"]

comp_de_casteljau_k: _np.ufunc


def __getattr__(name: str) -> _np.ufunc:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    ufunc = _gufunc(_pointwise)
    # A ufunc pickles as its module and name. These lead a fresh process back here.
    ufunc.__module__, ufunc.__qualname__ = __name__, name
    return ufunc
