"""Square-free factors of integer polynomials, given lowest degree first and with no leading zero."""

import math
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from .._exact.convolution import convolve
from .._runtime.stopping import poll


def trimmed(f: list[int]) -> list[int]:
    while f and not f[-1]:
        f.pop()
    return f


def row_difference(f: list[int], g: list[int]) -> list[int]:
    return trimmed([a - b for a, b in zip_longest(f, g, fillvalue=0)])


def row_product(f: list[int], g: list[int]) -> list[int]:
    return convolve(f, g) if f and g else []


def primitive(f: list[int]) -> list[int]:
    content = math.gcd(*f)
    return [c // content for c in f]


def derivative(f: list[int]) -> list[int]:
    return [j * c for j, c in enumerate(f)][1:]


def exact_quotient(f: list[int], g: list[int]) -> list[int] | None:
    """f / g if that is an integer polynomial."""
    rest, result = list(f), []
    for top in range(len(f) - len(g), -1, -1):
        digit, remainder = divmod(rest.pop(), g[-1])
        if remainder:
            return None
        rest[top:] = [a - digit * b for a, b in zip(rest[top:], g, strict=False)]
        result.append(digit)
    return None if any(rest) else result[::-1]


def _primes() -> Iterator[int]:
    """Downwards from 2^31, so that products fit int64. Below 3.2e9 no composite passes these four bases."""
    for candidate in range(2**31 - 1, 8, -4):
        # candidate - 1 is twice an odd number, which makes Miller and Rabin's test a single power.
        if all(pow(base, candidate // 2, candidate) in (1, candidate - 1) for base in (2, 3, 5, 7)):
            yield candidate


def _gcd_modulo(f: list[int], g: list[int], prime: int) -> list[int]:
    """The monic gcd. The prime divides neither leading coefficient."""
    a, b = (np.array([c % prime for c in reversed(h)], np.int64) for h in (f, g))
    while b.size:
        b = b * pow(int(b[0]), -1, prime) % prime
        while a.size >= b.size:
            a[: b.size] = (a[: b.size] - a[0] * b) % prime
            while a.size and not a[0]:
                a = a[1:]
        a, b = b, a
    return a[::-1].tolist()


def _gcd(f: list[int], g: list[int]) -> tuple[list[int], list[int], list[int]]:
    """A greatest common divisor, and f and g divided by it. f is primitive.

    Images modulo primes are combined until they stop changing. No image has too low a degree, so a common
    divisor of that degree is the greatest.
    """
    if not g:
        return f, [1], []
    lead = math.gcd(f[-1], g[-1])
    known: list[int] = []
    modulus = 1
    for prime in _primes():
        poll()
        if f[-1] % prime == 0 or g[-1] % prime == 0:
            continue
        scale = lead % prime
        image = [scale * c % prime for c in _gcd_modulo(f, g, prime)]
        if len(image) == 1:
            return [1], f, g
        if not known or len(image) < len(known):
            known, modulus = [0] * len(image), 1
        if len(image) > len(known):
            continue
        inverse, half = pow(modulus, -1, prime), prime // 2
        digits = [((c - old % prime) * inverse + half) % prime - half for c, old in zip(image, known, strict=True)]
        known = [old + digit * modulus for old, digit in zip(known, digits, strict=True)]
        modulus *= prime
        if not any(digits):
            divisor = primitive(known)
            if (f_rest := exact_quotient(f, divisor)) and (g_rest := exact_quotient(g, divisor)):
                return divisor, f_rest, g_rest
    raise OverflowError("the coefficients are too long for an exact gcd")


def common_factor(*polynomials: list[int]) -> list[int]:
    """Their primitive greatest common divisor; empty if they are all zero."""
    divisor: list[int] = []
    for f in sorted(filter(None, polynomials), key=len):
        if not divisor:
            divisor = primitive(f)
        elif exact_quotient(f, divisor) is None:
            divisor = _gcd(divisor, f)[0]
    return divisor


def square_free_factors(f: list[int]) -> Iterator[tuple[list[int], int]]:
    """Yun's algorithm: coprime factors without repeated roots, each with its multiplicity in f."""
    f = primitive(f)
    _, rest, slope = _gcd(f, derivative(f))
    multiplicity = 1
    while len(rest) > 1:
        difference = row_difference(slope, derivative(rest))
        factor, rest, slope = _gcd(rest, difference)
        if len(factor) > 1:
            yield factor, multiplicity
        multiplicity += 1
