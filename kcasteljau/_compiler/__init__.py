"""Having Numba compile kernels, and keeping what it made. Nothing here knows any mathematics."""
