"""The forms of the functions that take `coeffs`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.numbers import real_numbers
from .._arrays.rules import coefficient_axis
from .._engine.form import Form, Shape
from .._exact.polynomial import Polynomial
from .._runtime.dtypes import FLOAT64, DType
from .tables import Basis, carried


class ReadsCoefficients(Form):
    """Its items are polynomials in that basis, with one part or, if they are complex, two."""

    data_ndim = 1
    basis: Basis = Polynomial

    def read(self, data: Any, axis: int) -> NDArray[Any]:
        if type(data) is np.ndarray and data.dtype is FLOAT64 and data.ndim == 1:
            coefficient_axis(data.shape, axis)
            return data[None]
        if type(data) is np.ndarray and (kind := data.dtype.char) in "dfFD":
            # A complex number's two parts lie side by side already.
            parts = data[..., None] if kind in "df" else data[..., None].view(data.real.dtype)
        else:
            numbers, is_complex = real_numbers("coeffs", data)
            parts = numbers if is_complex else numbers[..., None]
        axis = coefficient_axis(parts.shape[:-1], axis)
        items = parts.swapaxes(-1, -2) if axis == parts.ndim - 2 else np.moveaxis(parts, axis, -1)
        return carried(items, self.basis)

    def batch_shape(self, shape: Shape, axis: int) -> Shape:
        axis = coefficient_axis(shape, axis)
        return shape[:axis] + shape[axis + 1 :]

    def mismatch(self, shape: Shape, batch: Shape, points: Shape) -> str:
        return (
            f"coeffs of shape {shape} holds polynomials in the shape {batch}, which does not broadcast with "
            f"{self.point_name} of shape {points}. For every polynomial at every point, as for a curve, "
            f"pass {self.point_name}[...{', None' * len(batch)}], or use Curve(points)."
        )


class OfCoefficients(ReadsCoefficients):
    """Hands the parts to `method`, whose results have an axis of parts, and then `words` if there are any."""

    def __init__(
        self,
        method: Form,
        words: int | None = None,
        basis: Basis = Polynomial,
        takes_complex: bool = True,
    ) -> None:
        self.method, self.basis, self.takes_complex = method, basis, takes_complex
        self.point_name = "s" if basis.is_bernstein else "x"
        self.may_round_out, self.kernels = method.may_round_out, method.kernels
        if words:
            self.tail, self.tail_names = (words,), ("word",)

    def result_type(self, items: NDArray[Any], working: DType) -> DType:
        if items.shape[-2] == 1:
            return working
        if not self.takes_complex:
            raise TypeError("coeffs must be real for this function, got complex numbers; pass one part at a time")
        return np.dtype(np.complex128 if working is FLOAT64 else np.complex64)

    def cost(self, items: NDArray[Any]) -> float:
        return self.method.cost(items)

    def exact_cost(self, items: NDArray[Any]) -> float:
        return self.method.exact_cost(items)

    def prepared(self, items: NDArray[Any]) -> NDArray[Any]:
        return self.method.prepared(items)

    def fill(self, items: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        parts = out[..., None] if items.shape[-2] == 1 else out[..., None].view(out.real.dtype)
        self.method.fill(items, points, parts.swapaxes(-1, -2) if self.tail else parts)
