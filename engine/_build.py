"""Chooses, once and for the whole package, between the compiled modules and their sources.

A mixture would not work, and a stale extension module would hide an edited source. So the compiled
modules are used only if the build finished and, in a checkout, the sources have not changed or
moved since. A build leaves no extension module but its own.
"""

import builtins
import os
import sys
import warnings
import zlib
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES, FileFinder, ModuleSpec, SourceFileLoader
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

SUFFIX = EXTENSION_SUFFIXES[0]  # it names this Python, so several can be built in one checkout
STAMP = f"compiled{os.path.splitext(SUFFIX)[0]}.txt"
NEVER_COMPILED = ("memory", "layout", "cpython", "__init__")  # their .pxd files stand in for them


def declared_modules(package: Path) -> list[str]:
    """Each module that has a `.pxd`, as its path inside the package with no suffix.

    A checkout lists them at every start, so this keeps to strings, which are faster than paths.
    """
    found: list[str] = []
    for folder, inner, names in os.walk(package):
        inner[:] = [name for name in inner if name != "__pycache__"]
        found += [os.path.join(folder, name) for name in names if name.endswith(".pxd")]
    start = len(os.path.join(package, ""))
    return sorted(path[start:].removesuffix(".pxd").replace(os.sep, "/") for path in found)


def is_compiled(module: str) -> bool:
    return module.rpartition("/")[2] not in NEVER_COMPILED


def hot_modules(package: Path) -> list[Path]:
    return [package / f"{name}.py" for name in declared_modules(package) if is_compiled(name)]


def digest(package: Path) -> str:
    checksum = 0
    for module in declared_modules(package):
        for name in [f"{module}.pxd"] + [f"{module}.py"] * is_compiled(module):
            checksum = zlib.crc32(name.encode(), checksum)
            with suppress(FileNotFoundError), open(os.path.join(package, name), "rb") as file:
                checksum = zlib.crc32(file.read(), checksum)
    return f"{checksum:08x}"


def remove_stale_extensions(package: Path, built: Path) -> None:
    """Delete from `built` each extension module whose source has moved or has lost its `.pxd`."""
    wanted = {path.relative_to(package).with_suffix(SUFFIX) for path in hot_modules(package)}
    for path in list(built.rglob(f"*{SUFFIX}")):
        if path.relative_to(built) not in wanted:
            path.unlink()


def import_without_cython(name: str, *args: Any, **kwargs: Any) -> object:
    if name == "cython":
        return SimpleNamespace(compiled=False)
    return builtins.__import__(name, *args, **kwargs)


class HotSourceLoader(SourceFileLoader):
    """Runs the source of a module that is meant to be compiled, with no need of Cython.

    The compiler drops `import cython`, and reads `cython.compiled` as true. Here the module gets
    an `__import__` of its own that answers with a stand-in, which no other module can meet.
    """

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": import_without_cython}
        super().exec_module(module)


class SourceFinder:
    """Finds this package's modules as `.py` files, and never as extension modules."""

    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if not path or not name.startswith("engine."):
            return None
        stem = os.path.join(path[0], name.rpartition(".")[2])
        loader = HotSourceLoader if os.path.exists(stem + ".pxd") else SourceFileLoader
        spec = FileFinder(path[0], (loader, [".py"])).find_spec(name)
        if spec is None and os.path.exists(stem + SUFFIX):  # the next finder would load it
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        return spec


def choose() -> bool:
    """Whether the compiled modules are used. Call it before any of them is imported."""
    package = Path(__file__).parent
    stamp = package / STAMP
    compiled = stamp.exists() and os.environ.get("ENGINE_INTERPRETED", "0") in ("", "0")
    if compiled and (package.parent / "setup.py").exists() and stamp.read_text() != digest(package):
        warnings.warn(
            "engine's compiled modules do not match its sources, so it runs interpreted; "
            "rebuild with: python setup.py build_ext --inplace",
            RuntimeWarning,
            stacklevel=2,
        )
        compiled = False
    if not compiled:
        sys.meta_path.insert(0, SourceFinder)
    return compiled


COMPILED: bool = __name__ == "engine._build" and choose()  # setup.py runs this file too
