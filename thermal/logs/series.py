"""One column against time, in order and in SI and °C, with an account of all that was left out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from materials.quantities import Array
from materials.warnings import FILE_READ, action, assumption, prefixed
from thermal.logs.cells import Kind
from thermal.logs.errors import DeadChannelError, LogError, file_name, quoted, row_ranges
from thermal.logs.table import Column, Table
from thermal.logs.timing import Timing
from thermal.logs.units import CELSIUS, FAHRENHEIT, KELVIN, ROOM, Evidence, Unit, agreed_unit, choices

# A digitised point may be this many rows, and this share of the duration, out of place.
MAX_ROWS_ASTRAY = 5
MAX_SHARE_ASTRAY = 0.1
JUMP_DURATION = 1e-3  # s given to a jump that is written as two readings at one time
GAP_STEPS = 2.5
LONG_GAP = 0.25  # of the span, across which a straight line may miss much of a fire

CREDIBLE = (-50.0, 2500.0)  # °C
MAX_INCREDIBLE_SHARE = 0.05
_HOT, _FIERCE, _FEW_ROWS = (
    100.0,
    400.0,
    20,
)  # no logged gas falls from these °C to zero, or to a room's, at once
# What loggers write in place of a temperature.
SENTINELS = (-99999, -9999.9, -9999, -7999, -6999, -999.9, -999, 6999, 7999, 9999, 9999.9, 99999)

_OTHER_SCALE = re.compile(r"(°|º|deg\w* ?|\bin |[(\[])([FK]|m?V)\b|(?i:fahrenheit|kelvin|millivolt)")
_DIFFERENCE = re.compile(r"(?<![a-z])(rise|increase|delta|dt)(?![a-z])|[Δ∆]", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Series:
    """A column of a log against time.

    Attributes:
        name, file: the names of the column and of its file.
        time: [s], rising strictly.
        values: [°C, W or W/m²], with no NaN.
        unit: the unit that the readings have in the file.
        time_column, time_unit: the column that gave the times, and how it was read.
        missing: the number of times that have no reading.
        looks_dead: a temperature hardly moves while most in its file do. It may be broken, or buried deep.
        warnings: what was left out or assumed, each with a `code` and a `kind`.
        summary: one line that says what was read, with the code "file-read".
    """

    name: str
    file: str
    time: Array
    values: Array
    unit: str
    time_column: str
    time_unit: str
    missing: int
    looks_dead: bool
    warnings: tuple[str, ...]
    summary: str


def read_series(
    table: Table, column: Column, quantity: str, given: Evidence | None, timing: Timing
) -> Series:
    clock, file = timing.column, file_name(table.path)
    warnings = [*table.warnings, *timing.warnings]
    readings, unit = _read_values(table, column, quantity, given, warnings)
    timed, read = np.isfinite(timing.seconds), np.isfinite(readings)
    kept = timed & read
    if kept.sum() < 2:
        raise DeadChannelError(f"{column.label} has fewer than two readings with a time; choose another")
    if (orphans := read & ~clock.filled).sum() > max(0.25 * read.sum(), 1):
        raise LogError(
            f"{column.label} has readings in {row_ranges(table.rows[orphans])}, where "
            f"{clock.label} has no time; fill in the times, or set time_column"
        )
    if (untimed := ~timed & (column.filled | clock.filled)).any():
        text = clock.text.get(int(np.argmax(untimed)))
        found = f" (found {quoted(text)})" if text else ""
        text = f"left out {row_ranges(table.rows[untimed])}: no time in {clock.label}{found}"
        warnings.append(assumption("log-gap", text))

    order = _time_order(timing.seconds[kept], table.rows[kept], clock, warnings)
    time, values = timing.seconds[kept][order], readings[kept][order]
    if quantity == "temperature" and order[0] > order[-1] and values[-1] <= ROOM[1] < values[0] - 100:
        raise LogError(f"{clock.label} counts down as {column.label} heats; give the time since ignition")
    if (missing := timed & ~read).any():
        warnings.append(_missing(table, column, missing, timing.seconds[missing], time))
    warnings += _pauses(np.unique(timing.seconds[timed]))
    time = _separated(time, table.rows[kept][order], clock, warnings)

    still = quantity == "temperature" and np.ptp(values) <= 50
    others = [spread for other, spread in table.spreads.items() if other is not column] if still else []
    if dead := bool(others and np.median(others) > max(200, 20 * np.ptp(values))):
        text = (
            f"{column.label} stays between {values.min():.0f} and {values.max():.0f} °C while most other "
            "sensors heat by hundreds of degrees; it may be dead, so check it"
        )
        warnings.append(action("dead-sensor", text))
    notes, count, peak = tuple(prefixed(f"{file}: ", warnings)), int(missing.sum()), int(values.argmax())
    summary = assumption(
        FILE_READ,
        f"{file}: read {column.label} in {unit.symbol} against {clock.label} ({timing.reading}), from "
        f"{time[0] / 60:.5g} to {time[-1] / 60:.5g} min, with a peak of "
        f"{(values[peak] - unit.offset) / unit.scale:.5g} {unit.symbol} at {time[peak] / 60:.5g} min",
    )
    return Series(
        column.name, file, time, values, unit.symbol, clock.name, timing.reading, count, dead, notes, summary
    )


def _time_order(time: Array, rows: NDArray[np.int64], clock: Column, warnings: list[str]) -> NDArray[np.intp]:
    in_place, steps = np.arange(time.size), np.diff(time)
    if (steps >= 0).all():
        return in_place
    if (steps <= 0).all():
        return in_place[::-1]  # newest first
    order = np.argsort(time, kind="stable")
    if np.abs(order - in_place).max() > MAX_ROWS_ASTRAY or -steps.min() > MAX_SHARE_ASTRAY * np.ptp(time):
        worst = int(steps.argmin())
        raise LogError(
            f"{clock.label} goes back from {time[worst]:g} s to {time[worst + 1]:g} s in row "
            f"{rows[worst + 1]}; correct that time, sort the rows, or keep one test to a file"
        )
    text = f"{clock.label} steps back a little in {row_ranges(rows[1:][steps < 0])}; sorted by time"
    warnings.append(assumption("time-order", text))
    return order


def _separated(time: Array, rows: NDArray[np.int64], clock: Column, warnings: list[str]) -> Array:
    """Times that rise strictly. Readings that share a time keep their order, so a jump stays a jump."""
    distinct, first, counts = np.unique(time, return_index=True, return_counts=True)
    if distinct.size == time.size:
        return time
    if distinct.size == 1:
        raise LogError(f"{clock.label} has the same time in every row; set time_column to another column")
    steps = np.diff(distinct)
    spacing = np.r_[steps, steps[-1]] / counts
    if np.mean(counts > 1) > 0.5 and time.size > 20:
        spacing[-1] = min(spacing[-1], np.median(spacing))
        treatment = "the clock is coarser than the readings, which are spread evenly"
    else:
        spacing = np.minimum(spacing, JUMP_DURATION)
        treatment = "read as a jump"
    rank = np.arange(time.size) - np.repeat(first, counts)
    text = f"{clock.label} repeats a time in {row_ranges(np.sort(rows[rank > 0]))}; {treatment}"
    warnings.append(assumption("time-order", text))
    return np.asarray(time + rank * np.repeat(spacing, counts))


def _missing(table: Table, column: Column, missing: NDArray[np.bool_], when: Array, time: Array) -> str:
    texts = ((table.rows[row], text) for row, text in column.text.items() if missing[row])
    found = next((f" (row {row} has {quoted(text)})" for row, text in texts), "")
    effects, gap = [f"{column.label} has no reading in {row_ranges(table.rows[missing])}{found}"], 0.0
    if when.min() < time[0]:
        effects.append(f"its readings start at {time[0]:g} s")
    if (inside := when[(when > time[0]) & (when < time[-1])]).size:
        after = np.searchsorted(time, inside)
        end = after[np.argmax(time[after] - time[after - 1])]
        effects.append(f"the longest gap is from {time[end - 1]:g} to {time[end]:g} s")
        gap = (time[end] - time[end - 1]) * (inside.size > 2)
    if when.max() > time[-1]:
        effects.append(f"its readings end at {time[-1]:g} s")
        gap = max(gap, when.max() - time[-1])
    return _gap_warning("; ".join(effects), gap / np.ptp(time))


def _gap_warning(text: str, share: float) -> str:
    advice = "check that no peak is lost there"
    return action("log-gap", f"{text}; {advice}") if share > LONG_GAP else assumption("log-gap", text)


def _pauses(time: Array) -> list[str]:
    """Gaps in a log that is otherwise sampled at a steady rate."""
    steps = np.diff(time)
    if steps.size < 4:
        return []
    usual = np.median(steps)
    gaps = steps > GAP_STEPS * usual
    if not gaps.any() or np.mean(np.abs(steps / usual - 1) < 0.5) < 0.7:
        return []
    longest = int(steps.argmax())
    others = f", the longest of {gaps.sum()} gaps" if gaps.sum() > 1 else ""
    gap = f"a gap from {time[longest]:g} to {time[longest + 1]:g} s"
    return [_gap_warning(f"rows come every {usual:.4g} s, but for {gap}{others}", steps.max() / np.ptp(time))]


def _read_values(
    table: Table, column: Column, quantity: str, given: Evidence | None, warnings: list[str]
) -> tuple[Array, Unit]:
    """A value for each row of the table, NaN where there is none, and the unit that the file has."""
    stated, evidence = column.heading.unit, list(column.heading.states(quantity, "signal"))
    if stated and stated.quantity != quantity:
        if not (given and given.decisive):
            raise LogError(
                f"{column.label} is in {stated.symbol}, so it is not a {quantity}; choose another column, or "
                f"if its header is wrong, set unit = {choices(quantity, '!')}"
            )
        evidence = list(column.heading.evidence)
    if column.kind is not Kind.NUMBER:
        holds = f", only text such as {quoted(column.sample)}" if column.text else ""
        raise DeadChannelError(f"{column.label} has no readings{holds}; choose another column")
    rooms = [u for u in (CELSIUS, KELVIN, FAHRENHEIT) if u.quantity == quantity and u.is_room(column.first)]
    room = rooms[0] if len(rooms) == 1 else None
    evidence += [e for e in table.layout.titles if e.unit.quantity == quantity and (given or evidence)]
    # A hot start in °C looks like a room in K or °F, so those only bear out a key. They never object.
    if room and ((given and given.unit is room) or (room is CELSIUS and (given or evidence))):
        evidence.append(Evidence(room, f"its start at {column.first:g}"))
    unit = agreed_unit(column.label, "unit", given, evidence, warnings)
    if unit is None:
        unit = _obvious_unit(table, column, quantity)
        if unit is not CELSIUS or column.heading.hint is not CELSIUS:
            text = f"{column.label} states no unit and is read in {unit.symbol}; set unit to confirm"
            warnings.append(action("unstated-unit", text))
    values = column.numbers * unit.scale + unit.offset
    if quantity == "temperature":
        _screen(table, column, values, unit, warnings)
        warnings += [action("likely-unit", text) for text in _scale_warnings(column, unit) if not given]
    return values, unit


def _scale_warnings(column: Column, unit: Unit) -> Iterator[str]:
    start = f"{column.label} starts at {column.first:g} {unit.symbol}"
    if unit is CELSIUS and KELVIN.is_room(column.first):
        yield f'{start}; if that is kelvin, set unit = "K"'
    if unit is not CELSIUS and column.first * unit.scale + unit.offset > ROOM[1]:
        yield f'{start}, hotter than a room; set unit to confirm, or to "C!" if that is °C'
    if _DIFFERENCE.search(column.name) and column.first < ROOM[0]:
        yield f"{start}; if it is a rise, add the initial temperature to it, or else set unit to confirm"


def _obvious_unit(table: Table, column: Column, quantity: str) -> Unit:
    """The unit in which a column starts at room temperature, where no other reading is likely."""
    first, hinted, preamble = column.first, column.heading.hint, table.layout.preamble
    if quantity != "temperature":
        if hinted and hinted.quantity == quantity:
            return hinted
    elif not column.could_be(quantity):
        raise LogError(f"by its name, {column.label} is not a temperature; if it is one, set unit")
    elif hinted is CELSIUS or (hinted and hinted.quantity == quantity and hinted.is_room(first)):
        return hinted
    elif KELVIN.is_room(first) and round(first % 1, 6) == 0.15:
        return KELVIN
    elif not (_OTHER_SCALE.search(preamble) or (hinted and hinted.quantity in ("other", "signal"))):
        if CELSIUS.is_room(first):
            return CELSIUS
        # A sensor that is faulty at the start is on the same scale as its neighbours.
        starts = [CELSIUS.is_room(other.first) for other in table.columns if other.kind is Kind.NUMBER]
        if (np.isnan(column.numbers[0]) or first < CREDIBLE[0]) and np.mean(starts) > 0.75:
            return CELSIUS
    raise LogError(f"{column.label} starts at {first:g} and states no unit; set unit = {choices(quantity)}")


def _screen(table: Table, column: Column, values: Array, unit: Unit, warnings: list[str]) -> None:
    """Blanks the temperatures that cannot be believed, and reports those that look like a broken sensor."""
    values[np.isin(column.numbers, SENTINELS)] = np.nan
    if (wrong := np.flatnonzero((values < CREDIBLE[0]) | (values > CREDIBLE[1]))).size:
        total, first = int(np.isfinite(values).sum()), column.numbers[wrong[0]]
        outside = f"outside {CREDIBLE[0]:g} to {CREDIBLE[1]:g} °C"
        example = f"{first:g} {unit.symbol} in row {table.rows[wrong[0]]}"
        # A few spikes are faults of the sensor, but a start below any room temperature is a wrong unit.
        too_many = wrong.size > max(MAX_INCREDIBLE_SHARE * total, 1)
        if too_many or (unit is not CELSIUS and first == column.first):
            raise DeadChannelError(
                f"{column.label} is not credible: {wrong.size} of its {total} readings are {outside}, "
                f"such as {example}; check its unit, or choose another column"
            )
        values[wrong] = np.nan
        text = f"{column.label} is {outside} in {row_ranges(table.rows[wrong])}, such as {example}; left out"
        warnings.append(assumption("log-gap", text))
    # Loggers write zero, or their own temperature, for a broken sensor. As a fire, that would cool the steel.
    read = np.flatnonzero(np.isfinite(values))
    before, cold = values[read[:-1]], (values[read[1:]] < ROOM[1]) & (read.size > _FEW_ROWS)
    if (
        fallen := read[1:][((column.numbers[read[1:]] == 0) & (before > _HOT)) | (cold & (before > _FIERCE))]
    ).size:
        text = (
            f"{column.label} falls from over {_HOT:g} °C to a room's, or to exactly 0 in "
            f"{row_ranges(table.rows[fallen])}, as a broken sensor does; those are kept as readings, so "
            "blank them if they are not"
        )
        warnings.append(action("dead-sensor", text))
