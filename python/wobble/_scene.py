"""Scenes, built from keyword arguments or loaded."""

from __future__ import annotations

import hashlib
import json
import os
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._core import InputError, SceneBuilder

Path = str | os.PathLike[str]

_SETTINGS = ("world", "solver", "camera", "look", "compare")


class Mesh(NamedTuple):
    """A value for a `mesh` key: n by 3 vertices in m, and m by 3 or m by 4 faces that count the vertices from 0.

    Vertices that coincide are welded, unused ones are dropped, and the rest keep their order.
    """

    vertices: ArrayLike
    faces: ArrayLike


class Key(NamedTuple):
    """A row of the table of keys. `types` says where it applies, and `default` is in TOML."""

    table: str
    name: str
    types: str
    unit: str
    default: str
    help: str


def scenes() -> list[str]:
    """The names of the built-in scenes."""
    return SceneBuilder.built_in_names()


def keys(table: str | None = None) -> list[Key]:
    """Every key, or those of one table, such as "body" or "solver"."""
    rows = [Key(*row) for row in SceneBuilder.keys()]
    if table is not None and all(row.table != table for row in rows):
        raise InputError(f'there is no table "{table}"')
    return [row for row in rows if table in (None, row.table)]


def _to_toml(value: object, name_mesh: Callable[[Mesh], str]) -> str:
    if isinstance(value, Mesh):
        value = name_mesh(value)
    elif isinstance(value, os.PathLike):
        value = os.path.abspath(value)
    elif isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()

    if isinstance(value, (bool, str)):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    if isinstance(value, (int, float)):
        return repr(float(value))
    if isinstance(value, Mapping):
        pairs = (f"{_to_toml(str(key), name_mesh)} = {_to_toml(item, name_mesh)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return "[" + ", ".join(_to_toml(item, name_mesh) for item in value) + "]"
    raise InputError(f"no key takes a value of type {type(value).__name__}")


def _attach(builder: SceneBuilder, mesh: Mesh) -> str:
    vertices, faces = np.asarray(mesh.vertices, np.float32), np.asarray(mesh.faces)
    if vertices.ndim != 2 or vertices.shape[1] != 3:
        raise InputError(f"mesh: expected n by 3 vertices, not an array of shape {vertices.shape}")
    if faces.ndim != 2 or faces.dtype.kind not in "iu" or (faces < 0).any():
        raise InputError("mesh: expected a row for each face, of vertices' numbers from 0")
    points, corners = vertices.tobytes(), faces.astype(np.int64).tobytes()
    name = f"mesh {hashlib.sha256(points + corners + str(faces.shape).encode()).hexdigest()[:16]}"
    builder.add_mesh(name, points, corners, faces.shape[1])
    return name


def _key_of(keyword: str) -> str:
    """Python cannot take `from`, `yield` or a dot, so from_ and stretch__stiffness stand for them."""
    return keyword.removesuffix("_").replace("__", ".")


class Scene:
    """What a scene file says. A call that raises InputError changes nothing.

        scene = wobble.Scene(solver={"integrator": "rk4"})
        scene.add_body("rope", name="line", from_=[0, 1, 0], to=[1, 1, 0], pins=[0])
        scene["body.line.segments"] = 40

    The keywords are the keys of a scene file, which `wobble.keys()` lists. One that Python reserves takes an
    underscore, and two underscores stand for a dot.
    """

    def __init__(self, source: Path | Scene | None = None, **settings: object) -> None:
        """Empty, or from a built-in scene's name, a scene file, a mesh file or another scene. See `update`."""
        if isinstance(source, Scene):
            self._builder: SceneBuilder = source._builder.copy()
        else:
            self._builder = SceneBuilder() if source is None else SceneBuilder.load(source)
        self.update(**settings)

    @classmethod
    def _around(cls, builder: SceneBuilder) -> Scene:
        scene = cls()
        scene._builder = builder
        return scene

    @classmethod
    def parse(cls, toml: str) -> Scene:
        """From the text of a scene file."""
        return cls._around(SceneBuilder.parse(toml))

    @contextmanager
    def _draft(self) -> Iterator[SceneBuilder]:
        draft = self._builder.copy()
        yield draft
        self._builder = draft

    def update(self, values: Mapping[str, object] | None = None, /, **settings: object) -> None:
        """Sets several keys, as in update({"body.a.mass": 2}, world={"damping": 1}). None gives the default back."""
        paths: dict[str, object] = dict(values or {})
        for keyword, value in settings.items():
            if keyword in _SETTINGS and isinstance(value, Mapping):
                paths.update({f"{keyword}.{key}": item for key, item in value.items()})
            else:
                paths[_key_of(keyword)] = value
        with self._draft() as draft:
            for path, value in paths.items():
                if value is None:
                    draft.reset(path)
                else:
                    draft.set(path, _to_toml(value, lambda mesh: _attach(draft, mesh)))

    def __setitem__(self, path: str, value: object) -> None:
        self.update({path: value})

    def __getitem__(self, path: str) -> Any:
        """The key's value or its default, or None if it has neither."""
        text = self._builder.value(path)
        return None if text is None else tomllib.loads(f"value = {text}")["value"]

    def _add(self, table: str, type: str, keywords: Mapping[str, object]) -> str:
        given = {_key_of(keyword): value for keyword, value in keywords.items() if value is not None}
        given["type"] = type
        with self._draft() as draft:
            draft.add_table(table, _to_toml(given, lambda mesh: _attach(draft, mesh)))
        return self.names(table)[-1]

    def add_body(self, type: str, **keys: object) -> str:
        """Adds particles, a rope, cloth, jelly, a rigid body or a liquid. This and the next five return the name."""
        return self._add("body", type, keys)

    def add_emitter(self, type: str = "fountain", **keys: object) -> str:
        """Adds a source of particles or of liquid."""
        return self._add("emitter", type, keys)

    def add_collider(self, type: str = "plane", **keys: object) -> str:
        """Adds an obstacle that nothing pushes aside."""
        return self._add("collider", type, keys)

    def add_force(self, type: str, **keys: object) -> str:
        """Adds wind, drag, a load or another force."""
        return self._add("force", type, keys)

    def add_tie(self, type: str = "spring", **keys: object) -> str:
        """Adds a link between two particles."""
        return self._add("tie", type, keys)

    def add_joint(self, type: str, **keys: object) -> str:
        """Adds a joint between bodies, or between a body and the world."""
        return self._add("joint", type, keys)

    def add_probe(self, type: str, **keys: object) -> str:
        """Adds a probe, which `Simulation.probes` and `Simulation.measure` read."""
        return self._add("probe", type, keys)

    def remove(self, table: str, name: str) -> None:
        """As in remove("body", "flag"). What refers to it is removed too."""
        self._builder.remove(table, name)

    def names(self, table: str) -> list[str]:
        """Those of the bodies, emitters, colliders, forces, ties, joints or probes: names("body")."""
        return self._builder.names(table)

    def copy(self) -> Scene:
        """An independent one."""
        return Scene(self)

    def to_toml(self) -> str:
        """The text of its scene file."""
        return self._builder.to_toml()

    def save(self, path: Path) -> None:
        """Writes its scene file, or one file with its models inside if the name ends in .wobble.

        A model that has no file is written beside the scene file, as OBJ if it is a bare shape.
        """
        self._builder.save(path)

    def __str__(self) -> str:
        return self.to_toml()

    def __repr__(self) -> str:
        return f"<wobble.Scene of {self.names('body') + self.names('emitter')}>"

    def __copy__(self) -> Scene:
        return self.copy()

    def __getstate__(self) -> dict[str, bytes]:
        return {"scene": self._builder.to_bytes()}

    def __setstate__(self, state: dict[str, bytes]) -> None:
        self._builder = SceneBuilder.from_bytes(state["scene"])
