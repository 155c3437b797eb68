"""Keep stored data readable: new pickles name public modules only, and the modules that old ones name still import."""

import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from ._arithmetic import error_free
from ._arithmetic.arguments import two_words
from ._polynomials.jit import in_python
from ._simd.grid import Grid
from ._simd.lanes import _call, _elementwise, _sum_on_multiplier

_FORMER = "_basis", "_curve", "_evaluate", "_kernels", "_njit", "_plot", "_vectors"
"""Private modules and folders of past releases. Pickles of format 1 name them, and so do the caches of users' own
compiled functions, which hold the name of each module that they have code from."""
_STILL_THERE = "_kfold", "_roots"
"""Format 1 looks for public functions in these folders too, so no file in them may have such a function's name."""


def _exports(module: str) -> dict[str, Any]:
    return {name: value for name, value in vars(sys.modules[module]).items() if name[0] != "_" and callable(value)}


class _FormerModules(MetaPathFinder, Loader):
    """Each former module has every name that stored data looks up in any of them."""

    def __init__(self, package: str) -> None:
        private = two_words, in_python, Grid, _call, _elementwise, _sum_on_multiplier
        self._names = {each.__name__: each for each in private} | _exports(package) | _exports(f"{package}.plot")
        # Format 1 stored the functions of `eft` with their code, which calls these.
        self._names |= _exports(error_free.__name__)
        self._prefixes = tuple(f"{package}.{name}." for name in _FORMER)

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if f"{name}.".startswith(self._prefixes) else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(self._names)


def keep_readable(package: str) -> None:
    """Call this once the package has all of its public names."""
    for module in package, f"{package}.eft", f"{package}.jit", f"{package}.plot":
        for name, exported in _exports(module).items():
            if module == package and (subject := exported.__module__.split(".")[1]) in _STILL_THERE:
                setattr(sys.modules[f"{package}.{subject}"], name, exported)
            exported.__module__ = module
            if hasattr(exported, "py_func"):
                exported.__reduce_ex__ = lambda protocol, name=name: name
    # First, because an upgrade may leave a former folder behind, with only its __pycache__.
    sys.meta_path.insert(0, _FormerModules(package))
