"""xarray and pandas: take the labels off, compute, and put them back."""

from typing import Any

import numpy as np

from . import rules
from .signature import Apply, Signature
from .tables import is_pandas, pandas_values


def _result_shape(signature: Signature, coeffs: Any, s: Any, axis: int) -> tuple[int, ...]:
    return rules.broadcast_shape(signature, np.shape(coeffs), axis, np.shape(s))


def _check_labelled_shape(signature: Signature, coeffs: Any, s: Any, axis: int, labelled: tuple[int, ...]) -> None:
    """The argument without labels must not add axes, because nothing would name them."""
    result = _result_shape(signature, coeffs, s, axis)
    if result != labelled:
        batch = signature.batch_shape(np.shape(coeffs), axis)
        raise ValueError(
            f"a batch of shape {batch} and {signature.point_name} of shape {np.shape(s)} give a result of shape "
            f"{result}, but the labels fit {labelled}; label both arguments or neither"
        )


def _check_out(out: Any, shape: tuple[int, ...]) -> None:
    """Nor may `out` add axes."""
    if isinstance(out, np.ndarray) and out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the labelled result has shape {shape}")


def _values(array: Any) -> Any:
    return pandas_values(array) if is_pandas(array) else array


def apply_xarray(
    inner: Apply, signature: Signature, coeffs: Any, s: Any, axis: int, out: Any, workers: int | None
) -> Any:
    import xarray as xr

    kinds = xr.DataArray | xr.Variable
    if isinstance(out, kinds):
        raise TypeError("out must be a NumPy array, got an xarray; pass its .data")
    if isinstance(coeffs, kinds) and coeffs.ndim == 1 and not isinstance(s, kinds) and np.ndim(s):
        return inner(signature, coeffs.data, s, axis, out, workers)

    coeffs, s, core = _values(coeffs), _values(s), []
    if isinstance(coeffs, kinds) and signature.data_ndim == 2:
        core = [*coeffs.dims[-2:]]
    elif isinstance(coeffs, kinds):
        axis = rules.coefficient_axis(coeffs.shape, axis)
        core = [coeffs.dims[axis]]
        if not isinstance(s, kinds):
            batch = coeffs.shape[:axis] + coeffs.shape[axis + 1 :]
            _check_labelled_shape(signature, coeffs, s, axis, batch)
        axis = -1
    else:
        _check_labelled_shape(signature, coeffs, s, axis, s.shape)

    def compute(coeffs: Any, s: Any) -> Any:
        if out is not None:
            _check_out(out, _result_shape(signature, coeffs, s, axis) + signature.value_shape)
        return inner(signature, coeffs, s, axis, out, workers)

    value_shape = signature.value_dims
    result = xr.apply_ufunc(
        compute,
        coeffs,
        s,
        input_core_dims=[core, []],
        output_core_dims=[value_shape],
        dask="allowed",
        keep_attrs="override",
    )
    # They describe an argument, not the result. `keep_attrs=False` would strip the coords of theirs too.
    result.attrs = {}
    return result


def apply_pandas(
    inner: Apply, signature: Signature, coeffs: Any, s: Any, axis: int, out: Any, workers: int | None
) -> Any:
    import pandas as pd

    if is_pandas(out):
        raise TypeError("out must be a NumPy array, got a pandas object")
    labels = s.axes if is_pandas(s) else []
    if isinstance(coeffs, pd.DataFrame) and (labels or np.ndim(s) <= 1):
        polynomials = coeffs.axes[1 - rules.coefficient_axis(coeffs.shape, axis)]
        if labels and not polynomials.equals(labels[-1]):
            raise ValueError(
                f"the polynomials in coeffs and the points in {signature.point_name} have different labels"
            )
        labels = labels or [polynomials]
    if len(labels) + len(signature.value_shape) > 2:
        raise ValueError(f"the result needs a third axis, which pandas lacks; pass {signature.point_name}.to_numpy()")
    if labels:
        shape = tuple(map(len, labels))
        _check_labelled_shape(signature, coeffs, s, axis, shape)
        _check_out(out, shape + signature.value_shape)

    values = inner(signature, _values(coeffs), _values(s), axis, out, workers)
    if not labels:
        return values
    if values.ndim == 2:
        return pd.DataFrame(values, *labels, copy=False)
    return pd.Series(values, labels[0], name=s.name if isinstance(s, pd.Series) else None, copy=False)
