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


def with_axes_first(result: Any, value_ndim: int, count: int) -> Any:
    """Move the first so many of the last `value_ndim` axes to the front."""
    if is_from(result, "dask.dataframe", "DataFrame"):
        return result  # Its rows must stay those of the points.
    if is_from(result, "pandas", "DataFrame"):
        return result.T
    start = result.ndim - value_ndim
    order = [*range(start, start + count), *range(start), *range(start + count, result.ndim)]
    is_named = is_from(result, "xarray", "DataArray", "Variable")
    return result.transpose(*([result.dims[axis] for axis in order] if is_named else order))


def into_axes_first(
    compute: Callable[[Any], Any], out: Any, points: tuple[int, ...], value_shape: tuple[int, ...], count: int
) -> Any:
    """The same for the result of `compute`, which takes a view of `out` with the axes of the points first."""
    target = out[0] if type(out) is tuple and len(out) == 1 else out
    if not isinstance(target, np.ndarray):
        return with_axes_first(compute(target), len(value_shape), count)
    if target.shape != (shape := value_shape[:count] + points + value_shape[count:]):
        raise ValueError(f"out has shape {target.shape}, but the result has shape {shape}")
    view = np.moveaxis(target, range(count), range(len(points), len(points) + count))
    result = with_axes_first(computed := compute(view), len(value_shape), count)
    if isinstance(target, np.ma.MaskedArray):
        target.mask = np.ma.getmaskarray(result)
    return target if computed is view else result
