"""A path as kernels take it. docs/error-analysis-measures.md derives the bounds.

Its velocity is H / W^2 on each piece. Each piece has two *arms*, one from either break to its middle. An arm has
polynomials in t = x less that break, with balls for coefficients: `table[arm, row, order]`. There are three tables: H,
with a row for each coordinate; W, with no row if it is 1; and C, with a row for each minor of H and its derivative.

A *big table* has the pieces exactly: `table[piece, component, order]`, in powers of x less the first break. The
components are each coordinate times W, and then W.

The curves of a batch are numbered as pieces are, and share the breaks 0 and 1.
"""

from ..._compiler.decorators import Array, inline
from ..._simd.views import Floats4, Out5

Arms = tuple[Floats4, Floats4, Floats4]
ArmsOut = tuple[Out5, Out5, Out5]
"""The same, with an axis for the pieces and one for their two arms."""


@inline
def ends_of(breaks: Array, piece: int) -> tuple[float, float, float]:
    """Its first break, where its arms meet, and its last break."""
    place = min(piece, breaks.shape[0] - 2)
    return breaks[place], 0.5 * breaks[place] + 0.5 * breaks[place + 1], breaks[place + 1]


@inline
def piece_at(breaks: Array, x: float) -> int:
    """The number of inner breaks up to x."""
    low, high = 0, breaks.shape[0] - 2
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if breaks[middle] <= x else (low, middle - 1)
    return low
