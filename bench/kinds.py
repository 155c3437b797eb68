"""Kinds of data as people make them. Each gives control points of the shape (count, length, 2)."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

rng = np.random.default_rng(0)


class Kind(NamedTuple):
    points: Callable[[int, int], Any]
    is_round: bool = False
    """Whether the parameters are short decimals too."""
    weights: Callable[[int, int], Any] = lambda count, length: rng.uniform(0.5, 2, (count, length))
    limit: float = 10
    """The target for the time over random data."""

    def parameters(self, count: int) -> Any:
        return rng.integers(0, 101, count) / 100 if self.is_round else rng.random(count) / 1.000001


def normal(count: int, length: int) -> Any:
    return rng.normal(size=(count, length, 2))


def whole(count: int, length: int, below: int = 10) -> Any:
    return rng.integers(0, below, (count, length, 2)) * 1.0


def _picked(places: Callable[[Any], Any]) -> Callable[[int, int], Any]:
    return lambda count, length: whole(count, length)[:, places(np.arange(length))]


def _noisy(count: int, length: int) -> Any:
    points = whole(count, length, 4)
    return np.where(points == 0, 1e-16 * normal(count, length), points)


def _straight(count: int, length: int) -> Any:
    return whole(count, 1) + (whole(count, 1) - 4.5) * 2 * np.arange(length)[:, None]


def _stretches(count: int, length: int) -> Any:
    return np.cumsum(normal(count, length) * (rng.random((count, length, 1)) < 0.5), axis=1) + normal(count, 1)


def _small_weights(count: int, length: int) -> Any:
    return rng.integers(1, 4, (count, length)) * 1.0


KINDS = {
    "random": Kind(normal),
    "whole": Kind(whole, True, _small_weights),
    "0.1": Kind(lambda count, length: whole(count, length) / 10, True, _small_weights),
    "0.01": Kind(lambda count, length: whole(count, length, 100) / 100, True),
    "steps": Kind(lambda count, length: np.cumsum((whole(count, length) - 4.5) / 5, axis=1), True),
    "noise": Kind(_noisy, True),
    "mirrored": Kind(_picked(lambda j: np.minimum(j, j[::-1])), True, lambda c, n: _small_weights(c, 1) + np.zeros(n)),
    "closed": Kind(_picked(lambda j: j % j[-1]), True, _small_weights),
    "straight": Kind(_straight, False, _small_weights),
    "stretches": Kind(_stretches),
    "unit w": Kind(whole, False, lambda count, length: np.ones((count, length))),
    "offset": Kind(lambda count, length: normal(count, length) * [1e3, 1] + [1.7e12, 0], limit=3),
    "scales": Kind(lambda count, length: normal(count, length) * [1e-12, 1e9], limit=3),
}
