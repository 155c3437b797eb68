"""An oscillator that is driven by measured data. Its right-hand side reads a spline inside `@njit`."""

from typing import Any

import numpy as np
from numba import njit
from scipy.interpolate import CubicSpline

import kcasteljau as kc


@njit
def slope(force: Any, t: float, state: Any) -> Any:
    return np.array([state[1], kc.jit.evaluate(force, t) - state[0]])


@njit
def runge_kutta(force: Any, state: Any, end: float, steps: int) -> Any:
    h = end / steps
    for step in range(steps):
        t = step * h
        k1 = slope(force, t, state)
        k2 = slope(force, t + h / 2, state + h / 2 * k1)
        k3 = slope(force, t + h / 2, state + h / 2 * k2)
        k4 = slope(force, t + h, state + h * k3)
        state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return state


if __name__ == "__main__":
    times = np.linspace(0, 10, 401)
    force = kc.Spline.from_scipy(CubicSpline(times, np.cos(2 * times)))
    position, _ = runge_kutta(force, np.zeros(2), 10.0, 10_000)
    print(f"position at t = 10: {position:.6f}; for the true cosine: {(np.cos(10) - np.cos(20)) / 3:.6f}")
    print(f"impulse: {force.integrate(0, 10):.6f}; the force peaks at {force.derivative().roots().values[2]:.4f}")
