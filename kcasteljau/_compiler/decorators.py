"""How the parts of kernels, and the functions for users' own compiled code, are declared."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, TypeAlias, TypeVar, cast

from numba import config, njit

from . import internals, notices

_F = TypeVar("_F", bound=Callable[..., Any])

Real: TypeAlias = Any
"""A float32, a float64, or `Lanes` of either: one source serves them all."""

Array: TypeAlias = Any
"""An array as compiled code sees it: NumPy's, or a `View`."""

# A callee inherits fastmath from its caller unless it says otherwise, and any fast-math flag destroys an
# error-free transformation. Every decorator therefore switches it off by name.
_OPTIONS = {"fastmath": False, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

INLINED = {"fastmath": False, "error_model": "numpy", "forceinline": True}
"""The options of an overload."""

_PART = _OPTIONS | internals.PART_OPTIONS


def inline(function: _F) -> _F:
    """Declare a small function with many call sites: compiled once per type, then inlined by LLVM."""
    return internals.without_literals(njit(forceinline=True, **_PART)(function))


def subroutine(function: _F) -> _F:
    """Declare a function with loops and many call sites, for which a call costs little."""
    # It would otherwise inherit forceinline from its caller.
    return internals.without_literals(njit(forceinline=False, **_PART)(function))


macro = njit(inline="always", **_OPTIONS)
"""Decorates a long function with few call sites: pasted into its caller, which saves generating it twice."""


def for_users(module: str, uncompiled: Callable[..., Any] | None = None, nogil: bool = False) -> Callable[[_F], _F]:
    """Declare a public `@njit` function. Under NUMBA_DISABLE_JIT it is `uncompiled`, or else raises."""

    def declare(function: _F) -> _F:
        name = f"{module}.{function.__name__}"
        if not config.DISABLE_JIT:
            dispatcher = njit(fastmath=False, nogil=nogil)(function)
            internals.before_compiling(dispatcher, partial(notices.announce, name))
            return dispatcher

        @wraps(function)
        def stand_in(*arguments: Any, **keywords: Any) -> Any:
            if uncompiled is None:
                raise notices.no_compiler(name)
            return uncompiled(*arguments, **keywords)

        return cast(_F, stand_in)

    return declare
