"""A solved scene and its shape functions, as functions of NumPy arrays."""

from functools import cache
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix  # not on first use, since a fork in the midst of an import hangs the child

from . import _core
from ._results import Error, Errors, Estimate, Heat, RefinementStep, Region, ResultWarning

Floats = NDArray[np.float64]

_WALLS = ("left", "right", "bottom", "top", "back", "front")
# The columns of what _core's `evaluate` returns.
_SIDE, _VALUE, _GRADIENT = range(3)


def _points(points: ArrayLike, dimension: int, key: str = "points") -> Floats:
    try:
        array = np.asarray(points)
        if np.iscomplexobj(array):
            raise TypeError("they are complex")
        floats: Floats = array.astype(np.float64, order="C", copy=False)
    except (TypeError, ValueError) as error:
        raise Error(key, f"these are not real coordinates: {error}.") from None
    if floats.shape[-1:] != (dimension,) and (floats.shape[-1:] != (3,) or np.any(floats[..., 2] != 0)):
        raise Error(key, f"the shape is {floats.shape}, and in this scene the last axis must have {dimension} "
                         "coordinates. For a grid, give np.stack([X, Y], axis=-1).")
    return floats


def _probes(source: _core.Simulation | _core.Basis, points: ArrayLike, dimension: int, *each: int) -> Floats:
    array = _points(points, dimension)
    rows = source.evaluate(array.reshape(-1, array.shape[-1]))
    return rows.reshape(*array.shape[:-1], *each, rows.shape[-1])


class _Unpicklable:
    def __reduce__(self) -> NoReturn:
        raise TypeError(f"an ifelab.{type(self).__name__} cannot be pickled. Take its numbers or arrays instead.")


class Basis(_Unpicklable):
    """The shape functions of one cell, as the window's inspector shows them.

    Each point takes the piece of its own side of the interface. Outside the cell, the pieces are continued.
    """

    def __init__(self, basis: _core.Basis, dimension: int) -> None:
        self._basis = basis
        self._dimension = dimension
        self.cell: int = basis.cell()
        self.is_cut: bool = basis.is_cut()
        self.vertices: Floats = np.array(basis.vertices())[:, :dimension]
        """The cell's corners, a row for each."""
        self.nodes: Floats = np.array(basis.nodes())[:, :dimension]
        """A place for each function: its node, if it has one."""
        self.condition_number: float = basis.condition_number()
        """In the 2-norm, of the local problem that defines the functions."""

    def __len__(self) -> int:
        return len(self.nodes)

    def __call__(self, points: ArrayLike) -> Floats:
        """The values: (N, d) in, (N, functions) out."""
        return self._probes(points)[..., _VALUE].copy()

    def gradient(self, points: ArrayLike) -> Floats:
        """The gradients: (N, d) in, (N, functions, d) out."""
        return self._probes(points)[..., _GRADIENT:_GRADIENT + self._dimension].copy()

    def __repr__(self) -> str:
        return f"<ifelab.Basis: {len(self)} functions on {'cut ' if self.is_cut else ''}cell {self.cell}>"

    def _probes(self, points: ArrayLike) -> Floats:
        return _probes(self._basis, points, self._dimension, len(self))


class Run(_Unpicklable):
    """A scene, solved. It never changes, and any number of threads may use it.

    Points are arrays whose last axis holds the coordinates: (N, d), one point, or a grid. One outside the box raises
    Error.
    """

    def __init__(self, simulation: _core.Simulation) -> None:
        self._simulation = simulation
        # Before Python 3.12, functools.cached_property holds one lock for all runs, which a forked child inherits.
        self._errors = cache(simulation.errors)
        self._outflow = cache(simulation.outflow)
        self.dimension: int = simulation.dimension()
        self.unknowns: int = simulation.unknowns()
        """Those without a Dirichlet value."""
        self.time: float | None = simulation.time()
        """None in a steady scene."""
        estimate = simulation.estimate()
        self.estimate: Estimate | None = None if estimate is None else Estimate(*estimate)
        """None at t = 0."""
        self.steps_taken: int = simulation.steps_taken()
        """Since t = 0. A scene without time.steps takes more steps than it has moments."""
        self.refinement: list[RefinementStep] = [
            RefinementStep(unknowns, Estimate(*estimated), None if norms is None else Errors(*norms))
            for unknowns, estimated, norms in simulation.refinement()]
        """The meshes on the way to the tolerance, the last included. Empty if the mesh is fixed."""
        self.warnings: list[ResultWarning] = [ResultWarning(*warning) for warning in simulation.warnings()]

    @property
    def errors(self) -> Errors | None:
        """None without an exact solution."""
        norms = self._errors()
        return None if norms is None else Errors(*norms)

    @property
    def outflow(self) -> dict[str, float] | None:
        """The integral of -beta du/dn over each wall, by its name, and over the "interface", out of the minus side.

        An infinite one is NaN. None at t = 0, where the state is given and meets no equation.
        """
        if self.time == 0:
            return None
        walls, interface, _, _ = self._outflow()
        return dict(zip(_WALLS, walls), interface=interface)

    @property
    def regions(self) -> dict[str, Region]:
        """By their names, in the order of the scene."""
        return {name: Region(is_void, measure, None if self.time == 0 else self._outflow()[3][k])
                for k, (name, is_void, measure) in enumerate(self._simulation.regions())}

    @property
    def heat(self) -> Heat | None:
        """None in a steady scene."""
        amounts = self._simulation.heat()
        return None if amounts is None else Heat(*amounts)

    @property
    def effective_conductivity(self) -> float | None:
        """The beta of one material that would let as much through. None unless the scene is a conductivity cell."""
        return self._outflow()[2] if self.time is None else None

    def __call__(self, points: ArrayLike) -> Floats:
        """The solution: (N, d) in, (N,) out. It is NaN in a void."""
        return self._probes(points)[..., _VALUE].copy()

    def gradient(self, points: ArrayLike) -> Floats:
        """Its gradient: (N, d) in, (N, d) out."""
        return self._probes(points)[..., _GRADIENT:_GRADIENT + self.dimension].copy()

    def is_minus(self, points: ArrayLike) -> NDArray[np.bool_]:
        """Whether each point lies on the minus side."""
        return np.asarray(self._probes(points)[..., _SIDE] == 0)

    def side(self, points: ArrayLike) -> NDArray[np.str_]:
        """The name of each point's material: "minus", "plus" or a region's."""
        names = np.array(["minus", "plus", *(name for name, _, _ in self._simulation.regions())])
        return np.asarray(names[self._probes(points)[..., _SIDE].astype(np.intp)])

    def matrix(self) -> csr_matrix:
        """The matrix over the free unknowns. In time, it is that of the step just taken."""
        return csr_matrix(self._simulation.system()[:3], shape=(self.unknowns, self.unknowns))

    def rhs(self) -> Floats:
        """The right-hand side that goes with the matrix."""
        return self._simulation.system()[3]

    def coefficients(self) -> Floats:
        """The x for which matrix() @ x is rhs()."""
        return self._simulation.coefficients()

    def basis(self, point: ArrayLike) -> Basis:
        """The shape functions of the cell that holds a point."""
        array = _points(point, self.dimension, "point")
        if array.size != array.shape[-1]:
            raise Error("point", f"the shape is {array.shape}. Give one point.")
        x, y, z = np.append(array, 0)[:3]
        return Basis(self._simulation.basis(x, y, z), self.dimension)

    def __repr__(self) -> str:
        return f"<ifelab.Run: {self.unknowns:,} unknowns{'' if self.time is None else f' at t = {self.time:g}'}>"

    def _probes(self, points: ArrayLike) -> Floats:
        return _probes(self._simulation, points, self.dimension)
