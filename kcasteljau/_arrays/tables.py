"""The numbers in the columns of pandas, polars and Arrow, whose own conversions round. A null becomes NaN."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .libraries import is_from

WHOLE_FLOATS = 2**53
"""Float64 holds every integer up to here."""


def may_be_rounded(array: NDArray[Any]) -> bool:
    """Whether making this array from a mixture of integers and floats can have rounded an integer."""
    return array.dtype.char in "dD" and bool((np.abs(array.real) >= WHOLE_FLOATS).any())


def is_pandas(given: Any) -> bool:
    return is_from(given, "pandas", "Series", "DataFrame")


def pandas_values(table: Any) -> NDArray[Any]:
    """The numbers in a Series or DataFrame."""
    values = table.to_numpy()
    kinds = {dtype.kind for dtype in (table.dtypes if table.ndim == 2 else [table.dtype])}
    if kinds - {"f", "c"} and may_be_rounded(values):
        columns = [table] if table.ndim == 1 else [column for _, column in table.items()]
        values = np.array([list(column.array) for column in columns], object).T.reshape(table.shape)
    return np.where(table.isna().to_numpy(), np.nan, values) if values.dtype.hasobject else values


def columns_of(given: Any) -> list[Any] | None:
    """None unless this is a table of polars or Arrow."""
    if is_from(given, "polars", "Series") and is_from(given.dtype, "polars", "Struct"):
        given = given.struct.unnest()
    if is_from(given, "polars", "DataFrame"):
        return given.get_columns()
    return given.columns if is_from(given, "pyarrow", "Table", "RecordBatch") else None


def table_values(given: Any) -> Any:
    """An array, or Python's lists and numbers. None unless this is a pandas object, another column, or a cell."""
    if is_pandas(given):
        return pandas_values(given)
    if is_from(given, "pandas", "Index") or is_from(given, "pandas.api.extensions", "ExtensionArray"):
        import pandas as pd

        return pandas_values(
            pd.Series(given.to_flat_index() if isinstance(given, pd.MultiIndex) else given, copy=False)
        )
    if is_from(given, "polars", "Series"):
        return _polars_values(given)
    if is_from(given, "pyarrow", "Array", "ChunkedArray"):
        return _arrow_values(given)
    return _without_nulls(given.as_py()) if is_from(given, "pyarrow", "Scalar") else None


def _polars_values(column: Any) -> Any:
    kind = column.dtype
    while is_from(kind, "polars", "Array"):
        kind = kind.inner
    if kind.is_float() or (kind.is_integer() and not is_from(kind, "polars", "Int128", "UInt128")):
        values = np.asarray(column)
        if kind.is_float() or not may_be_rounded(values):
            return values
    return _without_nulls(column.to_list())


def _arrow_values(column: Any) -> Any:
    from pyarrow import types

    if types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if types.is_floating(column.type) or types.is_integer(column.type):
        values = np.asarray(column)
        if types.is_floating(column.type) or not may_be_rounded(values):
            return values
    return _without_nulls(column.to_pylist())


def _without_nulls(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_nulls(item) for item in value]
    return math.nan if value is None else value
