"""The signature of the functions that take `coeffs`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.numbers import real_numbers
from .._arrays.rules import coefficient_axis
from .._arrays.signature import Signature
from .._engine.form import Shape
from .._exact.polynomial import Polynomial
from .._exact.power import Power
from .._exact.series import Series
from .._runtime.dtypes import FLOAT64, DType
from .bases import BERNSTEIN, Basis
from .tables import Holder, carried


@dataclass
class OfCoefficients(Signature):
    """Its polynomials are in that basis, with one component or, if they are complex, two."""

    basis: Basis = BERNSTEIN
    takes_complex: bool = True
    data_ndim = 1

    def read(self, data: Any, axis: int) -> NDArray[Any]:
        if type(data) is np.ndarray and data.dtype is FLOAT64 and data.ndim == 1:
            coefficient_axis(data.shape, axis)
            return data[None]
        if type(data) is np.ndarray and (kind := data.dtype.char) in "dfFD":
            # A complex number's two parts lie side by side already.
            components = data[..., None] if kind in "df" else data[..., None].view(data.real.dtype)
        else:
            if np.ndim(data):
                coefficient_axis(np.shape(data), axis)  # before any number is converted
            numbers, is_complex = real_numbers("coeffs", data)
            components = numbers if is_complex else numbers[..., None]
        axis = coefficient_axis(components.shape[:-1], axis)
        coeffs = components.swapaxes(-1, -2) if axis == components.ndim - 2 else np.moveaxis(components, axis, -1)
        return carried(coeffs, self.holder)

    @property
    def holder(self) -> Holder[Polynomial]:
        """That of exact coefficients. A series' values are worked out from its own, so it is not written out."""
        return Power if isinstance(self.basis.polynomial, Series) else self.basis.polynomial

    def precision(self, coeffs: NDArray[Any]) -> DType:
        return FLOAT64 if self.basis.is_mapped else coeffs.dtype

    def batch_shape(self, shape: Shape, axis: int) -> Shape:
        axis = coefficient_axis(shape, axis)
        return shape[:axis] + shape[axis + 1 :]

    def mismatch(self, shape: Shape, batch: Shape, points: Shape) -> str:
        return (
            f"coeffs of shape {shape} holds polynomials in the shape {batch}, which does not broadcast with "
            f"{self.point_name} of shape {points}. For every polynomial at every point, as for a curve, "
            f"pass {self.point_name}[...{', None' * len(batch)}], or use Curve(points)."
        )

    def result_type(self, coeffs: NDArray[Any], working: DType) -> DType:
        if coeffs.shape[-2] == 1:
            return working
        if not self.takes_complex:
            raise TypeError("coeffs must be real for this function, got complex numbers; pass one part at a time")
        return np.dtype(np.complex128 if working is FLOAT64 else np.complex64)
