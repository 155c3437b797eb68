"""A family of polynomials as the kernels of series take it.

With Q_0 = 1 and Q_(k+1) = G_k (x - beta_k) Q_k - gamma_k Q_(k-1), a series is a ball `first` times the sum of
c_k sigma_k Q_k. Each G is a power of two. docs/error-analysis-series.md derives the bounds.
"""

from ..._arithmetic.balls import constant_ball, times
from ..._arithmetic.double_words import Pair
from ..._arithmetic.error_free import two_sum
from ..._arithmetic.rounding import Enclosure
from ..._compiler.decorators import Array, Real, inline
from ..._simd.lanes import like
from ..._simd.views import Floats1, Floats2

Recurrence = tuple[int, Floats2, Floats1, Floats2]
"""Its kind; a row for each k; `first`, the interval where the weights hold, and the spread; and some granularities.

Each is an x, a spacing and a share. The first is of the polynomials' coefficients, the others of their values at x.
"""
CHEBYSHEV, WHOLE, CENTRED, GENERAL = range(4)
"""What is known: Q_k is T_k(G_0 x); beta is 0, sigma 1 and gamma a float; beta is constant; nothing."""
G, BETA, GAMMA, SIGMA, KAPPA, LARGEST, WEIGHT, COLUMNS = 0, 1, 4, 7, 10, 11, 12, 13
"""The columns of a row. Beta, gamma and sigma have three words."""
FIRST, INSIDE, SPREAD = 0, 3, 5


@inline
def from_centre(x: Real, row: Array) -> Pair:
    high, low = two_sum(x, like(x, -row[BETA]))
    return two_sum(high, low - row[BETA + 1]) if row[BETA + 1] else (high, low)


@inline
def times_first(enclosure: Enclosure, traits: Array) -> Enclosure:
    if traits[FIRST] == 1.0 and traits[FIRST + 1] == 0.0 and traits[FIRST + 2] == 0.0:
        return enclosure
    high, low = two_sum(enclosure[0], enclosure[1])
    return times((high, low, enclosure[2]), constant_ball(traits, high))
