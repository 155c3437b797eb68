"""Coefficient tables. `table[i, F, j]` is word F of coefficient j of the polynomial for point i.

A table with a single polynomial serves every point.
"""

from typing import Any

from .._compiler.decorators import Array, Real, step
from .._vectors.memory import load

MAX_K = 64
MAX_DEGREE = 10_000


@step
def load_words(words: Any, rows: int, table: Array, start: int, zero: Real) -> Real:
    """Turn the first `rows` words of each lane's polynomial into the grid `words`.

    Returns zero, or NaN in the lanes that have a coefficient that is not finite.
    """
    poison = zero
    for F in range(rows):
        for j in range(table.shape[2]):
            word = load(table, start, (F, j), zero)
            words[F, j] = word
            poison = poison + word * zero
    return poison
