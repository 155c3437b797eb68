"""Telling the user that the compiler is at work, or cannot be used."""

import contextlib
import os
import sys


def announce(name: str) -> None:
    """One line for a person who is waiting: logs and pipes get none."""
    with contextlib.suppress(AttributeError, OSError, ValueError):  # stderr may be None or closed
        is_notebook = type(sys.stderr).__module__.startswith(("ipykernel", "marimo"))
        is_kernel = hasattr(getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)(), "kernel")
        if (is_notebook or is_kernel or sys.stderr.isatty()) and os.environ.get("KCASTELJAU_QUIET", "") in ("", "0"):
            message = f"kcasteljau: compiling {name}, which takes some seconds (KCASTELJAU_QUIET=1 hides this)"
            print(message, file=sys.stderr, flush=True)


def no_compiler(needed_by: str) -> RuntimeError:
    return RuntimeError(
        f"kcasteljau: {needed_by} needs Numba's compiler, which NUMBA_DISABLE_JIT has switched off. "
        "Unset that, or use the correctly rounded functions, such as evaluate, which work without it."
    )
