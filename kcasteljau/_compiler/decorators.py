"""How compiled functions are declared."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numba import njit

DType: TypeAlias = np.dtype[Any]
FLOAT32, FLOAT64 = np.dtype(np.float32), np.dtype(np.float64)

Real: TypeAlias = Any
"""A float32, a float64, or `Lanes` of either: one source serves them all."""

Array: TypeAlias = Any
"""A NumPy array as compiled code sees it."""

# A callee inherits fastmath from its caller unless it says otherwise, and any fast-math flag destroys an
# error-free transformation. Both decorators therefore switch it off by name.
_OPTIONS = {"fastmath": False, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

step = njit(forceinline=True, **_OPTIONS)
"""Decorates a small function with many call sites: compiled once per type, then inlined by LLVM."""

section = njit(inline="always", **_OPTIONS)
"""Decorates a long function with few call sites: pasted into its caller, which saves generating it twice."""


class Kernel(NamedTuple):
    """What the engine needs to make a generalized ufunc. `function` may close over plain constants only."""

    function: Callable[..., None]
    layout: str
    signatures: list[str]
