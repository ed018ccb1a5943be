"""Builds the Python package with CMake. pyproject.toml has the rest."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def pybind11_options() -> list[str]:
    """Without the Python package of pybind11, CMake finds the system's."""
    try:
        import pybind11
    except ImportError:
        return []
    return [f"-Dpybind11_DIR={pybind11.get_cmake_dir()}"]


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if sys.platform != "linux" or shutil.which("cmake") is None:
            sys.exit("Wobble's Python package needs Linux, CMake and a C++20 compiler. See docs/python.md.")
        build = Path(self.build_temp).resolve()
        # pip hides the system's packages through these, but the build runs glad, a program of the system's own Python.
        environment = {name: value for name, value in os.environ.items()
                       if name not in ("PYTHONPATH", "PYTHONNOUSERSITE")}
        subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DCMAKE_BUILD_TYPE=Release",
                        "-DCMAKE_CXX_FLAGS_RELEASE=-O2 -DNDEBUG -s", "-DWOBBLE_PYTHON=ON", "-DWOBBLE_TESTS=OFF",
                        f"-DPython_EXECUTABLE={sys.executable}", *pybind11_options()], check=True, env=environment)
        package = build / "python" / "wobble"
        if not package.is_dir():
            sys.exit("pybind11 or the headers of Python are missing. On Debian, `scripts/setup run python` gets them.")
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        subprocess.run(["cmake", "--build", build, "--parallel", jobs, "--target", "wobble_python"], check=True,
                       env=environment)
        shutil.copytree(package, Path(self.get_ext_fullpath(extension.name)).parent, dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("*.py", "*.pyi", "py.typed", "__pycache__"))


setup(version=re.findall(r"project\(wobble VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))[0],
      ext_modules=[Extension("wobble._core", [])], cmdclass={"build_ext": BuildWithCMake})
