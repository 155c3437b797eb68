"""Error-free transformations, from Python or inside ``@njit`` code, whatever the caller's ``fastmath``.

They work in float32 where NumPy would promote the arguments to that, and otherwise in float64.
"""

from ._arithmetic.api import split, sum_k, two_prod, two_prod_fma, two_sum, vec_sum

__all__ = ["split", "sum_k", "two_prod", "two_prod_fma", "two_sum", "vec_sum"]
