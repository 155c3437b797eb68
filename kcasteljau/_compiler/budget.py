"""When to compile. Exact arithmetic stands in for a kernel until it has cost about as much as the kernel would.

Waiting so long at most doubles the least possible time, whatever calls follow.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from numba import config

from .build import Kernel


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
        """Load those that so much more exact arithmetic would repay, and return whether all are there."""
        missing = [kernel for kernel in kernels if not kernel.is_loaded]
        for kernel in missing if exact_ns and not config.DISABLE_JIT else ():
            total = self._spent_ns[kernel] + exact_ns / len(missing)
            is_repaid = total >= self.compile_ns * kernel.effort and not self._is_small.get()
            if is_repaid or (total >= self.read_ns and self._is_stored(kernel)):
                kernel.load()
        return not missing or all(kernel.is_loaded for kernel in missing)

    def request(self, kernels: Sequence[Kernel], exact_ns: float) -> bool:
        """The same. After a refusal the caller spends that time, so it goes on the accounts."""
        if self.load_if_repaid(kernels, exact_ns):
            return True
        for kernel in (missing := [kernel for kernel in kernels if not kernel.is_loaded]):
            spent = self._spent_ns[kernel] + exact_ns / len(missing)
            self._spent_ns[kernel] = (
                max(min(spent, self.read_ns), self._spent_ns[kernel]) if self._is_small.get() else spent
            )
        return False


BUDGET = Budget()
