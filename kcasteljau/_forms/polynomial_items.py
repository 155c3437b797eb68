"""Polynomials as the engine carries them, and the tables that kernels read.

Coefficients that floats hold stay in the user's array. Others become an object array with one `Polynomial`
on its last axis, or None for a polynomial with a coefficient that is not finite.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._exact.polynomial import Poll, Polynomial, never

_SMALLEST_IN_TWO_WORDS = 2.0**-960
"""From here up, underflow costs a coefficient's second word none of its relative accuracy."""


def exact(row: NDArray[Any]) -> Polynomial | None:
    """One polynomial, in either form."""
    coefficients = row.tolist()
    if coefficients[0] is None or isinstance(coefficients[0], Polynomial):
        return coefficients[0]
    finite = all(math.isfinite(value) for value in coefficients if isinstance(value, float))
    return Polynomial.of(coefficients) if finite else None


def exact_form(values: NDArray[Any], nu: int = 0, poll: Poll = never) -> NDArray[Any]:
    """The object array of the `nu`-th derivatives."""
    result = np.empty((*values.shape[:-1], 1), object)
    for index in np.ndindex(values.shape[:-1]):
        p = exact(values[index])
        result[index] = p and p.derivative(nu, poll)
    return result


def carried(values: NDArray[Any]) -> NDArray[Any]:
    """Checked coefficients in the form that the engine carries."""
    return exact_form(values) if values.dtype.hasobject else values


def word_table(polynomials: NDArray[Any], n: int, count: int, single: bool = False) -> NDArray[Any]:
    """Shape `(..., words, n + 1)`, with at most `count` words."""
    if not polynomials.dtype.hasobject:
        return polynomials[..., None, :]
    rows = [p.words(count, single) if p else [[math.nan] * count] * (n + 1) for p in polynomials.flat]
    table = np.array(rows, np.float32 if single else np.float64)
    return table.reshape(*polynomials.shape[:-1], n + 1, count).swapaxes(-1, -2)


def lattice_table(polynomials: NDArray[Any]) -> NDArray[Any]:
    """Each polynomial's spacing and share. Floats get no columns: the kernel works theirs out if need be."""
    if not polynomials.dtype.hasobject:
        return np.empty((*polynomials.shape[:-1], 0))
    return np.array([p.lattice if p else (0.0, 0.0) for p in polynomials.flat]).reshape(*polynomials.shape[:-1], 2)


def without_underflow(table: NDArray[Any], nonzero: Any) -> NDArray[Any]:
    """Put NaN for each coefficient that is too small for the ladder, which assumes two accurate words."""
    table[..., 0, :][nonzero & (np.abs(table[..., 0, :]) < _SMALLEST_IN_TWO_WORDS)] = np.nan
    return table


def finite_rows(polynomials: NDArray[Any]) -> Any:
    """Which polynomials have only finite coefficients."""
    if polynomials.dtype.hasobject:
        return polynomials[..., 0].astype(bool)
    return np.isfinite(polynomials).all(axis=-1)


def nonzero_coefficients(polynomials: NDArray[Any], n: int) -> Any:
    """Shape `(..., n + 1)`. A coefficient too small for any float counts."""
    if not polynomials.dtype.hasobject:
        return polynomials != 0
    rows = [[top != 0 for top in p.numerators] if p else [True] * (n + 1) for p in polynomials.flat]
    return np.array(rows).reshape(*polynomials.shape[:-1], n + 1)
