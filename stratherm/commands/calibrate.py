"""`stratherm calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from stratherm.commands.common import (
    OutOption,
    printable,
    progress_bar,
    results_folder,
    save,
    show_table,
    warn,
)

FitArgument = Annotated[Path, typer.Argument(metavar="FIT", help="A fit file (TOML).", show_default=False)]


def calibrate(file: FitArgument, out: OutOption = None) -> None:
    """Fit properties to furnace logs or to a maker's table, with their uncertainty."""
    from stratherm.fits import tables
    from stratherm.fits.outputs import fit_files, require_replaceable
    from stratherm.fits.running import run_fit

    require_replaceable(results_folder(file, out))
    with progress_bar("Fitting") as progress:
        outcome = run_fit(file, progress)
        files = fit_files(outcome)
    print(printable(outcome.title))
    for table in (tables.estimates(outcome), tables.agreement(outcome), tables.predictions(outcome)):
        if table.rows:
            show_table(table.headings, table.rows, text_columns=table.text_columns)
            print()
    warn(outcome.warnings)
    # Again, since a fit can take long enough for an edit.
    require_replaceable(results_folder(file, out))
    save(file, out, files)
