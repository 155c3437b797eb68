"""`Form`: all that the engine knows about what it computes."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiler.budget import BUDGET
from .._compiler.build import Kernel
from .._runtime.dtypes import FLOAT32
from .._runtime.stopping import NEVER, poll
from .threads import interruptibly

Shape = tuple[int, ...]
NO_COEFFS = np.empty((0, 0))
"""For a form that holds all that it needs."""
_SMALL = 64
"""With fewer coefficients than this, no point takes long."""
_WIDTH = 64
"""One point may take as long as so many in a full vector."""


class Stage(NamedTuple):
    """A further attempt at the points that are left. `run` calls the kernel, and says whether any may still be."""

    kernel: Kernel
    run: Callable[[], object]


class Unsettled(NamedTuple):
    """What a compiled route leaves: a function that tells which points have no result yet, and what else to try."""

    mask: Callable[[], Any]
    stages: Iterable[Stage] = ()


class Form:
    """A function of one polynomial, curve or spline, and one point, by two routes that give the same bits.

    The last axes of `coeffs` are the components and the coefficients. Any before those are a batch, which broadcasts
    against the points. The engine cuts both into blocks. A block has one or two leading axes, and lanes run along the
    last. Its points and results have both in full; its coefficients have them too, or broadcast to them.
    """

    point_ndim = 0
    """How many of the last axes of the points make one point."""
    kernels: tuple[Kernel, ...] = ()
    """Those that `compiled` calls. Until they are loaded, every point takes the exact route."""

    def prepared(self, coeffs: NDArray[Any], count: int) -> NDArray[Any]:
        """The same coefficients, after the work that the blocks of a call at so many points would each repeat."""
        return coeffs

    def cost(self, coeffs: NDArray[Any]) -> float:
        """Nanoseconds per ordinary point on the compiled route, within a factor of a few."""
        return self.exact_cost(coeffs)

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        """Fill a block as far as the first stage can. None says that it is complete."""
        return self.all_of(points)

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        """As `cost`, on the exact route."""
        return math.inf

    def exact_outlay(self, coeffs: NDArray[Any]) -> float:
        """Nanoseconds that the exact route may need first, however few the points are."""
        return 0.0

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[Any], Any]:
        """For one of the batch, the function from a point to its result, in Python's numbers and without limits."""
        raise NotImplementedError

    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        """Fill a block by both routes."""
        for kernel in self.kernels:
            if not (kernel.is_loaded or self._request(self.kernels, coeffs, math.prod(self.block_shape(points)))):
                return self._settle(coeffs, points, out, self.all_of(points).mask())
        if left := self.compiled(coeffs, points, out):
            for kernel, run in left.stages:
                if (kernel.is_loaded or self._request((kernel,), coeffs, np.count_nonzero(left.mask()))) and not run():
                    return
            self._settle(coeffs, points, out, left.mask())

    def _request(self, kernels: tuple[Kernel, ...], coeffs: NDArray[Any], count: Any) -> bool:
        return BUDGET.request(kernels, count * self.exact_cost(coeffs), self.exact_outlay(coeffs))

    def call(self, kernel: Kernel, coeffs: NDArray[Any], *arguments: Any) -> int:
        """Call a kernel whose last argument is the stop flag. One point alone may take too long for Ctrl-C."""
        if coeffs.size < _SMALL:
            return kernel.call(*arguments, NEVER)
        return interruptibly(partial(kernel.call, *arguments), _WIDTH * self.cost(coeffs))

    def stage(self, kernel: Kernel, coeffs: NDArray[Any], *arguments: Any) -> Stage:
        """The same call, as a later stage."""
        return Stage(kernel, partial(self.call, kernel, coeffs, *arguments))

    def block_shape(self, points: NDArray[Any]) -> Shape:
        return points.shape[: points.ndim - self.point_ndim]

    def all_of(self, points: NDArray[Any]) -> Unsettled:
        """Leaves a whole block to the exact route."""
        return Unsettled(lambda: np.ones(self.block_shape(points), bool))

    def _settle(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any], pending: Any) -> None:
        batch = coeffs.shape[:-2]

        @lru_cache(maxsize=64)
        def function(*owner: int) -> Callable[[Any], Any]:
            return self.exact(coeffs[owner], out.dtype == FLOAT32)

        index: Any
        for index in map(tuple, np.argwhere(pending).tolist()):
            poll()
            owner = (place % length for place, length in zip(index[len(index) - len(batch) :], batch, strict=True))
            out[index] = function(*owner)(points[(*index, ...)].tolist())
