"""Each stage's enclosure of p(s) before rounding, and the share of its bound that the true error takes.

`python -m tests.oracles.enclosures` prints the largest shares, as docs/error-analysis.md reports them.
"""

import math
from fractions import Fraction
from functools import partial

import numpy as np
from numba import njit

import kcasteljau as kc
from kcasteljau._arithmetic.rounding import true_degree
from kcasteljau._exact.bernstein import Bernstein
from kcasteljau._exact.power import Power
from kcasteljau._polynomials import clusters, tables
from kcasteljau._polynomials.exact_value import enclose as enclose_decimal
from kcasteljau._polynomials.factors import binomial_factors, extended_factors, factor_words, unit_factors
from kcasteljau._polynomials.kernels.centred import enclose_centred, prepare_centred
from kcasteljau._polynomials.kernels.extended_horner import apply_factors, enclose_extended
from kcasteljau._polynomials.kernels.horner import bernstein_variable, enclose_horner, taylor_variable
from kcasteljau._polynomials.kernels.multiword_horner import WORDS, enclose_multiword

from . import polynomials as oracles

# The kernels' own source, specialised to scalars.


@njit
def _horner(words, factors, s):
    n = words.shape[1] - 1
    return enclose_horner(words, words.shape[0], n, factors, bernstein_variable(n, s))


@njit
def _taylor(words, centre, s):
    return enclose_horner(words, 2, words.shape[1] - 1, np.ones((1, words.shape[1])), taylor_variable(centre, s))


@njit
def _centred(words, factors, s, gap):
    n = words.shape[1] - 1
    a = np.empty((3, n + 1))
    degree, offset, bound = prepare_centred(a, words, words.shape[0], n, factors, gap)
    high, low, bound = enclose_centred(a, degree, offset, bound, s)
    return high, low, bound - abs(low) * 2.0**-53  # The rounding test needs that much to spare.


@njit
def _extended(terms, factors, s, in_ratio):
    apply_factors(terms, terms.shape[1] - 1, factors, 0.0)
    return enclose_extended(terms, terms.shape[1] - 1, s, in_ratio)


@njit
def _multiword(K, words, factors, in_ratio, s):
    return enclose_multiword(K, words, words.shape[0], words.shape[1] - 1, factors, in_ratio, s)


@njit
def _degree(words, gap):
    return true_degree(np.empty(words.shape[1]), words, words.shape[1] - 1, gap)


def _carried(coeffs):
    dtype = float if all(isinstance(b, float) for b in coeffs) else object
    return tables.carried(np.array(coeffs, dtype), Bernstein)


def _factors(coeffs, in_ratio=True):
    return binomial_factors if in_ratio else unit_factors, len(coeffs) - 1, 0


def proved_degree(coeffs):
    words = tables.word_table(_carried(coeffs), 1).copy()
    return _degree(words, math.prod(Bernstein.of(coeffs).granularity))


@njit
def _centred_degree(words, factors, gap):
    n = words.shape[1] - 1
    return prepare_centred(np.empty((3, n + 1)), words, words.shape[0], n, factors, gap)[0]


def centred_degree(coeffs):
    words = tables.word_table(_carried(coeffs), 2).copy()
    return _centred_degree(words, factor_words(*_factors(coeffs)), math.prod(Bernstein.of(coeffs).granularity))


def horner(coeffs, s, enclose=_horner):
    high, low, _ = tables.two_word_tables(_carried(coeffs))
    return enclose(np.array([high, low] if low.size else [high]), factor_words(*_factors(coeffs)), s)


def centred(coeffs, s):
    return horner(coeffs, s, partial(_centred, gap=math.prod(Bernstein.of(coeffs).granularity)))


def taylor(coeffs, s):
    centre = s * 0.937 + 1e-3
    return _taylor(clusters.taylor_table(Bernstein.of(coeffs).taylor(centre)).copy(), centre, s)


def extended(coeffs, s, in_ratio=True):
    table, terms = tables.extended_table(_carried(coeffs)), np.zeros((3, len(coeffs)))
    terms[: len(table)] = table
    enclosure, exponent = _extended(terms, extended_factors(*_factors(coeffs, in_ratio)), s, in_ratio)
    return [Fraction(x) and Fraction(x) * Fraction(2) ** int(exponent) for x in enclosure]


def horner_in_x(a, x):
    high, low, _ = tables.two_word_tables(_carried(a))
    return _taylor(np.array([high, low if low.size else 0 * high]), 0.0, x)


def multiword(coeffs, s, K, in_ratio=True):
    words = tables.word_table(_carried(coeffs), WORDS).copy()
    return _multiword(K, words, factor_words(*_factors(coeffs, in_ratio), WORDS), in_ratio, s)


def decimal(coeffs, s, basis=Bernstein):
    below, above = map(Fraction, enclose_decimal(basis.of(coeffs), s, 38))
    return (below + above) / 2, 0, (above - below) / 2


def error_bound(K):
    return lambda coeffs, s: (kc.comp_de_casteljau_k(coeffs, s, K), 0, kc.error_bound(coeffs, s, K))


STAGES = {
    "centred": centred,
    "horner": horner,
    "taylor": taylor,
    "extended": extended,
    **{f"multiword K={K}": partial(multiword, K=K) for K in (3, 4, 8)},
    "decimal": decimal,
}
POWER_STAGES = {
    "horner": horner_in_x,
    "extended": partial(extended, in_ratio=False),
    **{f"multiword K={K}": partial(multiword, K=K, in_ratio=False) for K in (3, 8)},
    "decimal": partial(decimal, basis=Power),
}


def share(stage, coeffs, s, value=oracles.value):
    """The true error over the bound; None where the stage claims nothing."""
    high, low, bound = stage(coeffs, s)
    if not all(math.isfinite(x) for x in (high, low, bound) if isinstance(x, float)):
        return None
    exact = value(coeffs, s)
    error = abs(exact - Fraction(high) - Fraction(low))
    return error and error / Fraction(bound)


def largest_share(stage, count, seed=0):
    """Over ordinary points and points near a multiple root, with float and with exact coefficients."""
    rng, largest = np.random.default_rng(seed), 0
    for index in range(count):
        n, s = rng.choice([1, 2, 3, 8, 20]), float(oracles.full_points(rng, 1)[0])
        if index % 3:
            coeffs = rng.uniform(1, 1.1, n + 1).tolist()
            coeffs = coeffs if index % 3 == 1 else [Fraction(b) * Fraction(1000, 999) for b in coeffs]
        else:
            coeffs = oracles.with_roots([Fraction(s) + Fraction(1, 3 * 10**12)] * min(n, 8))
        largest = max(largest, share(stage, coeffs, s))
    return float(largest)


if __name__ == "__main__":
    for name, stage in (STAGES | {f"error_bound K={K}": error_bound(K) for K in (1, 2, 4)}).items():
        print(f"{name:16} {largest_share(stage, 10_000):.2g}")
