from fractions import Fraction

import numpy as np

from .conftest import ROOT
from .oracles.curves import real_roots
from .oracles.measures import Path
from .oracles.polynomials import U, nearest
from .oracles.series import member


def run(python, name, *arguments):
    return python((ROOT / "examples" / name).read_text(), *arguments)().splitlines()


def test_million_points(python):
    rows = [line.split() for line in run(python, "million_points.py")[-5:]]
    medians = [float(row[-3]) for row in rows]
    assert medians[0] > medians[1] > medians[2] > medians[3]
    assert (rows[-1][0], rows[-1][-1]) == ("evaluate", "100.0%")


def test_curve(python):
    _, bounds, length = run(python, "curve.py")
    assert bounds == "bounds: [[0.0, 0.0], [4.0, 1.5]]"
    nodes, weights = np.polynomial.legendre.leggauss(60)
    s = (nodes + 1) / 2
    assert length == f"length: {weights @ np.hypot(3 + 6 * s * (1 - s), 6 - 12 * s) / 2:.9f}"


def test_dask_reduction(python):
    assert [line.split()[-1] for line in run(python, "dask_reduction.py", 2e7)] == ["2.250000000000"] * 2


def test_the_papers_figures_and_table(python, tmp_path):
    lines = run(python, "paper.py")
    assert len(list(tmp_path.glob("figures/*.png"))) == 8
    table = {tuple(map(int, line.split()[:2])): [float(x) for x in line.split()[2:]] for line in lines[2:12]}
    d = 1001 * U
    assert table[3, 0] == [Fraction(1, 8) - 7 * d / 4 - U / 4, U / 4, 0]
    assert table[2, 1] == [d / 2 + U / 8, -U / 8 - 2 * d**2, 0]
    assert table[1, 0] == [U / 16 + d**2 + 239 * U**2, -U / 16 + d**2 / 2 - 239 * U**2, -5 * d**3]
    assert table[0, 0] == [U / 16, -U / 16, float(-4 * d**3 + 8 * d**4)]


def test_font(python, tmp_path):
    counts = [
        int(word.replace(",", "")) for word in run(python, "font.py")[0].split() if word.replace(",", "").isdigit()
    ]
    assert counts[0] > 10 * counts[1] > 50_000
    assert counts[2] == 2
    assert (tmp_path / "figures" / "font.png").stat().st_size > 10_000


def test_crossings(python, tmp_path):
    assert run(python, "crossings.py")[0] == "5 crossings, 2 tangencies, 1 overlap"
    assert (tmp_path / "figures" / "crossings.png").stat().st_size > 10_000


def test_ode(python):
    position, impulse = run(python, "ode.py")
    assert position.count(f"{(np.cos(10) - np.cos(20)) / 3:.6f}") == 2
    assert impulse == f"impulse: {np.sin(20) / 2:.6f}; the force peaks at {np.pi:.4f}"


def test_gauss_nodes(python):
    lines = run(python, "gauss_nodes.py")
    assert float(lines[0].split()[0]) == nearest(real_roots(member("legendre", 60))[30][0])
    assert lines[-1] == "P changes sign across 60 of our nodes"


def test_spacing(python, tmp_path):
    whole, steps, _ = run(python, "spacing.py")
    assert whole.startswith(f"length {Path.of_curve([[0, 0], [14, 9], [-6, 9], [8, 0]]).length(0, 1):.6f},")
    assert float(steps.split()[3]) < 1e-13
    assert (tmp_path / "figures" / "spacing.png").stat().st_size > 10_000


def test_torus(python, tmp_path):
    assert float(run(python, "torus.py")[0].split()[4]) < 2e-15
    assert (tmp_path / "figures" / "torus.png").stat().st_size > 10_000
