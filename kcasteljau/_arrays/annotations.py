"""Types for the public signatures."""

# A NumPy scalar has `__array__` too. The first overload that matches it is the right one.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Concatenate, ParamSpec, Protocol, TypeAlias, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

Number: TypeAlias = float | Fraction | Decimal
Coefficients: TypeAlias = ArrayLike | Iterable[Any]
"""The elements are `Any` because type checkers take a list that mixes ints and Fractions for one of objects."""

Out: TypeAlias = NDArray[Any] | tuple[NDArray[Any]] | None

Floats: TypeAlias = NDArray[np.floating[Any]]

Result: TypeAlias = Any
"""A NumPy scalar or array, or an array of the arguments' own library. `ArrayFunction` tells callers which."""


class _Ratio(Protocol):
    def as_integer_ratio(self) -> tuple[Any, Any]: ...


class _HasArray(Protocol):
    def __array__(self) -> Any: ...


class _Buffer(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class _DaskOrXarray(Protocol):
    def __dask_graph__(self) -> Any: ...


class _Pandas(Protocol):
    @property
    def iloc(self) -> Any: ...


OwnKind: TypeAlias = "_DaskOrXarray | _Pandas | np.ma.MaskedArray[Any, Any]"
"""Arrays that give a result of their own library."""

_Scalar: TypeAlias = complex | Number | _Ratio | np.integer[Any]
_Many: TypeAlias = Iterable[Any] | _HasArray | _Buffer
Points: TypeAlias = _Scalar | _Many
"""All of `ArrayLike`, in two parts so that a float matches no overload for arrays."""

_Doubles: TypeAlias = Sequence["Number | _Doubles"] | NDArray[np.float64 | np.int64 | np.int32]
"""Coefficients that give float64 at any point."""

_Inexact: TypeAlias = np.floating[Any] | np.complexfloating[Any, Any]
_Array: TypeAlias = NDArray[_Inexact]

_P = ParamSpec("_P")
_One = TypeVar("_One", covariant=True)


class ArrayFunction(Protocol[_P, _One]):
    """A function of `coeffs`, `s` and then `_P`. One real polynomial at one point gives `_One`.

    No overload that a plain array matches may give `Any`: mypy would then take `Any` for every `np.array(...)`.
    """

    __name__: str

    @overload
    def __call__(self, coeffs: OwnKind, s: Points, *a: _P.args, **k: _P.kwargs) -> Any: ...
    @overload
    def __call__(self, coeffs: Coefficients, s: OwnKind, *a: _P.args, **k: _P.kwargs) -> Any: ...
    @overload
    def __call__(self, coeffs: Sequence[Number], s: _Scalar, *a: _P.args, **k: _P.kwargs) -> _One: ...
    @overload
    def __call__(self, coeffs: Coefficients, s: _Scalar, *a: _P.args, **k: _P.kwargs) -> _Inexact | _Array: ...
    @overload
    def __call__(self, coeffs: _Doubles, s: _Many, *a: _P.args, **k: _P.kwargs) -> NDArray[np.float64]: ...
    @overload
    def __call__(self, coeffs: Coefficients, s: _Many, *a: _P.args, **k: _P.kwargs) -> _Array: ...


class PowerFunction(Protocol[_P, _One]):
    """The same, where the points are called `x`."""

    __name__: str

    @overload
    def __call__(self, coeffs: OwnKind, x: Points, *a: _P.args, **k: _P.kwargs) -> Any: ...
    @overload
    def __call__(self, coeffs: Coefficients, x: OwnKind, *a: _P.args, **k: _P.kwargs) -> Any: ...
    @overload
    def __call__(self, coeffs: Sequence[Number], x: _Scalar, *a: _P.args, **k: _P.kwargs) -> _One: ...
    @overload
    def __call__(self, coeffs: Coefficients, x: _Scalar, *a: _P.args, **k: _P.kwargs) -> _Inexact | _Array: ...
    @overload
    def __call__(self, coeffs: _Doubles, x: _Many, *a: _P.args, **k: _P.kwargs) -> NDArray[np.float64]: ...
    @overload
    def __call__(self, coeffs: Coefficients, x: _Many, *a: _P.args, **k: _P.kwargs) -> _Array: ...


# These decorators change only what a type checker sees.


def array_function(function: Callable[Concatenate[Any, Any, _P], Any]) -> ArrayFunction[_P, np.float64]:
    return cast(Any, function)


def word_function(function: Callable[Concatenate[Any, Any, _P], Any]) -> ArrayFunction[_P, NDArray[np.float64]]:
    return cast(Any, function)


def power_function(function: Callable[Concatenate[Any, Any, _P], Any]) -> PowerFunction[_P, np.float64]:
    return cast(Any, function)
