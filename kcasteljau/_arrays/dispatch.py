"""Hand each call to the adapter for its arrays' library. What has no adapter becomes a NumPy array first."""

from typing import Any

import numpy as np

from .._runtime.float_mode import default_mode, is_default_mode
from . import labelled, lazy, masked, partitioned, plain
from .containers import as_array, within_limit
from .libraries import is_from
from .numbers import worker_limit
from .signature import Signature

_PLAIN = frozenset({np.ndarray, float, int, bool, np.float64, np.float32})

# Outermost first: a Dask frame is made of pandas objects, and an xarray may wrap a Dask array.
_ADAPTERS = [
    ("dask.dataframe", ("Series", "DataFrame"), partitioned.apply),
    ("xarray", ("DataArray", "Variable"), labelled.apply_xarray),
    ("pandas", ("Series", "DataFrame"), labelled.apply_pandas),
    ("dask.array", ("Array",), lazy.apply),
]


def adaptable(name: str, given: Any) -> Any:
    """A number, or something with a shape that can be read more than once."""
    if type(given) in _PLAIN:
        return given
    if type(given) is list or type(given) is tuple:
        return as_array(name, given)
    has_adapter = any(is_from(given, module, *classes) for module, classes, _ in _ADAPTERS)
    return given if has_adapter else as_array(name, within_limit(name, given) if name == "coeffs" else given)


def apply(signature: Signature, data: Any, s: Any, axis: int, out: Any, workers: int | None) -> Any:
    """Every function that takes other libraries' arrays is a call of this."""
    if not is_default_mode():
        with default_mode():
            return apply(signature, data, s, axis, out, workers)
    if workers is not None:
        workers = worker_limit(workers)
    if type(data) not in _PLAIN:
        data = adaptable("coeffs", data)
    if type(s) not in _PLAIN:
        s = adaptable(signature.point_name, s)
    if out is not None or type(s) not in _PLAIN or type(data) not in _PLAIN:
        if type(out) is tuple and len(out) == 1:
            (out,) = out
        if foreign := [array for array in (data, s, out) if array is not None and type(array) not in _PLAIN]:
            for module, classes, adapter in _ADAPTERS:
                if any(is_from(array, module, *classes) for array in foreign):
                    return adapter(apply, signature, data, s, axis, out, workers)
            if any(is_from(array, "numpy.ma", "MaskedArray") for array in foreign):
                return masked.apply(apply, signature, data, s, axis, out, workers)
    return plain.apply(signature, data, s, axis, out, workers)
