"""The members that `Curve` and `Spline` share."""

from __future__ import annotations

from typing import Any

from .._arrays.annotations import OwnKind, Points
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_LENGTH_DEGREE
from .frames import Frames
from .length import Lengths, Parameters
from .paths import OfPath, Path


class Measured:
    __slots__ = ()

    def _path(self, what: str) -> Path:
        """Or a ValueError, if it has none."""
        raise NotImplementedError

    def _measure(self, form: OfPath, given: dict[str, Any], is_vector: bool, workers: int | None) -> Any:
        """Apply the form, with this object's shapes and labels."""
        raise NotImplementedError

    def _path_for_lengths(self, what: str) -> Path:
        path = self._path(what)
        if path.degree > (limit := MAX_LENGTH_DEGREE // (1 + path.is_rational)):
            weights = " with weights" * path.is_rational
            raise ValueError(f"{what} needs a degree of at most {limit}{weights}, but it is {path.degree}")
        return path

    @in_default_mode
    def length(
        self, a: Points | OwnKind | None = None, b: Points | OwnKind | None = None, *, workers: int | None = None
    ) -> Any:
        """The arc length between two parameters, by default the ends: exact, and rounded once.

        It is never negative, and it is NaN outside [0, 1], or a spline's base interval.

        Examples
        --------
        >>> Curve([1, 1 + 1j, 1j], weights=[1, 1, 2]).length()  # a quarter of the unit circle
        np.float64(1.5707963267948966)
        """
        form = Lengths(self._path_for_lengths("length"), (a is not None, b is not None))
        return self._measure(form, {"a": 0.0 if a is None else a, "b": 0.0 if b is None else b}, False, workers)

    @in_default_mode
    def parameter_at_length(self, d: Points | OwnKind, *, workers: int | None = None) -> Any:
        """The first parameter at which the length from the start is `d`, as the nearest float.

        ``length()`` itself gives the end, and a `d` outside [0, ``length()``] gives NaN.

        Examples
        --------
        >>> line = Curve([[0, 0], [0, 0], [3, 4]])
        >>> line(line.parameter_at_length([0, 1.25, 5]))
        array([[0.  , 0.  ],
               [0.75, 1.  ],
               [3.  , 4.  ]])
        """
        return self._measure(Parameters(self._path_for_lengths("parameter_at_length")), {"d": d}, False, workers)

    @in_default_mode
    def tangent(self, s: Points | OwnKind, *, workers: int | None = None) -> Any:
        """The unit tangent, with each coordinate rounded once.

        Where the derivative is zero it is the limit from above, or from below at the end. It is NaN where the curve
        stands still.

        Examples
        --------
        >>> Curve([[0, 0], [0, 0], [3, 4], [9, 0]]).tangent(0)  # its handle lies on its end point
        array([0.6, 0.8])
        """
        return self._measure(Frames(self._path("tangent"), False), {"s": s}, True, workers)

    @in_default_mode
    def curvature(self, s: Points | OwnKind, *, workers: int | None = None) -> Any:
        """The curvature, rounded once. In the plane it is positive for a left turn; otherwise it is never negative.

        Where the derivative is zero it is the same limit as for `tangent`, which may be infinite.

        Examples
        --------
        >>> Curve([2, 2 + 2j, 2j], weights=[1, 1, 2]).curvature([0, 0.3])  # on a circle of radius 2
        array([0.5, 0.5])
        """
        return self._measure(Frames(self._path("curvature"), True), {"s": s}, False, workers)
