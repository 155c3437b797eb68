"""Work on the last axis of a result, whichever library it belongs to."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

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
