"""The public functions that users call inside their own compiled code."""
