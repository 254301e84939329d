"""A column of times in seconds, in the unit on which the header, the other clocks and the user agree."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from materials.quantities import Array
from materials.warnings import action, assumption
from thermal.logs import units
from thermal.logs.cells import MONTHS, STAMP, Kind
from thermal.logs.errors import LogError, quoted
from thermal.logs.table import Column, Table
from thermal.logs.units import DAY, HOUR, MINUTE, SECOND, Evidence, Unit

# No standard fire test runs past 480 min, so a longer count is in seconds. Past two days it may be in ms.
OBVIOUS_SECONDS = (480.0, 172_800.0)
SPREADSHEET_DATES = (30_000.0, 70_000.0)  # 1982 to 2091
UNIX_SECONDS = (6e8, 4e9)
LONGEST_TEST = 8 * HOUR.scale
DATE_ORDERS = ("dmy", "mdy", "ymd")

_OTHER_TIME_UNIT = re.compile(r"(?<![a-z])(mins?|minut\w+|hours?|hrs|ms|[μµ]s|ticks?)(?![a-z])", re.I)


class Timing(NamedTuple):
    column: Column
    seconds: Array  # a value for each row of the table, NaN where it has no time
    reading: str  # how the column was understood
    warnings: list[str]


def read_timing(
    table: Table, column: Column, clocks: list[Column], given: Evidence | None, date_order: str | None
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
            evidence.append(Evidence(min(paces, key=lambda u: u not in claimed), other.label, decisive=True))
    evidence += [e for e in table.layout.titles if e.unit.quantity == "time" and (given or evidence)]
    unit = units.agreed_unit(column.label, "time_unit", given, evidence, warnings)
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    dated = SPREADSHEET_DATES[0] < low and high < min(low + 60, SPREADSHEET_DATES[1])
    if unit is None:
        unit = DAY if dated and np.nanmax(numbers % 1) > 0 else SECOND
        unknown = column.heading.unit or column.heading.hint or re.search(r"[(\[]", column.name)
        doubt = unknown or _OTHER_TIME_UNIT.search(table.layout.preamble)
        if unit is SECOND and (doubt or not OBVIOUS_SECONDS[0] < high - low <= OBVIOUS_SECONDS[1]):
            raise LogError(
                f"{column.label} runs from {low:g} to {high:g} and states no unit that is known; "
                f"set time_unit = {units.choices('time')}"
            )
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
        for leading in (None, Evidence(HOUR, "a trial"), Evidence(MINUTE, "a trial")):
            with suppress(LogError):
                yield _from_stamps(table, other, leading, None).seconds
                if leading is None:
                    return
    elif other is not count and UNIX_SECONDS[0] < other.first < UNIX_SECONDS[1]:
        yield other.raw
    elif abs(other.position - count.position) == 1 and (stated := other.heading.states("time")):
        yield other.raw * stated[0].unit.scale


def _pace(count: Column, seconds: Array) -> Unit | None:
    """The unit in which a count keeps pace with a clock. One that seldom ticks, such as a date, sets none."""
    both = np.isfinite(seconds + count.numbers)
    if np.unique(seconds[both]).size < np.clip(both.sum(), 2, 12) or not np.ptp(count.numbers[both]):
        return None
    pace = np.ptp(seconds[both]) / np.ptp(count.numbers[both])
    near = (unit for unit in units.SPELLINGS if unit.quantity == "time" and abs(unit.scale / pace - 1) < 0.1)
    return next(near, Unit(f"steps of {pace:.3g} s", "time", pace))


def _from_stamps(table: Table, column: Column, given: Evidence | None, date_order: str | None) -> Timing:
    text, warnings = column.text, list[str]()
    if days := _dates_beside(table, column):
        text = {row: f"{days[row].split()[0]} {cell}" for row, cell in text.items() if row in days}
    stamps = {row: match for row, cell in text.items() if (match := STAMP.fullmatch(cell))}
    if not (found := list(stamps.values())):
        raise LogError(f"the dates and times in {column.label} are not understood; write 2024-03-05 14:30:00")
    if all(stamp["date"] for stamp in found):
        clock = _dated(found, date_order, warnings)
    else:
        unit = units.agreed_unit(column.label, "time_unit", given, _leading_evidence(column, found), warnings)
        clock = _undated(found, unit)
    # A stopwatch keeps its zero. The time of day counts from the earliest row.
    stopwatch = not found[0]["date"] and not found[0]["half"]
    stopwatch &= "elapsed" in column.name.lower() or clock[0] <= np.diff(clock[:2]).sum()
    seconds = np.full(table.rows.size, np.nan)
    seconds[list(stamps)] = clock if stopwatch else np.round(clock - clock.min(), 6)
    reading = "elapsed time" if stopwatch else f"clock time, from {quoted(found[int(clock.argmin())][0])}"
    return Timing(column, seconds, reading, warnings)


def _dates_beside(table: Table, clock: Column) -> dict[int, str]:
    """The dates that stand in a column of their own beside a column of clock times."""
    undated = (stamp := STAMP.fullmatch(clock.sample)) and not stamp["date"]
    for other in table.columns:
        beside = undated and abs(other.position - clock.position) == 1 and other.kind is Kind.STAMP
        midnight = (re.fullmatch(r"[-/.\d]+( 00:00:00)?", cell) for cell in other.text.values())
        if beside and len(other.text) >= len(clock.text) and all(midnight):
            return other.text
    return {}


def check_date_order(date_order: str | None) -> None:
    if date_order not in (None, *DATE_ORDERS):
        raise LogError(f'date_order = {date_order!r} is not known; use "dmy", "mdy" or "ymd"')


def _leading_evidence(column: Column, stamps: Sequence[re.Match[str]]) -> list[Evidence]:
    """What the header states of the first part of undated stamps, and what their form and range show."""
    # Over a clock, "s" tells its resolution and not its first part.
    stated = [item for item in _header_evidence(column) if item.unit.scale > 1]
    stamp, example = stamps[-1], quoted(stamps[-1][0])
    if not (stamp["third"] or stamp["half"]):
        return [*stated, Evidence(MINUTE, f"the form of {example}")] if stamp["fraction"] else stated
    found = [*stated, Evidence(HOUR, f"the form of {example}")]
    # A stopwatch writes hundredths third, and a spreadsheet turns 30:00 into 30:00:00.
    if beyond := next((s[0] for s in stamps if int(s["third"] or 0) > 60), None):
        found.append(Evidence(MINUTE, f"the last part of {quoted(beyond)}"))
    elif not stated and (span := np.ptp(_undated(stamps, HOUR))) > LONGEST_TEST:
        found.append(Evidence(MINUTE, f"its length, which would be {span / HOUR.scale:.3g} h"))
    return found


def _undated(stamps: Sequence[re.Match[str]], leading: Unit | None) -> Array:
    """Seconds since midnight on the first day. `leading` is the unit of the first part of the stamps."""
    if leading not in (MINUTE, HOUR, DAY):
        raise LogError(
            f"{quoted(stamps[-1][0])} could start with hours or with minutes; "
            'set time_unit = "h" or "min", the unit of its first part'
        )
    clock = np.array([_clock(stamp, leading) for stamp in stamps])
    # A clock with no date starts again at midnight, and one that shows only minutes does so every hour.
    period = HOUR.scale if leading is MINUTE and clock.max() < HOUR.scale else DAY.scale
    return np.asarray(clock + period * np.cumsum(np.diff(clock, prepend=clock[0]) < -0.75 * period))


def _clock(stamp: re.Match[str], leading: Unit) -> float:
    parts = [part for part in stamp.group("first", "second", "third", "fraction") if part]
    sizes = [size for size in (DAY.scale, HOUR.scale, 60.0, 1.0) if size <= leading.scale]
    sizes = sizes[: len(parts) - (stamp["point"] in (".", ","))]
    whole = [int(part) for part in parts[: len(sizes)]]
    if stamp["half"]:
        whole[0] = whole[0] % 12 + 12 * (stamp["half"][0] in "pP")
    seconds = sum(part * size for part, size in zip(whole, sizes, strict=True))
    for digits in parts[len(sizes) :][:1]:
        seconds += int(digits) / 1000 if stamp["point"] == ":" else float("0." + digits) * sizes[-1]
    if zone := stamp["zone"]:
        seconds -= int(zone[:3]) * HOUR.scale + int(zone[0] + zone[-2:]) * 60
    return round(-seconds if stamp["sign"] else seconds, 6)


def _dated(stamps: Sequence[re.Match[str]], date_order: str | None, warnings: list[str]) -> Array:
    dates, clock = [stamp["date"] for stamp in stamps], np.array([_clock(stamp, HOUR) for stamp in stamps])
    readings: dict[str, Array] = {}
    for order in [date_order] if date_order else DATE_ORDERS:
        days = np.array([_day_number(text, order) for text in dates])
        if days.all():
            readings[order] = (days - days[0]) * DAY.scale + clock
    if not readings:
        wrong = next(text for text in dates if not _day_number(text, date_order or "dmy"))
        order = f'in the order "{date_order}"' if date_order else "in the same order as the others"
        raise LogError(f"{quoted(wrong)} is not a date {order}; correct it, or check date_order")
    first, *others = readings.values()
    if all(np.array_equal(first, other) for other in others):
        return first
    # Read in the wrong order, a log that passes midnight leaps by a month or a year.
    unbroken = [order for order, time in readings.items() if np.abs(np.diff(time)).max() < DAY.scale / 2]
    if len(unbroken) == 1:
        text = f'dates are read in the only order without a leap, date_order = "{unbroken[0]}"'
        warnings.append(assumption("date-order", text))
        return readings[unbroken[0]]
    keys = " or ".join(f'"{order}"' for order in readings)
    raise LogError(
        f"the order of day and month in {quoted(dates[0])} cannot be told; set date_order = {keys}"
    )


@lru_cache(maxsize=256)
def _day_number(text: str, order: str) -> int:
    """The ordinal of a date, or 0 if it is not one in this order."""
    parts = re.findall(r"\d+", text)
    if name := re.search("[a-z]{3}", text.lower()):
        parts, order = [str(MONTHS.index(name[0]) + 1), *parts], "mdy"
    elif len(parts[0]) == 4:
        order = "ymd"
    elif order == "mdy" and "." in text:  # Nobody puts the month first between points.
        return 0
    year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
    try:
        return date(year + 2000 * (year < 100), month, day).toordinal()
    except ValueError:
        return 0
