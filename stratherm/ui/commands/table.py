"""`stratherm table`."""

import math
from typing import Annotated

import typer

from stratherm.ui.commands.common import CaseArgument, OutOption, save, show_table, warn

_MOST_VALUES = 2000
_MOST_PRINTED = 60
_LIST = "A list such as 100,150,200, or FIRST:LAST:STEP."


def table(
    file: CaseArgument,
    out: OutOption = None,
    section_factors: Annotated[str, typer.Option(metavar="LIST", help=f"In 1/m. {_LIST}")] = "70:300:10",
    temperatures: Annotated[
        str, typer.Option(metavar="LIST", help="Critical temperatures in °C.")
    ] = "350:750:50",
    minutes: Annotated[
        str | None, typer.Option(metavar="LIST", help="Durations; by default the case's own.")
    ] = None,
) -> None:
    """Tabulate the least thickness of a member's protection, for the case's fire."""
    from materials.errors import error_context
    from stratherm.report.writing import csv_line
    from stratherm.subjects.case import load, subject_of

    factors, limits = _numbers("--section-factors", section_factors), _numbers("--temperatures", temperatures)
    case = load(file)
    durations = [case.duration / 60] if minutes is None else _numbers("--minutes", minutes)
    with error_context(file):
        found, warnings = subject_of(case).thickness_table(durations, factors, limits)
    headings, *rows = found.rows()
    print(
        "Least thickness in mm, by critical temperature in °C; blank where none in the product's range passes"
    )
    show_table(["min", "1/m", *headings[2:]], rows[:_MOST_PRINTED])
    if len(rows) > _MOST_PRINTED:
        print(f"and {len(rows) - _MOST_PRINTED} more rows")
    warn(warnings)
    # Or it would be read back as a table for the standard fire.
    rows += [] if found.fire == "iso834" else [[f"For the {found.fire} fire only"]]
    save(
        file,
        out,
        {"thickness.csv": "".join(map(csv_line, [headings, *rows]))},
        inputs=subject_of(case).case.complete,
    )


def _numbers(option: str, text: str) -> list[float]:
    from materials.errors import InputError

    try:
        if ":" not in text:
            return [float(part) for part in text.split(",")]
        first, last, step = map(float, text.split(":"))
        count = math.floor((last - first) / step + 1e-9) + 1
    except (ValueError, ArithmeticError):
        raise InputError(
            f"{option} is {text!r}; write numbers as 100,150,200 or as FIRST:LAST:STEP"
        ) from None
    if not 1 <= count <= _MOST_VALUES:
        raise InputError(f"{option} is {text!r}; it must give 1 to {_MOST_VALUES} values")
    return [round(first + index * step, 9) for index in range(count)]
