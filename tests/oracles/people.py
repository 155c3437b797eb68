"""Numbers as people make them. They land on zeros, ties and multiple roots, which random floats never do."""

import numpy as np


def _mirrored(rng, shape):
    j = np.arange(shape[1])
    return whole(rng, shape)[:, np.minimum(j, j[::-1])]


def _noisy(rng, shape):
    numbers = rng.integers(0, 3, shape)
    return np.where(numbers, numbers, 1e-16 * rng.normal(size=shape))


def _straight(rng, shape):
    return np.cumsum(np.broadcast_to(whole(rng, shape)[:, :1], shape), axis=1)


def whole(rng, shape):
    return rng.integers(-4, 5, shape) * 1.0


KINDS = {
    "whole": whole,
    "decimals": lambda rng, shape: whole(rng, shape) / 10,
    "steps": lambda rng, shape: np.cumsum(whole(rng, shape) / 10, axis=1),
    "noise": _noisy,
    "mirrored": _mirrored,
    "closed": lambda rng, shape: whole(rng, shape)[:, np.arange(shape[1]) % max(shape[1] - 1, 1)],
    "straight": _straight,
    "straight decimals": lambda rng, shape: _straight(rng, shape) / 10,
    "stretches": lambda rng, shape: np.cumsum(rng.normal(size=shape) * (rng.random(shape) < 0.4), axis=1),
    "offset": lambda rng, shape: 1.7e12 + 1e3 * rng.normal(size=shape),
    "tiny": lambda rng, shape: whole(rng, shape) * 1e-300,
}
"""Each fills a shape. Its second axis runs along a curve."""


def parameters(rng, count):
    """Short decimals, with more than their share of the ends and the middle."""
    return np.where(rng.random(count) < 0.3, rng.integers(0, 3, count) / 2, rng.integers(0, 101, count) / 100)
