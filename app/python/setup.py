"""Has CMake build the extension, with the library inside it, from the clone that holds this folder."""

import importlib.util
import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parents[1] / "CMakeLists.txt"


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        package = Path(self.get_ext_fullpath(extension.name)).resolve().parent
        options = [f"-DCMAKE_BUILD_TYPE={os.environ.get('CMAKE_BUILD_TYPE', 'Release')}",
                   f"-DPython_EXECUTABLE={sys.executable}", f"-DIFELAB_PYTHON_PACKAGE={package}"]
        if (pybind11 := importlib.util.find_spec("pybind11")) and pybind11.origin:
            options.append(f"-DCMAKE_PREFIX_PATH={Path(pybind11.origin).parent}")
        # Each build may be for another interpreter, so nothing that was found for the last is kept.
        subprocess.run(["cmake", "--fresh", "-S", HERE, "-B", self.build_temp, *options], check=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
        subprocess.run(["cmake", "--build", self.build_temp, "--target", "ifelab_python", "--parallel", jobs],
                       check=True)


if not PROJECT.is_file():
    sys.exit("ifelab's Python package is built from app/python of a whole clone, and this folder stands alone.")
setup(version=re.findall(r"project\(ifelab VERSION (\S+)", PROJECT.read_text())[0],
      ext_modules=[Extension("ifelab._core", [])], cmdclass={"build_ext": BuildWithCMake})
