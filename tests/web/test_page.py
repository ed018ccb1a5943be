"""Works the page as a user would. The native program reads what it saves."""
import base64
import tomllib
import unittest
import zlib
from pathlib import Path

from page import BUILD, Page, native

BALL = """
world = { gravity = [0, 0, 0], damping = 20 }
camera = { target = [0, 0, 0], yaw = 0, pitch = 0, distance = 4 }
[[body]]
positions = [[0, 0, 0]]
radius = 0.5
color = "#ff0000"
"""
ENTER = "\ue007"
CONTROL = 2  # Its bit among the modifiers of Chromium's protocol.


def link_to(text: str) -> str:
    return "#scene=" + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")


class Sandbox(unittest.TestCase):
    def setUp(self) -> None:
        self.page = Page()
        self.addCleanup(self.page.close)

    def tearDown(self) -> None:
        self.assertEqual(self.page.complaints(), [])

    def choose(self, entry: str) -> None:
        self.page.click("File")
        self.page.click(entry)

    def saved_position(self) -> list[float]:
        self.choose("Save a snapshot")
        self.page.click("Download")
        trace = native("run", self.page.download("moment.wobble"), "--frames", "0", "--trace", "-")
        return [float(cell) for cell in trace.splitlines()[1].split(",")[4:7]]

    def wait_frames(self, count: int) -> None:
        goal = self.page.facts()["frame"] + count
        self.page.until(lambda: self.page.facts()["frame"] >= goal)

    def test_gallery_compare_and_plots(self) -> None:
        self.page.open()
        self.wait_frames(20)
        self.page.browser.save_screenshot(str(BUILD / "web/page.png"))
        self.page.click("Scenes")
        self.page.type("swings second" + ENTER)
        self.page.until(lambda: self.page.facts()["particles"] == 2)
        for widget in ("Compare", "Four integrators", "Export CSV", "Download"):
            self.page.click(widget)
        rows = self.page.download("plots.csv").read_text().splitlines()[1:]
        self.assertEqual(len({row.split(",")[0] for row in rows}), 4)

    def test_the_mouse_drags_a_ball(self) -> None:
        self.page.open(link_to(BALL))
        x, y = self.page.place("view")
        self.page.mouse("mouseMoved", (x, y), False)
        self.page.mouse("mousePressed", (x, y), True)
        self.page.mouse("mouseMoved", (x + 200, y), True)
        self.wait_frames(20)
        self.page.mouse("mouseReleased", (x + 200, y), False)
        self.assertGreater(self.saved_position()[0], 0.5)

    def test_fingers_drag_tap_and_zoom_on_a_small_dense_screen(self) -> None:
        self.page.resize(800, 390, 2)
        self.page.open(link_to(BALL))
        x, y = self.page.place("view")
        self.page.touch("touchStart", (x, y))
        self.page.touch("touchMove", (x, y - 80))
        self.wait_frames(20)
        self.page.touch("touchEnd")
        self.page.touch("touchStart", (x - 20, y + 80), (x + 20, y + 80))
        self.page.touch("touchMove", (x - 40, y + 80), (x + 40, y + 80))
        self.page.touch("touchEnd")
        self.assertAlmostEqual(self.page.facts()["distance"], 2, places=3)
        self.page.touch("touchStart", self.page.place("Edit"))
        self.page.touch("touchEnd")
        self.page.place("Add")
        self.assertGreater(self.saved_position()[1], 0.4)

    def test_a_link_carries_the_settings_and_a_moved_slider(self) -> None:
        self.page.open("?scene=rabbit&set=solver.integrator=vbd")
        particles = self.page.facts()["particles"]
        self.page.click("world.damping", 0.9)
        self.choose("Copy a link")
        self.page.until(lambda: "#scene=" in self.page.browser.current_url)
        code = self.page.browser.current_url.partition("#scene=")[2]
        scene = tomllib.loads(zlib.decompress(base64.urlsafe_b64decode(code + "==")).decode())
        self.assertEqual(scene["solver"]["integrator"], "vbd")
        self.assertGreater(scene["world"]["damping"], 1)
        self.page.open("#scene=" + code)
        self.assertEqual(self.page.facts()["particles"], particles)

    def test_a_bad_link_says_why(self) -> None:
        misspelt = 'open: scene:2: unknown key "raduis"; did you mean "radius"'
        for ending, cause in (("?scene=curtian", "curtain"), (link_to(BALL)[:-9], "cut short"),
                              (link_to("[[body]]\nraduis = 1"), misspelt)):
            self.page.open(ending)
            self.assertIn(cause, self.page.facts()["notice"])

    def test_dropped_files_open(self) -> None:
        self.page.open("?scene=empty")
        mesh, scene = self.page.folder / "四角.obj", self.page.folder / "é.toml"
        mesh.write_text("v 0 0 0\nv 1.5e0 0 0\nv 1 0 +1\nv 0 0 1\nf 1 2 3 4\n")
        scene.write_text("[[body]]\ntype = 'cloth'\nmesh = '四角.obj'\n")
        self.page.drop(mesh, scene)
        self.page.until(lambda: self.page.facts()["particles"] == 4)
        for name in ("v1/snapshot.wobble", "v2/model.wobble"):
            snapshot = BUILD.parent / "tests/formats" / name
            particles = len(native("run", snapshot, "--frames", "0", "--trace", "-").splitlines()) - 1
            self.page.drop(snapshot)
            self.page.until(lambda: abs(self.page.facts()["particles"] - particles) <= particles // 10)
            self.assertEqual(self.page.facts()["notice"], "")

    def given(self, folder: str, name: str, text: str) -> Path:
        (self.page.folder / folder).mkdir()
        (self.page.folder / folder / name).write_text(text)
        return self.page.folder / folder / name

    def test_edits_are_saved_before_a_file_of_the_same_name_opens(self) -> None:
        self.page.open("?scene=empty")
        self.page.drop(self.given("a", "scene.toml", BALL))
        self.page.until(lambda: self.page.facts()["particles"] == 1)
        self.page.click("world.damping", 0.1)
        self.page.drop(self.given("b", "scene.toml", "[[body]]\npositions = [[0, 0, 0], [1, 0, 0]]"))
        self.page.click("Save them")
        saved = tomllib.loads(self.page.download("scene.toml").read_text())
        self.assertEqual(saved["body"][0]["radius"], 0.5)
        self.assertLess(saved["world"]["damping"], 20)
        self.page.until(lambda: self.page.facts()["particles"] == 2)

    def test_two_models_of_one_name_stay_two_and_are_saved_inside_the_scene(self) -> None:
        self.page.open("?scene=empty")
        for folder, faces in (("a", "f 1 2 3"), ("b", "f 1 2 3 4")):
            self.page.drop(self.given(folder, "model.obj", "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\n" + faces))
            self.page.click("Collider")
        self.choose("Save")
        self.page.type("lab 1.2" + ENTER)
        report = native("check", self.page.download("lab 1.2.wobble"))
        self.assertIn("3 vertices", report)
        self.assertIn("4 vertices", report)

    def test_a_balloon_opens_on_the_desktop(self) -> None:
        self.page.open("?scene=empty")
        for widget in ("Edit", "Add", "Balloon", "File", "Save", "Download"):
            self.page.click(widget)
        self.assertIn("642 vertices", native("check", self.page.download("scene.toml")))

    def test_the_dialog_and_the_clipboard_are_asked_for_within_the_users_own_event(self) -> None:
        """Safari grants them at no other time."""
        self.page.open(link_to(BALL))
        self.page.browser.execute_script("""
            window.asked = [];
            HTMLInputElement.prototype.click = navigator.clipboard.write = async () => asked.push(window.event?.type);
        """)
        self.choose("Open")
        self.choose("Copy a link")
        self.page.send("Input.dispatchKeyEvent", type="keyDown", key="o", code="KeyO", modifiers=CONTROL)
        self.assertEqual(self.page.browser.execute_script("return asked"), ["pointerup", "pointerup", "keydown"])

    def test_the_fast_graphics_card_is_asked_for(self) -> None:
        self.page.open(link_to(BALL))
        attributes = self.page.browser.execute_script("return canvas.getContext('webgl2').getContextAttributes()")
        self.assertEqual(attributes["powerPreference"], "high-performance")

    def test_a_scene_in_any_encoding_opens(self) -> None:
        self.page.open("?scene=empty")
        for count, encoding in enumerate(("cp1252", "utf-16", "utf-32-be"), 1):
            mesh = self.given(encoding, "œuf.obj", "v 0 0 0\nv 1 0 0\nv 1 0 1\nf 1 2 3")
            scene = mesh.with_name("a.toml")
            scene.write_text(count * "[[body]]\ntype = 'cloth'\nmesh = 'œuf.obj'\n", encoding)
            self.page.drop(mesh, scene)
            self.page.until(lambda: self.page.facts()["particles"] == 3 * count)

    def test_a_picture_and_an_animation_download(self) -> None:
        self.page.open(link_to(BALL))
        self.choose("Screenshot")
        self.assertEqual(self.page.download("wobble-*.png").read_bytes()[1:4], b"PNG")
        self.choose("Export animation")
        self.page.click("Animated GLB")
        self.page.click("Download")
        self.assertEqual(self.page.download("animation.glb").read_bytes()[:4], b"glTF")

    def test_fine_graphics_draw(self) -> None:
        self.page.resize(800, 600)
        self.page.open(link_to(BALL))
        self.choose("Graphics: fine")
        self.page.settle()
        self.assertEqual(self.page.facts()["notice"], "")
