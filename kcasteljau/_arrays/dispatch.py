"""Hand each call to the adapter for its arrays' library. A library that is not imported has made no array."""

import sys
from typing import Any

import numpy as np

from .._engine.form import Form
from .._float_mode import default_mode, is_default_mode
from . import labelled, lazy, masked, plain
from .numbers import integer

_PLAIN = frozenset({np.ndarray, list, tuple, float, int, np.float64, np.float32})

# Outermost first: an xarray may wrap a Dask array, whose chunks may be masked.
_ADAPTERS = [
    ("xarray", ("DataArray", "Variable"), labelled.apply_xarray),
    ("pandas", ("Series", "DataFrame"), labelled.apply_pandas),
    ("dask.array", ("Array",), lazy.apply),
    ("numpy.ma", ("MaskedArray",), masked.apply),
]


def apply(form: Form, data: Any, s: Any, axis: int, out: Any, workers: int | None) -> Any:
    """Every public array function is a call of this."""
    if not is_default_mode():
        with default_mode():
            return apply(form, data, s, axis, out, workers)
    if workers is not None:
        workers = integer("workers", workers, 1)
    if out is not None or type(s) not in _PLAIN or type(data) not in _PLAIN:
        if type(out) is tuple and len(out) == 1:
            (out,) = out
        foreign = [array for array in (data, s, out) if array is not None and type(array) not in _PLAIN]
        for module, names, adapter in _ADAPTERS if foreign else ():
            kinds = tuple(getattr(sys.modules.get(module), name, ()) for name in names)
            if any(isinstance(array, kinds) for array in foreign):
                return adapter(apply, form, data, s, axis, out, workers)
    return plain.apply(form, data, s, axis, out, workers)
