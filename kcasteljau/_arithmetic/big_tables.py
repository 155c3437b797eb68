"""Bigfloats in NumPy's arrays, through which Python and kernels hand them to each other. The last axis holds one."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from .._compiler.decorators import Array, inline, subroutine
from .._simd.integers import DIGIT_BITS
from .._simd.memory import rolled
from .bigfloats import COLUMNS, Big

_FIRST_COLUMNS, _MOST_COLUMNS = 8, COLUMNS - 1


@subroutine
def write_big(cells: Array, e: Big) -> int:
    """Returns the room that it needs. Without that, it is lost."""
    for place in range(min(e[0] + 2, cells.shape[0])):
        cells[place] = e[rolled(place)]
    cells[0] = e[0] if e[0] + 2 <= cells.shape[0] else -1
    return e[0] + 2


@inline
def read_big(e: Big, cells: Array) -> Big:
    for place in range(cells[0] + 2):
        e[place] = cells[rolled(place)]
    return e


def written_table(shape: tuple[int, ...], write: Callable[[NDArray[np.intp]], int]) -> NDArray[np.intp]:
    """`write` fills a table of zeros, and returns the room that it needs. It may be called twice."""
    if (needed := write(table := np.zeros((*shape, _FIRST_COLUMNS), np.intp))) > _FIRST_COLUMNS:
        write(table := np.zeros((*shape, needed), np.intp))
    return table


def _digits(number: int) -> list[int]:
    if number.bit_length() > DIGIT_BITS * (_MOST_COLUMNS - 3):
        return [-1, 0]
    digits, half = list[int](), 1 << DIGIT_BITS - 1
    while number:
        number, digit = divmod(number + half, 2 * half)
        digits.append(digit - half)
    zeros = next((place for place, digit in enumerate(digits) if digit), 0)
    return [len(digits) - zeros, zeros, *digits[zeros:]]


def table_of(numbers: Iterable[int]) -> NDArray[np.intp]:
    rows = [*map(_digits, numbers)]
    length = max(map(len, rows))
    return np.array([row + [0] * (length - len(row)) for row in rows], np.intp)
