"""Probes, rest shapes, modes and fits."""

import math
import pickle

import numpy as np
import pytest

import wobble


def hanging(stiffness):
    scene = wobble.Scene()
    scene.add_body("particles", name="a", positions=[[0, 0, 0], [0, -1, 0]], masses=[1, 2], springs=[[0, 1]], pins=[0],
                   stretch={"stiffness": stiffness, "damping": 0})
    scene.add_probe("position", name="p", target="a", particles=[1])
    scene.add_probe("force", name="pin", target="a")
    return scene


def test_it_settles_and_swings_in_a_mode():
    run = wobble.Simulation(hanging(200), solver={"quality": "fine"})
    assert math.isnan(run.probes["pin"].value)
    run.settle()
    assert run.probes["pin.y"] == (pytest.approx(-3 * 9.81), "N", "")
    modes = run.modes()
    sideways = math.sqrt(9.81 / 1.0981)
    assert [2 * math.pi * mode.frequency for mode in modes] == pytest.approx([sideways, sideways, 10], rel=1e-3)
    run.start_in(pickle.loads(pickle.dumps(modes[2])), 0.05)
    film = run.measure(60)
    assert film["p.y"] == pytest.approx(-1.0981 + 0.05 * np.sin(10 * film["time"]), abs=5e-4)


def test_a_body_that_falls_has_no_rest():
    scene = hanging(200)
    scene["body.a.pins"] = []
    with pytest.raises(wobble.InputError, match='"a" has no rest'):
        wobble.Simulation(scene).modes()


def test_a_fit_takes_arrays_and_can_be_stopped():
    time = np.linspace(0, 2, 50)
    data = {"time": time, "height": -1 - 0.0981 * (1 - np.cos(10 * time))}
    found = wobble.fit(hanging(150), data, "body.a.stretch.stiffness", columns={"height": "p.y"})
    assert found.values["body.a.stretch.stiffness"] == pytest.approx(200, rel=1e-3)
    assert found.scene["body.a.stretch.stiffness"] == pytest.approx(200, rel=1e-3)
    with pytest.warns(wobble.AccuracyWarning, match="hardly depend"):
        wobble.fit(found.scene, data, ["body.a.radius"], columns={"height": "p.y"})
    with pytest.raises(ZeroDivisionError):
        wobble.fit(found.scene, data, ["body.a.radius"], columns={"height": "p.y"}, progress=lambda share: 1 / 0)
