"""Public names are kept for ever. A line may be added to public_names.txt, but none changed or removed.

The exception is a new optional, keyword-only argument. `python -m tests.test_public_names` prints the list.
"""

import dataclasses
import importlib
import inspect
import re
from pathlib import Path

PACKAGES = (
    "stratherm",
    "calibration",
    "thermal",
    "thermal.cross_section",
    "thermal.fires",
    "thermal.logs",
    "thermal.exports",
    "materials",
)
MADE_BY_FUNCTIONS = {"Verdict", "StudyResult", "Result", "Batch", "Field", "Log", "Series", "Fit"}


def arguments(function):
    """With their defaults, and without annotations or private ones."""
    found = inspect.signature(function)
    kept = [p.replace(annotation=p.empty) for p in found.parameters.values() if not p.name.startswith("_")]
    return str(found.replace(parameters=kept, return_annotation=found.empty))


def attributes(kind):
    """Those of the class, its fields, and those that its constructor sets."""
    names = set(dir(kind)) - set(dir(Exception))
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    elif inspect.isfunction(kind.__init__):
        names |= set(re.findall(r"\bself\.(\w+)", inspect.getsource(kind.__init__)))
    return sorted(name for name in names if not name.startswith("_"))


def public_lines():
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in sorted(module.__all__):
            item = getattr(module, name)
            is_error = inspect.isclass(item) and issubclass(item, Exception)
            called = callable(item) and not is_error and name not in MADE_BY_FUNCTIONS
            yield f"{package}.{name}{arguments(item) if called else ''}"
            for key in attributes(item) if inspect.isclass(item) else ():
                member = inspect.getattr_static(item, key, None)
                method = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
                if method or not (called and key in inspect.signature(item).parameters):
                    yield f"{package}.{name}.{key}{arguments(getattr(item, key)) if method else ''}"


def test_public_names_and_signatures_are_as_promised():
    promised = Path(__file__).with_name("public_names.txt").read_text(encoding="utf-8").splitlines()
    assert list(public_lines()) == promised


if __name__ == "__main__":
    print("\n".join(public_lines()))
