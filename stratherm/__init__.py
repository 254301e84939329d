"""Steel temperatures in fire, from case files. SI units, with temperatures in °C."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from stratherm._version import __version__

if TYPE_CHECKING:
    from stratherm.case import Case, load
    from stratherm.checks.verdict import Verdict
    from stratherm.studies.outcome import StudyResult
    from stratherm.studies.study import Study, load_study

__all__ = ["Case", "Study", "StudyResult", "Verdict", "__version__", "load", "load_study"]

# Loaded on first use, so that `stratherm --help` answers at once.
_HOMES = {
    "Case": "case",
    "Verdict": "checks.verdict",
    "load": "case",
    "Study": "studies.study",
    "StudyResult": "studies.outcome",
    "load_study": "studies.study",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'stratherm' has no attribute {name!r}")
    return getattr(import_module(f"stratherm.{_HOMES[name]}"), name)
