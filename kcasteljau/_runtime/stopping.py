"""Ctrl-C: how work on one thread learns that its call has failed on another, and how a thread waits for a lock."""

import contextlib
import threading
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Stop = NDArray[np.uint8]
"""One flag for the threads of a call. Kernels and Python loops poll it, and give up once it is set."""


def new_stop() -> Stop:
    return np.zeros(1, np.uint8)


NEVER = new_stop()
"""The flag of a call that has no other thread."""
NEVER.flags.writeable = False


class _Running(threading.local):
    stop = NEVER


running = _Running()
"""Has the flag of the call that this thread works for."""


class Stopped(Exception):
    """The thread that set the flag does the reporting."""


def poll() -> None:
    """Call this between the steps of a long computation. It abandons the work if the flag is set."""
    if running.stop[0]:
        raise Stopped


POLL_SECONDS = 0.05
"""On Windows before Python 3.14, Ctrl-C does not end a wait for a lock. So each is a series of short ones."""


@contextlib.contextmanager
def holding(lock: "threading.RLock") -> Iterator[None]:
    try:
        while not lock.acquire(timeout=POLL_SECONDS):
            pass
        yield
    finally:
        # Ctrl-C may be raised right after a wait that won the lock, or after one that did not.
        with contextlib.suppress(RuntimeError):
            lock.release()
