"""Every name that we take from outside Numba's public modules.

Any release of Numba may move one. Where we can do without it we do, and otherwise one error says which it is.
"""

import importlib
import threading
from collections.abc import Callable
from types import SimpleNamespace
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

compiler_lock = _optional("numba.core.compiler_lock:global_compiler_lock._lock") or threading.RLock()
"""The RLock inside Numba's, which takes a timeout. With one of our own, a fork waits for our compilations alone."""

_locators = _optional("numba.core.caching:CacheImpl._locator_classes")
_FunctionCache = _optional("numba.core.caching:FunctionCache")
_AppDirs = _optional("numba.misc.appdirs:AppDirs")
_parallel = _optional("numba.np.ufunc.parallel:__dict__") or {}
_folders: dict[Callable[..., Any], str] = {}
_IDLE_PASSES = "inline_closure_likes", "nopython_rewrites"
"""They look for closures and for arithmetic on whole arrays, which no part of a kernel has."""


class _Locator:
    """Numba's interface for saying where a function's cache lies. It answers only for those in `_folders`."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._folder, self._py_file = _folders[function], file

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator | None":
        return cls(function, file) if function in _folders else None

    def ensure_cache_path(self) -> None:
        pass

    def get_cache_path(self) -> str:
        return self._folder

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return "0"


def cache_in(function: Callable[..., Any], folder: str) -> bool:
    """Have `cache=True` use this folder for this function, and return whether it will."""
    _folders[function] = folder
    try:
        if _Locator not in _locators:
            _locators.insert(0, _Locator)
        return _FunctionCache(function).cache_path == folder
    except (AttributeError, RuntimeError, TypeError):
        return False


def user_cache_folder() -> str | None:
    return _AppDirs and _AppDirs(appname="numba", appauthor=False).user_cache_dir


def c_address(dispatcher: Any) -> int:
    """Where C code can call a function that has one signature; 0 if Numba does not tell."""
    try:
        (compiled,) = dispatcher.overloads.values()
        return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_cfunc_wrapper_name)
    except AttributeError:
        return 0


def before_compiling(dispatcher: Any, action: Callable[[], None]) -> None:
    """Run `action` whenever the dispatcher is about to compile for new types, if Numba lets us."""
    if (compiler := getattr(dispatcher, "_compiler", None)) and (original := getattr(compiler, "compile", None)):

        def compile_after(*arguments: Any) -> Any:
            action()
            return original(*arguments)

        compiler.compile = compile_after


def numba_threads() -> int:
    """What `numba.get_num_threads` would say. That starts the threading layer, and takes locks that a fork may copy."""
    ask = _parallel.get("_get_num_threads")  # there once the layer has started
    return max(1, ask() if ask else numba.config.NUMBA_NUM_THREADS)


def without_literals(dispatcher: Any) -> Any:
    """Numba compiles a function anew for each constant in a call. Stop that, unless the function asks for it."""
    original = getattr(dispatcher, "get_call_template", None)
    if original and "literally" not in dispatcher.__code__.co_names:
        dispatcher.get_call_template = lambda kinds, named: original((*map(numba.types.unliteral, kinds),), named)
    return dispatcher


def _part_options() -> dict[str, Any]:
    """Options of `njit` for a function that only compiled code calls.

    Numba would optimise each one with all that it calls, and generate its machine code, only to do both again for its
    caller. These leave that to the outermost, which saves up to half the time. The passes on each function alone
    are kept, or some loops come out slower.
    """
    compiler, library = _optional("numba.core.compiler:Compiler"), _optional("numba.core.codegen:JITCodeLibrary")
    steps = (
        "_optimize_final_module",
        "_finalize_final_module",
        "get_pointer_to_function",
        "codegen",
    )
    if not (compiler and all(hasattr(library, step) for step in steps)):
        return {}

    class Linked(library):  # type: ignore[misc, valid-type]
        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            self._ensure_finalized()
            return 0

        @property
        def codegen(self) -> Any:
            """There is no machine code to give an environment to."""
            return SimpleNamespace(set_env=lambda *_: None, target_data=self._codegen.target_data)

    class PartCompiler(compiler):  # type: ignore[misc, valid-type]
        def compile_extra(self, function: Callable[..., Any]) -> Any:
            self.state.library = Linked(self.state.targetctx.codegen(), function.__qualname__)
            return super().compile_extra(function)

        def define_pipelines(self) -> Any:
            for manager in (managers := super().define_pipelines()):
                manager.passes = [each for each in manager.passes if each[0].name() not in _IDLE_PASSES]
                manager.finalize()
            return managers

    return {"pipeline_class": PartCompiler}


PART_OPTIONS = _part_options()
