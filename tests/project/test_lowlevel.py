"""The library has no privileges: it stands on `engine` and `engine.lowlevel`, as a user does."""

import ast
from pathlib import Path

import pytest
from test_structure import PACKAGE, imports

import engine
from engine import lowlevel

SEAM = "primitives.py"  # it gives the compiler below the library its goals
FILES = sorted(
    path
    for pattern in ("*.py", "*.pxd")
    for path in (PACKAGE / "constraints").glob(pattern)
    if path.name != SEAM
)
PUBLIC = {f"engine.{name}" for name in engine.__all__}
PUBLIC |= {f"engine.lowlevel.{name}" for name in [*lowlevel.__all__, "*"]}


def is_allowed(name):
    parts = name.split(".")
    is_sibling = parts[1:2] == ["constraints"] and parts[2:3] != [Path(SEAM).stem]
    return parts[0] != "engine" or is_sibling or name in PUBLIC


def private_attributes(text):
    """Those that a module uses, but for what its own classes set on `self` or define."""
    nodes = list(ast.walk(ast.parse(text)))
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    used = set()
    for node in nodes:
        match node:
            case ast.Attribute(ast.Name("self"), name, ast.Store()):
                own.add(name)
            case ast.Attribute(_, name) | ast.Call(
                ast.Name("getattr"), [_, ast.Constant(name), *_]
            ):
                used.add(name)
    return {name for name in used - own if name.startswith("_") and not name.endswith("__")}


def privileges(name, text):
    found = [each for each in imports(Path("constraints", name), text) if not is_allowed(each)]
    return found + (sorted(private_attributes(text)) if name.endswith(".py") else [])


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_the_library_uses_only_what_is_public(path):
    assert privileges(path.name, path.read_text("utf-8")) == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.py", "from engine.variables.views import View"),
        ("a.py", "from ..solver import Engine"),
        ("a.py", "from engine import kernel"),
        ("a.py", "import engine"),
        ("a.py", "from engine.lowlevel.constraint import operand"),
        ("a.py", "from engine.constraints.primitives import Compiler"),
        ("a.py", "def f(x):\n    return x._negation"),
        ("a.py", "def f(x):\n    return getattr(x, '_code')"),
        ("a.pxd", "from engine.kernel.containers cimport Stack"),
    ],
)
def test_a_privilege_would_be_seen(name, text):
    assert privileges(name, text)


def test_compiled_code_is_offered_no_other_names():
    path = Path("lowlevel/__init__.pxd")
    names = {name.rpartition(".")[2] for name in imports(path, (PACKAGE / path).read_text("utf-8"))}
    assert names <= set(lowlevel.__all__)
