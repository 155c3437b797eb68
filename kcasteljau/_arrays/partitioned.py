"""Dask's Series and DataFrames. Where each row of the result depends on that row alone, it stays lazy."""

from functools import partial
from typing import Any

import numpy as np

from . import rules
from .containers import as_array
from .libraries import is_from
from .signature import Apply, Signature


def _is_lazy(given: Any) -> bool:
    return is_from(given, "dask.dataframe", "Series", "DataFrame")


def _partition(inner: Apply, signature: Signature, axis: int, workers: int, known: list[Any], *parts: Any) -> Any:
    """`known` is the data and the points, with None in the place of each of `parts`."""
    rest = iter(parts)
    data, s = (next(rest) if argument is None else argument for argument in known)
    return inner(signature, data, s, axis, None, workers)


def _is_by_row(signature: Signature, data: Any, s: Any, axis: int) -> bool:
    if is_from(s, "dask.dataframe", "Index"):
        return False
    if np.ndim(data) == signature.data_ndim:
        return _is_lazy(s)
    if not _is_lazy(data) or data.ndim != 2 or rules.coefficient_axis((1, len(data.columns)), axis) != 1:
        return False
    return s.ndim == 1 and s.divisions == data.divisions if _is_lazy(s) else np.ndim(s) == 0


def apply(inner: Apply, signature: Signature, data: Any, s: Any, axis: int, out: Any, workers: int | None) -> Any:
    import dask.dataframe as dd

    if _is_lazy(out):
        raise TypeError(f"out must be a NumPy array, got a Dask {type(out).__name__}")
    if out is not None or not _is_by_row(signature, data, s, axis):
        data, s = (given.compute() if _is_lazy(given) else given for given in (data, s))
        return inner(signature, data, s, axis, out, workers)
    if np.ndim(data) == signature.data_ndim:
        data = as_array("coeffs", data)
    frames = [given for given in (data, s) if _is_lazy(given)]
    known = [None if _is_lazy(given) else given for given in (data, s)]
    # Dask has a thread per core already.
    function = partial(_partition, inner, signature, axis, workers or 1, known)
    # The same call on no rows checks all that is known by now, and gives the type of the result.
    return dd.map_partitions(function, *frames, meta=function(*map(dd.utils.make_meta, frames)))
