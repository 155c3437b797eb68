"""Any container of numbers as a NumPy array. Unlike `np.asarray`, this rounds nothing and overlooks no mask or unit."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, ValuesView
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import chain, count, cycle, islice, repeat
from numbers import Number
from operator import length_hint
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime.limits import MAX_DEGREE
from . import quantities
from .libraries import is_from, refuse_stated_basis
from .tables import columns_of, may_be_rounded, table_values

_MAX_AXES = 64
"""NumPy's limit. It also ends the reading of a list that holds itself."""

_LISTS = frozenset({list, tuple})
_FLOATS = frozenset({float, complex, np.float16, np.float32, np.float64, np.complex64, np.complex128})
_NUMBERS = _FLOATS | {int, bool, Fraction, Decimal} | {np.dtype(code).type for code in "?bBhHiIlLqQ"}

_Read = tuple[NDArray[Any], Any]
"""An array and its unit, or None."""


def as_array(name: str, given: Any) -> NDArray[Any]:
    """An `ndarray` or a `MaskedArray`, never a subclass. Its elements are not checked yet."""
    if type(given) in _LISTS and _FLOATS.issuperset(map(type, given)):
        return np.array(given)
    array, unit = _read(name, given, 0)
    if unit is not None:
        quantities.check_unit(name, unit)
    return array


def listed(name: str, given: Iterable[Any]) -> list[Any]:
    if isinstance(given, count | cycle | repeat) and length_hint(given, -1) < 0:
        raise ValueError(f"{name} is an iterator without end; take a part of it with itertools.islice")
    return list(given)


def within_limit(name: str, given: Any, rows: bool = False) -> Any:
    """The same numbers, unless they are too many for one polynomial, or with `rows` for one curve.

    An iterator may have no end, so it is read only that far.
    """
    if not isinstance(given, Iterator | range):
        return given
    head = list(islice(given, MAX_DEGREE + 2))
    if len(head) < MAX_DEGREE + 2:
        return head
    first = as_array(name, head[0]) if isinstance(head[0], Number | Sequence | np.ndarray) else None
    if first is not None and (not first.ndim or (rows and first.ndim == 1 and first.dtype.kind != "c")):
        raise ValueError(f"{name} has a degree above the limit of {MAX_DEGREE}")
    return head + listed(name, given)


def _read(name: str, given: Any, depth: int) -> _Read:
    if type(given) is np.ndarray:
        return given, None
    if type(given) in _LISTS:
        return _read_list(name, given, depth)
    if type(given) in _NUMBERS or isinstance(given, np.generic | str | bytes):
        return np.asarray(given), None
    refuse_stated_basis(name, given)
    if isinstance(given, Mapping | type):
        return _objects([given], ()), None

    # These come before units, because a column or a label may be called "unit".
    if is_from(given, "xarray", "DataArray", "Variable"):
        return _read(name, given.data, depth)
    if is_from(given, "dask.array", "Array") or is_from(given, "dask.dataframe", "Series", "DataFrame"):
        return _read(name, given.compute(), depth)
    if (columns := columns_of(given)) is not None:
        array, _ = _read_list(name, columns, depth)
        return (array.swapaxes(0, 1) if columns else array.reshape(0, 0)), None
    if (values := table_values(given)) is not None:
        return _read(name, values, depth)

    unit = quantities.unit_of(given)
    if unit is None:
        return _read_other(name, given, depth)
    if depth and not np.ndim(given) and not quantities.is_one(unit) and quantities.is_ratio(unit):
        return np.asarray(float(given)), None  # As in NumPy, such a scalar in a list converts itself.
    array, _ = _read(name, given.magnitude, depth) if hasattr(given, "magnitude") else _read_other(name, given, depth)
    return array, None if quantities.is_one(unit) else unit


def _read_other(name: str, given: Any, depth: int) -> _Read:
    if is_from(given, "numpy.ma", "MaskedArray"):
        array, unit = _read(name, given.data, depth)
        return _masked(array, np.ma.getmask(given)), unit
    if is_from(given, "astropy.utils.masked", "Masked"):
        return _masked(np.asarray(given.unmasked), given.mask), None
    if isinstance(given, np.ndarray):
        return np.asarray(given), None
    if is_from(given, "mpmath.matrices.matrices", "_matrix"):
        return _read_list(name, given.tolist(), depth)
    if isinstance(given, Number):
        return _objects([given], ()), None
    if any(hasattr(given, protocol) for protocol in ("__array__", "__array_interface__", "__array_struct__")):
        return _read(name, np.asanyarray(given), depth)
    with suppress(TypeError):
        return np.asarray(memoryview(given)), None
    if isinstance(given, Iterator | ValuesView) or _is_sequence(given):
        return _read_list(name, listed(name, given), depth)
    return _objects([given], ()), None


def _is_sequence(given: Any) -> bool:
    try:
        return hasattr(given, "__getitem__") and len(given) >= 0
    except TypeError:
        return False


def _read_list(name: str, items: Sequence[Any], depth: int) -> _Read:
    leaves, kinds, axes = items, set(map(type, items)), depth + 1
    while kinds and kinds <= _LISTS and axes <= _MAX_AXES:
        leaves = list(chain.from_iterable(leaves))
        kinds, axes = set(map(type, leaves)), axes + 1
    if axes > _MAX_AXES:
        raise ValueError(f"{name} is not a rectangular array of numbers: it is nested more than {_MAX_AXES} deep")
    if kinds <= _NUMBERS:
        try:
            array = np.array(items)
        except ValueError as error:
            raise ValueError(f"{name} is not a rectangular array of numbers: {error}") from None
        return (array if kinds <= _FLOATS or not may_be_rounded(array) else _objects(leaves, array.shape)), None
    if kinds == {np.ndarray} and leaves is items:
        return _stacked(name, items), None
    rows, units = zip(*[_read(name, item, depth + 1) for item in items], strict=True)
    return _stacked(name, rows), quantities.common_unit(name, list(units))


def _stacked(name: str, rows: Sequence[NDArray[Any]]) -> NDArray[Any]:
    if len(shapes := {row.shape for row in rows}) > 1:
        raise ValueError(f"{name} is not a rectangular array of numbers: it has items of the shapes {sorted(shapes)}")
    if set(map(type, rows)) != {np.ndarray}:
        data = _stacked(name, [np.asarray(row) for row in rows])
        return _masked(data, np.array([np.ma.getmaskarray(row) for row in rows]))
    kinds = {row.dtype.kind for row in rows}
    if kinds <= set("biufc") or (len(kinds) == 1 and "O" not in kinds):
        array = np.array(rows)
        if kinds.isdisjoint("iu") or not may_be_rounded(array):
            return array
    return _objects([value for row in rows for value in row.flat], (len(rows), *rows[0].shape))


def _objects(values: Sequence[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    return np.fromiter(values, object, len(values)).reshape(shape)


def _masked(array: NDArray[Any], mask: Any) -> NDArray[Any]:
    """A structured array is refused later, whatever its mask."""
    return array if array.dtype.names else np.ma.MaskedArray(array, mask)
