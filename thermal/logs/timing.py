"""A column of times in seconds, in the unit on which the header, the other clocks and the user agree."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from materials.quantities import Array
from materials.warnings import action
from thermal.logs import units
from thermal.logs.cells import Kind
from thermal.logs.errors import LogError, quoted
from thermal.logs.stamps import STAMP, leading_unit_evidence, seconds_of
from thermal.logs.table import Column, Table
from thermal.logs.units import DAY, HOUR, MINUTE, SECOND, Evidence, Given, Unit

# No standard fire test runs past 480 min, so a longer count is in seconds. Past two days it may be in ms.
OBVIOUS_SECONDS = (480.0, 172_800.0)
SPREADSHEET_DATES = (30_000.0, 70_000.0)  # 1982 to 2091
UNIX_SECONDS = (6e8, 4e9)

_OTHER_TIME_UNIT = re.compile(r"(?<![a-z])(mins?|minut\w+|hours?|hrs|ms|[μµ]s|ticks?)(?![a-z])", re.I)


@dataclass(frozen=True, eq=False)
class Timing:
    column: Column
    seconds: Array  # a value for each row of the table, NaN where it has no time
    reading: str  # how the column was understood
    warnings: list[str]


def read_timing(
    table: Table, column: Column, clocks: list[Column], given: Given | None, date_order: str | None
) -> Timing:
    """The times in `column`, held against the table's other `clocks`."""
    if column.kind is Kind.STAMP:
        return _from_stamps(table, column, given, date_order)
    if column.kind is not Kind.NUMBER:
        raise LogError(f"{column.label} holds no times; set time_column to the column that does")
    numbers, warnings = column.numbers, list[str]()
    evidence = _header_evidence(column)
    claimed = {item.unit for item in ([given] if given else evidence)}
    for other in clocks:
        paces = [unit for time in _readings_of(table, other, column) if (unit := _pace(column, time))]
        # A clock that can be read in two ways objects only if neither bears out what is claimed.
        if len(paces) == 1 or (paces and claimed):
            evidence.append(Evidence(min(paces, key=lambda u: u not in claimed), other.label, measured=True))
    unit = units.agreed_unit(column.label, "time_unit", given, evidence, warnings)
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    dated = SPREADSHEET_DATES[0] < low and high < min(low + 60, SPREADSHEET_DATES[1])
    if unit is None:
        unit = DAY if dated and np.nanmax(numbers % 1) > 0 else _obvious_unit(table, column, low, high)
        text = f"{column.label} states no unit and is read in {unit.symbol}; set time_unit to confirm"
        warnings.append(action("unstated-unit", text))
    seconds = numbers * unit.scale
    if (dated and unit is DAY) or UNIX_SECONDS[0] < low * unit.scale < UNIX_SECONDS[1]:
        return Timing(column, np.round(seconds - np.nanmin(seconds), 3), "dates, from the first", warnings)
    return Timing(column, np.round(seconds, 9), unit.symbol, warnings)


def _header_evidence(column: Column) -> list[Evidence]:
    unit = column.heading.hint or units.unit_named(column.heading.stem)
    named = [Evidence(unit, "its name")] if unit and unit.quantity == "time" else []
    return [*column.heading.states("time"), *named]


def _readings_of(table: Table, other: Column, count: Column) -> Iterator[Array]:
    """The seconds that another column may hold, if it is a clock, or a count that stands next to `count`."""
    if other.kind is Kind.STAMP:
        for leading in (None, Given(HOUR, overrules=False), Given(MINUTE, overrules=False)):
            with suppress(LogError):
                yield _from_stamps(table, other, leading, None).seconds
                if leading is None:
                    return
    elif other is not count and UNIX_SECONDS[0] < other.first < UNIX_SECONDS[1]:
        yield other.contents.numbers
    elif abs(other.position - count.position) == 1 and (stated := other.heading.states("time")):
        yield other.contents.numbers * stated[0].unit.scale


def _pace(count: Column, seconds: Array) -> Unit | None:
    """The unit in which a count keeps pace with a clock. One that seldom ticks, such as a date, sets none."""
    both = np.isfinite(seconds + count.numbers)
    if np.unique(seconds[both]).size < np.clip(both.sum(), 2, 12) or not np.ptp(count.numbers[both]):
        return None
    pace = np.ptp(seconds[both]) / np.ptp(count.numbers[both])
    near = (unit for unit in units.TIME_UNITS if abs(unit.scale / pace - 1) < 0.1)
    return next(near, Unit(f"steps of {pace:.3g} s", "time", pace))


def _obvious_unit(table: Table, column: Column, low: float, high: float) -> Unit:
    unknown = column.heading.unit or column.heading.hint or re.search(r"[(\[]", column.name)
    doubt = unknown or _OTHER_TIME_UNIT.search(table.preamble)
    if OBVIOUS_SECONDS[0] < high - low <= OBVIOUS_SECONDS[1] and not doubt:
        return SECOND
    raise LogError(
        f"{column.label} runs from {low:g} to {high:g} and states no unit that is known; "
        f"set time_unit = {units.choices('time')}"
    )


def _from_stamps(table: Table, column: Column, given: Given | None, date_order: str | None) -> Timing:
    text, warnings = column.contents.text, list[str]()
    if days := _dates_beside(table, column):
        text = {row: f"{days[row].split()[0]} {cell}" for row, cell in text.items() if row in days}
    stamps = {row: match for row, cell in text.items() if (match := STAMP.fullmatch(cell))}
    if not (found := list(stamps.values())):
        raise LogError(f"the dates and times in {column.label} are not understood; write 2024-03-05 14:30:00")
    unit = None
    if not all(stamp["date"] for stamp in found):
        # Over a clock, "s" tells its resolution and not its first part.
        stated = [item for item in _header_evidence(column) if item.unit.scale > 1]
        unit = units.agreed_unit(
            column.label, "time_unit", given, leading_unit_evidence(found, stated), warnings
        )
    clock = seconds_of(found, unit, date_order, warnings)
    # A stopwatch keeps its zero. The time of day counts from the earliest row.
    stopwatch = not found[0]["date"] and not found[0]["half"]
    stopwatch &= "elapsed" in column.name.lower() or clock[0] <= np.diff(clock[:2]).sum()
    seconds = np.full(table.rows.size, np.nan)
    seconds[list(stamps)] = clock if stopwatch else np.round(clock - clock.min(), 6)
    reading = "elapsed time" if stopwatch else f"clock time, from {quoted(found[int(clock.argmin())][0])}"
    return Timing(column, seconds, reading, warnings)


def _dates_beside(table: Table, clock: Column) -> dict[int, str]:
    """The dates that stand in a column of their own beside a column of clock times."""
    if (stamp := STAMP.fullmatch(clock.sample)) and not stamp["date"]:
        for other in table.columns:
            if abs(other.position - clock.position) == 1 and other.kind is Kind.STAMP:
                dates = other.contents.text
                midnight = all(re.fullmatch(r"[-/.\d]+( 00:00:00)?", cell) for cell in dates.values())
                if midnight and len(dates) >= len(clock.contents.text):
                    return dates
    return {}
