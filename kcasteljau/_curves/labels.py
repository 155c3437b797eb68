"""The labels that a curve keeps from its points, and what they do to its arguments and results."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.labels import Axes, Axis, axes_of, is_counted, order_of
from .._arrays.last_axis import with_labels
from .._arrays.libraries import is_from
from .._engine.form import Shape

_NO_AXIS = Axis(None, None)


class Labels(NamedTuple):
    batch: Axes = ()
    """One for each axis of the batch, or none."""
    coordinates: Axis = _NO_AXIS
    are_columns: bool = False
    """Whether those of the coordinates came from a DataFrame, and so label a result in pandas too."""

    @classmethod
    def of(cls, points: Any, is_complex: bool) -> "Labels | None":
        if not (axes := axes_of(points)):
            return None
        *batch, _, coordinates = (*axes, _NO_AXIS) if is_complex else axes
        if coordinates.name is None and coordinates.labels is not None and is_counted(coordinates.labels):
            coordinates = _NO_AXIS
        return cls(
            tuple(batch),
            coordinates,
            coordinates.name is None and not is_from(points, "pyarrow", "Table", "RecordBatch"),
        )

    def indexed(self, index: tuple[Any, ...]) -> "Labels":
        """Whole numbers, slices and one list keep the batch's labels. A new axis, or more lists, go by position."""
        kinds = [np.ndim(each) for each in index]
        if sum(kinds) > 1 or any(each is None or isinstance(each, bool | np.bool) for each in index):
            return self._replace(batch=())
        if sum(kinds) and len(index) > 1 + sum(each is ... or type(each) is slice for each in index):
            return self._replace(batch=())  # NumPy may move that list's axis to the front.
        at = next((place for place, each in enumerate(index) if each is ...), len(index))
        rest = index[at + 1 :]
        full = (*index[:at], *[slice(None)] * (len(self.batch) - at - len(rest)), *rest)
        kept = [pair for pair in zip(self.batch, full, strict=False) if type(pair[1]) is slice or np.ndim(pair[1])]
        return self._replace(batch=tuple(Axis(name, x if x is None else x[each]) for (name, x), each in kept))

    def widened(self, shape: Shape, result: Shape, others: Axes) -> "Labels":
        """For curves of the shape `result`, once arguments with those axes were `matched` to a batch of this shape."""
        added = [axis for axis in others if axis.name not in [None, *(own.name for own in self.batch)]]
        fits = result[len(added) :] == shape and all(axis.name is not None for axis in self.batch[: len(added)])
        return self._replace(batch=(*added, *self.batch) if fits and len(self.batch) == len(shape) else ())

    def beside(self, coeffs: NDArray[Any], s: Any) -> Any:
        """The coefficients as an xarray, if they and `s` both have named dimensions."""
        if not (self.batch and (axes := axes_of(s))):
            return coeffs
        if None not in (self.batch[0].name, axes[0].name):
            import xarray as xr

            coords = {name: labels for name, labels in self.batch if labels is not None}
            return xr.DataArray(coeffs, coords, [*(axis.name for axis in self.batch), "_component", "_coefficient"])
        if self.batch[0].name is None is axes[0].name and order_of("s", axes[-1].labels, self.batch[-1].labels):
            raise ValueError("the curves and the points in s have their labels in different orders; reindex s")
        return coeffs

    def numbering(self, shape: Shape, given: dict[str, Any]) -> Any:
        """The number of each curve of a batch, with labels if an argument has some to match."""
        numbers = np.arange(float(math.prod(shape))).reshape(*shape, 1, 1)
        labelled = [found for each in given.values() if (found := self.beside(numbers, each)) is not numbers]
        return (labelled[0] if labelled else numbers)[..., 0, 0]

    def put_on(self, result: Any) -> Any:
        labels = self.coordinates.labels
        is_wanted = self.are_columns or is_from(result, "xarray", "DataArray")
        return with_labels(result, labels.tolist()) if labels is not None and is_wanted else result

    def stored(self) -> tuple[Any, ...]:
        """In plain tuples and arrays."""
        return tuple(map(tuple, self.batch)), tuple(self.coordinates), self.are_columns

    @classmethod
    def restored(cls, batch: Any, coordinates: Any, are_columns: bool) -> "Labels":
        return cls(tuple(Axis(*axis) for axis in batch), Axis(*coordinates), are_columns)
