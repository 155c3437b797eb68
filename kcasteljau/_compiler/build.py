"""Kernels: functions that are compiled, or read from the disk cache, when they are first needed."""

import gc
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, get_args, get_origin

from numba import cfunc, config, guvectorize, njit, types

from .._runtime.stopping import holding
from . import cache, internals, notices
from .internals import compiler_lock
from .numpy_abi import first_loop

KERNELS: list["Kernel"] = []

if hasattr(os, "register_at_fork"):
    # A child forked in the middle of a compilation would inherit a lock that no thread of its own can release.
    os.register_at_fork(
        before=compiler_lock.acquire, after_in_parent=compiler_lock.release, after_in_child=compiler_lock.release
    )

Build = Callable[[bool], tuple[Any, int, Any]]
"""From whether to use the cache to the function for Python, its address for C, and the object that owns both."""


@contextmanager
def _no_collections() -> Iterator[None]:
    """The compiler makes millions of objects, and looking for cycles among them would take a twelfth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Kernel:
    """`call` runs it, and loads it first if need be. Its function may close over plain constants only."""

    def __init__(self, name: str, function: Callable[..., Any], build: Build) -> None:
        # Numba names symbols after the function, and all closures of one factory share a name.
        self.name = function.__qualname__ = name
        self.is_loaded = False
        self.address = 0
        self.call: Callable[..., Any] = self._first_call
        self._function, self._build = function, build
        KERNELS.append(self)

    def __reduce__(self) -> tuple[Callable[[str], "Kernel"], tuple[str]]:
        """A form that Dask sends to another process uses the kernel there."""
        return named, (self.name,)

    def _first_call(self, *arguments: Any) -> Any:
        self.load()
        return self.call(*arguments)

    @property
    def subject(self) -> str:
        return self._function.__module__.split(".")[1].lstrip("_")

    @cached_property
    def parts(self) -> set[Any]:
        """Its function, and all that this calls."""
        reached, fresh = set[Any](), {self._function}
        while fresh:
            reached |= fresh
            used = (each.__globals__.get(name) for each in fresh for name in each.__code__.co_names)
            fresh = {part.py_func for part in used if hasattr(part, "py_func")} - reached  # type: ignore[union-attr]
        return reached

    def is_stored(self) -> bool:
        return cache.stored(self._function) is not None

    def load(self, quietly: bool = False) -> None:
        """From memory, else from the disk cache, else from the compiler."""
        if self.is_loaded:
            return
        if config.DISABLE_JIT:
            raise notices.no_compiler(self.name)
        with holding(compiler_lock), _no_collections():
            if not self.is_loaded:
                if not (quietly or self.is_stored()):
                    notices.announce(self.name)
                self.call, self.address, self._owner = cache.through_cache(self._function, self._build)
                self.is_loaded = True


def effort(kernels: Iterable[Kernel]) -> float:
    """Roughly how many times longer they take to compile than one small kernel."""
    return max(1.0, len(set[Any]().union(*(kernel.parts for kernel in kernels))) / 15)


def numba_type(annotation: Any) -> Any:
    if get_origin(annotation) is tuple:
        return types.Tuple([*map(numba_type, get_args(annotation))])
    return {bool: types.boolean, int: types.intp, float: types.float64}.get(annotation) or annotation.__metadata__[0]


def kernel(function: Callable[..., int]) -> Kernel:
    """Declare an `@njit` kernel, whose annotations are its types.

    Python calls its one entry point, which skips Numba's search for a signature; a `View` checks its own argument.
    """

    def build(cached: bool) -> tuple[Any, int, Any]:
        *parameters, result = map(numba_type, function.__annotations__.values())
        dispatcher = njit(cache=cached, fastmath=False, error_model="numpy")(function)
        return dispatcher.compile(result(*parameters)), internals.c_address(dispatcher), dispatcher

    return Kernel(function.__name__, function, build)


def gufunc_kernel(name: str, function: Callable[..., None], signature: str, layout: str) -> Kernel:
    """Declare a `@guvectorize` kernel. Serial: target="parallel" aborts in a forked child, or under two threads."""

    def build(cached: bool) -> tuple[Any, int, Any]:
        built = guvectorize([signature], layout, cache=cached, fastmath=False)(function)
        return built.ufunc, first_loop(built.ufunc), built

    return Kernel(name, function, build)


def loop_kernel(function: Callable[..., Any]) -> Kernel:
    """Declare a kernel that C calls with the four addresses that NumPy gives a ufunc's loop."""

    def build(cached: bool) -> tuple[Any, int, Any]:
        signature = types.intp(*[types.CPointer(types.intp)] * 4)
        built = cfunc(signature, cache=cached, fastmath=False, error_model="numpy")(function)
        return built.ctypes, built.address, built

    return Kernel(function.__name__, function, build)


def named(name: str) -> Kernel:
    return next(kernel for kernel in KERNELS if kernel.name == name)
