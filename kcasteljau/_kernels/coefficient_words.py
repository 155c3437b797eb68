"""Bringing each lane's coefficients into a grid: `words[F, j]` is word F of coefficient j."""

from typing import Any

from .._compiler.decorators import Array, Real, step
from .._vectors.lanes import like
from .._vectors.memory import load, rolled
from .error_free import two_sum


@step
def load_row(words: Any, F: int, table: Array, index: int, start: int, zero: Real) -> Real:
    """Fill row F of the grid `words` with `table[start + lane, index, :]`.

    Returns zero, or NaN in the lanes that have a number that is not finite.
    """
    poison = zero
    for j in range(table.shape[2]):
        word = like(zero, table[0, index, rolled(j)]) if table.shape[0] == 1 else load(table, start, (index, j), zero)
        words[F, j] = word
        poison = poison + word * zero
    return poison


@step
def integer_words(number: int) -> tuple[float, float]:
    """The float nearest to a 64-bit integer, and the remainder."""
    return two_sum(float(number >> 32) * 2.0**32, float(number & 0xFFFFFFFF))
