"""`stratherm calibrate`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from stratherm.commands.common import OutOption, printable, save, show_table, warn

FitArgument = Annotated[Path, typer.Argument(metavar="FIT", help="A fit file (TOML).", show_default=False)]


def calibrate(file: FitArgument, out: OutOption = None) -> None:
    """Fit properties to furnace logs or to a maker's table, with their uncertainty."""
    from stratherm.fits import tables
    from stratherm.fits.outputs import fit_files
    from stratherm.fits.running import run_fit

    with _progress_bar() as progress:
        outcome = run_fit(file, progress)
        files = fit_files(outcome)
    print(printable(outcome.title))
    for table in (tables.estimates(outcome), tables.agreement(outcome), tables.predictions(outcome)):
        if table.rows:
            show_table(table.headings, table.rows, text_columns=table.text_columns)
            print()
    warn(outcome.warnings)
    save(file, out, files)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Fitting", total=None)
        # The last share is for the predictions and the report.
        yield lambda done, total: bar.update(task, completed=done, total=total + 1)
