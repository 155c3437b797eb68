"""Right answers for curves, from python-flint's rational polynomials."""

import json
import math
from fractions import Fraction
from functools import cache
from itertools import count as count_from
from itertools import pairwise
from pathlib import Path

import flint
import numpy as np
import pytest

from .polynomials import fraction, nearest

S = flint.fmpq_poly([0, 1])
_BEZIER = Path(__file__).parents[3] / "shared" / "bezier"


def bezier_data(name):
    """The test data of the `bezier` package, which is not ours to ship."""
    if not _BEZIER.exists():
        pytest.skip("the bezier package's test data is not beside the project")
    return json.loads((_BEZIER / f"{name}.json").read_text())


def bezier_number(text):
    return Fraction(float.fromhex(text) if "0x" in str(text) else text)


@cache
def bezier_curves():
    rows = {name: curve["control_points"] for name, curve in bezier_data("curves").items()}
    return {name: [[*map(bezier_number, point)] for point in zip(*nodes, strict=True)] for name, nodes in rows.items()}


def rational(x):
    return flint.fmpq(*fraction(x).as_integer_ratio())


def as_fraction(x):
    if isinstance(x, flint.fmpq):
        return Fraction(int(x.p), int(x.q))
    mantissa, exponent = x.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def polynomial(coeffs):
    n = len(coeffs) - 1
    return sum(rational(b) * math.comb(n, j) * S**j * (1 - S) ** (n - j) for j, b in enumerate(coeffs))


def homogeneous(points, weights):
    """The numerator of each coordinate, and the denominator."""
    weights = [1] * len(points) if weights is None else [fraction(w) for w in weights]
    columns = [[fraction(x) * w for x, w in zip(column, weights, strict=True)] for column in zip(*points, strict=True)]
    return [polynomial(column) for column in columns], polynomial(weights)


def _by_bisection(p):
    """By Sturm's theorem. FLINT's own search can take hours if the roots differ in size by thousands of bits."""
    chain = [p, p.derivative()]
    while chain[-1].degree() > 0:
        chain.append(-(chain[-2] % chain[-1]))

    def changes(x):
        return sum(a * b < 0 for a, b in pairwise(filter(None, (q(x) for q in chain))))

    reach = flint.fmpq(2) ** (p.numer().height_bits() + 1)
    intervals = [(1 / reach, reach), (-reach, -1 / reach)]
    while intervals:
        low, high = intervals.pop()
        count = changes(low) - changes(high)
        if count == 1:
            yield _refined(p, low, high)
        elif count:
            intervals += [(low, middle := _between(low, high)), (middle, high)]


def _refined(p, low, high):
    """Bisect, and now and then see whether Newton's method can finish."""
    for step in count_from(1):
        middle = _between(low, high)
        low, high = (low, middle) if (p(low) > 0) != (p(middle) > 0) else (middle, high)
        if step % 64 == 0:
            with flint.ctx.workprec(9000):
                x, q = flint.arb(low), flint.arb_poly(p.coeffs())
                for _ in range(9):
                    x = (x - q(x) / q.derivative()(x)).mid()
            x = rational(as_fraction(x)) if x.is_finite() else low
            if low < x < high and (p(x - x / 2**2500) > 0) != (p(x + x / 2**2500) > 0):
                return as_fraction(x)


def _between(low, high):
    small, large = sorted([low, high], key=abs)
    bits = (large / small).floor().bit_length()
    return small * 2 ** (bits // 2) if bits > 2 else (low + high) / 2


def real_roots(p):
    """With multiplicities, ascending. Each is exact if it is rational, and otherwise good to 2,500 bits."""
    found = []
    for factor, count in p.factor()[1]:
        if factor.degree() == 1:
            found.append((as_fraction(-factor[0] / factor[1]), count))
        elif factor.numer().height_bits() > 1000 and factor.degree() < 12:
            found += [(root, count) for root in _by_bisection(factor)]
        else:
            with flint.ctx.workprec(2500):
                found += [(as_fraction(z.real), count) for z, _ in factor.complex_roots() if z.imag.is_zero()]
    return sorted(found)


def points_at(points, weights, s, nu=0, dtype=np.float64):
    tops, bottom = homogeneous(points, weights)
    for k in range(1, nu + 1):
        tops = [top.derivative() * bottom - k * top * bottom.derivative() for top in tops]
    values = [[(top(x), bottom(x) ** (nu + 1)) for top in tops] for x in map(rational, s)]
    return np.array([[nearest(as_fraction(a / b), dtype) if b else np.nan for a, b in row] for row in values], dtype)


def bernstein(p, n):
    return [
        as_fraction(sum(p[k] * flint.fmpq(math.comb(j, k), math.comb(n, k)) for k in range(j + 1)))
        for j in range(n + 1)
    ]


def segment(points, weights, a, b, dtype=np.float64):
    """Its control points and weights; None if a weight is not positive."""
    tops, bottom = homogeneous(points, weights)
    line, n = rational(a) + (rational(b) - rational(a)) * S, len(points) - 1
    *columns, w = (bernstein(p(line), n) for p in (*tops, bottom))
    if min(w) <= 0:
        return None
    rows = [[nearest(column[j] / w[j], dtype) for column in columns] for j in range(n + 1)]
    return np.array(rows, dtype), np.array([nearest(each, dtype) for each in w], dtype)


def _floor(x):
    near = float(nearest(x))
    return near if near <= x else math.nextafter(near, -math.inf)


def bounds(points, weights=None):
    tops, bottom = homogeneous(points, weights)
    corners = []
    for top in tops:
        slope = top.derivative() * bottom - top * bottom.derivative()
        places = [0, 1, *(s for s, _ in (real_roots(slope) if slope else []) if 0 < s < 1)]
        values = [as_fraction(top(x) / bottom(x)) for x in map(rational, places)]
        # An extreme value may be a float at an irrational place, where it has come out within a hair.
        values = [
            Fraction(float(v)) if abs(v) < 2**1023 and abs(v - Fraction(float(v))) * 2**3000 < 1 else v for v in values
        ]
        corners.append([_floor(min(values)) + 0.0, 0.0 - _floor(-max(values))])
    return np.array(corners).T
