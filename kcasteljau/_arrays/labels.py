"""Names and labels on the axes of an argument, where the result is a plain array: honour them, or refuse a mismatch."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .libraries import is_from

_UNLABELLED = frozenset({np.ndarray, list, tuple, float, int})


class Axis(NamedTuple):
    name: Hashable
    """That of xarray's dimension, or None."""
    labels: NDArray[Any] | None


Axes = tuple[Axis, ...]


def axes_of(given: Any) -> Axes:
    """Empty unless its library has labels."""
    if type(given) in _UNLABELLED:
        return ()
    if is_from(given, "xarray", "DataArray", "Variable"):
        indexes = getattr(given, "indexes", {})
        return tuple(Axis(dim, np.array(indexes[dim]) if dim in indexes else None) for dim in given.dims)
    if is_from(given, "pandas", "Series", "DataFrame"):
        return tuple(Axis(None, np.array(index)) for index in given.axes)
    if is_from(given, "polars", "DataFrame") or is_from(given, "dask.dataframe", "DataFrame"):
        return Axis(None, None), Axis(None, np.fromiter(given.columns, object))
    if is_from(given, "pyarrow", "Table", "RecordBatch"):
        return Axis(None, None), Axis(None, np.fromiter(given.column_names, object))
    return ()


def is_counted(labels: NDArray[Any]) -> bool:
    """Whether they are 0, 1, 2 and so on, which pandas gives where nobody chose any."""
    return labels.dtype.kind in "iuO" and bool((labels == np.arange(len(labels))).all())


def order_of(name: str, labels: NDArray[Any] | None, wanted: NDArray[Any] | None) -> list[int] | None:
    """Where each wanted label is; None if nothing needs to move."""
    if labels is None or wanted is None or labels.shape != wanted.shape or np.array_equal(labels, wanted):
        return None
    places = {label: place for place, label in enumerate(labels.tolist())}
    if len(places) == len(labels) and places.keys() == set(wanted.tolist()):
        return [places[label] for label in wanted.tolist()]
    if is_counted(labels) or is_counted(wanted):
        return None
    raise ValueError(
        f"{name} has the labels {labels} where {wanted} are due; "
        "relabel it, or pass numpy.asarray of it to go by position"
    )


def matched(name: str, array: NDArray[Any], axes: Axes, wanted: Axes, has_core: bool = True) -> NDArray[Any]:
    """The array, whose first axes are `axes`, arranged so that the last of those line up with `wanted`.

    With `has_core`, the last wanted axis is not a batch's, and the argument may call it by a name of its own.
    """
    if not (axes and wanted):
        return array
    names, due = [axis.name for axis in axes], [axis.name for axis in wanted]
    if None not in names + due:
        if has_core and due[-1] not in names and names[-1] not in due:
            names[-1] = due[-1]
        order = [each for each in names if each not in due] + due
        if len(order) > len(due) and len(order) > len(names):
            raise ValueError(
                f"{name} has the dimensions {tuple(names)}, which do not line up with {tuple(due)}; "
                "give it all of those with expand_dims, or pass numpy.asarray of it to go by position"
            )
        array = array.transpose(*(names.index(each) for each in order if each in names), *range(len(axes), array.ndim))
        array = array[tuple(slice(None) if each in names else None for each in order)]
        axes = tuple(axes[names.index(each)] if each in names else Axis(each, None) for each in order)
    for place, axis, other in zip(range(len(axes))[::-1], axes[::-1], wanted[::-1], strict=False):
        if (places := order_of(name, axis.labels, other.labels)) is not None:
            array = array.take(places, place)
    return array
