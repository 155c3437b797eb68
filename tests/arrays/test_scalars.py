"""Any number with an exact value counts as that value."""

import numbers
import sys
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest

import kcasteljau as kc

from ..oracles.functions import each_function
from ..oracles.polynomials import PAPER, assert_same_bits


class Ratio:
    def __init__(self, top, bottom):
        self.as_integer_ratio = lambda: (top, bottom)


@numbers.Complex.register
class Pair:
    def __init__(self, real, imag):
        self.real, self.imag = real, imag


def of_every_type(top, bottom):
    """The denominator is a power of two."""
    places = bottom.bit_length() - 1
    with mpmath.workprec(5000), gmpy2.context(precision=5000), flint.ctx.workprec(5000):
        return [
            Fraction(top, bottom),
            Decimal(f"{top * 5**places}000e-{places + 3}"),
            Ratio(top, bottom),
            mpmath.mpf(top) / bottom,
            gmpy2.mpfr(top) / bottom,
            gmpy2.mpq(top, bottom),
            flint.fmpq(top, bottom),
            flint.arb(top) / bottom,
            flint.arf((top, -places)),
        ]


@each_function
@pytest.mark.parametrize("s", [0.1, -3.0, 0.0, 5e-324])
def test_a_point_that_a_float_holds(f, s):
    for given in of_every_type(*s.as_integer_ratio()):
        assert_same_bits(f(PAPER, given), f(PAPER, s))
        assert_same_bits(f(PAPER, [given, 1]), f(PAPER, [s, 1]))


def test_such_a_point_is_not_narrowed_to_float32():
    assert_same_bits(kc.evaluate(np.float32([0, 1]), Fraction(0.1)), np.float64(0.1))
    assert kc.Curve([[0], [1]]).split(Decimal("0.25"))[0].points.tolist() == [[0], [0.25]]


@pytest.mark.parametrize("ratio", [(2**53 + 1, 2**54), (1, 2**1075), (2**1024, 1)], ids=["long", "tiny", "huge"])
def test_a_point_that_no_float_holds(ratio):
    for given in of_every_type(*ratio):
        with pytest.raises(TypeError, match=rf"{type(given).__name__} that float64 would round.*float\(\)"):
            kc.evaluate(PAPER, given)


def test_coefficients_count_exactly():
    for given in of_every_type(-(2**200) - 1, 2**200):
        assert kc.evaluate([given, 1], 0.5) == -(2.0**-201)
        assert kc.from_power([given]) == [Fraction(-(2**200) - 1, 2**200)]
    for whole in gmpy2.mpz, flint.fmpz:
        assert kc.evaluate([whole(2**60 + 1), -(2.0**60)], 0.5) == 0.5


def test_complex_coefficients_count_exactly():
    real, imag = 2**70 + 1, 2**70 + 3
    with mpmath.workprec(100), gmpy2.context(precision=100):
        pairs = [mpmath.mpc(real, imag), gmpy2.mpc(real, imag), Pair(Fraction(real), Decimal(imag))]
    for z in pairs:
        assert kc.evaluate([z, -(2**70) * (1 + 1j)], 0.5) == 0.5 + 1.5j
        with pytest.raises(TypeError, match="complex"):
            kc.evaluate(PAPER, z)
        with pytest.raises(TypeError, match="complex"):
            kc.from_roots([z])


@pytest.mark.parametrize("kind", [Decimal, mpmath.mpf, gmpy2.mpfr, lambda text: flint.arf(float(text))])
@pytest.mark.parametrize("text", ["inf", "-inf", "nan"])
def test_numbers_that_are_not_finite(kind, text):
    assert np.isnan(kc.evaluate([kind(text), 1], 0.5))
    assert np.isnan(kc.evaluate([0, 1], kind(text)))
    with pytest.raises(ValueError, match="finite"):
        kc.from_roots([kind(text)])


@pytest.mark.parametrize("value", [mpmath.pi, mpmath.iv.mpf([1, 2]), flint.arb(1, 0.5)], ids=range(3))
def test_numbers_without_an_exact_value_are_refused(value):
    with pytest.raises(TypeError, match=type(value).__name__):
        kc.evaluate([value, 1], 0.5)


def test_the_limit_is_2_to_the_24_bits():
    largest = 1 << 2**24 - 1
    for value in largest, Fraction(1, largest), mpmath.ldexp(1, 2**24 - 1), mpmath.ldexp(1, 1 - 2**24):
        assert kc.Curve([[value]]).degree == 0
    for value in 2 * largest, Fraction(1, 2 * largest), Ratio(2 * largest, 1), mpmath.ldexp(1, -(2**24)):
        with pytest.raises(ValueError, match=r"more than 2\^24 bits"):
            kc.Curve([[value]])


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set from /proc")
def test_huge_exponents_are_refused_before_they_are_expanded(python):
    output = python("""
        import resource
        from decimal import Decimal
        import flint, gmpy2, mpmath
        import kcasteljau as kc

        values = [Decimal("1e999999999"), Decimal("-1e-999999999"), gmpy2.mpfr("1e300000000")]
        values += [gmpy2.mpfr("1e-300000000"), mpmath.mpf("1e999999999999"), mpmath.mpf("1e-999999999999")]
        values += [flint.arf((1, 10**12)), flint.arb(flint.arf((1, -(10**12))))]
        with open("/proc/self/statm") as sizes:
            cap = int(sizes.read().split()[0]) * resource.getpagesize() + 2**26
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        seconds = int(sum(resource.getrusage(resource.RUSAGE_SELF)[:2])) + 30
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

        def refuses(kind, words, function, *arguments):
            try:
                function(*arguments)
            except kind as error:
                return words in str(error)

        for value in values:
            assert refuses(TypeError, "would round", kc.evaluate, [0, 1], value)
            assert refuses(ValueError, "2^24 bits", kc.evaluate, [value, 1], 0.5)
            assert refuses(ValueError, "2^24 bits", kc.Curve, [[value]])
            for function in kc.roots, kc.from_roots, kc.from_power:
                assert refuses(ValueError, "2^24 bits", function, [value, 1])
        assert refuses(ValueError, "2^24 bits", kc.evaluate, [mpmath.mpc(1, values[4])], 0.5)
        print(*kc.from_power([Decimal("0e999999999")]), *kc.from_power([Decimal("1." + "0" * 10**5)]))
    """)
    assert output() == "0 1"
