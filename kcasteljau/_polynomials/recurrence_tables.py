"""A family's recurrence, as the kernels of series take it. docs/error-analysis-series.md has the symbols."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_tables import table_of
from .._exact.floats import ball, nearest, twos, words
from .._exact.series import Series, Step, members, recurrence
from .._runtime.stopping import poll
from .kernels.recurrence import (
    BETA,
    CENTRED,
    CHEBYSHEV,
    COLUMNS,
    GAMMA,
    GENERAL,
    KAPPA,
    LARGEST,
    SIGMA,
    WEIGHT,
    WHOLE,
    G,
)

_SCALE_BITS = 256
_MAX_LOOSE = 100
"""Above this degree, an envelope that is far above most values would leave too many points to three words."""
_MAX_EXPANDED = 48
"""Up to this degree the polynomials are written out, for their granularity."""


def _in_range(x: Fraction) -> bool:
    return not x or abs(x.numerator.bit_length() - x.denominator.bit_length()) < 400


def _granularity(denominator: int) -> tuple[float, float]:
    return math.ldexp(1.0, -twos(denominator)), math.ldexp(1.0, -((denominator >> twos(denominator)) - 1).bit_length())


def _values_at(x: Fraction, steps: list[Step]) -> Iterator[Fraction]:
    this, before = Fraction(1), Fraction(0)
    yield this
    for slope, constant, back, divisor in steps:
        poll()
        this, before = ((slope * x + constant) * this - back * before) / divisor, this
        yield this


def _special_points(series: Series, first: Fraction, steps: list[Step]) -> list[tuple[float, float, float]]:
    """Where t is -1, 0 and 1, the polynomials may have short values however long their coefficients are."""
    rows = []
    for t in -1, 0, 1:
        x, denominator = _in_x(series, t), first.denominator
        for value in _values_at(x, steps):
            if (denominator := math.lcm(denominator, (first * value).denominator)) >> 200:
                break
        rows.append((near if (near := _float(x)) == x else math.nan, *_granularity(denominator)))
        rows[-1] = rows[-1] if not denominator >> 200 else (math.nan, 0.0, 0.0)
    return rows


def _in_x(series: Series, t: int) -> Fraction:
    return Fraction(t - series.offset) / series.scale


def _float(x: Fraction) -> float:
    return nearest(x.numerator, x.denominator)


@np.errstate(all="ignore")
def _fill_weights(table: NDArray[np.float64], series: Series, nu: int, steps: list[Step]) -> list[float]:
    """M_k and W_k, from the family's envelope. Returns the floats between which they hold."""
    if not (envelope := series.family.envelope(nu)) or (envelope.factor > 1 and len(steps) > _MAX_LOOSE):
        return [math.nan] * 2
    if envelope.points:
        values = zip(*(_values_at(_in_x(series, t), steps) for t in envelope.points), strict=True)
        M = np.array([_float(max(map(abs, each))) for each in values]) / np.abs(table[:-1, SIGMA])
    else:
        squares = [_float(Fraction(series.family.monic(k + 1, nu)[1]) / series.scale**2) for k in range(len(steps))]
        M = np.cumprod(np.append(1, table[:-2, G] * np.sqrt(squares)))
    low, high = sorted(_in_x(series, t) for t in envelope.ends)
    M, centres = envelope.factor * M, [Fraction(-step.constant, step.slope) for step in steps]
    reach = table[:-2, G] * [_float(max(high - each, each - low)) for each in centres] + table[:-2, KAPPA]
    table[:-1, LARGEST] = table[:-1, WEIGHT] = M
    table[1:-1, WEIGHT] += 2 * (reach * M[:-1] + table[:-2, GAMMA] * np.append(0, M[:-2])[: len(steps)])
    if not (M.min() > 2.0**-100 and M.max() < 2.0**900):
        return [math.nan] * 2
    inner = [_float(low), _float(high)]
    return [
        x if low <= x <= high else math.nextafter(x, towards)
        for x, towards in zip(inner, (math.inf, -math.inf), strict=True)
    ]


@lru_cache(maxsize=32)
def float_tables(series: Series, nu: int, n: int) -> tuple[Any, ...] | None:
    """The `Recurrence` for a derivative of degree n; None if its numbers lie too far from 1."""
    (first, steps), table = recurrence(series, nu, n), np.zeros((n + 2, COLUMNS))
    if not (series.scale and _in_range(first)):
        return None
    # Polynomial k is scaled by sigma_k, which stays between 1 and 2 in size, so that each slope becomes a power of two.
    sigma, before, table[0, SIGMA] = 1 << _SCALE_BITS, Fraction(0), 1.0
    for k, (slope, constant, back, divisor) in enumerate(steps):
        poll()
        bits = (abs(sigma * slope) << max(divisor.bit_length() - abs(slope).bit_length(), 0) + 2) // divisor
        power = Fraction(2) ** (
            bits.bit_length() - 3 - _SCALE_BITS - max(divisor.bit_length() - abs(slope).bit_length(), 0)
        )
        ratio, centre = Fraction(slope, divisor) / power, Fraction(-constant, slope)
        gamma, sigma = (
            Fraction(back, divisor) / (ratio * before) if k else Fraction(0),
            sigma * ratio.numerator // ratio.denominator,
        )
        if not all(map(_in_range, (power, centre, gamma))):
            return None
        table[k, :SIGMA] = float(power), *words(*centre.as_integer_ratio(), 3), *words(*gamma.as_integer_ratio(), 3)
        table[k + 1, SIGMA:KAPPA], before = words(sigma, 1 << _SCALE_BITS, 3), ratio
        table[k, KAPPA] = float(power) * abs(table[k, BETA]) * (table[k, BETA] != centre) + 2.0**-900

    slopes, centres, gammas = table[:n, G], table[:n, BETA:GAMMA], table[1:n, GAMMA:SIGMA]
    is_short = not (centres.any() or gammas[:, 1:].any()) and (table[:-1, SIGMA:KAPPA] == [1, 0, 0]).all()
    kind = WHOLE if is_short else CENTRED if (centres == centres[:1]).all() else GENERAL
    if is_short and series.name == "chebyshev" and n and not nu:
        kind = CHEBYSHEV
    sizes = np.ptp(centres[:, 0]) + 2.0**-50 * np.abs(centres[:, 0]).max() if n else 0.0
    spread = sizes + 2 * np.sqrt(gammas[:, 0] / slopes[1:] / slopes[:-1]).max(initial=0)

    denominators = [0] if any(step.divisor > 1 for step in steps) else [1]
    if denominators == [0] and n <= _MAX_EXPANDED:
        denominators = [bottom // math.gcd(bottom, *row) for row, bottom in members(steps)]
    general = _granularity(common * first.denominator) if (common := math.lcm(*denominators)) else (0.0, 0.0)
    granularities = np.array([(math.nan, *general), *_special_points(series, first, steps)])
    traits = np.array([*ball(*first.as_integer_ratio()), *_fill_weights(table, series, nu, steps), spread])
    return kind, table, traits, granularities


@lru_cache(maxsize=8)
def exact_table(series: Series, nu: int, n: int) -> NDArray[np.intp]:
    """The four numbers of each `Step`, and then the first polynomial's numerator and denominator, as bigfloats."""
    first, steps = recurrence(series, nu, n)
    return table_of(number for step in (*steps, first.as_integer_ratio()) for number in step)
