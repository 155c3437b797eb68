"""Rounded results almost never reveal a bound that is too small, so the bounds are tested themselves."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from ..oracles import polynomials as oracles
from ..oracles import strategies
from ..oracles.enclosures import POWER_STAGES, STAGES, largest_share, proved_degree, share

each_stage = pytest.mark.parametrize("stage", STAGES.values(), ids=STAGES)


@each_stage
def test_at_points_where_the_stage_must_answer(stage):
    assert 0 < largest_share(stage, 150) <= 1


@each_stage
@given(coeffs=strategies.scaled_coefficients(), s=strategies.points)
def test_over_the_whole_exponent_range(stage, coeffs, s):
    assert all((share(stage, coeffs, x) or 0) <= 1 for x in s)


@each_stage
@given(cluster=strategies.clusters())
def test_near_clusters_of_roots(stage, cluster):
    coeffs, s = cluster
    # The centred form need not answer outside [0, 1].
    assert all(share(stage, coeffs, x) <= 1 for x in s if 0 <= x <= 1 or stage is not STAGES["centred"])


@pytest.mark.parametrize("n", [2, 9, 24])
@pytest.mark.parametrize("bend", [0, Fraction(1, 2**30), Fraction(1, 2**110), Fraction(1, 3**70)])
def test_the_centred_form_on_lines_and_near_lines(n, bend):
    coeffs = [bend, *map(Fraction, range(3, 3 * n + 1, 3))]
    for s in -(2.0**-54), -5e-324, 0.0, 1e-20, 0.1, 1 - 2.0**-53, 1.0:
        assert share(STAGES["centred"], coeffs, s) <= 1


@pytest.mark.parametrize("scale", [1, Fraction(1, 7), Fraction(1, 2**900), Fraction(2**900)])
@pytest.mark.parametrize("degree", [0, 1, 2, 5])
def test_the_true_degree_is_found(scale, degree):
    assert proved_degree([scale * j**degree for j in range(41)]) == degree


@pytest.mark.parametrize("scale", [1, Fraction(1, 7), Fraction(1, 2**1074), Fraction(1, 2**1100), Fraction(2**960)])
def test_the_proved_degree_is_never_too_low(scale):
    """One unit, in any coefficient, raises the degree of a line, even where a float cannot see that unit."""
    for bits in range(62):
        for place in range(7):
            assert proved_degree([scale * ((j << bits) + (j == place)) for j in range(7)]) == 6


@pytest.mark.parametrize("n", [57, 300, 900])
def test_compensated_horner_at_high_degree(rng, n):
    coeffs = rng.uniform(1, 2, n + 1).tolist()
    for s in np.float32([*oracles.full_points(rng, 1), 0.4999, 1e-9]).tolist():
        assert 0 < share(STAGES["horner"], coeffs, s) <= 1


@given(strategies.coefficients, strategies.points)
def test_the_extended_range_always_answers(coeffs, s):
    coeffs = [b if isinstance(b, float) else Fraction(b) for b in coeffs]
    assert all(share(STAGES["extended"], coeffs, x) <= 1 for x in [*s, 0.0, 1.0])
    assert all(share(POWER_STAGES["extended"], coeffs, x, oracles.power_value) <= 1 for x in [*s, 0.0, 1.0])


@pytest.mark.parametrize("s", [0.5 - 2.0**-20, 0.75, 2.0**-30, 1 - 2.0**-20, -3.0])
def test_the_extended_range_at_high_degree(rng, s):
    """Without rescaling, the magnitude's mantissa would overflow: t's is nearly 2 at the first point."""
    for coeffs in rng.uniform(1, 2, 1201), np.eye(1201)[400], np.eye(1201)[1200]:
        assert share(STAGES["extended"], coeffs.tolist(), s) <= 1


@pytest.mark.parametrize("stage", POWER_STAGES.values(), ids=POWER_STAGES)
@given(a=strategies.scaled_coefficients(), x=strategies.points)
def test_the_power_basis_in_x(stage, a, x):
    assert all((share(stage, a, point, oracles.power_value) or 0) <= 1 for point in x)


def test_underflow_in_the_ratio():
    """Its low word is lost, and a large coefficient makes that count."""
    for s in 3 * 2.0**-1060, 2.0**-600 / 3, 2.0**-1000 / 3:
        assert share(STAGES["horner"], [0.0, 0.0, 2.0**1000 / 3], s) <= 1
        assert share(STAGES["horner"], [Fraction(s) * 2**990 / 3, 2.0**1000 / 3], s) <= 1


def test_later_steps_enlarge_what_underflow_has_lost():
    a = [0.0] * 400 + [3 * 2.0**-1074]
    assert 0 < share(POWER_STAGES["horner"], a, 5.3, oracles.power_value) <= 1
