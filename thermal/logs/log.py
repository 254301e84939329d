"""A log file, and which column times each reading. A name only proposes a clock; its values must agree."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np

from thermal.logs.cells import Kind
from thermal.logs.errors import LogError, error_context, listed, quoted
from thermal.logs.layout import find_layout
from thermal.logs.series import Series, read_series
from thermal.logs.sheet import open_sheet
from thermal.logs.table import Column, Table, read_table
from thermal.logs.timing import Timing, check_date_order, read_timing
from thermal.logs.units import ROOM, SECOND, Evidence, folded, given_unit

Quantity = Literal["temperature", "heat release", "flux"]

_AXES = r"(?<![^\W_])(x|t|time|y|temp|temperature|value)(?![^\W_])|[\W_]"


def read_log(path: str | PathLike[str], *, sheet: str | None = None, decimal: str | None = None) -> "Log":
    """Reads a table from a text file or a workbook, whatever its encoding, separator and header.

    Args:
        path: the file.
        sheet: the sheet of a workbook in which several hold numbers.
        decimal: "." or ",", where a number such as 1,049 could have either.
    """
    return Log(log_table(Path(path), sheet, decimal))


def log_table(path: Path, sheet: str | None, decimal: str | None) -> Table:
    with error_context(path):
        cells = open_sheet(path, sheet)
        table = read_table(path, cells, find_layout(cells), decimal)
    _name_pairs(table.columns)
    return table


class Log:
    """The table in a file, as `read_log` gives it.

    Attributes:
        path: the file.
        description: its encoding and separator, or its sheet.
        names: the name of each column.
    """

    def __init__(self, table: Table) -> None:
        self.path = table.path
        self.description = table.description
        self.names = [column.name for column in table.columns]
        self._table, self._clocks = table, _time_columns(table)
        self._timings: dict[tuple[int, Evidence | None, str | None], Timing] = {}

    def role(self, column: str | int) -> tuple[str, str]:
        """What the header and the cells make of a column, and the unit that the header states, if any.

        `column` is a name, or a position from 1. The role is "time", "temperature", "heat release", "flux",
        "other", "text" or "empty".
        """
        with error_context(self.path):
            found = self._table.find(column, "column")
        unit = found.heading.unit
        if found in self._clocks:
            role = "time"
        elif found.kind is not Kind.NUMBER:
            role = "empty" if found.kind is Kind.MISSING else "text"
        elif unit:
            role = "other" if unit.quantity in ("time", "signal") else unit.quantity
        else:
            role = "temperature" if found.could_be("temperature") and not found.is_counter else "other"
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
        table, clocks = self._table, self._clocks
        with error_context(self.path):
            check_date_order(date_order)
            given, given_time = given_unit(unit, quantity, "unit"), given_unit(time_unit, "time", "time_unit")
            clock = None if time_column is None else table.find(time_column, "time_column")
            if clock is None and not clocks:
                for worded in (c for c in table.columns if c.heading.may_be_time and c.kind is Kind.TEXT):
                    raise LogError(
                        f"{worded.label} holds text such as {quoted(worded.sample)}; write times as plain "
                        "numbers with the unit in the header, as 14:30:00, or as 2024-03-05 14:30:00"
                    )
                raise LogError("no column is recognisable as the time; set time_column to its name or number")
            found = self._only(quantity, clock) if column is None else table.find(column, "column")
            clock = clock or _time_column_for(table, found, clocks)
            if found is clock:
                raise LogError(f"{found.label} is the time; set column to a {quantity}, or set time_column")
            if (key := (clock.position, given_time, date_order)) not in self._timings:
                self._timings[key] = read_timing(table, clock, clocks, given_time, date_order)
            return read_series(table, found, quantity, given, self._timings[key])

    def _only(self, quantity: str, clock: Column | None) -> Column:
        times = [clock] if clock else self._clocks
        numeric = [c for c in self._table.columns if c.kind is Kind.NUMBER and c not in times]
        candidates = [c for c in numeric if c.could_be(quantity) and not (c.is_counter or c.heading.is_time)]
        if not candidates:
            raise LogError(f"no column holds a {quantity}; the columns are {listed(self.names)}")
        if len(candidates) > 1:
            names = listed([column.name for column in candidates])
            raise LogError(f"several columns could be the {quantity}; set column to one of {names}")
        return candidates[0]


def _time_columns(table: Table) -> list[Column]:
    """The columns that could be the time, the likeliest first. A count comes before a date stamp."""
    numeric = [column for column in table.columns if column.kind is Kind.NUMBER]
    stamped = [column for column in table.columns if column.kind is Kind.STAMP]
    stamped.sort(key=lambda column: ":" not in column.sample.removesuffix(" 00:00:00"))
    named = [c for c in numeric if c.heading.may_be_time] or [c for c in numeric if c.heading.states("time")]
    counts = [c for c in named if _advances(c) and (c.heading.is_time or c.heading.unit or _ticks(c))]
    if counts:
        first = min(counts, key=lambda c: (not _ticks(c), not c.heading.is_time, c.first >= ROOM[0]))
        clocklike = [c for c in named if c.heading.is_time or c.first < ROOM[0] or _akin(c, first)]
        return [first, *(c for c in clocklike if c is not first and _advances(c)), *stamped]
    if stamped or any(column.heading.is_time for column in table.columns):
        return stamped or [column for column in named if column.heading.is_time]
    leading = [column for column in numeric if not column.is_counter][:1]
    if not leading or leading[0].heading.evidence or not _ticks(leading[0]):
        return []
    pairs = _pairs(table.columns)
    lengths = [(int(x.filled.sum()), int(y.filled.sum())) for x, y in pairs]
    digitised = len(set(lengths)) > 1 and all(x == y for x, y in lengths)
    return [x for x, _ in pairs] if digitised else leading


def _time_column_for(table: Table, column: Column, candidates: list[Column]) -> Column:
    """The time of `column`. Where curves stand side by side, each has its own on its left."""
    first, places = candidates[0], {c.position for c in candidates}
    starts = [c for c in candidates if c.kind is first.kind and c.position - 1 not in places]
    on_left = [c for c in starts if c.position < column.position and len(starts) > 1]
    clock = max(on_left, key=lambda c: c.position, default=first)
    neighbour, rival = table.columns[max(column.position - 2, 0)], None
    if clock is not first and clock.heading.may_be_time:
        rival = None if _times_own_curve(clock, first) else first
    elif neighbour not in (column, *candidates) and _could_be_own_time(neighbour, column, clock):
        rival = neighbour
    if rival and column is not clock:
        raise LogError(f"{column.label} could be timed by {clock.label} or by {rival.label}; set time_column")
    return clock


def _name_pairs(columns: list[Column]) -> None:
    """Gives a name that stands over a pair to its readings. Otherwise the times would pass for them."""
    timed = any(column.heading.may_be_time or column.kind is Kind.STAMP for column in columns)
    pairs = [] if timed else _pairs(columns)
    if not (pairs and _ticks(pairs[0][0]) and all(_one_curve(*pair) for pair in pairs)):
        return
    for x, y in pairs:
        named = y.heading if y.heading.name else x.heading
        evidence = y.heading.evidence or tuple(e for e in x.heading.evidence if e.unit.quantity != "time")
        aliases = (*named.aliases, _curve(x))
        y.heading = replace(named, aliases=aliases, evidence=evidence, hint=y.heading.hint)
        x.heading = replace(x.heading, evidence=x.heading.states("time"), may_be_time=True, is_time=True)
        if x.heading.stem in ("", named.stem):
            x.heading = replace(x.heading, name=f"{named.stem} time", stem=f"{named.stem} time")


def _advances(column: Column) -> bool:
    """Whether a column runs one way, as no constant does, nor the seconds of a clock."""
    back, forth = sorted(np.maximum(sign * column.steps, 0).sum() for sign in (-1, 1))
    return bool(back < 0.25 * forth)


def _rises(column: Column) -> bool:
    return _advances(column) and column.steps.sum() > 0


def _ticks(column: Column) -> bool:
    """A sensor in a fire rises too, but from room temperature and unevenly."""
    if not _rises(column):
        return False
    usual = np.median(column.steps)
    return bool(column.first < ROOM[0] or np.mean(np.abs(column.steps - usual) < 0.1 * usual) > 0.9)


def _akin(one: Column, other: Column) -> bool:
    """Whether two columns share a name but for a number, or differ in length as separate curves do."""
    families = {folded(column.heading.stem).rstrip("0123456789 _") for column in (one, other)}
    return len(families) == 1 or not np.array_equal(one.filled, other.filled)


def _times_own_curve(clock: Column, first: Column) -> bool:
    """Whether a later column is like the first time in its name, its unit and its span."""
    spans = [abs(c.steps.sum()) * (c.heading.unit or SECOND).scale for c in (clock, first)]
    named = clock.heading.is_time or (_akin(clock, first) and clock.first < ROOM[0])
    sensor = clock.first >= ROOM[0] and first.heading.unit and not clock.heading.unit
    return bool(named and not sensor and max(spans) < 20 * min(spans))


def _could_be_own_time(neighbour: Column, column: Column, clock: Column) -> bool:
    """Whether a column and the one on its left look like a digitised curve whose time has an odd name."""
    if neighbour.kind is not Kind.NUMBER or neighbour.heading.evidence:
        return False
    guessed = clock.kind is Kind.NUMBER and not (clock.heading.may_be_time or clock.heading.evidence)
    own_length = (column.filled == neighbour.filled).all() and (column.filled != clock.filled).any()
    paired = (guessed and column.position % 2 == 0) or own_length
    return bool(paired and _rises(neighbour) and neighbour.first < ROOM[0])


def _pairs(columns: list[Column]) -> list[tuple[Column, Column]]:
    """The columns of numbers two by two, if the first of each two could be a time."""
    numeric = [column for column in columns if column.kind is Kind.NUMBER]
    paired = len(numeric) % 2 == 0 and all(map(_rises, numeric[::2]))
    return list(zip(numeric[::2], numeric[1::2], strict=True)) if paired else []


def _curve(column: Column) -> str:
    """A name without its unit and its axis."""
    return folded(re.sub(_AXES, " ", folded(column.heading.stem)))


def _one_curve(x: Column, y: Column) -> bool:
    if y.position != x.position + 1 or y.heading.states("time"):
        return False
    if not (x.heading.name and y.heading.name):
        return bool(x.heading.name or y.heading.name)
    unit = x.heading.unit or x.heading.hint
    reading = re.search(r"\by\b|temp|value", folded(x.heading.stem)) or (unit and unit.quantity != "time")
    return x.heading.name == y.heading.name or (_curve(x) == _curve(y) and not reading)
