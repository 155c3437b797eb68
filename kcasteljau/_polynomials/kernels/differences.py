"""Forward differences of float coefficients, which are a derivative's coefficients up to a whole factor."""

import math
from typing import Any

from ..._arithmetic.error_free import two_sum
from ..._compiler.decorators import Real, inline
from ..._simd.lanes import select
from ..._simd.memory import rolled


@inline
def take_differences(words: Any, n: int, nu: int, zero: Real) -> None:
    """Turn the n + nu + 1 floats in row 0 into their `nu`-th differences, as exactly two words each, or else NaN."""
    for j in range(n + nu):
        words[0, j], words[1, j] = two_sum(words[0, rolled(j) + 1], -words[0, j])
    for count in range(n + nu - 1, n, -1):
        for j in range(count):
            high, high_error = two_sum(words[0, j + 1], -words[0, j])
            low, lost = two_sum(words[1, j + 1], -words[1, j])
            low, also_lost = two_sum(high_error, low)
            words[0, j], words[1, j] = two_sum(high, select((lost == zero) & (also_lost == zero), low, math.nan))
