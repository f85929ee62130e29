"""The plain values that a solve gives or raises. All can be pickled."""

from dataclasses import dataclass
from typing import Literal, NamedTuple


@dataclass(eq=False)
class Error(Exception):
    """Bad input, or sound input that the method cannot solve on the mesh."""

    key: str
    """The scene key, argument or place in a file. May be empty."""
    cause: str
    kind: Literal["bad-input", "unsolvable"] = "bad-input"
    position: int | None = None
    """The character of the formula at fault, counted from 0."""

    def __str__(self) -> str:
        place = self.key + ("" if self.position is None else f", character {self.position + 1}")
        return f"{place}: {self.cause}" if place else self.cause


@dataclass(unsafe_hash=True)
class ResultWarning(UserWarning):
    """A reason to doubt a result."""

    code: str
    """Such as "under-resolved". The codes are the same in every release."""
    message: str

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class Errors(NamedTuple):
    """Norms of u - u_h, each point taken by the true side of the interface."""

    l2: float
    h1: float
    """The broken seminorm."""
    energy: float
    """The same, weighted by beta."""
    max: float
    """Over quadrature points and vertices."""
    max_nodal: float
    """Over vertices."""
    max_gradient: float


class _EnergyAndRelative(NamedTuple):
    energy: float
    relative: float
    """Over the energy norm of u_h."""


class Estimate(_EnergyAndRelative):
    """The error in energy, estimated without the exact solution. It unpacks as (energy, relative)."""

    time: float
    """The part of `energy` that the steps in time cause."""

    def __new__(cls, energy: float, relative: float, time: float = 0.0) -> "Estimate":
        estimate = super().__new__(cls, energy, relative)
        estimate.time = time
        return estimate


class Heat(NamedTuple):
    """The heat of a run in time, since t = 0. It balances: added = stored + lost + swept."""

    added: float
    """By the sources, the flux jump and the walls' given fluxes."""
    stored: float
    """The integral of c (u - u(0))."""
    lost: float
    """Through Dirichlet and Robin walls, and to the reaction."""
    swept: float
    """By a moving interface across which the capacity or u jumps, or by a capacity that changes."""


class Region(NamedTuple):
    """A further material of the scene, or a void."""

    is_void: bool
    measure: float
    """The area or the volume of all of it that no later region covers."""
    outflow: float | None
    """Into the other materials. That of a void is what its surface gives to the body. None at t = 0."""


class RefinementStep(NamedTuple):
    """One mesh of a refinement."""

    unknowns: int
    estimate: Estimate
    errors: Errors | None
