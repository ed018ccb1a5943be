"""A running scene."""

from __future__ import annotations

import operator
import os
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Floats, Indices, floats_from, indices_from, particle_numbers, point, reading_from, vectors
from ._core import DeviceError, InputError
from ._readings import AccuracyWarning, Contacts, Energy, Island, Method, Mode, Pose, Reading, Strain
from ._scene import Path, Scene
from ._step import Integrator, for_library

_MOST_THREADS = 4096

_gpu_process: int | None = None
_gpu_examined = False


def _claim_gpu() -> None:
    """A fork leaves the driver's threads behind, and the child would wait for them for ever."""
    global _gpu_process
    _gpu_process = _gpu_process or os.getpid()
    if _gpu_process != os.getpid():
        raise DeviceError('a process cannot use the GPU after a fork from one that has; use the start method "spawn"')


def _warn_of_software(run: _core.Simulation) -> None:
    global _gpu_examined
    if not _gpu_examined and run.gpu_name():
        _gpu_examined = True
        if run.gpu_is_software():
            warnings.warn(f"the GPU is {run.gpu_name()}, a software driver and no graphics card, so the device cpu is "
                          "much faster", RuntimeWarning)


class Simulation:
    """A running scene.

    Arrays have a row for each particle: each body's in the scene's order, then the emitted ones, oldest first. A rigid
    body has one, at its centre of mass. They are read-only copies, so they never dangle. To change one, assign a whole
    array.

    It pickles, with its meshes and its integrator. One thread may use it at a time, and several can step at once.
    """

    def __init__(self, scene: Path | Scene, integrator: str | Integrator | None = None, *, threads: int = 0,
                 **settings: object) -> None:
        """Starts a scene, a scene file or a built-in scene, or goes on from a snapshot.

        `integrator` is a built-in one's name or a function; see `Step`. No `threads` means one a core, and any number
        gives the same bits. `settings` are as in `Scene.update`.
        """
        if not 0 <= operator.index(threads) <= _MOST_THREADS:
            raise InputError(f"threads: expected a whole number from 0 to {_MOST_THREADS}, not {threads}")
        changes = {"solver.integrator": integrator} if isinstance(integrator, str) else {}
        if not isinstance(scene, Scene) and _core.holds_snapshot(scene):
            self._adopt(_core.Simulation.resume(scene, threads), threads, None)
            if changes or settings:
                self.update(changes, **settings)
        else:
            own = Scene(scene, **settings)
            own.update(changes)
            self._adopt(_core.Simulation.start(own._builder, threads), threads, None)
        if not isinstance(integrator, str) and integrator is not None:
            self.integrator = integrator

    def _adopt(self, run: _core.Simulation, threads: int, integrator: Integrator | None) -> None:
        self._library = run
        self._threads = threads
        self._integrator = integrator
        self._lock = threading.Lock()

    @contextmanager
    def _run(self, on_device: bool = False) -> Iterator[_core.Simulation]:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError("this simulation is in use, by another thread or by its own integrator")
        try:
            if on_device and self._library.scene().value("solver.device") == '"gpu"':
                _claim_gpu()
                _warn_of_software(self._library)
            yield self._library
        finally:
            self._lock.release()

    def step(self, frames: int = 1) -> None:
        """Advances it. Other threads run meanwhile, and Ctrl+C stops it at the end of a frame.

        After Diverged it can still be read, but not stepped, changed or saved. If an integrator of your own raises,
        the simulation is left at the start of that frame. A doubt about the result is an AccuracyWarning.
        """
        if operator.index(frames) < 0:
            raise InputError(f"step: it cannot go back {-frames} frames; keep a copy() instead")
        with self._run(on_device=True) as run:
            if self._integrator is None:
                run.step(frames)
            for _ in range(0 if self._integrator is None else frames):
                before = run.copy()
                try:
                    run.step(1)
                except _core.Diverged:
                    raise
                except BaseException:
                    self._library = before
                    raise
            doubts = run.take_warnings()
        for doubt in doubts:
            warnings.warn(doubt, AccuracyWarning, stacklevel=2)

    @property
    def methods(self) -> list[Method]:
        """The integrator that each island will take in the next frame."""
        with self._run() as run:
            return [Method(*island) for island in run.island_integrators()]

    @property
    def frame(self) -> int:
        """The frames since the start."""
        with self._run() as run:
            return run.frame()

    @property
    def time(self) -> float:
        """In s."""
        with self._run() as run:
            return run.time()

    @property
    def positions(self) -> Floats:
        """n by 3, in m. A pin that is assigned another goes back to its place."""
        with self._run() as run:
            return reading_from(run.positions(), 3)

    @positions.setter
    def positions(self, positions: ArrayLike) -> None:
        data = vectors("positions", positions, len(self.masses)).tobytes()
        with self._run() as run:
            run.set_positions(data)

    @property
    def velocities(self) -> Floats:
        """n by 3, in m/s."""
        with self._run() as run:
            return reading_from(run.velocities(), 3)

    @velocities.setter
    def velocities(self, velocities: ArrayLike) -> None:
        data = vectors("velocities", velocities, len(self.masses)).tobytes()
        with self._run() as run:
            run.set_velocities(data)

    @property
    def masses(self) -> Floats:
        """In kg."""
        with self._run() as run:
            return reading_from(run.masses())

    @property
    def energy(self) -> Energy:
        """Of the whole scene."""
        with self._run() as run:
            return Energy(*run.totals()[:3])

    @property
    def strain(self) -> Strain:
        """Of the whole scene."""
        with self._run() as run:
            return Strain(*run.totals()[3:])

    @property
    def contacts(self) -> Contacts:
        """Those under load as the last frame ended. Liquids, and spray that meets only colliders, are left out."""
        with self._run() as run:
            data, forces = run.contacts()
        pairs = indices_from(data, 2)
        return Contacts(pairs[:, 0], pairs[:, 1], floats_from(forces, 3))

    @property
    def probes(self) -> dict[str, Reading]:
        """By names such as "bob" and "bob.x". Forces, pressures and accelerations are means over the last frame."""
        with self._run() as run:
            return {name: Reading(value, unit, note) for name, unit, value, note in run.probes()}

    def measure(self, frames: int) -> dict[str, NDArray[np.float64]]:
        """Steps, and returns "time" and each reading as arrays, with an entry for the end of each frame."""
        if operator.index(frames) < 0:
            raise InputError(f"measure: it cannot go back {-frames} frames")
        columns = {name: np.empty(frames) for name in ("time", *self.probes)}
        for frame in range(frames):
            self.step()
            columns["time"][frame] = self.time
            for name, reading in self.probes.items():
                columns[name][frame] = reading.value
        return columns

    def settle(self) -> None:
        """Goes to the stable rest shape, and leaves the clock alone. Raises InputError, naming what has none."""
        with self._run() as run:
            run.settle()

    def modes(self, count: int = 10) -> list[Mode]:
        """The lowest, about the rest shape and without damping. Motions that nothing resists are left out."""
        if operator.index(count) < 0:
            raise InputError(f"modes: expected a count, not {count}")
        with self._run() as run:
            found = run.modes(count)
        return [Mode(frequency, floats_from(shape, 3), floats_from(turns, 3)) for frequency, shape, turns in found]

    def start_in(self, mode: Mode, amplitude: float) -> None:
        """Settles, and sets it swinging in that mode, with an amplitude in m."""
        shape, turns = (np.asarray(part, np.float32).tobytes() for part in (mode.shape, mode.turns))
        with self._run() as run:
            run.start_in(mode.frequency, shape, turns, amplitude)

    def particles_of(self, name: str) -> Indices:
        """The rows of a body or an emitter. They hold until the next step or change."""
        with self._run() as run:
            return indices_from(run.particles_of(name))

    def triangles_of(self, name: str) -> Indices:
        """m by 3 rows, anticlockwise seen from outside. A jelly has those of its surface."""
        with self._run() as run:
            return indices_from(run.triangles_of(name), 3)

    def pose_of(self, name: str) -> Pose:
        """Where a rigid body is, and how it moves."""
        with self._run() as run:
            return Pose(*(np.array(part) for part in run.motion_of(name)))

    def is_broken(self, joint: str) -> bool:
        """Whether the joint of this name has broken."""
        with self._run() as run:
            return run.is_broken(joint)

    @property
    def scene(self) -> Scene:
        """A copy. Assign an edited one to go on under it: whatever the edit does not restart keeps its motion."""
        with self._run() as run:
            return Scene._around(run.scene())

    @scene.setter
    def scene(self, scene: Scene) -> None:
        with self._run() as run:
            run.change(scene._builder.copy())

    def update(self, values: Mapping[str, object] | None = None, /, **settings: object) -> None:
        """Changes keys as it runs; see `Scene.update`."""
        scene = self.scene
        scene.update(values, **settings)
        self.scene = scene

    def __getitem__(self, path: str) -> Any:
        return self.scene[path]

    def __setitem__(self, path: str, value: object) -> None:
        self.update({path: value})

    @property
    def integrator(self) -> str | Integrator:
        """A built-in one's name, or your function. Unless the scene sets its substeps, a function gets as many as
        symplectic_euler would need."""
        return self._integrator or str(self["solver.integrator"])

    @integrator.setter
    def integrator(self, integrator: str | Integrator) -> None:
        if isinstance(integrator, str):
            self["solver.integrator"] = integrator
        elif not callable(integrator):
            raise TypeError("an integrator is a name or a function")
        function = None if isinstance(integrator, str) else integrator
        with self._run() as run:
            run.use_integrator(None if function is None else for_library(function))
            self._integrator = function

    def pin(self, particles: ArrayLike, places: ArrayLike | None = None) -> None:
        """Pins particles where they are, or at `places`. Each goes evenly to its place during the next frame."""
        rows = particle_numbers("pin", particles, len(self.masses))
        data = vectors("pin", self.positions[rows] if places is None else places, len(rows)).tobytes()
        with self._run() as run:
            run.pin(rows.tobytes(), data)

    def unpin(self, particles: ArrayLike) -> None:
        """Lets pinned particles go."""
        rows = particle_numbers("unpin", particles, len(self.masses))
        with self._run() as run:
            run.unpin(rows.tobytes())

    def apply_forces(self, particles: ArrayLike = (), forces: ArrayLike = (0, 0, 0)) -> None:
        """Forces in N on particles of bodies. They last until the next call replaces them; one with none ends them."""
        rows = particle_numbers("apply_forces", particles, len(self.masses))
        data = vectors("apply_forces", forces, len(rows)).tobytes()
        with self._run() as run:
            run.apply_forces(rows.tobytes(), data)

    def grab(self, particle: int, target: ArrayLike) -> None:
        """Pulls a particle toward a place, as the mouse does. Call it again to move the hand."""
        row = int(particle_numbers("grab", operator.index(particle), len(self.masses))[0])
        with self._run() as run:
            run.grab(row, point("grab", target))

    def release(self) -> None:
        """Opens the hand."""
        with self._run() as run:
            run.release()

    def cut(self, tip: ArrayLike, a: ArrayLike, b: ArrayLike) -> bool:
        """Cuts with the endless wedge between the rays from `tip` through `a` and `b`. Returns whether it cut."""
        with self._run() as run:
            return run.cut(point("cut", tip), point("cut", a), point("cut", b))

    def use_gpu(self, wanted: bool = True) -> None:
        """Goes on with the GPU, or with the processor. Raises DeviceError if there is no GPU."""
        if wanted:
            _claim_gpu()
        with self._run() as run:
            run.use_gpu(wanted)
            _warn_of_software(run)

    @property
    def gpu_name(self) -> str:
        """Empty while the scene asks for the processor."""
        with self._run(on_device=True) as run:
            return run.gpu_name()

    @property
    def islands(self) -> list[Island]:
        """Where the next frame will be stepped. Empty while the scene asks for the processor."""
        with self._run(on_device=True) as run:
            return [Island(*island) for island in run.island_devices()]

    def copy(self) -> Simulation:
        """An independent one, which goes on to the same bits."""
        twin = Simulation.__new__(Simulation)
        with self._run() as run:
            twin._adopt(run.copy(), self._threads, self._integrator)
        return twin

    def save(self, path: Path) -> None:
        """Writes a .wobble file, which `Simulation` and the window open. It lacks an integrator of your own."""
        with self._run() as run:
            run.save_snapshot(path)

    def _snapshot(self) -> bytes:
        with self._run() as run:
            return run.to_bytes()

    def __repr__(self) -> str:
        return f"<wobble.Simulation of {len(self.masses)} particles at {self.time:g} s>"

    def __copy__(self) -> Simulation:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, object]) -> Simulation:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        with self._run() as run:
            return {"snapshot": run.to_bytes(), "threads": self._threads, "integrator": self._integrator}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._adopt(_core.Simulation.from_bytes(state["snapshot"], state["threads"]), state["threads"], None)
        if state["integrator"] is not None:
            self.integrator = state["integrator"]
        if state.get("held") is not None:  # Release 1.1.0 kept the grab apart from the snapshot.
            self.grab(*state["held"])
