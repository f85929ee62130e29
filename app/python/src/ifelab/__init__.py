"""Immersed finite elements for interface problems.

>>> import ifelab
>>> run = ifelab.solve("circle-benchmark", {"mesh.n": 32, "plus.beta": 100})
>>> run.errors.l2 < 1e-4
True
"""

import warnings
from collections.abc import Container, Iterator

from . import _core
from ._results import Error, Errors, Estimate, Heat, RefinementStep, Region, ResultWarning
from ._run import Basis, Run
from ._scenes import Scene, Settings, scene_source, setting_texts

__all__ = ["Basis", "Error", "Errors", "Estimate", "Heat", "RefinementStep", "Region", "ResultWarning", "Run",
           "Scene", "Settings", "examples", "solve", "steps"]
__version__ = _core.version()


def solve(scene: Scene, settings: Settings | None = None, *, step: int | None = None) -> Run:
    """Solves a scene: to a tolerance unless it fixes its mesh, and to its end if it has time.

    The scene is a file, the name of an example, a dict with the tables of a scene file, or the text of one.
    The settings change its keys, as in {"mesh.n": 32}. With `step`, the run ends with that moment in time, or that mesh
    of the refinement, counted from 0.

    Raises Error for bad input and for what the method cannot solve. Each reason to doubt the result is issued as a
    ResultWarning. Other Python threads run meanwhile, and Ctrl+C stops the solve.
    """
    return _announced(_simulate(scene, settings, step), ())


def steps(scene: Scene, settings: Settings | None = None) -> Iterator[Run]:
    """Yields the run of a scene with time at each moment, from t = 0 to its end. A steady scene raises Error."""
    simulation: _core.Simulation | None = _simulate(scene, settings, 0)
    announced: set[str] = set()
    while simulation is not None:
        if simulation.time() is None:
            raise Error("time", "the scene has none, and so no steps. Use solve, or set time.end.")
        run = _announced(simulation, announced)
        announced.update(warning.code for warning in run.warnings)
        yield run
        simulation = simulation.next()


def examples() -> list[str]:
    """The names of the built-in scenes."""
    return _core.examples()


def _simulate(scene: Scene, settings: Settings | None, step: int | None) -> _core.Simulation:
    if step is not None and (not hasattr(step, "__index__") or not 0 <= step < 2**31):
        raise Error("step", f"{step!r} is not a count from 0.")
    return _core.solve(*scene_source(scene), setting_texts({} if settings is None else settings), step)


def _announced(simulation: _core.Simulation, known_codes: Container[str]) -> Run:
    run = Run(simulation)
    for warning in run.warnings:
        if warning.code not in known_codes:
            warnings.warn(warning, stacklevel=3)
    return run
