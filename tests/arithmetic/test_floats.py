"""An exact ratio is rounded once."""

from fractions import Fraction

import pytest

from kcasteljau._exact.floats import nearest


@pytest.mark.parametrize("below", [1.0, 1 + 2.0**-23, -1.5, -1.5 + 2.0**-23])
def test_a_ratio_beside_a_midpoint_of_float32_is_not_rounded_to_float64_first(below):
    midpoint, above = Fraction(below + 2.0**-24), below + 2.0**-23
    for side, expected in (-1, below), (1, above):
        assert nearest(*(midpoint + Fraction(side, 3**50)).as_integer_ratio(), single=True) == expected
