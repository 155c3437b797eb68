"""The block kernel of the linear-time enclosures: it picks one for each vector of points, and rounds it."""

from .._compiler import cpu
from .._compiler.decorators import FLOAT32, FLOAT64, Array, DType, Kernel
from .._vectors.grid import free, heap_grid
from .._vectors.lanes import everywhere, zero_lanes
from .._vectors.memory import load, store, unowned
from .._vectors.runtime import clear_floating_point_flags
from .coefficient_words import load_words
from .enclosure import coefficient_lattice, round_enclosure, round_on_lattice
from .ladder import enclose_bernstein, enclose_taylor
from .power_basis import MAX_POWER_DEGREE, enclose_power, prepare_power

_MANY_POINTS = 64
"""So many points of one polynomial, and n^2 more, repay a change to the power basis."""

_PAUSE = 8
"""Hard points come in runs, so after a miss in the power basis so many vectors go straight to the ladder."""


def linear(taylor: bool, dtype: DType) -> Kernel:
    """Round p(s) to `dtype` where two words can tell how. NaN marks the rest, and `pending` says if any is.

    `table` holds Bernstein coefficients, or with `taylor` the Taylor coefficients at `centre`.
    """
    width = cpu.width(FLOAT64, 2)
    single = dtype == FLOAT32

    def block(
        table: Array, lattices: Array, s: Array, weights: Array, centre: float, out: Array, pending: Array
    ) -> None:
        table, lattices, s, weights, out = unowned((table, lattices, s, weights, out))
        rows, n = table.shape[1], table.shape[2] - 1
        zero = offset = bound = zero_lanes(s, width)
        words = heap_grid(zero, rows, n + 1)
        is_many = table.shape[0] == 1 and s.shape[0] >= _MANY_POINTS + n * n
        has_power = not taylor and is_many and n <= MAX_POWER_DEGREE
        a = heap_grid(zero, 3 if has_power else 0, n + 1)
        lattice, has_lattice, degree = (zero, zero), False, n
        pending[0] = False

        start = loaded = resume = 0
        while start < s.shape[0]:
            if loaded <= start < table.shape[0]:
                load_words(words, rows, table, start, zero)
                loaded, has_lattice = start + width, has_power
                if has_power:
                    lattice = coefficient_lattice(words, table, lattices, start, zero)
                    degree, offset, bound = prepare_power(a, words, rows, n, weights, lattice[0] * lattice[1])

            point = load(s, start, (), zero)
            in_power = has_power and start >= resume
            if taylor:
                enclosure = enclose_taylor(words, rows, n, weights, centre, point)
            elif in_power:
                enclosure = enclose_power(a, degree, offset, bound, point)
            else:
                enclosure = enclose_bernstein(words, rows, n, weights, point)

            result = round_enclosure(enclosure, single)
            if not everywhere(result == result):
                if not has_lattice:
                    lattice, has_lattice = coefficient_lattice(words, table, lattices, loaded - width, zero), True
                result = round_on_lattice(result, enclosure, single, lattice, degree, point)
                if not everywhere(result == result):
                    if in_power:
                        resume = start + _PAUSE * width
                        continue
                    pending[0] = True
            store(out, start, (), result)
            start += width

        free(a)
        free(words)
        clear_floating_point_flags()

    inputs = "float64[:, :, :], float64[:, :], float64[:], float64[:, :], float64"
    return Kernel(block, "(p,w,n),(p,g),(m),(v,n),()->(m),()", [f"void({inputs}, {dtype}[:], boolean[:])"])
