"""`stratherm inspect`."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from stratherm.ui.commands.common import printable, show_table

if TYPE_CHECKING:
    from thermal.logs import Series
    from thermal.logs.log import Quantity
    from thermal.logs.table import Column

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
    from thermal.logs import DeadChannelError, Log, LogError
    from thermal.logs.log import log_table
    from thermal.logs.timing import check_date_order
    from thermal.logs.units import given_unit

    table = log_table(file, sheet, decimal)
    log, asked = Log(table), _quantity_of(unit)
    check_date_order(date_order)
    given_unit(time_unit, "time", "time_unit")
    clock = time_column and table.find(time_column, "time_column")
    keys: dict[str, Any] = {"time_column": time_column, "time_unit": time_unit, "date_order": date_order}
    rows, read, notes = [], [], []
    for found in table.columns if column is None else [table.find(column, "column")]:
        role, stated = log.role(found.position)
        if column is not None:
            role = asked or (role if role in _SHOWN else "temperature")
        elif found is clock:
            role = "time"
        figures = _plain_figures(found)
        if role in _SHOWN:
            # Among all the columns, the unit serves only those that state none.
            own = unit if column is not None or (asked == role and not stated) else None
            try:
                series = log.series(found.position, quantity=cast("Quantity", role), unit=own, **keys)
            except LogError as error:
                if column is not None:
                    raise
                role = "not usable" if isinstance(error, DeadChannelError) else "unclear"
                notes.append((found.name, str(error).removeprefix(f"{log.path}: ")))
            else:
                read.append(series)
                stated, figures = series.unit, _figures(series, role)
                notes += [(found.name, note.removeprefix(f"{series.file}: ")) for note in series.warnings]
        rows.append([str(found.position), found.name, role, stated, *figures])
    print(printable(f"{file}: {log.description}"))
    print(f"{len(log.names)} columns, with {table.rows.size} rows of data from row {table.rows[0]}")
    print(printable("\n".join([*_clocks(read), ""])))
    show_table(_HEADER, rows, text_columns=4)
    if notes:
        print(printable("\n".join(["", "Notes", *(f"- {note}" for note in _grouped(notes))])))


def _quantity_of(unit: str | None) -> str | None:
    from materials.errors import InputError
    from thermal.logs.units import unit_named

    named = unit_named((unit or "").removesuffix("!"))
    if unit is not None and (named is None or named.quantity not in _SHOWN):
        raise InputError(f'unit = {unit!r} is not known; use "C", "K" or "F", or a unit such as "kW"')
    return named.quantity if named else None


def _clocks(read: list[Series]) -> list[str]:
    spans: dict[tuple[str, str], list[float]] = defaultdict(list)
    for series in read:
        spans[series.time_column, series.time_unit] += [series.time[0], series.time[-1]]
    return [
        f"Time: {name!r} ({reading}), from {min(ends):.7g} to {max(ends):.7g} s ({max(ends) / 60:.1f} min)"
        for (name, reading), ends in spans.items()
    ]


def _figures(series: Series, quantity: str) -> list[str]:
    from thermal.logs.units import unit_named

    symbol, size = _SHOWN[quantity]
    low, high, own = series.values.min(), series.values.max(), unit_named(series.unit)
    assert own is not None
    as_written = "" if own.symbol == symbol else f" ({(high - own.offset) / own.scale:.7g} {own.symbol})"
    return [
        str(series.time.size),
        str(series.missing),
        f"{(series.time[1:] - series.time[:-1]).max():.4g} s",
        f"{low / size:.7g} {symbol}",
        f"{high / size:.7g} {symbol}{as_written}",
        f"{series.time[series.values.argmax()]:.7g} s",
    ]


def _plain_figures(column: Column) -> list[str]:
    """For a column that is not read against time: its numbers as they stand."""
    if column.doubt:
        return [""] * 6
    cells = [cell for cell in column.cells() if cell is not None]
    numbers = [cell for cell in cells if isinstance(cell, float)]
    ends = [f"{min(numbers):.7g}", f"{max(numbers):.7g}"] if numbers else ["", ""]
    return [str(len(cells)), str(column.filled.size - len(cells)), "", *ends, ""]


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
