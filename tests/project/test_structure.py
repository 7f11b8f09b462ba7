"""The shape of the source: its layers, its constants and its exports."""

import ast
import importlib
import re

import pytest
from support import ROOT

from engine.kernel import layout

PACKAGE = ROOT / "engine"
WAYS = {"cli", "comparing", "compat", "explain", "parallel", "__main__"}  # in and out
LAYERS = [  # from the bottom
    {"_build", "kernel"},
    {"variables", "goals"},
    {"search", "inspection", "checking", "solver", "posting", "__init__"},  # the face
    {"modelling", "constraints", "prolog"},
    {"formats", "flatzinc"},
    WAYS,
]
HEIGHT = {part: height for height, layer in enumerate(LAYERS) for part in layer}
FACE = HEIGHT["solver"]  # the public face


def imports(text, package):
    """The dotted names that a module imports, inside functions too."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            module = ".".join([*base, *filter(None, [node.module])])
            yield from (f"{module}.{alias.name}" for alias in node.names)


def cimports(text):
    lines = re.findall(r"^\s*((?:from \S+ )?cimport .*)", text, re.MULTILINE)
    return "\n".join(line.replace("cimport", "import") for line in lines)


def height_of(name):
    """A name that `engine` itself exports stands for the layer that defines it, or the face."""
    part = name.partition(".")[2].partition(".")[0]
    if part and part not in HEIGHT:
        home = getattr(getattr(importlib.import_module("engine"), part), "__module__", "")
        return max(FACE, height_of(home)) if home.startswith("engine.") else FACE
    return HEIGHT.get(part, FACE)


def upward_imports(path, text):
    parts = path.with_suffix("").parts
    names = imports(cimports(text) if path.suffix == ".pxd" else text, parts[:-1])
    ours = [name for name in names if name.split(".")[0] == "engine"]
    return [f"{path}: {name}" for name in ours if height_of(name) > HEIGHT[parts[1]]]


def sources():
    paths = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pxd")]
    return [path.relative_to(ROOT) for path in paths if path != PACKAGE / "__init__.py"]


def test_every_module_is_in_a_layer():
    assert {path.with_suffix("").parts[1] for path in sources()} <= set(HEIGHT)


def test_imports_point_down():
    texts = {path: (ROOT / path).read_text("utf-8") for path in sources()}
    assert [fault for path, text in texts.items() for fault in upward_imports(path, text)] == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("kernel/a.py", "def f():\n    import engine.search.heuristics.heap"),
        ("kernel/a.py", "from ..search import heap"),
        ("kernel/a.pxd", "from engine.search.heuristics.heap cimport Heap"),
        ("goals/a.py", "from engine import Literal"),
        ("solver.py", "from engine import formats"),
    ],
)
def test_an_upward_import_would_be_seen(name, text):
    assert upward_imports((PACKAGE / name).relative_to(ROOT), text)


def test_the_layout_is_the_same_compiled():
    declared = re.findall(r"(\w+) = (\S+)", (PACKAGE / "kernel/layout.pxd").read_text())
    defined = {name: value for name, value in vars(layout).items() if name.isupper()}
    assert {name: int(value, 0) for name, value in declared} == defined


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.rglob("__init__.py")), ids=lambda path: path.parent.name
)
def test_every_export_exists(path):
    module = importlib.import_module(".".join(path.parent.relative_to(ROOT).parts))
    assert [name for name in getattr(module, "__all__", ()) if not hasattr(module, name)] == []
