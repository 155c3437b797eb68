"""The limits on input that the reference promises."""

MAX_K = 64
MAX_DEGREE = 10_000
MAX_ROOTS_DEGREE = 200
MAX_SPLINE_DEGREE = 30
MAX_VARIABLES, MAX_STENCIL, MAX_RATIONAL_ORDER = 4, 4096, 2
"""Of a surface: its variables, the coefficients that act on one point, and with weights the order of a derivative."""
MAX_LENGTH_DEGREE = 20
"""Half of that with weights. Above it, the terms of the velocity cancel by more than two words can spare."""
MAX_DEGREE_PRODUCT = 100
"""Of two curves in `intersections`."""
MAX_INTEGRATIONS = 100
"""Of one spline. The exact route recurses once for each."""
