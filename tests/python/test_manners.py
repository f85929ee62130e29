"""What a Python programmer expects of a package: its input, its errors, its threads and Ctrl+C."""

import inspect
import pickle
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import ifelab

ROOT = Path(__file__).parents[2]


def test_a_scene_comes_in_any_form(tmp_path, monkeypatch):
    text = (ROOT / "resources/examples/circle-benchmark.toml").read_text()
    monkeypatch.chdir(tmp_path)
    Path("kreis ü").write_text(text)
    expected = ifelab.solve("circle-benchmark").errors
    assert [ifelab.solve(scene).errors for scene in (text, Path("kreis ü"), "kreis ü")] == [expected] * 3
    assert "circle-benchmark" in ifelab.examples()


def test_a_dict_holds_curves_parameters_and_any_text():
    square = {"points": np.array([[-0.4, -0.4], [0.4, -0.4], [0.4, 0.4], [-0.4, 0.4]]), "corners": range(4)}
    run = ifelab.solve({"title": 'a "b" \\ \n β', "parameters": {"a": {"value": 2, "max": 3}, "b": "2*a"},
                        "interface.curves": [square], "boundary": {"value": r"\frac{b}{2}"}})
    assert list(run.is_minus([[0.39, 0.39], [0.41, 0]])) == [True, False]
    assert run((0.1, 0.2)) == pytest.approx(2)


@pytest.mark.parametrize("call, key, cause", [
    (lambda: ifelab.solve("flowr"), "flowr", "Did you mean 'flower'"),
    (lambda: ifelab.solve(3), "scene", "int"),
    (lambda: ifelab.solve("flower", ["mesh.n=4"]), "settings", "dict"),
    (lambda: ifelab.solve("flower", {"mesh.n": -1}), "mesh.n", ""),
    (lambda: ifelab.solve({"mesh.n": None}), "mesh.n", "None"),
    (lambda: ifelab.solve("flower", {"plus.beta": np.sin}), "plus.beta", "formula"),
    (lambda: ifelab.solve("flower", {"plus.beta": float("nan")}), "plus.beta", ""),
    (lambda: ifelab.solve({"interface": {"level_set": "x"}, "mesh": {"n": "many"}}), "mesh.n", ""),
    (lambda: ifelab.solve("cooling", step=1.5), "step", "count"),
    (lambda: next(ifelab.steps("flower")), "time", "no steps"),
    (lambda: ifelab.solve("kink")([[0, 0], [5, 0]]), "points", "outside the box"),
    (lambda: ifelab.solve("kink")([[0, np.nan]]), "points", ""),
    (lambda: ifelab.solve("kink")(np.zeros((2, 7))), "points", "(2, 7)"),
    (lambda: ifelab.solve("kink")([[1j, 0]]), "points", "complex"),
    (lambda: ifelab.solve("kink").basis([[0, 0], [0, 0]]), "point", "one point"),
])
@pytest.mark.filterwarnings("ignore::ifelab.ResultWarning")
def test_bad_input_names_its_place(call, key, cause):
    with pytest.raises(ifelab.Error) as caught:
        call()
    assert (caught.value.key, caught.value.kind) == (key, "bad-input") and cause in caught.value.cause


def test_a_mistyped_parameter_is_pointed_out():
    with pytest.warns(ifelab.ResultWarning, match="Did you mean 'r0'"):
        ifelab.solve("circle-benchmark", {"parameters.ro": 0.4})
    assert ifelab.solve("circle-benchmark", {"parameters.r0": 0.4}).warnings == []


def test_none_removes_a_tolerance():
    scene = {"interface.level_set": "x", "boundary.value": "x*y^3", "mesh.n": 16, "mesh.tolerance": 1e-3}
    assert ifelab.solve(scene).refinement and not ifelab.solve(scene, {"mesh.tolerance": None}).refinement


def test_errors_and_warnings_cross_between_processes():
    with pytest.raises(ifelab.Error) as caught:
        ifelab.solve("flower", {"minus.beta": "1 +"})
    copy = pickle.loads(pickle.dumps(caught.value))
    assert copy.position == 2 and str(copy).startswith("minus.beta, character 3: ")
    with pytest.raises(ifelab.Error) as caught:
        ifelab.solve("sphere", {"method.name": "bilinear"})
    assert caught.value.kind == "unsolvable"
    with pytest.warns(ifelab.ResultWarning, match="no-interface"):
        run = ifelab.solve("inclusion", {"interface.level_set": "x - 9"})
    assert [warning.code for warning in pickle.loads(pickle.dumps(run.warnings))] == ["no-interface"]


def test_threads_solve_side_by_side():
    def error(beta):
        return ifelab.solve("circle-benchmark", {"plus.beta": beta}).errors

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(error, range(1, 9))) == [error(beta) for beta in range(1, 9)]


def test_other_threads_run_during_a_solve_which_ctrl_c_stops():
    timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            ifelab.solve("travelling", {"mesh.n": 200, "time.steps": 10000})  # an hour's work
    finally:
        signal.signal(signal.SIGINT, before)
    assert ifelab.solve("circle-benchmark").errors.l2 < 1e-4


def test_the_manual_runs(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert len(blocks) > 1
    subprocess.run([sys.executable, "-c", "".join(blocks)], cwd=tmp_path, check=True)


def test_the_example_runs_from_the_clone(tmp_path):
    subprocess.run([sys.executable, ROOT / "app/python/example.py"], cwd=tmp_path, check=True)
    assert (tmp_path / "ifelab-example.png").read_bytes().startswith(b"\x89PNG")


def test_all_that_is_public_is_described():
    for name in set(ifelab.__all__) - {"Scene", "Settings"}:
        assert inspect.getdoc(getattr(ifelab, name)), name
    for owner in (ifelab.Run, ifelab.Basis):
        assert all(member.__doc__ for name, member in vars(owner).items() if not name.startswith("_"))
