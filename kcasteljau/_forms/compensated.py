"""The K-fold algorithms as tasks for the engine."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.build import gufunc
from .._engine.blocks import Task
from .._engine.threads import Stop, interruptibly
from .._kernels.kfold_block import MAX_FIXED_K, k_fold
from .polynomial_items import carried, exact_form, word_table

_NS_PER_OPERATION = 0.025


def cost(n: int, K: int, power_basis: bool = False) -> float:
    """Nanoseconds per point. The triangle's count of operations per node is the paper's, with FMA."""
    node = 15 * K * K - 34 * K + 26 if K > 1 else 3
    operations = n * (6 * K * K - 4) if power_basis else n * (n + 1) // 2 * node
    return 1.0 + _NS_PER_OPERATION * (operations + 6 * K * K)


def run_k_fold(
    table: NDArray[Any], s: NDArray[Any], K: int, fold: int, out: NDArray[Any], stop: Stop, power_basis: bool = False
) -> None:
    """Fill `out`, whose last axis has room for K words, or for one: their sum by SumK with `fold` for its K."""
    kernel = gufunc(k_fold, power_basis, K if K <= MAX_FIXED_K else 0, out.dtype)
    call = partial(kernel, table, s, K, np.array([fold] * out.shape[-1]), stop, out)
    # A single point takes as long as a full vector.
    interruptibly(call, max(s.size, 32) * cost(table.shape[-1] - 1, K, power_basis), stop)


def task(
    values: NDArray[Any], dtype: np.dtype[Any], K: int, fold: int | None, power_basis: bool = False, nu: int = 0
) -> Task:
    """The K words themselves if `fold` is None, and otherwise their sum."""
    n = max(values.shape[-1] - 1 - nu, 0)

    def block(polynomials: NDArray[Any], s: NDArray[Any], out: NDArray[Any], stop: Stop) -> None:
        table = word_table(polynomials, n, K, dtype == np.float32)
        run_k_fold(table, s, K, fold or 1, out if fold is None else out[..., None], stop, power_basis)

    return Task(block, exact_form(values, nu) if nu else carried(values), cost(n, K, power_basis))
