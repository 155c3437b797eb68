"""Forward differences of float coefficients, which are a derivative's coefficients up to a whole factor."""

import math

from .._compiler.decorators import Array, Kernel
from .error_free import two_sum


def differences() -> Kernel:
    """The `nu`-th differences as exactly two words each, or NaN where two words cannot hold one.

    The last `nu` columns of `out` are scratch. `pair` only gives `out` its two rows.
    """

    def block(b: Array, nu: int, pair: Array, out: Array) -> None:
        for j in range(b.shape[0]):
            out[0, j] = b[j]
            out[1, j] = 0.0
        for order in range(1, nu + 1):
            for j in range(b.shape[0] - order):
                high, high_error = two_sum(out[0, j + 1], -out[0, j])
                low, lost = two_sum(out[1, j + 1], -out[1, j])
                low, also_lost = two_sum(high_error, low)
                exact = lost == 0.0 and also_lost == 0.0
                out[0, j], out[1, j] = two_sum(high, low if exact else math.nan)

    return Kernel(block, "(n),(),(w)->(w,n)", ["void(float64[:], intp, float64[:], float64[:, :])"])
