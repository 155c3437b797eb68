"""Where two curves meet, from python-flint's resultants and its roots to 2,500 bits."""

from fractions import Fraction
from itertools import groupby, pairwise

import flint

from .curves import as_fraction, homogeneous, rational, real_roots
from .polynomials import nearest

_RING = flint.fmpq_mpoly_ctx.get(("s", "t"))
_HAIR = Fraction(1, 2**1800)


def _lifted(p, variable):
    return sum((c * _RING.gen(variable) ** k for k, c in enumerate(p.coeffs())), _RING.constant(0))


def _roots(p, variable):
    """Those in [0, 1] of a polynomial in that variable alone; none if it is zero."""
    terms = {powers[variable]: c for powers, c in p.to_dict().items()}
    row = flint.fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])
    return {root for root, _ in (real_roots(row) if row else []) if 0 <= root <= 1}


def _candidates(f, g, variable):
    """Each value that the variable has in a solution on its own, or at the end of a stretch."""
    other, common = "ts"[variable], f.gcd(g)
    polynomials = [(f / common).resultant(g / common, other)] if f != 0 and g != 0 else []
    factors = [factor for factor, _ in common.factor()[1]] if common != 0 else []
    for index, factor in enumerate(factors):
        polynomials += [
            factor.subs({other: 0}),
            factor.subs({other: 1}),
            factor.resultant(factor.derivative(other), other),
        ]
        polynomials += [factor.resultant(earlier, other) for earlier in factors[:index]]
    found = sorted({0, 1}.union(*(_roots(p, variable) for p in polynomials)))
    return [found[0], *(b for a, b in pairwise(found) if b - a > _HAIR)]


def _is_tiny(p, s, t):
    return abs(p(s, t)) <= rational(_HAIR) * max(map(abs, p.coeffs()), default=0)


def solve(a, b=None):
    """Each curve is its points and its weights. Returns the sorted (s, t, tangent), and the overlaps."""
    is_self, b = b is None, b or a
    (a_tops, a_bottom), (b_tops, b_bottom) = homogeneous(*a), homogeneous(*b)
    f, g = (
        _lifted(p, 0) * _lifted(b_bottom, 1) - _lifted(q, 1) * _lifted(a_bottom, 0)
        for p, q in zip(a_tops, b_tops, strict=True)
    )
    cross = f.derivative("s") * g.derivative("t") - f.derivative("t") * g.derivative("s")
    if is_self:
        f, g = (p / (_RING.gen(0) - _RING.gen(1)) for p in (f, g))
    b_is_point = len({tuple(point) for point in b[0]}) == 1
    s_values, t_values = _candidates(f, g, 0), [0] if b_is_point else _candidates(f, g, 1)

    def lies_on_b(s):
        common = f.subs({"s": rational(s)}).gcd(g.subs({"s": rational(s)}))
        return common == 0 or bool(_roots(common, 1))

    gaps = (
        [(low, high, lies_on_b(Fraction(low + high) / 2)) for low, high in pairwise(s_values)] if f.gcd(g) != 1 else []
    )
    runs = [list(run) for is_shared, run in groupby(gaps, lambda gap: gap[2]) if is_shared]
    overlaps = [(run[0][0], run[-1][1]) for run in runs]
    s_values = [rational(s) for s in s_values if not any(low <= s <= high for low, high in overlaps)]
    pairs = [(s, t) for t in map(rational, t_values) for s in s_values if _is_tiny(f, s, t) and _is_tiny(g, s, t)]
    if is_self:
        pairs = {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}
    solutions = [(nearest(as_fraction(s)), nearest(as_fraction(t)), _is_tiny(cross, s, t)) for s, t in pairs]
    return sorted(solutions), [(nearest(Fraction(low)), nearest(Fraction(high))) for low, high in overlaps]
