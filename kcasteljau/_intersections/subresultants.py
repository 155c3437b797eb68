"""Polynomials in t whose coefficients are integer polynomials in s: lowest degree first, with no leading zero."""

from fractions import Fraction
from itertools import zip_longest

from .._exact.polynomial import homogeneous
from .._roots.squarefree import row_difference, row_product, trimmed

Row = list[int]
Table = list[Row]


def determinant(a: Row, b: Row, c: Row, d: Row) -> Table:
    """a(s) b(t) - c(s) d(t)"""
    rows = [row_difference([x * p for x in a], [x * q for x in c]) for p, q in zip_longest(b, d, fillvalue=0)]
    while rows and not rows[-1]:
        rows.pop()
    return rows


def by_powers_of_s(f: Table) -> Table:
    """Padded with zeros, so that each row has the degree of f."""
    return [list(column) for column in zip_longest(*f, fillvalue=0)]


def at(f: Table, t: Fraction) -> Row:
    """Times a positive number."""
    return trimmed([homogeneous(column, t.numerator, t.denominator) for column in by_powers_of_s(f)])


def slope_in_t(f: Table) -> Table:
    return [[k * c for c in row] for k, row in enumerate(f)][1:]


def pseudo_quotient(f: Table, g: Table) -> Table:
    """f / g, times a power of g's leading coefficient. The remainder is dropped."""
    rest, result = list(f), Table()
    for top in range(len(f) - len(g), -1, -1):
        digit = rest.pop()
        result = [digit, *(row_product(row, g[-1]) for row in result)]
        rest = [row_product(row, g[-1]) for row in rest]
        rest[top:] = [row_difference(a, row_product(digit, b)) for a, b in zip(rest[top:], g, strict=False)]
    return result


def _unpacked(number: int, bits: int) -> Row:
    row, half = [], 1 << bits - 1
    while number:
        row.append(((number + half) & (2 * half - 1)) - half)
        number = (number - row[-1]) >> bits
    return row


def subresultants(f: Table, g: Table) -> list[Table]:
    """Those that are not defective, lowest degree first, and last the one of f and g whose degree is lower.

    At an s where neither leading coefficient vanishes, the first whose own does not is the gcd of f and g. They are
    Brown's remainder sequence, on integers: s is a power of two above every coefficient of a subresultant.
    """
    f, g = (f, g) if len(f) >= len(g) else (g, f)
    sizes = [sum(abs(c) for row in each for c in row).bit_length() for each in (f, g)]
    bits = sizes[0] * (len(g) - 1) + sizes[1] * (len(f) - 1) + 2
    a, b = ([sum(c << bits * k for k, c in enumerate(row)) for row in each] for each in (f, g))
    chain, lead, principal = [g], 1, 1
    while len(b) > 1:
        gap, rest = len(a) - len(b), a
        for top in range(gap, -1, -1):
            rest = [c * b[-1] - (rest[-1] * b[k - top] if k >= top else 0) for k, c in enumerate(rest[:-1])]
        divisor = lead * principal**gap
        a, b, lead = b, trimmed([c // divisor for c in rest]), b[-1]
        principal = lead**gap // principal ** (gap - 1) if gap else principal
        if b:
            defect = len(a) - len(b) - 1
            chain.append([_unpacked(c * b[-1] ** defect // principal**defect, bits) for c in b])
    return chain[::-1]
