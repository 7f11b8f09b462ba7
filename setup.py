"""Compiles each module that has a `.pxd` beside it. If any of that fails, none is used."""

import os
import runpy
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

BUILD = runpy.run_path("engine/_build.py")
JOBS = min(os.cpu_count() or 1, 8)
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,  # compiled code divides C ints only when both are non-negative
    "auto_pickle": False,
}
FLAGS = [] if sys.platform == "win32" else ["-O2", "-g0", "-ffp-contract=off"]


class OptionalBuild(build_ext):
    def run(self) -> None:
        self.parallel = JOBS
        package = Path("engine") if self.inplace else Path(self.build_lib, "engine")
        stamp = package / BUILD["STAMP"]
        stamp.unlink(missing_ok=True)
        digest = BUILD["digest"](Path("engine"))
        try:
            super().run()
        except Exception as error:
            if os.environ.get("ENGINE_REQUIRE_COMPILED"):
                raise
            print(f"warning: engine was not compiled ({error}).", file=sys.stderr)
            print("warning: it will run interpreted, many times slower.", file=sys.stderr)
        else:
            stamp.write_text(digest)


def extensions() -> list[Extension]:
    modules = [
        Extension(".".join(path.with_suffix("").parts), [str(path)], extra_compile_args=FLAGS)
        for path in BUILD["hot_modules"](Path("engine"))
    ]
    return cythonize(modules, build_dir="build/c", compiler_directives=DIRECTIVES, nthreads=JOBS)


if __name__ == "__main__":
    setup(ext_modules=extensions(), cmdclass={"build_ext": OptionalBuild})
