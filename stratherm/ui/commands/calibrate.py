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
    from stratherm.workflows.fit import outputs
    from stratherm.workflows.fit.calibrate import run_fit

    outputs.require_replaceable(results_folder(file, out))
    with progress_bar("Fitting") as progress:
        outcome = run_fit(file, progress)
        files = outputs.fit_files(outcome)
    print(printable(outcome.title))
    for make in (outputs.estimates_table, outputs.agreement_table, outputs.predictions_table):
        if (table := make(outcome)).rows:
            text = sum(i not in table.numeric for i in range(len(table.headings)))
            show_table(table.headings, table.rows, text_columns=text)
            print()
    warn(outcome.warnings)
    # Again, since a fit can take long enough for an edit.
    outputs.require_replaceable(results_folder(file, out))
    save(file, out, files)
