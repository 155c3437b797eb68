"""Horner's scheme in K words: every rounding error of one word is handed down to the next."""

from typing import Any

from ..._arithmetic.error_free import two_prod, two_sum
from ..._compiler.decorators import Real, macro
from ..._runtime.limits import MAX_K
from ..._simd.grid import stack_row

_MAX_TERMS = 2 * MAX_K


@macro
def horner_words(value: Any, groups: Any, n: int, x: Real, K: int) -> None:
    """Put into `value` K words of the polynomial whose coefficient of x^j has the words `groups[:, j]`."""
    e = stack_row(x, _MAX_TERMS)
    for F in range(K):
        value[F] = groups[F, n]
    for j in range(n - 1, -1, -1):
        # Word F takes in the 2F errors of the word above and leaves 2F + 2 of its own.
        for F in range(K - 1):
            local = groups[F, j]
            for i in range(2 * F):
                local, e[i] = two_sum(local, e[i])
            product, e[2 * F] = two_prod(value[F], x)
            value[F], e[2 * F + 1] = two_sum(product, local)

        local = groups[K - 1, j]
        for i in range(2 * (K - 1)):
            local = local + e[i]
        value[K - 1] = value[K - 1] * x + local
