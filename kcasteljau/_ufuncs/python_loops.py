"""The ufuncs, and their loops in Python."""

import ctypes
from collections.abc import Callable, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.budget import BUDGET
from .._compiler.build import Kernel
from .._compiler.numpy_abi import new_gufunc
from .._kfold.api import comp_de_casteljau_k
from .._kfold.kernels.k_fold import MAX_FIXED_K, k_fold_kernel
from .._polynomials.api import evaluate
from .._polynomials.kernels.evaluate import evaluate_kernel
from .._runtime.limits import MAX_DEGREE, MAX_K
from .compiled_loops import evaluate_loop, k_fold_loop
from .trampoline import COMPILED, KERNELS, KIND, KINDS, PYTHON, trampoline_address

_LINE_NS = 3e4
"""What it costs to take a line through Python."""

_kept: list[object] = []


def _array(address: int, dtype: np.dtype[Any], shape: tuple[int, ...], strides: tuple[int, ...]) -> NDArray[Any]:
    interface = {"version": 3, "data": (address, False), "typestr": dtype.str, "shape": shape, "strides": strides}
    return np.asarray(SimpleNamespace(__array_interface__=interface))


class _Loop:
    """One of a ufunc's loops: called with the addresses of NumPy's `args`, `dimensions` and `steps`."""

    def __init__(self, line: Callable[..., None], codes: str, compiled: Kernel, kernels: Sequence[Kernel]) -> None:
        self.line, self.dtypes, self.compiled, self.kernels = line, [*map(np.dtype, codes)], compiled, kernels
        self.state = np.zeros(KERNELS + len(kernels), np.intp)
        self.state[PYTHON], self.state[KIND] = id(self), KINDS.index(self.dtypes[0].name)
        _kept.append(self)

    def __call__(self, args: int, dimensions: int, steps: int) -> None:
        operands = len(self.dtypes)
        points, count = (ctypes.c_ssize_t * 2).from_address(dimensions)
        *strides, coefficient_stride = (ctypes.c_ssize_t * (operands + 1)).from_address(steps)
        first, *others = zip((ctypes.c_size_t * operands).from_address(args), self.dtypes, strides, strict=True)
        if not points:
            return
        arrays = [_array(address, dtype, (points,), (stride,)) for address, dtype, stride in others]
        if not 0 < count <= MAX_DEGREE + 1:
            arrays[-1][...] = np.nan
            return
        coeffs = _array(*first[:2], (points if first[2] else 1, count), (first[2], coefficient_stride))
        self.line(coeffs if first[2] else coeffs[0], *arrays)

        self.state[KERNELS:] = [kernel.address for kernel in self.kernels]
        if self.state[KERNELS:].any() and BUDGET.request([self.compiled], _LINE_NS):
            self.state[COMPILED] = self.compiled.address


def _evaluate_line(coeffs: NDArray[Any], s: NDArray[Any], out: NDArray[Any]) -> None:
    evaluate(coeffs, s, out=out, workers=1)


def _k_fold_line(coeffs: NDArray[Any], s: NDArray[Any], orders: NDArray[Any], out: NDArray[Any]) -> None:
    if not orders.strides[0] and 0 < orders[0] <= MAX_K:
        comp_de_casteljau_k(coeffs, s, orders[0], out=out, workers=1)
        return
    is_valid = (orders > 0) & (orders <= MAX_K)
    for K in np.unique(orders[is_valid]):
        where = orders == K
        out[where] = comp_de_casteljau_k(coeffs[where] if coeffs.ndim == 2 else coeffs, s[where], K, workers=1)
    out[~is_valid] = np.nan


def _ufunc(name: str, doc: str, signature: str, loop: Callable[[str, str], _Loop]) -> np.ufunc:
    loops = [loop(np.dtype(kind).char, "f" if kind == "float32" else "d") for kind in KINDS]
    table = [("".join(dtype.char for dtype in each.dtypes), each.state.ctypes.data) for each in loops]
    return new_gufunc(name, doc, signature, trampoline_address(), table)


def _evaluate(given: str, working: str) -> _Loop:
    return _Loop(_evaluate_line, given + 2 * working, evaluate_loop, [evaluate_kernel])


def _k_fold(given: str, working: str) -> _Loop:
    kernels = [k_fold_kernel(False, K or MAX_K, np.dtype(working)) for K in range(MAX_FIXED_K + 1)]
    return _Loop(_k_fold_line, given + working + np.dtype(np.int64).char + working, k_fold_loop, kernels)


MAKERS: dict[str, Callable[[str], np.ufunc]] = {
    "evaluate": partial(_ufunc, doc="p(s), exact and rounded once.", signature="(n),()->()", loop=_evaluate),
    "comp_de_casteljau_k": partial(_ufunc, doc="CompDeCasteljauK.", signature="(n),(),()->()", loop=_k_fold),
}
