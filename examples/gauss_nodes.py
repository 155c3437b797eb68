"""The nodes of a Gauss-Legendre rule, correctly rounded, beside NumPy's."""

import numpy as np
from numpy.polynomial import Legendre, legendre

import kcasteljau as kc

if __name__ == "__main__":
    p = Legendre.basis(60)
    ours, theirs = kc.roots(p).values, legendre.leggauss(60)[0]
    for a, b in zip(ours[30:35].tolist(), theirs[30:35].tolist(), strict=True):
        print(f"{a!r:22} NumPy: {b!r}")
    ulps = np.abs(ours - theirs) / np.spacing(np.abs(ours))
    print(f"{np.count_nonzero(ulps)} of NumPy's 60 nodes differ, by up to {ulps.max():.0f} ulp")
    below, above = (np.nextafter(ours, side) for side in (-1, 1))
    print(f"P changes sign across {np.sum(kc.evaluate(p, below) * kc.evaluate(p, above) < 0)} of our nodes")
