"""The paper's algorithms in plain Python. `s` may be a NumPy array, whose elements then go in step."""

import numpy as np

from .polynomials import fraction, nearest


def two_sum(a, b):
    S = a + b
    z = S - a
    return S, (a - (S - z)) + (b - z)


def split(a):
    z = a * (2**12 + 1 if a.dtype == np.float32 else 2**27 + 1)
    h = z - (z - a)
    return h, a - h


def two_prod(a, b):
    P = a * b
    (ah, al), (bh, bl) = split(a), split(b)
    return P, al * bl - (((P - ah * bh) - al * bh) - ah * bl)


def vec_sum(p):
    p = list(p)
    for j in range(1, len(p)):
        p[j], p[j - 1] = two_sum(p[j], p[j - 1])
    return p


def sum_k(p, K):
    for _ in range(K - 1):
        p = vec_sum(p)
    return sum(p[1:], start=p[0])


def local_error_eft(e, rho, delta_b):
    ell, eta = e[0], []
    for term in e[1:]:
        ell, error = two_sum(ell, term)
        eta.append(error)
    P, product_error = two_prod(rho, delta_b)
    ell, error = two_sum(ell, P)
    return [*eta, product_error, error], ell


def local_error(e, rho, delta_b):
    return sum(e[1:], start=e[0]) + rho * delta_b


def words(b, K, dtype):
    rest, result = fraction(b), []
    for _ in range(K):
        result.append(nearest(rest, dtype))
        rest -= fraction(result[-1])
    return result


def error_groups(coeffs, s, K):
    r, rho = two_sum(np.ones_like(s), -s)
    row = [[np.full_like(s, word) for word in words(b, K, s.dtype.type)] for b in coeffs]
    while len(row) > 1:
        row = [node(row[j], row[j + 1], r, rho, s, K) for j in range(len(row) - 1)]
    return row[0]


def node(left, right, r, rho, s, K):
    if K == 1:
        return [r * left[0] + s * right[0]]
    P1, pi1 = two_prod(r, left[0])
    P2, pi2 = two_prod(s, right[0])
    b, sigma3 = two_sum(P1, P2)
    result, e = [b], [pi1, pi2, sigma3]
    for F in range(1, K - 1):
        eta, ell = local_error_eft(e, rho, left[F - 1])
        P1, eta1 = two_prod(s, right[F])
        S2, eta2 = two_sum(ell, P1)
        P3, eta3 = two_prod(r, left[F])
        db, eta4 = two_sum(S2, P3)
        result.append(db)
        e = [*eta, eta1, eta2, eta3, eta4]
    return [*result, local_error(e, rho, left[K - 2]) + s * right[K - 1] + r * left[K - 1]]


def comp_de_casteljau_k(coeffs, s, K):
    return sum_k(error_groups(coeffs, s, K), K)
