"""The CPU that Numba compiles for, which `NUMBA_CPU_NAME` and `NUMBA_CPU_FEATURES` can override."""

from .._runtime.dtypes import FLOAT64, DType
from . import internals

TRIPLE, NAME, FEATURES = internals.target
_features = set(FEATURES.split(","))

HAS_FMA: bool = TRIPLE.startswith(("aarch64", "arm64", "powerpc64", "s390x")) or (
    "+fma" in _features and "-avx" not in _features
)

REGISTER_BYTES: int = 64 if "+avx512f" in _features else 32 if "+avx" in _features else 16

ORDERS_BY_SIZE: bool = {"+avx512f", "+avx512dq"} <= _features
"""Whether one instruction picks the larger, or the smaller, in size of two floats."""

HAS_SEPARATE_ADDERS: bool = HAS_FMA and NAME.startswith("znver")
"""AMD Zen adds on two pipes and multiplies on two others, so code made mostly of sums idles half the unit."""


def width(dtype: DType, registers: int) -> int:
    """The lanes in so many vector registers. Several registers give independent work to hide latency."""
    return registers * REGISTER_BYTES // dtype.itemsize


WIDTH = width(FLOAT64, 2)
"""The lanes of most kernels."""
