"""What the commands share: their arguments, and how they speak."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from stratherm.writing import Files

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="A case file (TOML).", show_default=False)]
OutOption = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="DIR", help="Folder for the results; by default NAME-results.", show_default=False
    ),
]
# Results that would mislead if they stayed beside those of a later run.
_RESULTS = (
    "report.html",
    "temperatures.csv",
    "temperatures.png",
    "profile.png",
    "fire.png",
    "resistance.csv",
    "cases.csv",
    "fit.png",
)


def printable(text: str) -> str:
    """Users' text without the control characters that would steer a terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def warn(warnings: Iterable[str]) -> None:
    for text in warnings:
        print(f"warning: {printable(text)}", file=sys.stderr)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 0) -> None:
    """Print a table whose first `text_columns` are text, and the rest numbers."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, name in enumerate(header):
        table.add_column(
            Text(printable(name)), justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


def results_folder(source: Path, out: Path | None) -> Path:
    return out or Path(f"{source.stem}-results")


def save(source: Path, out: Path | None, files: "Files") -> Path:
    """Write a command's results, and say where they are."""
    from stratherm.writing import write_files

    folder = results_folder(source, out)
    write_files(folder, files)
    print(f"Wrote {', '.join(files)} in {folder}")
    if "summary.json" in files:
        stale = [name for name in _RESULTS if name not in files and (folder / name).exists()]
        warn(
            f"{folder / name} is left from an earlier run, and does not belong to these results"
            for name in stale
        )
    return folder
