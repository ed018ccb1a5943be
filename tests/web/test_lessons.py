"""The lessons and the tutorial, done as they are written."""
import math
import tomllib
from typing import Any

from selenium.webdriver import Keys

from page import BUILD, PageTest

SCENES = BUILD.parent / "scenes"
SMALL = (900, 560)  # The picture is drawn by the cores that take the steps.


class Course(PageTest):
    def do_step(self, number: int, step: dict[str, Any]) -> None:
        page = self.page
        page.until(lambda: page.shows(f"step {number}") or page.shows(f"step {number} done"))
        if step.get("type") == "grab":
            page.click("Pause or play")
            page.drag(page.place("last particle"), (40, 0))
            page.click("Pause or play")
        elif step.get("type") == "cut":
            page.click(*(["tool"] if page.phone else []), "Cut")
            x, y = page.place("view")
            page.drag((x, y - 90), (0, 180))
        elif step.get("type") == "measure":
            low, high = step["range"]
            page.click("answer", along=(step["value"] - low) / (high - low))
            page.click("Check")
        elif "answer" in step:
            page.click("Show me")
        page.until(lambda: page.shows(f"step {number} done"))
        self.assertTrue(step.get("type") == "diverge" or not page.says("Follow "))
        self.assertEqual(page.facts()["missing_letters"], [])

    def take(self, name: str) -> None:
        steps = list(enumerate(tomllib.loads((SCENES / f"{name}.toml").read_text())["step"], 1))
        for visit, (number, step) in enumerate(steps + steps[-2::-1]):
            if visit > 0:
                self.page.click("Next" if visit < len(steps) else "Back")
            self.do_step(number, step)

    def test_every_lesson_forward_and_back(self) -> None:
        self.start(size=SMALL)
        for file in sorted(SCENES.glob("lesson_*.toml")):
            with self.subTest(file.stem):
                self.page.open(f"?scene={file.stem}")
                self.take(file.stem)

    def test_every_lab_forward_and_back(self) -> None:
        self.start(size=SMALL)
        for file in sorted(SCENES.glob("lab_*.toml")):
            with self.subTest(file.stem):
                self.page.open(f"?scene={file.stem}")
                self.take(file.stem)

    def test_modes_are_found_and_a_dropped_file_is_fitted(self) -> None:
        page = self.start("?scene=lab_waves")
        page.click("Find the modes", "mode 1")
        self.assertTrue(page.says("1.5 Hz"))
        page.open("?scene=lab_projectile")
        rows = "".join(f"{t / 10};{16 * (1 - math.exp(-0.04375 * t))}\n" for t in range(12))
        page.drop(self.given("data", "film.csv", "t;x\n" + rows.replace(".", ",")))
        page.click("Leave", "fitted key", "air", "Coefficient", "Start the fit")
        page.until(lambda: page.shows("fitted") and page.says("0.04375"))

    def test_lessons_with_a_finger(self) -> None:
        self.start("?scene=lesson_spring", (390, 844), phone=True)
        self.take("lesson_spring")
        self.page.open("?scene=lesson_friction")
        self.page.click("collider.slope.friction", along=0.1)
        self.page.until(lambda: self.page.shows("step 1 done"))

    def test_the_tutorial(self) -> None:
        page = self.start(size=(1000, 700))

        def open_scene(words: str) -> None:
            page.type("g")
            page.type(words + Keys.ENTER)
            page.until(lambda: page.browser.title.lower().startswith(words.lower()))

        page.click("label Gravity")
        page.type("1.62" + Keys.ENTER)
        page.until(lambda: page.says("1.62 m/s²"))

        open_scene("curtain")
        whole = page.facts()["particles"]
        page.click("Cut")
        x, y = page.place("view")
        page.drag((x - 100, y), (200, 0))
        self.assertGreater(page.facts()["particles"], whole)
        page.click("Grab")

        open_scene("Mass on a spring")
        page.type("m")
        page.click("body.mass.stretch.stiffness", along=0.9)
        page.until(lambda: page.shows("mode grows") and not page.facts()["playing"])
        page.click("solver.substeps", along=0.6)
        page.until(lambda: page.shows("mode holds") and page.facts()["playing"])

        open_scene("Why Euler gains energy")
        self.assertTrue(page.shows("chart") and page.shows("pane 4"))

        page.click("File", "New", "Edit", "Add", "Sphere", "Add", "Sheet", "Turn")
        page.type("s", Keys.CONTROL)
        page.type("drape" + Keys.ENTER)
        saved = tomllib.loads(page.download("drape.toml").read_text())
        self.assertEqual((saved["title"], saved["body"][0]["type"]), ("drape", "cloth"))
