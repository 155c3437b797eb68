"""Waiting for a lock, in short turns: on Windows before Python 3.14, Ctrl-C does not end a wait."""

import contextlib
import threading
from collections.abc import Iterator

POLL_SECONDS = 0.05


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
