"""How work on one thread learns that its call has failed, or been interrupted, on another."""

import threading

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
