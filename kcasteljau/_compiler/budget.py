"""When to compile. Exact arithmetic stands in for a kernel until it has cost about as much as the kernel would.

Waiting so long at most doubles the least possible time, whatever calls follow.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from numba import config

from .build import Kernel, effort


class Budget:
    """It keeps an account for each kernel of the time that was spent for want of it."""

    compile_ns, read_ns = 2e9, 2e7
    """The spending that repays compiling a small kernel, and reading any from the disk cache."""

    def __init__(self) -> None:
        self._spent_ns: dict[Kernel, float] = defaultdict(float)
        self._is_stored, self._is_small = cache(Kernel.is_stored), ContextVar("is_small", default=False)

    @contextmanager
    def small_work(self) -> Iterator[None]:
        """For a task of a fixed, small size, such as a picture. It may read a kernel, but it compiles none."""
        token = self._is_small.set(True)
        try:
            yield
        finally:
            self._is_small.reset(token)

    def load_if_repaid(self, kernels: Sequence[Kernel], exact_ns: float) -> bool:
        """Load all of them, or none, as so much more exact arithmetic would repay. Return whether all are there."""
        missing = [kernel for kernel in kernels if not kernel.is_loaded]
        if not (missing and exact_ns) or config.DISABLE_JIT:
            return not missing
        total = exact_ns + sum(self._spent_ns[kernel] for kernel in missing)
        if total < len(missing) * min(self.read_ns, self.compile_ns):
            return False
        fresh = [kernel for kernel in missing if not self._is_stored(kernel)]
        if fresh and (self._is_small.get() or total < self.compile_ns * effort(fresh)):
            return False
        for kernel in missing:
            kernel.load()
        return True

    def request(self, kernels: Sequence[Kernel], exact_ns: float, outlay_ns: float = 0.0) -> bool:
        """The same. A refusal puts that time on the accounts; but not the outlay, which the caller may be spared."""
        if self.load_if_repaid(kernels, exact_ns and exact_ns + outlay_ns):
            return True
        for kernel in (missing := [kernel for kernel in kernels if not kernel.is_loaded]):
            spent = self._spent_ns[kernel] + exact_ns / len(missing)
            self._spent_ns[kernel] = (
                max(min(spent, self.read_ns), self._spent_ns[kernel]) if self._is_small.get() else spent
            )
        return False


BUDGET = Budget()
