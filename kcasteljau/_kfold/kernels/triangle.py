"""The paper's CompDeCasteljauK, of which DeCasteljau and CompDeCasteljau are the first two cases.

    paper                                   here
    b-hat_j                                 groups[0, j]
    the order F error group at j            groups[F, j]
    r-hat, rho                              r, rho
    e, and eta, which overwrites it         e[0 .. L - 1]
    l-hat                                   local
    delta b                                 above

Row k of the triangle overwrites row k + 1.
"""

from typing import Any

from ..._arithmetic.error_free import two_prod
from ..._compiler.decorators import Real, macro
from ..._runtime.limits import MAX_K
from ..._simd.grid import stack_row
from ..._simd.lanes import like
from ..._simd.process import stopped

_MAX_TERMS = 5 * MAX_K


@macro
def _local_error_eft(e: Any, L: int, rho: Real, above: Real, two_sum: Any) -> Real:
    """LocalErrorEFT. The L terms of `e` give way to the L + 1 of eta."""
    local = e[0]
    for i in range(1, L):
        local, e[i - 1] = two_sum(local, e[i])
    product, e[L - 1] = two_prod(rho, above)
    local, e[L] = two_sum(local, product)
    return local


@macro
def _local_error(e: Any, L: int, rho: Real, above: Real) -> Real:
    """LocalError."""
    local = e[0]
    for i in range(1, L):
        local = local + e[i]
    return local + rho * above


@macro
def de_casteljau(row: Any, n: int, r: Real, s: Real) -> None:
    """DeCasteljau on the first n + 1 cells of `row`, with the result in `row[0]`."""
    for k in range(n, 0, -1):
        for j in range(k):
            row[j] = r * row[j] + s * row[j + 1]


@macro
def reduce_groups(groups: Any, n: int, s: Real, K: int, stop: Any, two_sum: Any) -> None:
    """Run the triangle on the (K, n + 1) grid `groups`. Column 0 then holds the K words of p(s).

    `two_sum` is TwoSum, or a function that gives the same bits for these numbers.
    """
    r, rho = two_sum(like(s, 1.0), -s)
    if K == 1:
        de_casteljau(groups, n, r, s)
        return
    e = stack_row(s, _MAX_TERMS)
    for k in range(n, 0, -1):
        if stopped(stop):
            return
        for j in range(k):
            above = groups[0, j]
            P1, e[0] = two_prod(r, above)
            P2, e[1] = two_prod(s, groups[0, j + 1])
            groups[0, j], e[2] = two_sum(P1, P2)

            for F in range(1, K - 1):
                local = _local_error_eft(e, 5 * F - 2, rho, above, two_sum)
                L = 5 * F - 1
                above = groups[F, j]
                P1, e[L] = two_prod(s, groups[F, j + 1])
                S2, e[L + 1] = two_sum(local, P1)
                P3, e[L + 2] = two_prod(r, above)
                groups[F, j], e[L + 3] = two_sum(S2, P3)

            local = _local_error(e, 5 * (K - 1) - 2, rho, above)
            groups[K - 1, j] = local + s * groups[K - 1, j + 1] + r * groups[K - 1, j]
