"""Polynomials as the engine carries them, and the tables that kernels read.

One has the shape (components, n + 1): one for a real polynomial, two for a complex one, one for each coordinate
of a curve. Coefficients that floats hold stay in the user's array. Others become an object array that repeats one
`Polynomial` along its last axis, or None for a polynomial with a coefficient that is not finite.
"""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, Protocol, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .._exact.floats import all_finite
from .._exact.polynomial import Polynomial

_P = TypeVar("_P", bound=Polynomial, covariant=True)


class Holder(Protocol[_P]):
    """What makes an exact polynomial from coefficients: usually a subclass of `Polynomial`."""

    def of(self, coefficients: Iterable[Fraction | float]) -> _P: ...


NOTHING = np.empty(0)
"""A table with no columns."""

_SMALLEST_IN_TWO_WORDS = 2.0**-960
"""From here up, underflow costs a coefficient's second word none of its relative accuracy."""


def as_polynomial(row: NDArray[Any], kind: Holder[_P]) -> _P | None:
    """One polynomial, in either form."""
    if row[0] is None or isinstance(row[0], Polynomial):
        return cast(Any, row[0])
    coefficients = row.tolist()
    return kind.of(coefficients) if all_finite(coefficients) else None


def as_polynomials(values: NDArray[Any], kind: Holder[Polynomial], nu: int = 0) -> NDArray[Any]:
    """The object array of the `nu`-th derivatives."""
    result = np.empty((*values.shape[:-1], 1), object)
    for index in np.ndindex(values.shape[:-1]):
        p = as_polynomial(values[index], kind)
        result[index] = p and p.derivative(nu)
    return np.broadcast_to(result, (*values.shape[:-1], max(values.shape[-1] - nu, 1)))


def carried(values: NDArray[Any], kind: Holder[Polynomial]) -> NDArray[Any]:
    """Checked coefficients in the form that the engine carries."""
    return as_polynomials(values, kind) if values.dtype.hasobject else values


def _table(polynomials: NDArray[Any], numbers: Callable[[Polynomial], Any], missing: Any) -> NDArray[Any]:
    """The numbers of each exact polynomial, on the batch's axes."""
    rows = np.array([numbers(p) if p else missing for p in polynomials[..., 0].flat])
    return rows.reshape(polynomials.shape[:-1] + np.shape(missing))


def _words(polynomials: NDArray[Any], numbers: Callable[[Polynomial], Any], missing: list[float]) -> NDArray[Any]:
    if not polynomials.dtype.hasobject:
        return polynomials[..., None, :]
    return _table(polynomials, numbers, [missing] * polynomials.shape[-1]).swapaxes(-1, -2)


def word_table(polynomials: NDArray[Any], count: int, single: bool = False) -> NDArray[Any]:
    """Shape `(..., words, n + 1)`, with at most `count` words."""
    table = _words(polynomials, lambda p: p.words(count, single), [math.nan] * count)
    return table.astype(np.float32) if single and polynomials.dtype.hasobject else table


def extended_table(polynomials: NDArray[Any]) -> NDArray[Any]:
    """As `word_table`, but exact coefficients get two words and an exponent."""
    return _words(polynomials, lambda p: p.extended_words, [math.nan, 0.0, 0.0])


def ball_table(polynomials: NDArray[Any]) -> NDArray[Any]:
    """As `word_table`, but exact coefficients get two words and a bound."""
    return _words(polynomials, lambda p: p.balls, [math.nan, 0.0, 0.0])


def granularity_table(polynomials: NDArray[Any]) -> NDArray[Any]:
    """Each polynomial's spacing and share. Floats get no columns: the kernel works theirs out if need be."""
    return _table(polynomials, lambda p: p.granularity, (0.0, 0.0)) if polynomials.dtype.hasobject else NOTHING


def two_word_tables(polynomials: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The high words, the low words and the granularities."""
    if not polynomials.dtype.hasobject:
        return polynomials, NOTHING, NOTHING
    table = without_underflow(word_table(polynomials, 2), nonzero_coefficients(polynomials))
    return table[..., 0, :], table[..., 1, :], granularity_table(polynomials)


def without_underflow(table: NDArray[Any], nonzero: Any) -> NDArray[Any]:
    """Put NaN for each coefficient that is too small for compensated Horner, which assumes two accurate words."""
    table[..., 0, :][nonzero & (np.abs(table[..., 0, :]) < _SMALLEST_IN_TWO_WORDS)] = np.nan
    return table


def finite_rows(polynomials: NDArray[Any]) -> Any:
    """Which polynomials have only finite coefficients."""
    if polynomials.dtype.hasobject:
        return polynomials[..., 0].astype(bool)
    return np.isfinite(polynomials).all(axis=-1)


def nonzero_coefficients(polynomials: NDArray[Any]) -> Any:
    """A coefficient too small for any float counts."""
    if not polynomials.dtype.hasobject:
        return polynomials != 0
    return _table(polynomials, lambda p: [top != 0 for top in p.numerators], [True] * polynomials.shape[-1])
