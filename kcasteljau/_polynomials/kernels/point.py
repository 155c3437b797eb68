"""One polynomial of degree n at one point, behind the gates of `jit.evaluate`.

The frame's numbers are the high words of the coefficients and then their low words.
"""

from typing import Any

from ..._arithmetic.balls import ball_of, times
from ..._arithmetic.binomials import BINOMIALS, MAX_TABLED_DEGREE
from ..._arithmetic.rounding import Enclosure, round_enclosure, round_tie, true_degree, word_granularity
from ..._compiler.build import kernel
from ..._compiler.decorators import inline
from ..._compiler.gates import DONE, IS_SINGLE, NUMBERS, ORDER, POINT, STATUS, through_gate
from ..._simd.grid import reshaped, stack_row
from ..._simd.memory import rolled
from ..._simd.packing import floats_from
from ..._simd.views import view_of
from .horner import bernstein_variable, enclose_horner, take_differences
from .multiword_horner import WORDS, enclose_multiword

_CELLS = 3 * (MAX_TABLED_DEGREE + 1)


@inline
def _load(words: Any, frame: Any, n: int, nu: int) -> int:
    """The `nu`-th differences. Returns how many rows they have, or 0 if two do not hold them."""
    rows = 1
    for j in range(n + 1):
        words[0, j], words[1, j] = frame[NUMBERS + rolled(j)], frame[NUMBERS + n + 1 + j]
        rows = 2 if words[1, j] != 0.0 else rows
    if nu and rows == 1:
        take_differences(words, n - nu, nu, 0.0)
    return rows if not nu else 2 * (rows == 1)


@inline
def _derivative(enclosure: Enclosure, n: int, nu: int) -> Enclosure:
    for factor in range(n - nu + 1, n + 1):
        enclosure = times(enclosure, ball_of(float(rolled(factor))))
    return enclosure


@inline
def _finish(frame: Any, value: float) -> int:
    frame[STATUS], frame[NUMBERS] = DONE, value
    return 0


@kernel
def polynomial_point(n: int, address: int) -> int:
    """Compensated Horner."""
    frame, words = floats_from(address), reshaped(stack_row(0.0, _CELLS), 0, n + 1)
    s, single, zero_or_nan = frame[POINT], frame[IS_SINGLE] != 0.0, frame[POINT] * 0.0
    for j in range(n + 1):
        zero_or_nan += frame[NUMBERS + rolled(j)] * 0.0
    if zero_or_nan != 0.0 or frame[ORDER] > n:
        return _finish(frame, abs(zero_or_nan))
    nu = int(frame[ORDER])
    rows = _load(words, frame, n, nu) if n <= MAX_TABLED_DEGREE else 0
    if not rows:
        return through_gate("polynomial_in_python", n, address)
    m = n - nu
    enclosure = _derivative(
        enclose_horner(words, rows, m, view_of(BINOMIALS[m : m + 1]), bernstein_variable(m, s)), n, nu
    )
    result = round_enclosure(enclosure, single)
    return _finish(frame, result) if result == result else through_gate("hard_polynomial", n, address)


@kernel
def hard_polynomial_point(n: int, address: int) -> int:
    """Multiword Horner, which also recognises zeros and ties."""
    frame, words = floats_from(address), reshaped(stack_row(0.0, _CELLS), 0, n + 1)
    s, single, nu = frame[POINT], frame[IS_SINGLE] != 0.0, int(frame[ORDER])
    rows, m = _load(words, frame, n, nu), n - nu
    granularity = word_granularity(words, 2, m, 0.0)
    degree = true_degree(reshaped(words, 2 * (n + 1), 1), words, m, granularity[0])
    for K in range(3, WORDS + 1):
        enclosure = _derivative(enclose_multiword(K, words, rows, m, view_of(BINOMIALS[m : m + 1]), True, s), n, nu)
        result = round_tie(round_enclosure(enclosure, single), enclosure, single, granularity, degree, s)
        if result == result:
            return _finish(frame, result)
    return through_gate("polynomial_in_python", n, address)
