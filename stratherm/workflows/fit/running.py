"""Running a fit file."""

from pathlib import Path

from calibration.search import Progress
from materials.errors import InputError, error_context
from stratherm.casefile.schema import validated
from stratherm.casefile.toml import read_toml
from stratherm.workflows.fit.from_table import fit_table
from stratherm.workflows.fit.from_tests import fit_tests
from stratherm.workflows.fit.outcome import Outcome
from stratherm.workflows.fit.schema import FitFile


def run_fit(path: Path, progress: Progress | None = None) -> Outcome:
    with error_context(path):
        data = read_toml(path)
        if "duration_min" in data:
            raise InputError("this is a case file; a fit file names it under [[test]], with a log")
        spec = validated(FitFile, data)
        if spec.coating is not None:
            return fit_table(spec, spec.coating, path, progress)
        if not spec.test:
            raise InputError("a fit needs [[test]] tables, or [coating] for a manufacturer's table")
        return fit_tests(spec, path, progress)
