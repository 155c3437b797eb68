"""The constants of the paper's error bound, made rigorous. See docs/error-analysis.md, "The triangle"."""

import math
from functools import lru_cache
from itertools import accumulate


@lru_cache(maxsize=256)
def leading_constant(n: int, K: int) -> int:
    """The paper's q_K(n), but with q_F(0) = 1, not 0, to allow for coefficients given in several words."""
    q, r = [1] * (n + 1), [0] * n
    for F in range(K):
        r = [3 * before + 5 * F * same for before, same in zip(q, r, strict=False)]
        q = list(accumulate(r, initial=1))
    return q[n]


def growth(n: int, K: int, u: float) -> float:
    """At least (1 + u)^(3n + 5K(K + 1)/2 + 1), which covers every term of higher order."""
    return math.nextafter(1 + 2 * (3 * n + 5 * K * (K + 1) // 2 + 1) * u, math.inf)
