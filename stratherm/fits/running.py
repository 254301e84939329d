"""Running a fit file."""

from pathlib import Path

from calibration.search import Progress
from stratherm.files.schema import naming, validated
from stratherm.files.toml import read_toml
from stratherm.fits.from_table import fit_table
from stratherm.fits.from_tests import fit_tests
from stratherm.fits.outcome import Outcome
from stratherm.fits.schema import FitFile


def run_fit(path: Path, progress: Progress | None = None) -> Outcome:
    with naming(path):
        data = read_toml(path)
        if "duration_min" in data:
            raise ValueError("this is a case file; a fit file names it under [[test]], with a log")
        spec = validated(FitFile, data)
        if spec.coating is not None:
            return fit_table(spec, spec.coating, path, progress)
        if not spec.test:
            raise ValueError("a fit needs [[test]] tables, or [coating] for a maker's table")
        return fit_tests(spec, path, progress)
