"""Spread numbered jobs over threads, and keep the main thread free to receive Ctrl-C."""

import contextlib
import itertools
import os
import sys
import threading
from collections.abc import Callable
from typing import TypeVar, cast

from numba import config

from .._compiler.internals import numba_threads
from .._runtime.float_mode import in_default_mode
from .._runtime.stopping import NEVER, Stop, Stopped, new_stop, running
from .cpu_quota import cpu_quota
from .pool import Pool, Task

_T = TypeVar("_T")
_LONG_NS = 5e7

_HELPERS = Pool()
_STAND_IN = Pool()
"""For the main thread's long calls, which must not queue behind those of other threads."""


def allowed(workers: int | None) -> int:
    """The threads that a call may use, its own included."""
    if workers is None:
        # Dask's workers have a thread per core already.
        state = getattr(sys.modules.get("distributed.utils"), "thread_state", None)
        workers = 1 if hasattr(state, "execution_state") else sys.maxsize
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(workers, cpus, cpu_quota(), numba_threads())


def _share(work: Callable[[], None], pool: Pool, helpers: int, stop: Stop, *, helpers_first: bool = False) -> None:
    """Run `work` here and on other threads. It takes whatever nobody has taken, so no helper has to come.

    None is still writing when this returns or raises.
    """
    errors: list[BaseException] = []

    def take_part() -> None:
        before, running.stop = running.stop, stop
        try:
            with contextlib.suppress(Stopped):
                work()
        finally:
            running.stop = before

    def assist() -> None:
        try:
            take_part()
        except BaseException as error:
            errors.append(error)
            stop[0] = 1

    tasks = [Task(assist) for _ in range(helpers)]
    try:
        pool.offer(tasks, max(helpers, config.NUMBA_NUM_THREADS - 1), wait=helpers_first)
        take_part()
        pool.withdraw(tasks)
        if errors:
            raise errors[0]
    except BaseException:
        stop[0] = 1
        pool.withdraw(tasks)
        raise
    finally:
        errors.clear()  # Their tracebacks lead back here, and the cycle would keep the call's arrays alive.


def spread(job: Callable[[int], None], count: int, threads: int) -> None:
    """Run `job(0)` to `job(count - 1)` on this thread and up to `threads - 1` others."""
    if threads == 1:
        for index in range(count):
            job(index)
        return
    tickets, stop = itertools.count(), new_stop()
    stretch = -(-count // threads)

    def work() -> None:
        while (ticket := next(tickets)) < stretch * threads and not stop[0]:
            # Jobs that run at the same time lie far apart, so they do not fault in the same pages.
            index = ticket % threads * stretch + ticket // threads
            if index < count:
                job(index)

    _share(work, _HELPERS, threads - 1, stop)


def interruptibly(call: Callable[[Stop], _T], nanoseconds: float) -> _T:
    """Make one compiled call that polls its flag. A long one moves off the main thread, which handles signals."""
    stop = running.stop
    if nanoseconds < _LONG_NS or threading.current_thread() is not threading.main_thread():
        result = call(stop)
    else:
        stop, tickets, results = new_stop() if stop is NEVER else stop, itertools.count(), []

        def work() -> None:
            if next(tickets) == 0 and not stop[0]:
                results.append(in_default_mode(call)(stop))

        _share(work, _STAND_IN, 1, stop, helpers_first=True)
        result = results[0] if results else cast(_T, None)
    if stop is not NEVER and stop[0]:
        raise Stopped
    return result
