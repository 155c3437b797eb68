"""The parts of NumPy's C interface that we use. They are the same throughout NumPy 2."""

import ctypes
from ctypes import POINTER, c_char, c_char_p, c_int, c_void_p, py_object
from typing import Any

import numpy as np

_HEAD = [("head", c_char * object.__basicsize__)]


class ArrayObject(ctypes.Structure):
    """The start of PyArrayObject."""

    _fields_ = (
        *_HEAD,
        ("data", c_void_p),
        ("nd", c_int),
        ("dimensions", c_void_p),
        ("strides", c_void_p),
        ("base", c_void_p),
        ("descr", c_void_p),
    )


class _UFuncObject(ctypes.Structure):
    """The start of PyUFuncObject."""

    _fields_ = (*_HEAD, ("counts", c_int * 4), ("functions", POINTER(c_void_p)))


def first_loop(ufunc: np.ufunc) -> int:
    """The address of the ufunc's first loop."""
    return _UFuncObject.from_address(id(ufunc)).functions[0]


def _ufunc_api(slot: int) -> int:
    capsule = np._core._multiarray_umath._UFUNC_API  # type: ignore[attr-defined]
    get_pointer = ctypes.PYFUNCTYPE(POINTER(c_void_p), py_object, c_char_p)(("PyCapsule_GetPointer", ctypes.pythonapi))
    return get_pointer(capsule, None)[slot]


def clear_flags_address() -> int:
    """That of PyUFunc_clearfperr."""
    return _ufunc_api(27)


def new_gufunc(name: str, doc: str, signature: str, loop: int, loops: list[tuple[str, int]]) -> np.ufunc:
    """A ufunc with one result, by PyUFunc_FromFuncAndDataAndSignature. `loops` has type codes and data for `loop`."""
    count, inputs = len(loops), len(loops[0][0]) - 1
    kept: list[Any] = [
        (c_void_p * count)(*[loop] * count),
        (c_void_p * count)(*(data for _, data in loops)),
        bytes(np.dtype(code).num for codes, _ in loops for code in codes),
        name.encode(),
        doc.encode(),
    ]
    # NumPy keeps pointers into these for as long as the ufunc lives, which is for good.
    ctypes.pythonapi.Py_IncRef(py_object(kept))
    no_identity = -1
    prototype = ctypes.PYFUNCTYPE(py_object, *[c_void_p] * 3, *[c_int] * 4, c_char_p, c_char_p, c_int, c_char_p)
    return prototype(_ufunc_api(31))(*kept[:3], count, inputs, 1, no_identity, *kept[3:], 0, signature.encode())
