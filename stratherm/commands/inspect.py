"""`stratherm inspect`."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stratherm.commands.common import printable, show_table

if TYPE_CHECKING:
    from thermal.logs import Log, Series

_HEADER = ("#", "Column", "Holds", "Unit", "Readings", "Missing", "Longest step", "Lowest", "Peak", "At")
# The unit in which each quantity is shown, and its size in SI.
_SHOWN = {"temperature": ("°C", 1.0), "heat release": ("kW", 1e3), "flux": ("kW/m²", 1e3)}


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def inspect(
    file: Annotated[Path, typer.Argument(metavar="LOG", help="CSV, text or a workbook.", show_default=False)],
    column: Annotated[str | None, _option("NAME", "Show only this column, by name or number.")] = None,
    unit: Annotated[str | None, _option("UNIT", "C, K or F, where the file does not say.")] = None,
    time_column: Annotated[str | None, _option("NAME", "The column of times, by name or number.")] = None,
    time_unit: Annotated[str | None, _option("UNIT", "s, min or h, where the file does not say.")] = None,
    date_order: Annotated[str | None, _option("ORDER", "dmy, mdy or ymd.")] = None,
    sheet: Annotated[str | None, _option("NAME", "The sheet of a workbook.")] = None,
    decimal: Annotated[str | None, _option("MARK", "The decimal mark, a point or a comma.")] = None,
) -> None:
    """Show the columns, units and gaps of a log. Each option is also a key of [fire]."""
    from thermal.logs import read_log
    from thermal.logs.survey import survey

    log = read_log(file, sheet=sheet, decimal=decimal)
    found = survey(
        log, column, unit=unit, time_column=time_column, time_unit=time_unit, date_order=date_order
    )
    print(printable(f"{file}: {log.description}"))
    print(f"{len(log.names)} columns, with {log._rows.size} rows of data from row {log._rows[0]}")
    for line in _clocks([entry.series for entry in found if entry.series]):
        print(printable(line))
    print()
    rows = []
    for entry in found:
        figures = _figures(entry.series, entry.role) if entry.series else _plain_figures(log, entry.position)
        rows.append([str(entry.position), entry.name, entry.role, entry.unit, *figures])
    show_table(_HEADER, rows, text_columns=4)
    if notes := _grouped([(entry.name, note) for entry in found for note in entry.notes]):
        print(printable("\n".join(["", "Notes", *(f"- {note}" for note in notes)])))


def _clocks(read: list[Series]) -> list[str]:
    spans: dict[tuple[str, str], list[float]] = defaultdict(list)
    for series in read:
        spans[series.time_column, series.time_unit] += [series.time[0], series.time[-1]]
    return [
        f"Time: {name!r} ({reading}), from {min(ends):.7g} to {max(ends):.7g} s ({max(ends) / 60:.1f} min)"
        for (name, reading), ends in spans.items()
    ]


def _figures(series: Series, quantity: str) -> list[str]:
    from thermal.logs.units import given_unit

    symbol, size = _SHOWN[quantity]
    low, high, own = series.values.min(), series.values.max(), given_unit(series.unit, quantity, "unit")
    as_written = "" if own.symbol == symbol else f" ({(high - own.offset) / own.scale:.7g} {own.symbol})"
    return [
        str(series.time.size),
        str(series.missing),
        f"{(series.time[1:] - series.time[:-1]).max():.4g} s",
        f"{low / size:.7g} {symbol}",
        f"{high / size:.7g} {symbol}{as_written}",
        f"{series.time[series.values.argmax()]:.7g} s",
    ]


def _plain_figures(log: Log, position: int) -> list[str]:
    """For a column that is not read against time: its numbers as they stand."""
    from thermal.logs import LogError

    try:
        cells = [cell for cell in log._table.columns[position - 1].cells() if cell is not None]
    except LogError:
        return [""] * 6
    numbers = [cell for cell in cells if isinstance(cell, float)]
    ends = [f"{min(numbers):.7g}", f"{max(numbers):.7g}"] if numbers else ["", ""]
    return [str(len(cells)), str(log._rows.size - len(cells)), "", *ends, ""]


def _grouped(notes: list[tuple[str, str]]) -> list[str]:
    """Each note once, with all the columns of which it is true."""
    from thermal.logs.errors import listed, quoted

    columns: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name, note in dict.fromkeys(notes):
        rest = note.removeprefix(f"column {quoted(name)} ")
        columns[("", note) if rest == note else ("column", rest)].append(name)
    return [
        f"{'each of the columns' if names[1:] else subject} {listed(names, 6)} {rest}" if subject else rest
        for (subject, rest), names in columns.items()
    ]
