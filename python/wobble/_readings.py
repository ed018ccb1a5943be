"""What a simulation tells of itself."""

from typing import NamedTuple

from ._arrays import Floats, Indices


class Energy(NamedTuple):
    """In J. That of gravity is zero at the origin."""

    kinetic: float
    potential: float
    elastic: float

    @property
    def total(self) -> float:
        """The sum of the three."""
        return self.kinetic + self.potential + self.elastic


class Strain(NamedTuple):
    """How far the edges are stretched, as a share of their length."""

    mean: float
    largest: float


class Pose(NamedTuple):
    """A rigid body's centre of mass (m), unit quaternion (w, x, y, z), velocity (m/s) and spin (rad/s, world axes)."""

    center: Floats
    orientation: Floats
    velocity: Floats
    spin: Floats


class Contacts(NamedTuple):
    """One row for each contact: a particle, the particle that it touches or -1 for a collider, and the force on the
    first in N. A surface is named by one of the particles round the place."""

    particles: Indices
    others: Indices
    forces: Floats


class Reading(NamedTuple):
    """One number that a probe gives. It is NaN while the probe reads nothing, and the note may say why."""

    value: float
    unit: str
    note: str


class Mode(NamedTuple):
    """A way to swing about the rest shape, at a frequency in Hz. The shape is n by 3, and the point that moves most
    moves by 1. The turns have a row for each rigid body, in rad for that move, and for each segment that twists."""

    frequency: float
    shape: Floats
    turns: Floats


class AccuracyWarning(UserWarning):
    """The steps may be wrong. It names the frame, the body and what to change."""


class Method(NamedTuple):
    """Bodies and emitters that are stepped together, their integrator, and why "auto" chose it."""

    names: list[str]
    integrator: str
    reason: str


class Island(NamedTuple):
    """Bodies and emitters that are stepped together, and why that is not on the GPU if it is not."""

    names: list[str]
    on_gpu: bool
    reason: str
