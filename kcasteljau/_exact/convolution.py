"""Products of long polynomials with long integer coefficients."""

from collections.abc import Sequence
from operator import mul

from .._runtime.stopping import poll

_SHORT = 32
"""Up to so many terms in each sum, the transforms cost more than they save."""


def convolve(a: Sequence[int], b: Sequence[int], whole: bool = True) -> list[int]:
    """The sums of a_i b_(k - i) for each k. Unless `whole`, only those that take in all of b, the shorter."""
    wanted = range(len(a) + len(b) - 1) if whole else range(len(b) - 1, len(a))
    if min(len(a), len(b), len(wanted)) <= _SHORT:
        backwards, sums = b[::-1], []
        for k in wanted:
            poll()
            first = k + 1 - len(b)
            sums.append(sum(map(mul, a[max(first, 0) : k + 1], backwards[max(-first, 0) :])))
        return sums
    # What lies beyond the cycle wraps onto the sums before `wanted`.
    return _cyclic(a, b, (wanted.stop - 1).bit_length())[wanted.start : wanted.stop]


def _cyclic(a: Sequence[int], b: Sequence[int], levels: int) -> list[int]:
    """The convolution around a cycle of 2^levels places, by Schönhage and Strassen's Fourier transform.

    Modulo 2^bits + 1, 2^bits is -1. So the roots of unity are powers of two, and a transform only shifts and adds.
    """
    size = 1 << levels
    # Room for each sum, its sign, and the factor `size` that the transforms leave on it.
    bits = sum(max(map(int.bit_length, row)) for row in (a, b)) + 2 * levels + 1
    bits += -bits % (size // 2)
    mask = (1 << bits) - 1

    def folded(value: int) -> int:
        """A shorter number with the same remainder."""
        return (value & mask) - (value >> bits)

    def transform(row: Sequence[int]) -> list[int]:
        if len(row) == 1:
            return list(row)
        low, high = [], []
        for k, (even, odd) in enumerate(zip(transform(row[::2]), transform(row[1::2]), strict=True)):
            poll()
            turned = folded(odd << 2 * bits * k // len(row))
            low.append(even + turned)
            high.append(even - turned)
        return low + high

    products = []
    for x, y in zip(*(transform([*row, *[0] * (size - len(row))]) for row in (a, b)), strict=True):
        poll()
        products.append(folded(x * y))
    # A second transform undoes the first, but for the order and that factor.
    sums, half = transform(products[:1] + products[:0:-1]), 1 << bits - 1
    return [((value + half) % (mask + 2) - half) >> levels for value in sums]
