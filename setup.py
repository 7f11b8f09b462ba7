"""Compiles each module that has a `.pxd` beside it. If any of that fails, none is used.

ENGINE_REQUIRE_COMPILED=1 makes such a failure an error. ENGINE_SKIP_COMPILE=1 does not even try.
"""

import os
import runpy
import sys
from contextlib import suppress
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

BUILD = runpy.run_path("engine/_build.py")
JOBS = min(os.cpu_count() or 1, 8)
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,  # on two C ints, `//` and `%` then truncate, and so does `/`
    "auto_pickle": False,
}
FLAGS = [
    "-O2",
    "-g0",
    "-ffp-contract=off",  # so that compiled and interpreted runs round alike
    "--param=max-inline-insns-single=400",  # or GCC leaves calls in the propagation loop
] * (sys.platform != "win32") + ["-fno-plt"] * (sys.platform == "linux")
NOT_COMPILED = """
warning: engine was not compiled ({error}).
warning: it will run interpreted, many times slower. For full speed, install a C compiler and
warning: Python's headers, then install engine again (with pip, add --no-cache-dir).
"""


class OptionalBuild(build_ext):
    def run(self) -> None:
        self.parallel = JOBS
        package = Path("engine") if self.inplace else Path(self.build_lib, "engine")
        stamp = package / BUILD["STAMP"]
        stamp.unlink(missing_ok=True)
        BUILD["remove_stale_extensions"](Path("engine"), package)
        digest = BUILD["digest"](Path("engine"))
        try:
            super().run()
        except Exception as error:
            if is_set("ENGINE_REQUIRE_COMPILED"):
                raise
            self.extensions = []
            tell(NOT_COMPILED.format(error=error))
        else:
            stamp.write_text(digest)

    def build_extensions(self) -> None:
        """Cython runs only here, so an sdist has no C in it and a missing compiler shows early."""
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        self.compiler.compile([str(probe)], output_dir=self.build_temp)
        translated = cythonize(
            self.extensions, build_dir="build/c", compiler_directives=DIRECTIVES, nthreads=JOBS
        )
        sources = {module.name: module.sources for module in translated}
        for module in self.extensions:
            module.sources = sources[module.name]
        super().build_extensions()


def is_set(variable: str) -> bool:
    return os.environ.get(variable, "0") not in ("", "0")


def tell(message: str) -> None:
    """pip hides the output of a build that succeeds, so the message goes to the terminal too."""
    print(message, file=sys.stderr)
    if not sys.stderr.isatty():
        with suppress(OSError), open("CON" if os.name == "nt" else "/dev/tty", "w") as terminal:
            terminal.write(message)


def extensions() -> list[Extension]:
    if is_set("ENGINE_SKIP_COMPILE"):
        return []
    return [
        Extension(".".join(path.with_suffix("").parts), [str(path)], extra_compile_args=FLAGS)
        for path in BUILD["hot_modules"](Path("engine"))
    ]


if __name__ == "__main__":
    setup(ext_modules=extensions(), cmdclass={"build_ext": OptionalBuild})
