"""Shapes, types, strides and `out`, for every array function."""

import math
import tracemalloc
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import mutually_broadcastable_shapes

import kcasteljau as kc
from kcasteljau._engine import run

from ..oracles.functions import REAL_ONLY, each_function
from ..oracles.polynomials import PAPER, assert_same_bits, full_points


def one_at_a_time(f, coeffs, s):
    shape = np.broadcast_shapes(coeffs.shape[:-1], s.shape)
    coeffs, s = np.broadcast_to(coeffs, shape + coeffs.shape[-1:]), np.broadcast_to(s, shape)
    model = f(np.ones(1, coeffs.dtype), s.dtype.type(0))
    values = [f(coeffs[index].copy(), s[index]) for index in np.ndindex(shape)]
    return np.array(values, model.dtype).reshape(shape + model.shape)


def disguised(draw, array):
    """The same numbers, laid out differently in memory."""
    order = draw(st.permutations(range(array.ndim)))
    steps = [draw(st.sampled_from([1, 1, -1, 2, -3])) for _ in order]
    dtype = array.dtype.newbyteorder(draw(st.sampled_from("<<>")))
    shape = [array.shape[axis] * abs(step) for axis, step in zip(order, steps, strict=True)]
    offset = draw(st.sampled_from([0, 0, 1]))
    memory = np.zeros(math.prod(shape) * dtype.itemsize + offset, np.uint8)[offset:].view(dtype).reshape(shape)
    view = memory[(*(slice(None, None, step) for step in steps), ...)].transpose(np.argsort(order))
    view[...] = array
    return view


@each_function
@settings(max_examples=60)
@given(data=st.data())
def test_any_layout_gives_the_bits_of_one_point_at_a_time(f, data):
    draw = data.draw
    rng = np.random.default_rng(draw(st.integers(0, 99)))
    batch, shape = draw(mutually_broadcastable_shapes(num_shapes=2, max_dims=3, min_side=0, max_side=5)).input_shapes
    if draw(st.booleans()):
        length, other = draw(st.sampled_from([(1, 70), (70, 1), (37, 37)]))
        batch, shape = (*batch[-1:], length), (*shape[-1:], other)
    coeffs = rng.normal(size=(*batch, draw(st.integers(1, 5)))) * 9
    kind = draw(st.sampled_from(["f8", "f8", "f4", "f2", "i2", "i8", *([] if f in REAL_ONLY else ["c16", "c8"])]))
    coeffs = (coeffs + 1j * coeffs[..., ::-1] if kind[0] == "c" else coeffs).astype(kind)
    s = (1.2 * rng.random(shape) ** 3 + np.zeros(shape)).astype(draw(st.sampled_from(["f8", "f8", "f4", "f2", "i1"])))
    expected = one_at_a_time(f, coeffs, np.asarray(s))

    axis = draw(st.integers(-coeffs.ndim, coeffs.ndim - 1))
    coeffs, s = disguised(draw, np.moveaxis(coeffs, -1, axis)), disguised(draw, np.asarray(s))
    coeffs.flags.writeable = s.flags.writeable = False
    out = disguised(draw, np.zeros_like(expected)) if draw(st.booleans()) else None
    with pytest.MonkeyPatch.context() as patch:
        if draw(st.booleans()):  # Make even these few points go in several blocks, and to threads.
            patch.setattr(run, "_MAX_POINTS", 1)
            patch.setattr(run, "_THREAD_NS", 1)
        result = f(coeffs, s, axis=axis, out=out, workers=draw(st.sampled_from([None, 1, 2, 5])))
    assert out is None or result is out
    assert_same_bits(np.asarray(result, expected.dtype if out is not None else None), expected)


@each_function
@pytest.mark.parametrize(("dtype", "step", "length"), [*product(["f8", "f4"], [1, 2, -1], [4, 5])])
def test_a_batch_whose_coefficients_are_neighbours_or_not(rng, f, dtype, step, length):
    """Neighbours are read in pairs. Every other float32 is as far from the next as a float64 is."""
    coeffs, s = rng.normal(size=(70, 10)).astype(dtype)[:, ::step][:, :length], rng.random(70).astype(dtype)
    assert_same_bits(f(coeffs, s), one_at_a_time(f, coeffs, s))


@each_function
def test_many_blocks_in_every_arrangement(rng, f):
    coeffs, s = rng.normal(size=(300, 4)), full_points(rng, 700)
    expected = np.array([f(row, s, workers=1) for row in coeffs])
    assert_same_bits(f(coeffs[:, None], s), expected)
    assert_same_bits(f(coeffs, s[:, None]), expected.swapaxes(0, 1))
    assert_same_bits(f(np.repeat(coeffs, 700, axis=0), np.tile(s, 300)), np.concatenate(expected))
    assert_same_bits(f(np.broadcast_to(coeffs[0], (700, 4)), np.broadcast_to(s[0], 700)), expected[0, [0] * 700])


@each_function
def test_exact_polynomials_broadcast_too(f):
    coeffs, s = [[Fraction(1, 3), 2, Decimal("0.1")], [1, 2, 3], [Fraction(1, 7), math.inf, 0]], [0.1, 0.5]
    expected = np.array([[f(row, x) for row in coeffs] for x in s])
    assert_same_bits(f(coeffs, np.array(s)[:, None]), expected)
    assert np.isnan(expected[:, 2]).all()


@pytest.mark.parametrize(
    ("coeffs", "s", "dtype"),
    [
        ([1, 2], 1, np.float64),
        ((True, False), [0], np.float64),
        (np.float32([1, 2]), 0.5, np.float32),
        (np.float32([1, 2]), np.float64(0.5), np.float64),
        (np.float32([1, 2]), [0.5], np.float64),
        (np.float16([1, 2]), np.int8(1), np.float32),
        (np.int16([1, 2]), np.float32(1), np.float32),
        (np.int32([1, 2]), np.float32(1), np.float64),
        (np.int8([1, 2]), 0.5, np.float64),
        ([Fraction(1), 2], np.float32(1), np.float64),
        (np.complex64([1, 2]), 0.5, np.complex64),
        ([np.array(1e300), 1.0], [np.array(2.0**60), 1], np.float64),
        ([1j, Fraction(1, 3)], 2**60, np.complex128),
    ],
)
def test_result_types(coeffs, s, dtype):
    result = kc.evaluate(coeffs, s)
    assert result.dtype == dtype
    assert isinstance(result, np.generic) == (np.ndim(s) == 0)


def test_a_python_float_takes_the_precision_of_float32_coefficients():
    assert kc.evaluate(np.float32([-0.1, 0.9]), 0.1) == kc.evaluate(np.float32([-0.1, 0.9]), np.float32(0.1))


def test_complex_coefficients_go_part_by_part(rng):
    real, imag, s = rng.normal(size=4), rng.normal(size=4), rng.random(9)
    assert_same_bits(kc.evaluate(real + 1j * imag, s), kc.evaluate(real, s) + 1j * kc.evaluate(imag, s))
    assert kc.evaluate([2**53 + 1, 1j - 2**53], 0.5) == 0.5 + 0.5j


@each_function
@pytest.mark.parametrize("length", [5, 150_001])
def test_out_may_overlap_the_inputs(rng, f, length):
    s = np.append(0.75 + rng.normal(size=4) * 1e-6, rng.random(length - 4))
    expected = f(PAPER, s)
    for view in slice(length), slice(length - 1, None, -1), slice(1, None):
        memory = np.zeros((length + 1, *expected.shape[1:]))
        points = memory.reshape(length + 1, -1)[:length, 0]
        points[:] = s
        assert_same_bits(f(PAPER, points, out=memory[view]), expected)
    coeffs = rng.normal(size=(length, 3))
    expected = f(coeffs, s)
    assert_same_bits(f(coeffs, s, out=(coeffs[::-1] if expected.ndim == 2 else coeffs[::-1, 0],)), expected)


def test_out_follows_numpy():
    assert kc.evaluate([1, 3], 0.5, out=np.empty((2, 3))).tolist() == [[2] * 3] * 2
    assert kc.evaluate([1, 3], [0.5], out=np.empty(1, np.complex64)).tolist() == [2]
    assert kc.evaluate([1, 3], 0.5, out=np.empty(())).shape == ()


@each_function
@pytest.mark.parametrize("n", [0, 1, 4])
@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_nan_and_inf_give_nan_there_and_nowhere_else(rng, f, n, bad):
    coeffs, s = rng.normal(size=(5, 1, n + 1)), rng.random(300)
    s[0] = 0
    expected = f(coeffs, s)
    coeffs[2, 0, -1] = s[17] = bad
    expected[2] = expected[:, 17] = math.nan
    assert_same_bits(f(coeffs, s), expected)


@each_function
def test_no_floating_point_warnings(f):
    s = np.tile([0, 1, 0.75, 1e-300, 5e-324, 0.7500001, 0.3], 30)
    for coeffs in (
        PAPER,
        np.multiply(PAPER, 1e-305),
        [1e290, -1e290],
        [Fraction(1, 10**320), 1],
        np.float32([1e-40, 1]),
    ):
        points = s.astype(np.float32) if isinstance(coeffs[0], np.float32) else s
        expected = f(coeffs, points)
        with np.errstate(all="raise"):
            assert_same_bits(f(coeffs, points), expected)
            assert_same_bits(f(coeffs, points[3]), expected[3])
    with np.errstate(all="raise"):
        assert not np.isnan(f([1e-300, 0.3], np.full(300_000, 1e-20))).any()


@each_function
def test_broadcasts_and_casts_are_never_materialised(f):
    coeffs, s = np.ones((100, 1, 4), ">i4"), np.broadcast_to(np.float32(0.25), 40_000)
    out = np.empty((100, 40_000, *f([1], 0.5).shape))
    f(coeffs[0], s, out=out[0])
    tracemalloc.start()
    f(coeffs, s, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 100 * 40_000 / 2
