"""The error-free transformations of the paper's appendix, for scalars and lanes alike."""

from typing import Any

from .._compiler.cpu import HAS_FMA
from .._compiler.decorators import Real, inline, macro
from .._simd.lanes import add, fma, like, splitter, subtract
from .._simd.ordering import by_size, can_order


@inline
def two_sum(a: Real, b: Real) -> tuple[Real, Real]:
    """TwoSum: the rounded sum and its error."""
    total = a + b
    z = total - a
    return total, subtract(a, total - z) + subtract(b, z)


@inline
def quick_two_sum(a: Real, b: Real) -> tuple[Real, Real]:
    """The bits of `two_sum`, unless that overflows. Where the CPU orders by size, this is the shorter Fast2Sum."""
    if not can_order(a):
        return two_sum(a, b)
    total, (large, small) = a + b, by_size(a, b)
    return total, add(subtract(large, total), small)


@inline
def split(a: Real) -> tuple[Real, Real]:
    """Split: two halves whose products with other halves are exact."""
    z = a * like(a, splitter(a))
    high = z - (z - a)
    return high, a - high


@inline
def two_prod_dekker(a: Real, b: Real) -> tuple[Real, Real]:
    """TwoProd: the rounded product and its error, without a fused instruction."""
    product = a * b
    a_high, a_low = split(a)
    b_high, b_low = split(b)
    return product, a_low * b_low - (((product - a_high * b_high) - a_low * b_high) - a_high * b_low)


@inline
def two_prod_fma(a: Real, b: Real) -> tuple[Real, Real]:
    """TwoProdFMA: the rounded product and its error."""
    product = a * b
    return product, fma(a, b, -product)


two_prod = two_prod_fma if HAS_FMA else two_prod_dekker


@inline
def residual(a: Real, b: Real, near: Real) -> Real:
    """a * b - near, rounded once. The difference between the rounded product and `near` must be a float."""
    if HAS_FMA:
        return fma(a, b, -near)
    product, error = two_prod_dekker(a, b)
    return (product - near) + error


@macro
def vec_sum(p: Any, length: int) -> None:
    """VecSum, in place: the rounded sum ends up last, and its errors before it."""
    for j in range(1, length):
        p[j], p[j - 1] = two_sum(p[j], p[j - 1])


@macro
def sum_k(p: Any, length: int, K: int) -> Real:
    """SumK. Overwrites `p`, which must not be empty."""
    for _ in range(K - 1):
        vec_sum(p, length)
    total = p[0]
    for j in range(1, length):
        total = total + p[j]
    return total
