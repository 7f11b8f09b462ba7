"""Chooses, once and for the whole package, between the compiled modules and their sources.

A mixture would not work, and a stale extension module would hide an edited source. So the compiled
modules are used only if the build finished and, in a checkout, the sources have not changed since.
"""

import os
import sys
import warnings
import zlib
from collections.abc import Sequence
from importlib.machinery import FileFinder, ModuleSpec, SourceFileLoader
from pathlib import Path

STAMP = "compiled.txt"
NEVER_COMPILED = ("memory", "layout", "cpython")  # their .pxd files stand in for them


def hot_modules(package: Path) -> list[Path]:
    declared = sorted(package.rglob("*.pxd"))
    return [path.with_suffix(".py") for path in declared if path.stem not in NEVER_COMPILED]


def digest(package: Path) -> str:
    checksum = 0
    for path in [*sorted(package.rglob("*.pxd")), *hot_modules(package)]:
        checksum = zlib.crc32(path.read_bytes(), checksum)
    return f"{sys.implementation.cache_tag} {checksum:08x}"


class SourceFinder:
    """Finds this package's modules as `.py` files, passing over extension modules."""

    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if path and name.startswith("engine."):
            return FileFinder(path[0], (SourceFileLoader, [".py"])).find_spec(name)
        return None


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
