"""Threads that wait between calls, since starting one costs as much as a small call gains from it.

Unlike `concurrent.futures`, they hold up no exit, are gone before a fork, and never owe a caller any work.
"""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue

from .._runtime.stopping import POLL_SECONDS

_RETIRE_SECONDS = 1.0


def _nothing() -> None:
    pass


class Task:
    """Work that another thread may do until it is withdrawn. It must not raise."""

    def __init__(self, work: Callable[[], None]) -> None:
        self._work = work
        self._is_running = False
        self._end = threading.Lock()
        self._end.acquire()

    def run(self) -> None:
        # In this order, and `withdraw` in the other, so that at least one of the two sees the other's change.
        self._is_running = True
        self._work()
        self._is_running = False
        self._end.release()

    def ends_soon(self) -> bool:
        """Wait a moment for the end, which is reported once."""
        return self._end.acquire(timeout=POLL_SECONDS)

    def withdraw(self) -> None:
        """Afterwards the work is not running and never will, and a queue that holds the task holds no arrays."""
        self._work = _nothing
        while self._is_running:
            self.ends_soon()


class _Crew:
    """The threads of a pool from one fork to the next."""

    def __init__(self) -> None:
        self.queue: SimpleQueue[Task | None] = SimpleQueue()
        self.threads: list[threading.Thread] = []

    def grow(self, size: int) -> None:
        with contextlib.suppress(RuntimeError, MemoryError):  # out of threads, or the interpreter is shutting down
            while len(self.threads) < size:
                thread = threading.Thread(target=self._serve, name="kcasteljau", daemon=True)
                thread.start()
                self.threads.append(thread)

    def _serve(self) -> None:
        while task := self.queue.get():
            task.run()
        self.queue.put(None)  # for the next thread

    def is_gone(self) -> bool:
        """Python asks the system for the threads at a fork, and there they last a little longer."""
        return not any(t.is_alive() or os.path.exists(f"/proc/self/task/{t.native_id}") for t in self.threads)


class Pool:
    """It starts threads as tasks need them, and again after a fork."""

    def __init__(self) -> None:
        self._reset()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(before=self._retire, after_in_child=self._reset)

    def _reset(self) -> None:
        self._crew = _Crew()
        self._open: set[Task] = set()

    def _retire(self) -> None:
        crew, self._crew = self._crew, _Crew()
        crew.queue.put(None)
        # With a task open, its caller's thread is there at the fork in any case.
        deadline = time.monotonic() + _RETIRE_SECONDS
        while not (self._open or crew.is_gone()) and time.monotonic() < deadline:
            time.sleep(1e-4)

    def offer(self, tasks: list[Task], most_threads: int, wait: bool) -> None:
        """Let threads take the tasks, if there are any. With `wait`, stay until they have ended, or may not begin."""
        if sys.is_finalizing():  # no other thread runs again
            return
        crew = self._crew
        self._open.update(tasks)
        crew.grow(min(len(self._open), most_threads))
        if not crew.threads:
            return
        for task in tasks:
            crew.queue.put(task)
        for task in tasks if wait else ():
            while not task.ends_soon() and crew is self._crew:
                pass

    def withdraw(self, tasks: list[Task]) -> None:
        """Every offer ends with this, whether or not it raised."""
        try:
            for task in tasks:
                task.withdraw()
        finally:
            self._open.difference_update(tasks)
