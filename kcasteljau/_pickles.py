"""Keep pickles readable: new ones name public modules only, and the modules that old ones name still import."""

import importlib
import sys
from typing import Any

_MOVED = {
    "_plot": "plot",
    "_kernels.arguments": "_njit.conversions",
    "_kernels.eft": "_kernels.error_free",
    "_kernels.grid": "_vectors.grid",
    "_kernels.lanes": "_vectors.lanes",
}
"""Where the modules named in pickles of format 1 are now. Numba stored `eft` and `jit` functions with their code,
which refers to private names in the last four. tests/released/ has such pickles."""


def publish(module: str) -> None:
    """Make the functions and classes that a public module exports pickle under its name."""
    for name in sys.modules[module].__all__:
        exported: Any = vars(sys.modules[module]).get(name)
        if callable(exported):
            exported.__module__ = module
            if hasattr(exported, "py_func"):
                exported.__reduce_ex__ = lambda protocol, name=name: name


def alias_moved_modules(package: str) -> None:
    for old, new in _MOVED.items():
        sys.modules[f"{package}.{old}"] = importlib.import_module(f"{package}.{new}")
