"""The form of the K-fold algorithms. Their bits are those of one order of operations, so they have no exact route."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.build import Kernel
from .._engine.form import Form
from .._engine.threads import interruptibly
from .._exact.bernstein import Bernstein
from .._polynomials.tables import as_polynomials, word_table
from .._runtime.dtypes import FLOAT32, DType
from .kernels.k_fold import k_fold_kernel

_NS_PER_OPERATION = 0.025


@lru_cache(maxsize=256)
def cost(n: int, K: int, is_horner: bool) -> float:
    """Nanoseconds per point. The triangle's count of operations per node is the paper's, with FMA."""
    node = 15 * K * K - 34 * K + 26 if K > 1 else 3
    operations = n * (6 * K * K - 4) if is_horner else n * (n + 1) // 2 * node
    return 1.0 + _NS_PER_OPERATION * (operations + 6 * K * K)


@lru_cache(maxsize=256)
def _kernel_and_folds(is_horner: bool, K: int, dtype: DType, fold: int, words: int) -> tuple[Kernel, NDArray[np.intp]]:
    return k_fold_kernel(is_horner, K, dtype), np.full(words, fold, np.intp)


class Compensated(Form):
    """Each component's `nu`-th derivative in K words: the words if `fold` is None, and otherwise their sum."""

    def __init__(self, K: int, fold: int | None, is_horner: bool = False, nu: int = 0) -> None:
        self.K, self.fold, self.is_horner, self.nu = K, fold, is_horner, nu

    def cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.shape[-2] * cost(coeffs.shape[-1] - 1, self.K, self.is_horner)

    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        if self.nu:
            coeffs = as_polynomials(coeffs, Bernstein, self.nu)
        table = word_table(coeffs, self.K, out.dtype == FLOAT32)
        # The gufunc's core is the lanes' axis, so the components go before it.
        table = table.swapaxes(-3, -4) if table.ndim > 3 else table[:, None]
        out = out[..., None] if self.fold else out.reshape(*points.shape, self.K, -1).swapaxes(-1, -2)
        out = out.swapaxes(-2, -3)
        kernel, folds = _kernel_and_folds(self.is_horner, self.K, out.dtype, self.fold or 1, out.shape[-1])
        # A single point takes as long as a full vector.
        nanoseconds = max(out.size // out.shape[-1], 32) * cost(table.shape[-1] - 1, self.K, self.is_horner)
        if not kernel.is_loaded:
            kernel.load()
        interruptibly(lambda stop: kernel.call(table, points[..., None, :], self.K, folds, stop, out), nanoseconds)
