"""What every layer needs from the process: the floating-point mode, stopping, waits, and the limits on input."""
