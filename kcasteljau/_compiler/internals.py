"""Every name that we take from outside Numba's public modules.

Any release of Numba may move one. Where we can do without it we do, and otherwise one error says which it is.
"""

import importlib
import threading
from typing import Any

import numba


def _optional(path: str) -> Any:
    module, _, names = path.partition(":")
    try:
        found = importlib.import_module(module)
        for name in filter(None, names.split(".")):
            found = getattr(found, name)
    except (ImportError, AttributeError):
        return None
    return found


def _required(path: str) -> Any:
    if (found := _optional(path)) is None:
        raise ImportError(
            f"kcasteljau needs {path.replace(':', '.')}, which Numba {numba.__version__} does not have; "
            "install another version of Numba, or a newer kcasteljau"
        )
    return found


cgutils = _required("numba.core.cgutils")

target = _required("numba.core.registry:cpu_target.target_context.codegen")().magic_tuple()
"""The triple, the CPU's name and its features."""

compiler_lock = _optional("numba.core.compiler_lock:global_compiler_lock") or threading.RLock()
"""With a lock of our own, a fork waits for our compilations but not for other libraries'."""

FunctionCache = _optional("numba.core.caching:FunctionCache")
