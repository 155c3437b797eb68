"""Where `near_root` looks, and how widely. The thresholds here are matters of taste: no value depends on them."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .canvas import SAMPLES
from .subjects import Subject

_FEWEST_FLOATS = 128
"""With fewer in the window, a curve looks like a polygon."""

_MOST_CANDIDATES = 12


def window(subject: Subject, centre: float, width: float) -> NDArray[Any]:
    return np.unique((centre + np.linspace(-0.5, 0.5, SAMPLES) * width).astype(subject.dtype))


def _widths(subject: Subject, centre: float) -> list[float]:
    """Powers of two, ascending."""
    info, (near, widest) = np.finfo(subject.dtype), subject.scales(centre)
    low = math.ceil(min(max(near, info.minexp), info.maxexp) + math.log2(_FEWEST_FLOATS * info.eps))
    high = min(math.ceil(widest), info.maxexp - 1)
    return [math.ldexp(1, exponent) for exponent in range(low, max(low, high) + 1)]


def _is_drawable(values: NDArray[Any]) -> bool:
    """Whether overflow and underflow leave the curve its shape."""
    info = np.finfo(values.dtype)
    return bool(info.tiny / info.eps < np.abs(values).max() < info.max / 16)


def _is_noisy(subject: Subject, centre: float, width: float) -> bool:
    points = window(subject, centre, width)
    true = subject.values(points)
    return _is_drawable(true) and bool(np.abs(subject.values(points, 1) - true).max() > 0.1 * np.abs(true).max())


def _noisy_width(subject: Subject, centre: float) -> float:
    """About the widest window in which the plain algorithm's noise is a tenth of the height; 0 if there is none."""
    for width in reversed(_widths(subject, centre)):
        if _is_noisy(subject, centre, width):
            # At a root of multiplicity m, one halving takes the height down by 2^m: from no noise to nothing else.
            finer = (width * 2 ** (step / 16) for step in range(15, 0, -1))
            return next((wider for wider in finer if _is_noisy(subject, centre, wider)), width)
    return 0.0


def _sign_changes(values: NDArray[Any]) -> int:
    return int(np.count_nonzero(np.diff(values[values != 0] > 0)))


def _shapely_width(subject: Subject, centre: float) -> float:
    """Widen the window until it holds a second root or turning point, or shows how far the centre is from zero."""
    widths = _widths(subject, centre)
    chosen, is_off_zero = widths[-1], None
    for width in widths:
        values = subject.values(window(subject, centre, width))
        if not _is_drawable(values):
            continue
        chosen, sizes = width, np.abs(values)
        if _sign_changes(values) + _sign_changes(np.diff(values)) > 1:
            return min(2 * width, widths[-1])
        if is_off_zero is None:
            is_off_zero = sizes.min() > sizes.max() / 2
        if is_off_zero and min(sizes[0], sizes[-1]) > 8 * sizes[sizes.size // 2]:
            break
    return chosen


@np.errstate(all="ignore")
def telling_width(subject: Subject, centre: float) -> float:
    """A width that shows the noise, or else the shape."""
    return _noisy_width(subject, centre) or _shapely_width(subject, centre)


@np.errstate(all="ignore")
def worst_root(subject: Subject) -> tuple[float, bool]:
    """The root, or the turning point lost in noise, whose noise reaches furthest; failing that, the most multiple.

    The second result says whether it is a turning point, and no root.
    """
    info, (values, multiplicities) = np.finfo(subject.dtype), subject.real_roots
    candidates = values[np.argsort(-multiplicities, kind="stable")]
    if not subject.is_constant():
        turning = subject.roots(1).values
        candidates = np.append(candidates, turning[subject.condition(turning) > 0.01 / info.eps])
    centres: list[float] = candidates[np.abs(candidates) <= info.max].tolist()
    if not centres:
        raise ValueError(f"coeffs has no {subject.roots_sought}; pass the middle of the window as root")
    if len(centres) > _MOST_CANDIDATES:
        # The noise reaches furthest where the condition is still worst a little way off.
        beside = np.array([centre + 2 ** (subject.scales(centre)[0] - 20) for centre in centres], subject.dtype)
        centres = [
            centres[k] for k in np.sort(np.argsort(-subject.condition(beside), kind="stable")[:_MOST_CANDIDATES])
        ]
    worst = max(dict.fromkeys(centres), key=lambda centre: _noisy_width(subject, centre))
    return worst, worst not in values
