"""The numbers that the package gives, against exact solutions, SciPy and the command line."""

import json
import os
import subprocess

import numpy as np
import pytest
import scipy.io
from scipy.sparse.linalg import spsolve

import ifelab

LINE = {
    "interface": {"level_set": "x - 0.1"},
    "minus": {"beta": 1, "exact": "phi + y"},
    "plus": {"beta": 5, "exact": "phi/5 + y"},
    "mesh": {"n": 4},
}


def test_a_kinked_plane_is_exact():
    run = ifelab.solve(LINE)
    points = np.random.default_rng(1).uniform(-1, 1, (3000, 2))
    minus = points[:, 0] < 0.1
    slopes = np.where(minus, 1, 0.2)
    assert np.array_equal(run.is_minus(points), minus)
    np.testing.assert_allclose(run(points), slopes * (points[:, 0] - 0.1) + points[:, 1], atol=1e-12)
    np.testing.assert_allclose(run.gradient(points), np.column_stack([slopes, np.ones(3000)]), atol=1e-11)
    assert run.errors.l2 < 1e-12 and run.estimate.relative < 1e-10 and run.warnings == [] and run.time is None
    assert run.outflow == pytest.approx({"left": 2, "right": -2, "bottom": 5.6, "top": -5.6, "interface": -2})


def test_points_keep_their_shape():
    run = ifelab.solve(LINE)
    grid = np.stack(np.meshgrid(np.linspace(-1, 0, 5), np.linspace(-1, 1, 4)), axis=-1)
    np.testing.assert_allclose(run(grid), grid.sum(axis=-1) - 0.1, atol=1e-12)
    assert run.gradient(grid[::2, ::-1]).shape == (2, 5, 2)
    assert run((0, 1)) == pytest.approx(0.9) and run([[0, 1, 0]]) == pytest.approx([0.9])
    assert run(np.empty((0, 2))).shape == (0,)


def test_space():
    box = {"domain.min": [-1, -1, -1], "domain.max": np.ones(3), "minus.exact": "phi + z", "plus.exact": "phi/5 + z"}
    run = ifelab.solve(LINE, box)
    np.testing.assert_allclose(run.gradient([[0.5, 0.2, -0.3]]), [[0.2, 0, 1]], atol=1e-9)
    assert run.outflow["front"] == pytest.approx(-11.2)
    assert run.basis((0.1, 0.2, 0.3)).vertices.shape == (4, 3)


def test_the_command_line_agrees(tmp_path):
    words = ["solve", "flower", "--json", "--n", "24", "--matrix", tmp_path / "a.mtx"]
    report = json.loads(subprocess.run([os.environ["IFELAB_CLI"], *words], capture_output=True, check=True).stdout)
    run = ifelab.solve("flower", {"mesh": {"n": np.int64(24)}})
    assert run.unknowns == report["unknowns"]
    assert run.errors._asdict() == pytest.approx(report["errors"])
    assert run.estimate._asdict() == pytest.approx(report["estimate"])
    assert run.outflow == pytest.approx(report["outflow"])
    assert abs(run.matrix() - scipy.io.mmread(tmp_path / "a.mtx")).max() < 1e-12 * abs(run.matrix()).max()


@pytest.mark.filterwarnings("ignore::ifelab.ResultWarning")
@pytest.mark.parametrize("scene, settings", [
    ("circle-benchmark", {"method.name": "ppife-free"}),
    ("flower", {"method.name": "patch-dg", "mesh.kind": "triangles"}),
    ("wedge-soft", {"mesh.tolerance": 0.02}),
    ("travelling", {"time.steps": 3}),
    ("cooling", {"time.steps": 3}),
    (LINE, {f"boundary.{wall}.kind": "neumann" for wall in ("left", "right", "bottom", "top")}),
])
def test_the_system_has_the_solution(scene, settings):
    run = ifelab.solve(scene, {"mesh.n": 12, **settings})
    x = run.coefficients()
    np.testing.assert_allclose(spsolve(run.matrix().tocsc(), run.rhs()), x, atol=1e-7 * abs(x).max())


def test_one_material_has_the_five_point_stencil():
    matrix = ifelab.solve(LINE, {"plus.beta": 1, "method.name": "fem", "method.degree": 1}).matrix().toarray()
    second = 2 * np.eye(3) - np.eye(3, k=1) - np.eye(3, k=-1)
    np.testing.assert_allclose(matrix, np.kron(second, np.eye(3)) + np.kron(np.eye(3), second), atol=1e-12)


def test_the_arrays_of_a_system_hold_each_of_their_values():
    scene = {"interface.level_set": "x - 0.1", "boundary.value": "x + 3*y", "mesh.n": 4}
    run = ifelab.solve(scene, {"plus.beta": 1, "minus.beta": 1, "method.name": "fem", "method.degree": 1})
    plane = [x + 3 * y for y in (-0.5, 0, 0.5) for x in (-0.5, 0, 0.5)]
    np.testing.assert_allclose(run.coefficients(), plane, atol=1e-12)
    np.testing.assert_allclose(run.rhs(), [-6, -3, -3, -1, 0, 1, 3, 3, 6], atol=1e-12)  # the sums of wall neighbours


@pytest.mark.parametrize("method, degree, count", [("ppife", 1, 3), ("bilinear", 1, 4), ("least-squares", 2, 6)])
def test_shape_functions_are_nodal_and_carry_the_flux(method, degree, count):
    basis = ifelab.solve(LINE, {"method.name": method, "method.degree": degree}).basis((0.12, 0.4))
    assert basis.is_cut and len(basis) == count
    np.testing.assert_allclose(basis(basis.nodes), np.eye(count), atol=1e-10)
    across = [[0.1 - 1e-9, 0.25], [0.1 + 1e-9, 0.25]]  # the middle of the chord, where bilinear ones must
    values, slopes = basis(across), basis.gradient(across)[..., 0]
    np.testing.assert_allclose(values[0], values[1], atol=1e-7)
    np.testing.assert_allclose(slopes[0], 5 * slopes[1], atol=1e-6)
    assert abs(slopes[0]).max() > 1 and not basis.gradient(across).sum(axis=1).round(9).any()


def test_refinement():
    settings = {"mesh.n": 8, "mesh.tolerance": 0.005}
    run = ifelab.solve("wedge-soft", settings)
    first, *_, last = run.refinement
    assert last == (run.unknowns, run.estimate, run.errors) and run.estimate.relative <= 0.005
    assert last.errors.energy < first.errors.energy / 5
    with pytest.warns(ifelab.ResultWarning, match="under-resolved"):
        assert ifelab.solve("wedge-soft", settings, step=1).unknowns == run.refinement[1].unknowns


def test_time():
    rising = {"time.end": 2, "time.steps": 4, "minus.exact": "1 + t", "plus.exact": "1 + t"}
    runs = list(ifelab.steps(LINE, rising))
    assert [run.time for run in runs] == [0, 0.5, 1, 1.5, 2]
    assert [run((0.3, 0.3)) for run in runs] == pytest.approx([1, 1.5, 2, 2.5, 3])
    assert ifelab.solve(LINE, rising).time == 2 and ifelab.solve(LINE, rising, step=1).time == 0.5
    assert runs[-1].estimate.relative < 1e-9 and runs[0].estimate is None and runs[0].outflow is None
    with pytest.raises(ifelab.Error, match="t = 0"):
        runs[0].matrix()


def test_a_pulse_is_found_and_balanced():
    closed = {f"boundary.{wall}.flux": 0 for wall in ("left", "right", "bottom", "top")}
    run = ifelab.solve({"plus.source": "t > 3 and t < 3.01 ? 100 : 0", "time.end": 10, **closed})
    assert run((0, 0)) == pytest.approx(1) and run.heat == pytest.approx((4, 4, 0, 0)) and run.steps_taken > 50
    energy, _ = run.estimate
    assert 0 <= run.estimate.time <= energy


def test_an_infinite_flow_is_nan():
    with pytest.warns(ifelab.ResultWarning, match="infinite-flow"):
        flows = ifelab.solve({"boundary.top.value": 1, "mesh.n": 8}).outflow
    assert np.isnan(flows["top"]) and flows["bottom"] == pytest.approx(np.log(2) / np.pi, rel=1e-2)


def test_layers_have_the_harmonic_mean():
    run = ifelab.solve("conductivity", {"interface.level_set": "x", "minus.beta": 3, "plus.beta": 1})
    assert run.effective_conductivity == pytest.approx(1.5) and run.errors is None


def test_regions_and_voids() -> None:
    run = ifelab.solve({"regions": [{"name": "sleeve", "level_set": "r - 0.6", "beta": 4},
                                    {"name": "bore", "level_set": "r - 0.3", "void": True, "surface": {"flux": 2}}],
                        "mesh": {"n": 16}})
    assert list(run.regions) == ["sleeve", "bore"]
    assert run.regions["sleeve"].measure == pytest.approx(0.27 * np.pi)
    assert run.regions["bore"] == (True, pytest.approx(0.09 * np.pi), pytest.approx(1.2 * np.pi))
    points = [[0, 0], [0.4, 0], [0.9, 0]]
    assert list(run.side(points)) == ["bore", "sleeve", "plus"]
    assert list(np.isnan(run(points))) == [True, False, False]
