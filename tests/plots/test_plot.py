from fractions import Fraction

import numpy as np
import pytest
from matplotlib import pyplot
from numpy.polynomial import Polynomial

import kcasteljau as kc

from ..oracles import polynomials as oracles
from ..oracles.polynomials import PAPER, PAPER_POINTS, assert_same_bits


@pytest.fixture(autouse=True)
def no_show(monkeypatch):
    monkeypatch.setattr(pyplot, "show", lambda *_, **__: pytest.fail("show was called"))


@pytest.mark.parametrize(
    ("coeffs", "root"),
    [(PAPER, 0.75), (np.float32(PAPER), 0.75), (oracles.with_roots([0.125, 0.125, *[Fraction(3, 5)] * 5, 0.875]), 0.6)],
)
def test_near_root_finds_the_worst_root_and_shows_its_noise(coeffs, root):
    ax = kc.plot.near_root(coeffs)
    assert ax.get_xlabel() == f"s - {root}"
    plain, _, true = (line.get_ydata() for line in ax.lines)
    assert np.abs(plain - true).max() > 0.1 * np.abs(true).max()
    s = ax.lines[2].get_xdata() + root
    assert_same_bits(true[::20], oracles.rounded(coeffs, s[::20], dtype=true.dtype.type))


def test_near_root_finds_a_multiple_root_that_rounding_has_made_complex():
    coeffs = [b + Fraction(1, 10**18) for b in oracles.with_roots([0.25] * 4)]
    assert kc.plot.near_root(coeffs).get_xlabel() == "s - 0.25"


def test_a_near_miss_shows_its_dip_and_its_gap():
    true = kc.plot.near_root([1, -0.999, 1], root=0.5).lines[2].get_ydata()
    assert true.argmin() == true.size // 2
    assert 4 < true.max() / true.min() < 40


@pytest.mark.parametrize("root", [None, Fraction(1, 3), 0.3333])
def test_a_multiple_root_without_noise_is_a_smooth_curve(root):
    x, true = kc.plot.near_root(oracles.with_roots([Fraction(1, 3)] * 5), root).lines[2].get_data()
    assert np.unique(x).size == np.unique(true).size > 400
    assert true[0] < 0 < true[-1]


@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
def test_without_noise_the_window_reaches_the_next_root_at_any_scale(unit):
    x = kc.plot.near_root(Polynomial.fromroots([0, unit, 1000 * unit]), 0).lines[2].get_xdata()
    assert unit < x[-1] < 4 * unit


def test_without_noise_the_most_multiple_root_is_drawn():
    x, true = kc.plot.near_root(Polynomial([0, 0, 0, 1, 1])).lines[2].get_data()
    assert x[200] == true[200] == 0


@pytest.mark.parametrize("coeffs", [np.eye(41)[40], [1e300, -1e308, 1e300], Polynomial([1e-300, 1e10, 1e-300])])
def test_the_window_avoids_underflow_and_overflow(coeffs):
    ax = kc.plot.near_root(coeffs)
    ax.figure.canvas.draw()
    assert 1e-290 < np.abs(ax.lines[2].get_ydata()).max() < 1e308


def test_distances_are_from_the_exact_root():
    ax = kc.plot.near_root([-1, 2], Fraction(1, 3), 1e-15)
    x, true = ax.lines[2].get_data()
    assert ax.get_xlabel() == "s - 1/3"
    assert np.abs(3 * x - true).max() < 1e-30


@pytest.mark.parametrize("p", [Polynomial([-2, 1]) ** 9, np.poly1d([1, -2]) ** 9])
def test_the_classic_picture_of_horners_noise(p):
    ax = kc.plot.near_root(p)
    x = ax.lines[0].get_xdata()
    plain, _, true = (line.get_ydata() for line in ax.lines)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.lines[0].get_label()) == ("x", "p(x)", "Horner")
    assert 1.9 < x[0] < 1.95 < 2.05 < x[-1] < 2.1
    assert_same_bits(plain, p(x))
    assert true.tolist() == [oracles.nearest((Fraction(point) - 2) ** 9) for point in x]
    assert 0.1 < np.abs(plain - true).max() / true.max() < 0.3


def test_a_polynomial_with_a_domain_is_drawn_in_x():
    ax = kc.plot.near_root(Polynomial([0, 0, 0, 1], domain=[-1008, -1000]))
    x, true = ax.lines[2].get_data()
    assert ax.get_xlabel() == "x + 1004.0"
    assert true.tolist() == [oracles.nearest((Fraction(distance) / 4) ** 3) for distance in x]


def test_accuracy_does_not_take_a_poly1d_for_bernstein_coefficients():
    with pytest.raises(TypeError, match="from_power"):
        kc.plot.accuracy(np.poly1d([1, 2]), [0.3])


@pytest.mark.parametrize("layout", ["own", "plain", "placed", "grid", "tight grid", "constrained grid"])
@pytest.mark.parametrize(
    "draw",
    [
        lambda ax: kc.plot.near_root(PAPER, 0.75, 0.004, ax=ax),
        lambda ax: kc.plot.accuracy(PAPER, PAPER_POINTS[::9], ax=ax),
    ],
)
def test_legends_are_in_the_figure_and_cover_nothing(layout, draw):
    if layout.endswith("grid"):
        figure = pyplot.figure(figsize=(9, 8), layout="constrained" if layout == "constrained grid" else None)
        places = figure.subplots(2, 2).flat
    else:
        places = [
            None if layout == "own" else pyplot.subplot() if layout == "plain" else pyplot.axes((0.1, 0.1, 0.8, 0.8))
        ]
    panels = [draw(ax) for ax in places]
    figure = panels[0].figure
    if layout == "tight grid":
        figure.tight_layout()
    figure.canvas.draw()
    for ax in panels:
        box = ax.get_legend().get_window_extent()
        assert figure.bbox.count_contains(box.corners()) == 4
        assert not box.count_overlaps([ax.xaxis.label.get_window_extent().padded(-1), *(p.bbox for p in panels)])


def test_labels_stay_short_and_distinct_in_a_narrow_window():
    ax = pyplot.subplot()
    assert kc.plot.near_root([1, -0.75, 0.5, -0.25, 0], 0.5, 1e-11, ax=ax) is ax
    ax.figure.canvas.draw()
    labels = [label.get_text() for label in ax.get_xticklabels()]
    assert len(set(labels)) == len(labels) >= 3
    assert max(len(label.removeprefix(r"$\mathdefault{")) for label in labels) <= 7


def test_accuracy_draws_true_errors_under_their_bounds():
    ax = kc.plot.accuracy(PAPER, [*PAPER_POINTS, 0.75, np.nan])
    for K in 1, 2, 3, 4:
        errors, bounds = (line.get_ydata() for line in ax.lines[2 * K - 2 : 2 * K])
        results = kc.comp_de_casteljau_k(PAPER, PAPER_POINTS, K)
        exact = [abs(Fraction(y) / oracles.value(PAPER, s) - 1) for s, y in zip(PAPER_POINTS, results, strict=True)]
        assert list(errors) == [float(error) for error in exact]
        assert np.less_equal(errors, bounds).all()


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_curve_is_drawn_with_its_control_polygon(rng, dim):
    points = rng.normal(size=(4, dim))
    path, polygon = (line.get_data_3d() if dim == 3 else line.get_data() for line in kc.Curve(points).plot().lines)
    assert_same_bits(np.array(polygon[-dim:]).T, points)
    assert_same_bits(np.array(path[-dim:]).T[[0, -1]], points[[0, -1]])


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_batch_is_drawn_as_one_collection_in_its_style(rng, dim):
    curves = kc.Curve(rng.normal(size=(2, 3, 4, dim)) + 50, [1, 2, 2, 1])
    ax = curves.plot(color="red", linewidth=3)
    ax.figure.canvas.draw()
    (collection,) = ax.collections
    assert (len(collection.get_segments()), len(ax.lines), collection.get_linewidth()[0]) == (6, 0, 3)
    assert 40 < ax.get_ylim()[0] < 50 < ax.get_ylim()[1] < 60
    assert [line.get_color() for line in curves[0, 0].plot(color="red").lines] == ["red", "red"]


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_spline_is_one_line_with_gaps_at_its_jumps(dim):
    (line,) = kc.Spline([0, 1, 2], np.outer([3, 5], np.ones(dim)), 0).plot(color="red").lines
    values = (line.get_data_3d() if dim == 3 else line.get_data())[-1]
    assert (set(values[~np.isnan(values)]), np.nanmax(np.diff(values)), line.get_color()) == ({3, 5}, 0, "red")
    assert not np.isnan(kc.Spline(range(9), np.eye(6, dim), 2).plot().lines[0].get_xydata()).any()


def test_among_a_splines_many_roots_the_multiple_one_is_drawn():
    coeffs = np.tile([1.0, 1, 1, -1, -1, -1, -1, 1], 20)
    coeffs[40:44] = [1, -1, 1, -1]
    assert kc.plot.near_root(kc.Spline(np.repeat(range(41), 4), coeffs, 3)).get_xlabel() == "x - 10.5"


def test_near_a_splines_multiple_root():
    quintic = kc.from_roots([Fraction(1, 3)] * 5)
    spline = kc.Spline([2] * 6 + [5] * 6 + [6] * 6, [*quintic, *[1] * 6], 5)
    ax = kc.plot.near_root(spline)
    noisy, _, exact = (line.get_ydata() for line in ax.lines)
    assert ax.get_xlabel() == "x - 3.0"
    assert np.count_nonzero(np.diff(np.sign(noisy))) > 10
    assert (np.diff(exact) >= 0).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kc.plot.near_root([1, 2]), "no root"),
        (lambda: kc.plot.near_root(PAPER, width=0), "width must be positive"),
        (lambda: kc.plot.near_root(PAPER, np.nan), "root must be finite"),
        (lambda: kc.plot.near_root(PAPER, [0.5, 0.75]), "root must be one number"),
        (lambda: kc.plot.near_root(PAPER, Fraction(10**400, 3)), "root is beyond the range of float64"),
        (lambda: kc.plot.near_root(np.float32(PAPER), 1e39), "root is beyond the range of float32"),
        (lambda: kc.plot.near_root(Polynomial([1, 0, 1])), "no real root"),
        (lambda: kc.plot.accuracy(PAPER, [0.75]), "no point"),
        (lambda: kc.plot.accuracy(PAPER, [0.5], K=0), "K must be"),
        (lambda: kc.Curve(np.eye(4)).plot(), "has 4"),
    ],
)
def test_bad_input_opens_no_figure(call, message):
    with pytest.raises(ValueError, match=message):
        call()
    assert not pyplot.get_fignums()


def test_the_zero_line_and_the_real_roots_are_marked():
    for ax in (
        kc.plot.near_root(kc.from_roots([0.25, 0.5, 1.25, 3]), 0.75, 2),
        kc.plot.near_root(Polynomial.fromroots([-0.5, -0.25, 0.5, 9]), 0, 2),
    ):
        zero, roots = ax.collections
        assert (list(zero.get_segments()[0][:, 1]), roots.get_offsets().tolist(), ax.get_title("right")) == (
            [0, 0],
            [[-0.5, 0], [-0.25, 0], [0.5, 0]],
            "",
        )
    assert len(kc.plot.near_root([0, 0], 0.5, 1).collections) == 1


def test_a_split_root_is_named_and_its_offset_is_short():
    ax = kc.plot.near_root(Polynomial.fromroots([1.1] * 4) + 1e-15)
    assert ax.get_xlabel() == "x - 1.1"
    assert "turning point" in ax.get_title("right")
    assert kc.plot.near_root([-1, 2], 1 / 3, 1e-14).get_xlabel() == "s - c, where c ≈ 0.333333"


def test_the_curves_of_a_batch_differ_in_colour(rng):
    assert len(np.unique(kc.Curve(rng.normal(size=(5, 3, 2))).plot().collections[0].get_colors()[:5], axis=0)) == 5


@pytest.mark.parametrize("scale", [1, 0.3, 1234])
def test_tick_labels_in_three_dimensions_do_not_overlap(rng, scale):
    ax = kc.Curve(scale * rng.normal(size=(4, 3))).plot()
    ax.figure.canvas.draw()
    for axis in ax.xaxis, ax.yaxis, ax.zaxis:
        low, high = axis.get_view_interval()
        boxes = [tick.label1.get_window_extent() for tick in axis.get_major_ticks() if low <= tick.get_loc() <= high]
        assert len(boxes) > 1 and all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_drawing_again_and_again_compiles_nothing_more(python, tmp_path):
    program = """
        import kcasteljau as kc
        from kcasteljau._compiler.build import KERNELS

        kc._compiler.budget.BUDGET.compile_ns = 1e8
        spline = kc.Spline([2] * 6 + [5] * 6, [float(b) for b in kc.from_roots([0.3] * 5)], 5)
        for _ in range(3):
            kc.plot.near_root(spline)
        print(*(kernel.name for kernel in KERNELS if kernel.is_loaded))
    """
    assert python(program, NUMBA_CACHE_DIR=tmp_path / "cold")() == "horner_K1_float64 horner_K2_float64"
