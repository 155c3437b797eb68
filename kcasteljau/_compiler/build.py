"""Turn kernels into generalized ufuncs, each on first use."""

import os
from collections.abc import Callable
from typing import Any

from numba import guvectorize

from .cache import TARGET, through_cache
from .decorators import Kernel
from .internals import compiler_lock

_built: dict[tuple[Any, ...], Any] = {}

if hasattr(os, "register_at_fork"):
    # A child forked in the middle of a compilation would inherit a lock that no thread of its own can release.
    os.register_at_fork(
        before=compiler_lock.acquire,
        after_in_parent=compiler_lock.release,
        after_in_child=compiler_lock.release,
    )


def gufunc(factory: Callable[..., Kernel], *constants: object) -> Any:
    """The NumPy gufunc for `factory(*constants)`: from memory, else from the disk cache, else compiled."""
    key = (factory, *constants)
    if (found := _built.get(key)) is None:
        with compiler_lock:
            if key not in _built:
                _built[key] = _build(factory(*constants), "_".join(map(str, (factory.__name__, *constants, TARGET))))
            found = _built[key]
    return found.ufunc


def _build(kernel: Kernel, name: str) -> Any:
    # Numba names cache files and symbols after the function, and all closures of one factory share a name.
    kernel.function.__qualname__ = name

    def build(cache: bool) -> Any:
        # Serial on purpose: target="parallel" aborts in a forked child, or when two threads call it.
        return guvectorize(kernel.signatures, kernel.layout, cache=cache, fastmath=False)(kernel.function)

    return through_cache(kernel.function, build)
