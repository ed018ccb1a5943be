"""Pictures, films and the window. The program draws them in a process of its own, so no driver enters Python's."""

import base64
import contextlib
import io
import os
import pathlib
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ._analysis import name_of
from ._core import Diverged, InputError, save_file
from ._scene import Path
from ._simulation import Simulation

PROGRAM = os.path.join(os.path.dirname(__file__), "bin", "wobble")

Pixels = NDArray[np.uint8]

_MOST_PANES = 4
_FORMATS = {".gif": "GIF", ".png": "PNG", ".webp": "WEBP"}


def _failure(status: int, errors: bytes) -> Exception:
    message = errors.decode(errors="replace").strip().removeprefix("wobble: error: ")
    return InputError(message) if status == 2 else RuntimeError(message or f"the program ended with status {status}")


def _counted(data: bytes) -> bytes:
    return len(data).to_bytes(8, "little") + data


@contextlib.contextmanager
def _camera(size: tuple[int, int], overlay: bool) -> Iterator[Callable[[Sequence[str], Sequence[bytes]], Pixels]]:
    """Gives a function from labels and snapshots to a picture."""
    width, height = size
    command = [PROGRAM, "draw", f"--size={width}x{height}", *(["--overlay"] if overlay else [])]
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors)
        requests, answers = cast(io.BufferedWriter, process.stdin), cast(io.BufferedReader, process.stdout)

        def draw(labels: Sequence[str], snapshots: Sequence[bytes]) -> Pixels:
            with contextlib.suppress(BrokenPipeError):
                requests.write(len(labels).to_bytes(8, "little"))
                for label, snapshot in zip(labels, snapshots):
                    requests.write(_counted(label.encode()) + _counted(snapshot))
                requests.flush()
            pixels = answers.read(3 * width * height) if answers.peek(1) else b""
            if not pixels or len(pixels) < 3 * width * height:
                status = process.wait()
                errors.seek(0)
                raise _failure(status, errors.read())
            return np.frombuffer(pixels, np.uint8).reshape(height, width, 3).copy()

        try:
            yield draw
        finally:
            process.kill()
            process.wait()
            answers.close()
            with contextlib.suppress(BrokenPipeError):
                requests.close()


def _panes(runs: Simulation | Sequence[Simulation], labels: Sequence[str] | None) -> tuple[list[Simulation], list[str]]:
    panes = [runs] if isinstance(runs, Simulation) else list(runs)
    if not 1 <= len(panes) <= _MOST_PANES:
        raise InputError(f"a picture has from one to four panes, not {len(panes)}")
    if labels is None:
        return panes, [name_of(run.integrator) if len(panes) > 1 else "" for run in panes]
    if len(labels) != len(panes):
        raise InputError(f"expected {len(panes)} labels, not {len(labels)}")
    return panes, [label or " " if any(labels) else "" for label in labels]


def picture(runs: Simulation | Sequence[Simulation], size: tuple[int, int] = (960, 540), *,
            labels: Sequence[str] | None = None, overlay: bool = False) -> Pixels:
    """One simulation, or up to four side by side or overlaid, as an sRGB array of height by width by 3.

    `size` is the width and the height. The first scene's [camera] and [look] are used. No display is needed.
    """
    panes, names = _panes(runs, labels)
    with _camera(size, overlay) as draw:
        return draw(names, [run._snapshot() for run in panes])


@dataclass(repr=False, eq=False)
class Animation:
    """Pictures, and the seconds between two. As the last line of a Jupyter cell, it plays there."""

    frames: list[Pixels]
    interval: float
    _inputs: list[pathlib.Path] = field(default_factory=list)

    def _encode(self, format: str) -> bytes:
        from PIL import Image  # type: ignore[import]

        first, *others = (Image.fromarray(frame) for frame in self.frames)
        # Formats count in whole milliseconds, or in tens. Rounding the times and not the gaps keeps the speed true.
        unit = 10 if format == "GIF" else 1
        times = unit * np.round(1000 / unit * self.interval * np.arange(len(self.frames) + 1))
        data = io.BytesIO()
        first.save(data, format, save_all=True, append_images=others, loop=0, quality=85,
                   duration=[max(int(gap), unit) for gap in np.diff(times)])
        return data.getvalue()

    def save(self, path: Path) -> None:
        """Writes an animated .gif, .png or .webp, whole or not at all."""
        target = pathlib.Path(path)
        if target.suffix.lower() not in _FORMATS:
            raise InputError(f"{target}: an animation's name must end in .gif, .png or .webp")
        save_file(target, self._encode(_FORMATS[target.suffix.lower()]), self._inputs)

    def __repr__(self) -> str:
        return f"<wobble.Animation of {len(self.frames)} pictures>"

    def _repr_html_(self) -> str:
        return f'<img alt="animation" src="data:image/webp;base64,{base64.b64encode(self._encode("WEBP")).decode()}">'


def animate(runs: Simulation | Sequence[Simulation], frames: int = 120, size: tuple[int, int] = (640, 360), *,
            every: int = 2, labels: Sequence[str] | None = None, overlay: bool = False) -> Animation:
    """Steps the simulations by so many frames, and draws them now and after each `every`. See `picture`.

    Among several, one that diverges stays at its last picture and says so.
    """
    panes, names = _panes(runs, labels)
    if frames < 0 or every < 1:
        raise InputError("animate: frames cannot be negative, and every must be at least 1")
    snapshots = [run._snapshot() for run in panes]
    running = set(range(len(panes)))
    with _camera(size, overlay) as draw:
        pictures = [draw(names, snapshots)]
        for done in range(0, frames, every):
            for pane in sorted(running):
                try:
                    panes[pane].step(min(every, frames - done))
                    snapshots[pane] = panes[pane]._snapshot()
                except Diverged:
                    if len(panes) == 1:
                        raise
                    running.remove(pane)
                    names[pane] += ": diverged"
            pictures.append(draw(names, snapshots))
    inputs = [file for run in panes for file in run.scene._builder.files()]
    return Animation(pictures, every / panes[0]["solver.frame_rate"], inputs)


def show(run: Simulation, wait: bool = True) -> None:
    """Opens a copy of the present state in the window, under the scene's own integrator.

    Unless `wait` is false, it returns when the window is closed.
    """
    folder = tempfile.TemporaryDirectory(prefix="wobble-")
    snapshot = os.path.join(folder.name, "snapshot")  # With no ending, so that Save asks for a lasting place.
    run.save(snapshot)
    process = subprocess.Popen([PROGRAM, snapshot], stdin=subprocess.DEVNULL, stderr=subprocess.PIPE if wait else None)

    def finish() -> bytes:
        with folder:
            return process.communicate()[1]

    if not wait:
        return threading.Thread(target=finish, daemon=True).start()
    errors = finish()
    if process.returncode != 0:
        raise _failure(process.returncode, errors)
