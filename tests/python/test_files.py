"""Nothing of the user's is lost, and what is saved goes on as the original does."""
import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import wobble
from conftest import ROOT

SQUARE = "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nf 1 2 3 4\n"
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 1 0 1\nf 1 2 3\n"


def test_a_scene_is_not_saved_over_its_mesh():
    Path("a.obj").write_text(SQUARE)
    scene = wobble.Scene()
    scene.add_body("cloth", mesh="a.obj")
    with pytest.raises(wobble.InputError, match="would overwrite"):
        scene.save("a.obj")
    assert Path("a.obj").read_text() == SQUARE


def test_meshes_stay_the_same_files_after_a_change_of_directory():
    Path("a.obj").write_text(SQUARE)
    built = wobble.Scene()
    built.add_body("cloth", mesh="a.obj")
    parsed = wobble.Scene.parse("[[body]]\ntype = 'cloth'\nmesh = 'a.obj'")
    run = wobble.Simulation(built)
    Path("other").mkdir()
    os.chdir("other")
    Path("a.obj").write_text(TRIANGLE)
    for scene in (built, parsed, run.scene):
        scene.save("scene.toml")
        assert wobble.Scene("scene.toml")["body.0.mesh"] == "../a.obj"
    built.add_body("cloth", mesh="a.obj", center=[5, 0, 0])
    assert len(wobble.Simulation(built).masses) == 4 + 3


def test_an_animation_keeps_a_link_and_spares_a_texture(sheet):
    Image.new("RGB", (2, 2)).save("skin.png")
    sheet["body.sheet.texture"] = "skin.png"
    film = wobble.animate(wobble.Simulation(sheet), 2, (32, 32))
    Path("link.gif").symlink_to("real.gif")
    film.save("link.gif")
    assert Path("link.gif").is_symlink() and Path("real.gif").read_bytes().startswith(b"GIF8")
    with pytest.raises(wobble.InputError, match="would overwrite"):
        film.save("skin.png")


def test_a_copy_goes_on_to_the_same_bits_after_any_intervention(sheet):
    random = np.random.default_rng(1)
    for _ in range(12):
        run = wobble.Simulation(sheet)
        for _ in range(4):
            run.step(int(random.integers(3)))
            row = int(random.choice([0, 4, 40, 80]))
            place = run.positions[row] + random.uniform(-0.1, 0.1, 3)
            [lambda: run.pin(row, place), lambda: run.grab(row, place), lambda: run.unpin(row),
             lambda: run.apply_forces([row], place)][random.choice([0, 0, 1, 1, 2, 3])]()
        run.save("state.bin")
        copies = [wobble.Simulation("state.bin"), pickle.loads(pickle.dumps(run))]
        for each in (run, *copies):
            each.step(5)
        assert all(np.array_equal(each.positions, run.positions) for each in copies)


def test_a_stored_pickle_keeps_its_grab():
    run = pickle.loads((ROOT / "tests/formats/python/held.pickle").read_bytes())
    run["world.damping"] = 5
    run.step(120)
    assert run.positions[4] == pytest.approx([0.5, 1.5, 0], abs=0.05)


def test_a_software_gpu_is_named_in_a_warning():
    program = "import wobble; wobble.Simulation('spring').use_gpu()"
    done = subprocess.run([sys.executable, "-c", program], env={**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1"},
                          capture_output=True, text=True, check=True)
    assert "llvmpipe" in done.stderr and "software" in done.stderr
