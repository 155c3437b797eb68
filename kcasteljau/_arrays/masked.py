"""Masked arrays. A result is masked where its point, or any coefficient of its polynomial, is."""

from typing import Any

import numpy as np

from .signature import Apply, Signature


def _data(array: Any) -> Any:
    if not isinstance(array, np.ma.MaskedArray):
        return array
    # What lies under the mask must not raise. Any float is acceptable input, so floats need no copy.
    return array.data if array.dtype.kind in "fc" else array.filled(0)


def apply(inner: Apply, signature: Signature, coeffs: Any, s: Any, axis: int, out: Any, workers: int | None) -> Any:
    is_masked = isinstance(out, np.ma.MaskedArray)
    values = inner(signature, _data(coeffs), _data(s), axis, out.data if is_masked else out, workers)
    mask = np.zeros(np.shape(values), bool)
    value_shape = (..., *[None] * len(signature.value_shape))
    if np.ma.getmask(s) is not np.ma.nomask:
        mask |= s.mask[value_shape]
    if np.ma.getmask(coeffs) is not np.ma.nomask:
        mask |= coeffs.mask.any(axis=axis)[value_shape]
    if is_masked:
        out.mask = mask
        return out
    result = np.ma.MaskedArray(values, mask)
    return result if result.ndim else result[()]
