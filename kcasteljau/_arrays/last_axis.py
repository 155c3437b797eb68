"""Work on the last axes of a result, whichever library it belongs to."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from .libraries import is_from


def map_rows(result: Any, function: Callable[[Any], Any]) -> Any:
    """The function slices and views the last axis, as NumPy's and Dask's arrays allow. Other labels are kept."""
    if is_from(result, "xarray", "DataArray", "Variable"):
        data = function(result.data)
        return result[..., : data.shape[-1]].copy(deep=False, data=data)
    if is_from(result, "pandas", "DataFrame"):
        return type(result)(function(result.to_numpy()), result.index, copy=False)
    if is_from(result, "dask.dataframe", "DataFrame"):
        return result.map_partitions(map_rows, function)
    return function(result)


def with_labels(result: Any, labels: Sequence[Hashable]) -> Any:
    """Name the places on the last axis, if the result has labels at all."""
    if is_from(result, "xarray", "DataArray"):
        return result.assign_coords({result.dims[-1]: list(labels)})
    if is_from(result, "pandas", "DataFrame"):
        return result.set_axis(list(labels), axis=1)
    if is_from(result, "dask.dataframe", "DataFrame"):
        return result.rename(columns=dict(enumerate(labels)))
    return result


def with_axes_first(compute: Callable[[Any], Any], out: Any, tail: tuple[int, ...], count: int) -> Any:
    """The result of `compute(out)` ends in the axes of `tail`. Move so many of those to the front, in `out` too."""
    sources = range(-len(tail), count - len(tail))
    if out is not None:
        target = out[0] if type(out) is tuple and len(out) == 1 else out
        if isinstance(target, np.ndarray) and (target.shape[:count] != tail[:count] or target.ndim < len(tail)):
            raise ValueError(f"out has shape {target.shape}, but the result starts with the axes {tail[:count]}")
        compute(np.moveaxis(target, range(count), sources) if isinstance(target, np.ndarray) else target)
        return target
    result = compute(None)
    if is_from(result, "dask.dataframe", "DataFrame"):
        return result  # Its rows must stay those of the points.
    if is_from(result, "pandas", "DataFrame"):
        return result.T
    first = [result.ndim + axis for axis in sources]
    order = [*first, *(axis for axis in range(result.ndim) if axis not in first)]
    is_named = is_from(result, "xarray", "DataArray", "Variable")
    return result.transpose(*([result.dims[axis] for axis in order] if is_named else order))
