"""A log file, and the series that can be taken from it."""

from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Literal

from thermal.logs.cells import Kind
from thermal.logs.clocks import named_in_pairs, no_time_column, time_column_for, time_columns
from thermal.logs.errors import LogError, error_context, listed
from thermal.logs.layout import find_layout
from thermal.logs.readings import Spreads, could_be, sensor_spreads
from thermal.logs.series import Series, read_series
from thermal.logs.sheet import MAX_BYTES, Sheet, check_size, text_sheet
from thermal.logs.stamps import check_date_order
from thermal.logs.table import Column, Table, read_table
from thermal.logs.timing import Timing, read_timing
from thermal.logs.units import Given, given_unit
from thermal.logs.workbook import SIGNATURES, workbook_sheet

Quantity = Literal["temperature", "heat release", "flux"]


def read_log(path: str | PathLike[str], *, sheet: str | None = None, decimal: str | None = None) -> "Log":
    """Reads a table from a text file or a workbook, whatever its encoding, separator and header.

    Args:
        path: the file.
        sheet: the sheet of a workbook in which several hold numbers.
        decimal: "." or ",", where a number such as 1,049 could have either.
    """
    path = Path(path)
    with error_context(path):
        cells = open_sheet(path, sheet)
        table = read_table(path, cells, find_layout(cells), decimal)
        return Log(path, cells.description, replace(table, columns=named_in_pairs(table.columns)))


class Log:
    """The table in a file, as `read_log` gives it.

    Attributes:
        path: the file.
        description: its encoding and separator, or its sheet.
        names: the name of each column.
    """

    def __init__(self, path: Path, description: str, table: Table) -> None:
        self.path = path
        self.description = description
        self._table = table
        self._timings: dict[tuple[int, Given | None, str | None], Timing] = {}

    @property
    def names(self) -> list[str]:
        return [column.name for column in self._table.columns]

    def role(self, column: str | int) -> tuple[str, str]:
        """What the header and the cells make of a column, and the unit that the header states, if any.

        `column` is a name, or a position from 1. The role is "time", "temperature", "heat release", "flux",
        "other", "text" or "empty".
        """
        with error_context(self.path):
            found = self._table.find(column, "column")
        unit = found.heading.unit
        if found in self._time_columns:
            role = "time"
        elif found.kind is not Kind.NUMBER:
            role = "empty" if found.kind is Kind.MISSING else "text"
        elif unit:
            role = "other" if unit.quantity in ("time", "signal") else unit.quantity
        else:
            role = "temperature" if could_be(found, "temperature") and not found.is_counter else "other"
        return role, unit.symbol if unit else ""

    def series(
        self,
        column: str | int | None = None,
        *,
        quantity: Quantity = "temperature",
        unit: str | None = None,
        time_column: str | int | None = None,
        time_unit: str | None = None,
        date_order: str | None = None,
    ) -> Series:
        """A column against time, in seconds and °C, W or W/m².

        Every argument but `quantity` is needed only where the file does not say, or contradicts itself, and
        the `LogError` then names it. A unit that ends in "!", as "C!", overrules the file.

        Args:
            column: a name, with or without its unit, or a position from 1.
            quantity: what the column must hold.
            unit: of the readings in the file: "C", "K", "F"; "W", "kW", "MW"; "W/m2", "kW/m2".
            time_column: the name or position of the times.
            time_unit: "s", "min", "h", "d" or "ms". For times such as 12:30, that of the first part.
            date_order: "dmy", "mdy" or "ymd".
        """
        table, clocks = self._table, self._time_columns
        with error_context(self.path):
            check_date_order(date_order)
            given, given_time = given_unit(unit, quantity, "unit"), given_unit(time_unit, "time", "time_unit")
            clock = None if time_column is None else table.find(time_column, "time_column")
            if clock is None and not clocks:
                raise no_time_column(table)
            found = self._only(quantity, clock) if column is None else table.find(column, "column")
            clock = clock or time_column_for(table, found, clocks)
            if found is clock:
                raise LogError(f"{found.label} is the time; set column to a {quantity}, or set time_column")
            if (key := (clock.position, given_time, date_order)) not in self._timings:
                self._timings[key] = read_timing(table, clock, clocks, given_time, date_order)
            return read_series(table, found, quantity, given, self._timings[key], self._spreads)

    @cached_property
    def _time_columns(self) -> list[Column]:
        return time_columns(self._table)

    @cached_property
    def _spreads(self) -> Spreads:
        return sensor_spreads(self._table)

    def _only(self, quantity: str, clock: Column | None) -> Column:
        times = [clock] if clock else self._time_columns
        numeric = [c for c in self._table.columns if c.kind is Kind.NUMBER and c not in times]
        candidates = [c for c in numeric if could_be(c, quantity) and not (c.is_counter or c.heading.is_time)]
        if not candidates:
            raise LogError(f"no column holds a {quantity}; the columns are {listed(self.names)}")
        if len(candidates) > 1:
            names = listed([column.name for column in candidates])
            raise LogError(f"several columns could be the {quantity}; set column to one of {names}")
        return candidates[0]


def open_sheet(path: Path, sheet: str | None) -> Sheet:
    try:
        if not path.is_file():
            raise LogError("this is a folder, not a file" if path.is_dir() else "there is no such file")
        check_size("the file has", path.stat().st_size, MAX_BYTES)
        data = path.read_bytes()
    except OSError as error:
        raise LogError(f"the file cannot be read ({error.strerror})") from None
    if not data:
        raise LogError("the file is empty")
    if data.startswith(SIGNATURES):
        return workbook_sheet(data, sheet)
    if sheet is not None:
        raise LogError("this is a text file, which has no sheets; leave sheet out")
    return text_sheet(data)
