"""A log file, and the series that can be taken from it."""

from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from thermal.logs.cells import Kind
from thermal.logs.errors import LogError, error_context, file_name, listed
from thermal.logs.layout import find_layout
from thermal.logs.pairs import named_in_pairs
from thermal.logs.readings import could_be, read_values, sensor_spreads
from thermal.logs.series import Series, assemble
from thermal.logs.sheet import MAX_BYTES, Sheet, text_sheet
from thermal.logs.table import Column, Table, read_table
from thermal.logs.timing import (
    Timing,
    check_timing,
    is_counter,
    no_time_column,
    read_timing,
    time_column_for,
    time_columns,
)
from thermal.logs.units import Unit, given_unit
from thermal.logs.workbook import SIGNATURES, workbook_sheet

Quantity = Literal["temperature", "heat release", "flux"]


def read_log(path: str | PathLike[str], *, sheet: str | None = None, decimal: str | None = None) -> "Log":
    """Reads a table from a text file or a workbook, whatever its encoding, separator and header.

    `sheet` and `decimal` ("." or ",") are needed only where the file leaves them open.
    """
    path = Path(path)
    with error_context(path):
        cells = open_sheet(path, sheet)
        table = read_table(cells, find_layout(cells), decimal)
        return Log(path, cells.description, replace(table, columns=named_in_pairs(table.columns)))


class Log:
    """The table in a file. A column is given by its name, or by its position counted from 1."""

    def __init__(self, path: Path, description: str, table: Table) -> None:
        self.path = path
        self.description = description
        self._table = table
        self._timings: dict[tuple[int, Unit | None, str | None], Timing] = {}

    @property
    def names(self) -> list[str]:
        return [column.name for column in self._table.columns]

    @property
    def _file(self) -> str:
        return file_name(self.path)

    @property
    def _rows(self) -> NDArray[np.int64]:
        """The number that each row of data has in the file."""
        return self._table.rows

    def role(self, column: str | int) -> tuple[str, str]:
        """What the header and the cells make of a column, and the unit that the header states, if any.

        The role is "time", "temperature", "heat release", "flux", "other", "text" or "empty".
        """
        with error_context(self.path):
            found = self._table.find(column, "column")
        unit = found.heading.unit if found.heading.unit_is_certain else None
        if found in self._time_columns:
            role = "time"
        elif found.kind is not Kind.NUMBER:
            role = "empty" if found.kind is Kind.MISSING else "text"
        elif unit:
            role = "other" if unit.quantity == "time" else unit.quantity
        else:
            role = "temperature" if could_be(found, "temperature") and not is_counter(found) else "other"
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

        Every argument but `quantity` is needed only where the file does not say, and the `LogError` then
        names it. A column with no credible readings is refused.
        """
        table = self._table
        with error_context(self.path):
            given_time_unit = check_timing(time_unit, date_order)
            clock = None if time_column is None else table.find(time_column, "time_column")
            if clock is None and not self._time_columns:
                raise no_time_column(table)
            found = self._only(quantity, clock) if column is None else table.find(column, "column")
            clock = clock or time_column_for(table, found, self._time_columns)
            if found is clock:
                raise LogError(f"{found.label} is the time; set column to a {quantity}, or set time_column")
            readings = read_values(
                table, found, quantity, given_unit(unit, quantity, "unit") if unit else None
            )
            key = (clock.position, given_time_unit, date_order)
            if key not in self._timings:
                self._timings[key] = read_timing(table, clock, given_time_unit, date_order)
            return assemble(table, found, readings, clock, self._timings[key], self._file, self._spreads)

    def _position(self, column: str | int, key: str) -> int:
        with error_context(self.path):
            return self._table.find(column, key).position

    @cached_property
    def _time_columns(self) -> list[Column]:
        return time_columns(self._table)

    @cached_property
    def _spreads(self) -> NDArray[np.float64]:
        return sensor_spreads(self._table)

    def _only(self, quantity: str, clock: Column | None) -> Column:
        times = [clock] if clock else self._time_columns
        numeric = [c for c in self._table.columns if c.kind is Kind.NUMBER and not is_counter(c)]
        candidates = [
            c for c in numeric if c not in times and not c.heading.is_time and could_be(c, quantity)
        ]
        if not candidates:
            raise LogError(f"no column holds a {quantity}; the columns are {listed(self.names)}")
        if len(candidates) > 1:
            names = listed([column.name for column in candidates])
            raise LogError(f"several columns could be the {quantity}; set column to one of {names}")
        return candidates[0]


def open_sheet(path: Path, sheet: str | None) -> Sheet:
    data = _contents(path)
    if data.startswith(SIGNATURES):
        return workbook_sheet(data, sheet)
    if sheet is not None:
        raise LogError("this is a text file, which has no sheets; leave sheet out")
    return text_sheet(data)


def _contents(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise LogError("this is a folder, not a file" if path.is_dir() else "there is no such file")
        size = path.stat().st_size
        if size > MAX_BYTES:
            raise LogError(
                f"{size / 1e6:,.0f} MB is past the limit of {MAX_BYTES / 1e6:,.0f} MB; "
                "keep only the rows and columns that you need"
            )
        if size == 0:
            raise LogError("the file is empty")
        return path.read_bytes()
    except OSError as error:
        raise LogError(f"the file cannot be read ({error.strerror})") from None
