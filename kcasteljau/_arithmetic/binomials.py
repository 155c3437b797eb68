"""The binomials that floats hold, for kernels that Python hands none."""

import math

import numpy as np

MAX_TABLED_DEGREE = 56
"""C(57, 25) needs more than 53 bits."""

BINOMIALS = np.array(
    [[math.comb(n, j) for j in range(MAX_TABLED_DEGREE + 1)] for n in range(MAX_TABLED_DEGREE + 1)], float
)
