"""Finds the values of keys with which the probes read what was measured."""

import csv
import io
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._core import InputError
from ._readings import AccuracyWarning
from ._scene import Path, Scene


class Fit(NamedTuple):
    """The values and their standard errors by key, and the scene with those values. An error is infinite if the data
    do not settle that key."""

    values: dict[str, float]
    standard_errors: dict[str, float]
    scene: Scene


def _as_csv(data: Mapping[str, ArrayLike]) -> str:
    columns = [np.asarray(column, float) for column in data.values()]
    if any(column.ndim != 1 or column.shape != columns[0].shape for column in columns):
        raise InputError("data: each column must be a list of numbers, and all of one length")
    text = io.StringIO()
    csv.writer(text).writerows([list(data), *np.transpose(columns).tolist()])
    return text.getvalue()


def fit(scene: Path | Scene, data: Path | Mapping[str, ArrayLike], keys: str | Iterable[str], *,
        columns: Mapping[str, str] | None = None, threads: int = 0,
        progress: Callable[[float], object] | None = None) -> Fit:
    """Fits the keys by least squares, from the scene's values.

    `data` is a CSV file or a dict of columns. It has "time", and columns named as the probes' readings are; `columns`
    matches others, as in {"x": "bob.x"}. `progress` is told the share that is done, and may raise to stop the fit. A
    doubt, such as two keys that cannot be told apart, is an AccuracyWarning.
    """
    paths = [keys] if isinstance(keys, str) else list(keys)
    matches = [f"{column}={reading}" for column, reading in (columns or {}).items()]
    builder = Scene(scene)._builder
    if isinstance(data, Mapping):
        work = _core.Fit.to_text(builder, _as_csv(data), paths, matches, max(threads, 0))
    else:
        work = _core.Fit.to_file(builder, data, paths, matches, max(threads, 0))
    while work.step():
        if progress is not None:
            progress(work.share_done())
    for doubt in work.warnings():
        warnings.warn(doubt, AccuracyWarning, stacklevel=2)
    found = work.keys()
    return Fit({path: value for path, value, _ in found}, {path: error for path, _, error in found},
               Scene._around(work.scene()))
