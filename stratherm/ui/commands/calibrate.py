"""`stratherm calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from stratherm.ui.commands.common import (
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
    """Fit properties to furnace logs or to a manufacturer's table, with their uncertainty."""
    from stratherm.workflows.fit import tables
    from stratherm.workflows.fit.outputs import fit_files, require_replaceable
    from stratherm.workflows.fit.running import run_fit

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
