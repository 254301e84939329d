"""The column that times a reading, in seconds."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thermal.logs import units
from thermal.logs.cells import Kind
from thermal.logs.errors import LogError, quoted
from thermal.logs.stamps import DATE_ORDERS, STAMP, seconds_of
from thermal.logs.table import Column, Table
from thermal.logs.units import Unit

# No standard fire test runs past 480 min, so a longer count is in seconds. Past two days it may be in ms.
OBVIOUS_SECONDS = (480.0, 172_800.0)
SPREADSHEET_DATES = (30_000.0, 70_000.0)  # 1982 to 2091
UNIX_SECONDS = (6e8, 4e9)

_COUNTER = re.compile(r"#|n[or°]?\.?|id|index|row|record|scan|sample|step|sweep( #)?", re.IGNORECASE)
_OTHER_TIME_UNIT = re.compile(r"\b(min|mins|minutes?|hours?|ms)\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Timing:
    seconds: NDArray[np.float64]  # a value for each row of the table, NaN where it has no time
    reading: str  # how the column was understood
    warnings: tuple[str, ...] = ()


def check_timing(time_unit: str | None, date_order: str | None) -> Unit | None:
    """The unit of time that the user gave, once both keys are known to make sense."""
    if date_order not in (None, *DATE_ORDERS):
        raise LogError(f'date_order = {date_order!r} is not known; use "dmy", "mdy" or "ymd"')
    return units.given_unit(time_unit, "time", "time_unit") if time_unit else None


def is_counter(column: Column) -> bool:
    return bool(_COUNTER.fullmatch(column.heading.name))


def time_columns(table: Table) -> list[Column]:
    """The columns that could be the time, the likeliest first."""
    numeric = [column for column in table.columns if column.kind is Kind.NUMBER]
    named = [c for c in numeric if c.heading.is_time] or [
        c for c in numeric if c.heading.unit_is_certain and _stated_unit(c)
    ]
    stamped = [column for column in table.columns if column.kind is Kind.STAMP]
    stamped.sort(key=lambda column: ":" not in _middle_stamp(column))
    if named or stamped:
        return named + stamped
    first = [column for column in numeric if not is_counter(column)][:1]
    if not first or any(c.heading.is_time for c in table.columns) or not _passes_for_time(first[0]):
        return []
    pairs = list(zip(numeric[::2], numeric[1::2], strict=False))
    lengths = [(int(x.contents.filled.sum()), int(y.contents.filled.sum())) for x, y in pairs]
    digitised = len(set(lengths)) > 1 and all(x == y for x, y in lengths) and len(numeric) % 2 == 0
    return [x for x, _ in pairs] if digitised and all(mostly_rises(x) for x, _ in pairs) else first


def time_column_for(table: Table, column: Column, candidates: list[Column]) -> Column:
    """The time of `column`. Where curves stand side by side, each has its own on its left."""
    alike = {c.position for c in candidates if c.kind is candidates[0].kind}
    all_times = {c.position for c in candidates}
    starts = [c for c in candidates if c.position in alike and c.position - 1 not in all_times]
    on_left = [c for c in starts if c.position < column.position]
    clock = max(on_left, key=lambda c: c.position) if len(starts) > 1 and on_left else candidates[0]
    if column.position > 1 and column is not clock:
        neighbour = table.columns[column.position - 2]
        if neighbour not in candidates and _could_be_own_time(neighbour, column, clock):
            raise LogError(
                f"{column.label} could be timed by {clock.label} or by {neighbour.label}; set time_column"
            )
    return clock


def no_time_column(table: Table) -> LogError:
    for column in table.columns:
        if column.heading.is_time and column.kind is Kind.TEXT:
            return LogError(
                f"{column.label} holds text such as {quoted(_middle_stamp(column))}; write times as plain "
                "numbers with the unit in the header, as 14:30:00, or as 2024-03-05 14:30:00"
            )
    return LogError("no column is recognisable as the time; set time_column to its name or number")


def _could_be_own_time(neighbour: Column, column: Column, clock: Column) -> bool:
    """Whether a column and the one on its left look like a digitised curve whose time has an odd name."""
    if neighbour.kind is not Kind.NUMBER or neighbour.heading.unit_is_certain:
        return False
    filled = column.contents.filled
    guessed = clock.kind is Kind.NUMBER and not (clock.heading.is_time or clock.heading.unit_is_certain)
    unnamed_pair = guessed and column.position % 2 == 0
    own_length = (filled == neighbour.contents.filled).all() and (filled != clock.contents.filled).any()
    return bool((unnamed_pair or own_length) and mostly_rises(neighbour) and neighbour.first < 5)


def read_timing(table: Table, column: Column, unit: Unit | None, date_order: str | None) -> Timing:
    if column.kind is Kind.STAMP:
        return _from_stamps(table, column, unit, date_order)
    if column.kind is not Kind.NUMBER:
        raise LogError(f"{column.label} holds no times; set time_column to the column that does")
    numbers, stated, warnings = column.numbers, _stated_unit(column), []
    if unit and stated and unit != stated:
        warnings.append(
            f"{column.label} says {stated.symbol}, but is read in {unit.symbol} as time_unit asks"
        )
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    dated = SPREADSHEET_DATES[0] < low and high < min(low + 60, SPREADSHEET_DATES[1])
    unit = unit or stated
    if unit is None:
        unit = _unit_from_stamps(table, column)
    if unit is None:
        unit = units.DAY if dated and np.nanmax(numbers % 1) > 0 else _obvious_unit(table, column, high - low)
        warnings.append(
            f"{column.label} states no unit and is read in {unit.symbol}; set time_unit to confirm"
        )
    seconds = numbers * unit.scale
    if (dated and unit is units.DAY) or UNIX_SECONDS[0] < low * unit.scale < UNIX_SECONDS[1]:
        return Timing(np.round(seconds - np.nanmin(seconds), 3), "dates, from the first", tuple(warnings))
    return Timing(np.round(seconds, 9), unit.symbol, tuple(warnings))


def _stated_unit(column: Column) -> Unit | None:
    heading = column.heading
    unit = heading.unit or (units.unit_named(heading.name) if heading.is_time else None)
    return unit if unit and unit.quantity == "time" else None


def _obvious_unit(table: Table, column: Column, span: float) -> Unit:
    if OBVIOUS_SECONDS[0] < span <= OBVIOUS_SECONDS[1] and not _OTHER_TIME_UNIT.search(table.preamble):
        return units.SECOND
    raise LogError(
        f"{column.label} runs from {np.nanmin(column.numbers):g} to {np.nanmax(column.numbers):g} and states "
        f"no unit; set time_unit = {units.choices('time')}"
    )


def _unit_from_stamps(table: Table, column: Column) -> Unit | None:
    """The unit in which a count keeps pace with a clock in another column."""
    for other in table.columns:
        if other.kind is not Kind.STAMP:
            continue
        try:
            clock = _from_stamps(table, other, None, None).seconds
        except LogError:
            continue
        both = np.isfinite(clock + column.numbers)
        if both.sum() > 1 and (elapsed := np.ptp(clock[both])) > 0:
            for unit in (units.SECOND, units.MINUTE, units.HOUR, units.MILLISECOND, units.DAY):
                if abs(np.ptp(column.numbers[both]) * unit.scale / elapsed - 1) < 0.1:
                    return unit
    return None


def _from_stamps(table: Table, column: Column, unit: Unit | None, date_order: str | None) -> Timing:
    text = column.contents.text
    if days := _date_column(table, column):
        text = {row: f"{days[row].split()[0]} {cell}" for row, cell in text.items() if row in days}
    stamps = {row: match for row, cell in text.items() if (match := STAMP.fullmatch(cell))}
    if not stamps:
        raise LogError(f"the dates and times in {column.label} are not understood; write 2024-03-05 14:30:00")
    unit = unit or _stated_unit(column)
    found = list(stamps.values())
    clock, warnings = seconds_of(found, leading_unit=unit.scale if unit else None, date_order=date_order)
    # A stopwatch keeps its zero. The time of day counts from the earliest row.
    stopwatch = not found[0]["date"] and not found[0]["half"]
    stopwatch &= "elapsed" in column.name.lower() or clock[0] <= np.diff(clock[:2]).sum()
    seconds = np.full(table.rows.size, np.nan)
    seconds[list(stamps)] = clock if stopwatch else np.round(clock - clock.min(), 6)
    reading = "elapsed time" if stopwatch else f"clock time, from {quoted(found[int(clock.argmin())][0])}"
    return Timing(seconds, reading, tuple(warnings))


def _date_column(table: Table, clock: Column) -> dict[int, str]:
    """The dates that stand in a column of their own beside a column of clock times."""
    if (stamp := STAMP.fullmatch(_middle_stamp(clock))) and not stamp["date"]:
        for other in table.columns:
            if abs(other.position - clock.position) == 1 and other.kind is Kind.STAMP:
                dates = other.contents.text
                midnight = all(re.fullmatch(r"[-/.\d]+( 00:00:00)?", cell) for cell in dates.values())
                if midnight and len(dates) >= len(clock.contents.text):
                    return dates
    return {}


def _middle_stamp(column: Column) -> str:
    cells = list(column.contents.text.values())
    return cells[len(cells) // 2].removesuffix(" 00:00:00")


def _passes_for_time(column: Column) -> bool:
    return not column.heading.unit_is_certain and runs_like_time(column)


def runs_like_time(column: Column) -> bool:
    """A sensor in a fire rises too, but from room temperature and unevenly."""
    if not mostly_rises(column):
        return False
    steps = np.diff(column.contents.numbers[np.isfinite(column.contents.numbers)])
    return bool(column.first < 5 or np.mean(np.abs(steps - np.median(steps)) < 0.1 * np.median(steps)) > 0.9)


def mostly_rises(column: Column) -> bool:
    numbers = column.contents.numbers
    steps = np.diff(numbers[np.isfinite(numbers)])
    return bool(steps.size and np.mean(steps >= 0) >= 0.75 and steps.sum() > 0)
