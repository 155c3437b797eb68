"""Change this thread's floating-point mode through glibc, which shares nothing with the package's own way."""

import ctypes
import platform
from contextlib import contextmanager

LIBM = ctypes.CDLL("libm.so.6") if platform.libc_ver()[0] == "glibc" else None

# The word of fenv_t that holds the control register, its bits that are not flags, and the bits of each mode.
_WORD, _CONTROL, MODES = {
    "x86_64": (7, 0xFFC0, {"up": 0x4000, "down": 0x2000, "zero": 0x6000, "ftz": 0x8000, "daz": 0x40, "all": 0xC040}),
    "aarch64": (0, 0xFFFFFFFF, {"up": 1 << 22, "down": 2 << 22, "zero": 3 << 22, "ftz": 1 << 24, "all": 5 << 22}),
}.get(platform.machine(), (0, 0, {}))


def _environment():
    LIBM.fegetenv(environment := (ctypes.c_uint32 * 16)())
    return environment


def current():
    return _environment()[_WORD] & _CONTROL


@contextmanager
def mode(name):
    before, changed = _environment(), _environment()
    changed[_WORD] |= MODES[name]
    LIBM.fesetenv(changed)
    try:
        yield
    finally:
        LIBM.fesetenv(before)
