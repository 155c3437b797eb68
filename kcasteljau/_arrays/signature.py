"""`Signature`: all that the array layer knows about a public function."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from numpy.typing import NDArray

from .._engine.form import Form, Shape
from .._engine.run import run_several
from .._runtime.dtypes import DType

Apply = Callable[..., Any]
"""`dispatch.apply`, which an adapter calls again on what is inside its library's arrays."""


def coordinate_names(ndim: int) -> tuple[str, ...]:
    """Those of the dimensions of one value, for xarray."""
    return ("coordinate",) if ndim == 1 else tuple(f"coordinate_{k}" for k in range(ndim))


@dataclass
class Signature:
    """How a form meets the caller's `data` and points, and what its result looks like. It pickles, for Dask.

    As it stands it is for an object, such as a `Curve`, whose data are checked coefficients already.
    """

    form: Form
    point_name: str = "s"
    value_shape: Shape = ()
    """The shape of the result at one point."""
    value_dims: tuple[str, ...] = ()
    is_component_major: bool = False
    """Whether each component is contiguous in memory, so that a kernel stores whole vectors."""
    may_round_out: bool = True
    """Whether the result is still of use once it is rounded into a narrower `out`."""
    data_ndim: ClassVar[int] = 2
    """How many axes of `data` are not the batch's."""

    def read(self, data: Any, axis: int) -> NDArray[Any]:
        """The checked coefficients."""
        return data

    def batch_shape(self, shape: Shape, axis: int) -> Shape:
        """From the shape of `data`, which it checks."""
        return shape[:-2]

    def mismatch(self, shape: Shape, batch: Shape, points: Shape) -> str:
        """What to say when the batch does not broadcast with the points."""
        return (
            f"a batch of curves of shape {batch} does not broadcast with {self.point_name} of shape {points}. "
            f"For every curve at every {self.point_name}, use curves[...{', None' * len(points)}]."
        )

    def run(
        self, coeffs: NDArray[Any], numbers: list[NDArray[Any]], out: NDArray[Any], shape: Shape, workers: int | None
    ) -> None:
        """For several arrays of points."""
        run_several(self.form, coeffs, numbers, out, shape, workers)

    def precision(self, coeffs: NDArray[Any]) -> DType:
        """The dtype with which the coefficients take part in choosing the working precision."""
        return coeffs.dtype

    def narrows(self, coeffs: NDArray[Any]) -> bool:
        """Whether a Python number beside float32 coefficients is rounded to float32, as in NumPy."""
        return True

    def result_type(self, coeffs: NDArray[Any], working: DType) -> DType:
        return working
