"""Spread numbered jobs over threads, and keep the main thread free to receive Ctrl-C."""

import itertools
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from numba import config
from numpy.typing import NDArray

from .._float_mode import in_default_mode

Stop = NDArray[np.uint8]
"""One flag per public call. Kernels and Python loops poll it, and give up once it is set."""

_LONG_NS = 5e7


def new_stop() -> Stop:
    return np.zeros(1, np.uint8)


NEVER = new_stop()
"""The flag of a call that has no other thread."""
NEVER.flags.writeable = False


class _Stopped(Exception):
    """The call has failed or been interrupted in another thread, which does the reporting."""


def check(stop: Stop) -> None:
    """Abandon the current job if the flag is set."""
    if stop[0]:
        raise _Stopped


def _new_pool() -> None:
    """The pool starts its threads on demand. They do not survive a fork, so a child needs its own."""
    global _pool
    _pool = ThreadPoolExecutor(max(1, config.NUMBA_NUM_THREADS - 1), thread_name_prefix="kcasteljau")


_pool: ThreadPoolExecutor
_new_pool()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_new_pool)


def allowed(workers: int | None) -> int:
    """The threads that a call may use, its own included."""
    if workers is None:
        # Dask's workers have a thread per core already.
        state = getattr(sys.modules.get("distributed.utils"), "thread_state", None)
        workers = 1 if hasattr(state, "execution_state") else sys.maxsize
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(workers, cpus, config.NUMBA_NUM_THREADS)


def _finish(own_share: Callable[[], None], helpers: list[Future[Any]], stop: Stop) -> None:
    """Do this thread's share and wait for the helpers. None is still writing when this returns or raises."""
    try:
        own_share()
        for helper in helpers:
            helper.result()
    except BaseException:
        stop[0] = 1
        wait([helper for helper in helpers if not helper.cancel()])
        raise


def spread(job: Callable[[int], None], count: int, threads: int, stop: Stop) -> None:
    """Run `job(0)` to `job(count - 1)` on this thread and `threads - 1` others."""
    tickets = itertools.count()
    stretch = -(-count // threads)
    helpers: list[Future[Any]] = []

    def work() -> None:
        try:
            while (ticket := next(tickets)) < stretch * threads and not stop[0]:
                # Jobs that run at the same time lie far apart, so they do not fault in the same pages.
                index = ticket % threads * stretch + ticket // threads
                if index < count:
                    job(index)
        except _Stopped:
            pass
        except BaseException:
            stop[0] = 1
            raise

    def lead() -> None:
        try:
            for _ in range(threads - 1):
                helpers.append(_pool.submit(work))
        except RuntimeError:  # the interpreter is shutting down, or is out of threads
            pass
        work()
        helpers[:] = [helper for helper in helpers if not helper.cancel()]

    _finish(lead, helpers, stop)


def interruptibly(call: Callable[[Stop], object], nanoseconds: float, stop: Stop) -> None:
    """Make one compiled call that polls `stop`. A long one moves off the main thread, which handles signals."""
    if nanoseconds < _LONG_NS or threading.current_thread() is not threading.main_thread():
        call(stop)
        check(stop)
        return
    stop = new_stop() if stop is NEVER else stop
    helpers: list[Future[Any]] = []
    with ThreadPoolExecutor(1, thread_name_prefix="kcasteljau") as aside:

        def start() -> None:
            try:
                helpers.append(aside.submit(in_default_mode(call), stop))
            except RuntimeError:  # as in `spread`
                call(stop)

        _finish(start, helpers, stop)
    check(stop)
