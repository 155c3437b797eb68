"""The types and operations, written in LLVM's terms, that kernels are made of."""

from . import unboxing  # noqa: F401  (it registers itself with Numba)
