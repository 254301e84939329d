"""What import-linter cannot see."""

import ast
import graphlib
import importlib
import inspect
import re
from pathlib import Path

import grimp
import pytest

from tests.test_public_names import MADE_BY_FUNCTIONS, PACKAGES

ROOT = Path(__file__).parent.parent
TOP = ("materials", "thermal", "calibration", "stratherm")
CODES = ("en1993_1_1", "en1993_1_2", "en1993_1_5", "en1993_1_8", "en1993_5")
# A named tuple's own method, and the parts of Numba that its cache is patched through.
ALLOWED = {"_replace", "_cache", "_cache_file", "_load_overload", "_version"}


def test_no_module_imports_itself_through_others():
    graph = grimp.build_graph(*TOP, exclude_type_checking_imports=True, cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    graphlib.TopologicalSorter(imports).prepare()


def test_no_module_reaches_into_another_s_private_parts():
    found = []
    for path in (path for package in TOP for path in (ROOT / package).rglob("*.py")):
        own, used = set(ALLOWED), set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.FunctionDef):
                own.add(node.name)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                own.add(node.id)
            elif isinstance(node, ast.Attribute):
                (own if getattr(node.value, "id", "") == "self" else used).add(node.attr)
            elif isinstance(node, ast.ImportFrom):
                used |= {alias.name for alias in node.names}
        found += [f"{path.relative_to(ROOT)}: {name}" for name in used - own if re.match("_[a-zA-Z]", name)]
    assert not found


def public_callables():
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name, item in ((name, getattr(module, name)) for name in module.__all__):
            if inspect.isclass(item):
                yield from (
                    member
                    for key, member in vars(item).items()
                    if inspect.isfunction(member) and key[0] != "_"
                )
            if callable(item) and name not in MADE_BY_FUNCTIONS and not name.endswith("Error"):
                yield item
    for module in (importlib.import_module(f"stratherm.codes.{name}") for name in CODES):
        functions = inspect.getmembers(module, inspect.isfunction)
        yield from (item for name, item in functions if item.__module__ == module.__name__ and name[0] != "_")


@pytest.mark.parametrize("item", list(public_callables()), ids=lambda item: item.__qualname__)
def test_each_public_argument_is_documented(item):
    text = inspect.getdoc(item) or ""
    names = [name for name in inspect.signature(item).parameters if name != "self" and name[0] != "_"]
    assert (
        text
        and [name for name in names if not re.search(rf"(?m)^[\w, *]*\b{name}\b[\w, ]*:|`{name}`", text)]
        == []
    )
    assert "codes" not in item.__module__ or "(EN 1993-" in text
