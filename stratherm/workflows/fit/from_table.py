"""A paint fitted to a manufacturer's table of thicknesses."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from calibration.coatings import fit_paint
from calibration.search import Progress
from materials.errors import InputError, error_context
from materials.names import normalise
from materials.warnings import assumption, ordered
from stratherm._version import __version__
from stratherm.casefile.log import beside
from stratherm.casefile.schema import plain_data
from stratherm.workflows.fit.measurements import checksum
from stratherm.workflows.fit.outcome import Outcome
from stratherm.workflows.fit.schema import CoatingTable, FitFile
from thermal.fires import Fire, nominal
from thermal.logs.thickness_table import ThicknessTable, read_thickness_table


def fit_table(spec: FitFile, coating: CoatingTable, path: Path, progress: Progress | None = None) -> Outcome:
    spec.only(("format", "title", "notes", "seed", "starts", "coating"), "a fit to a manufacturer's table")
    if "starts" not in spec.model_fields_set:
        spec = spec.model_copy(update={"starts": 1})  # a table has no noise to make false minima
    file = beside(path.parent, coating.table)
    with error_context("coating"):
        table = read_thickness_table(file, sheet=coating.sheet, decimal=coating.decimal)
        fire = _fire(coating, table)
        found = fit_paint(
            coating.name,
            table,
            fire=fire,
            steel_specific_heat=coating.steel_specific_heat,
            minimum=None if coating.minimum_mm is None else coating.minimum_mm / 1e3,
            durations=coating.resistance_min and [60 * minutes for minutes in coating.resistance_min],
            knots=coating.knots,
            smoothing=coating.smoothing,
            starts=spec.starts,
            seed=spec.seed,
            progress=progress,
        )
    worst = 100 * np.max(np.abs(found.error[found.fitted]))
    source = (
        f"conductivity fitted by Stratherm {__version__} to {file.name}, within {worst:.1f} % of thickness"
    )
    notes = (
        *spec.notes,
        assumption(
            "tested-range",
            f"fitted to thicknesses for {fire.name}; a paint may swell otherwise in another fire",
        ),
        *found.fit.warnings,
    )
    safe_note = assumption("safe-side", "safe side: λ is raised until no thickness is less than the table's")
    materials = [
        replace(found.paint, source=source, notes=notes),
        replace(found.safe_side(), name=f"{coating.name}-safe", source=source, notes=(*notes, safe_note)),
    ]
    return Outcome(
        spec.title or path.stem,
        found.fit,
        list(materials),
        plain_data(spec),
        {file.name: checksum(file)},
        ordered([*table.warnings, *notes]),
        found.energy_error,
        coating=found,
    )


def _fire(coating: CoatingTable, table: ThicknessTable) -> Fire:
    """The fire that the table names. The fit file may repeat it, but not contradict it."""
    if table.fire is None:
        return nominal(coating.curve)
    if "curve" in coating.model_fields_set and normalise(nominal(coating.curve).name) != normalise(
        table.fire
    ):
        raise InputError(f"{coating.table} names the fire {table.fire}, but curve is {coating.curve}")
    with error_context(f"{coating.table} names the fire {table.fire}"):
        return nominal(table.fire)
