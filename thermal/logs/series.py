"""One column against time, in order, with an account of everything that was left out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from materials.quantities import Array
from materials.warnings import FILE_READ, action, assumption, prefixed
from thermal.logs.errors import DeadChannelError, LogError, quoted, row_ranges
from thermal.logs.readings import Spreads, looks_dead, read_values
from thermal.logs.table import Column, Table
from thermal.logs.timing import Timing
from thermal.logs.units import ROOM, Given

# A digitised point may be this many rows, and this share of the duration, out of place.
MAX_ROWS_ASTRAY = 5
MAX_SHARE_ASTRAY = 0.1
JUMP_DURATION = 1e-3  # s given to a jump that is written as two readings at one time
GAP_STEPS = 2.5
LONG_GAP = 0.25  # of the span, across which a straight line may miss much of a fire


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
    table: Table, column: Column, quantity: str, given: Given | None, timing: Timing, spreads: Spreads
) -> Series:
    clock, file = timing.column, table.file
    warnings = [*table.warnings, *timing.warnings]
    readings, unit = read_values(table, column, quantity, given, warnings)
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
        text = clock.contents.text.get(int(np.argmax(untimed)))
        found = f" (found {quoted(text)})" if text else ""
        text = f"left out {row_ranges(table.rows[untimed])}: no time in {clock.label}{found}"
        warnings.append(assumption("log-gap", text))

    order = _time_order(timing.seconds[kept], table.rows[kept], clock, warnings)
    time, values = timing.seconds[kept][order], readings[kept][order]
    if quantity == "temperature" and order[0] > order[-1] and values[-1] <= ROOM[1] < values[0] - 100:
        raise LogError(f"{clock.label} counts down as {column.label} heats; give the time since ignition")
    if (missing := timed & ~read).any():
        warnings.append(_missing_readings(table, column, missing, timing.seconds[missing], time))
    warnings += _pauses(np.unique(timing.seconds[timed]))
    time = _separated(time, table.rows[kept][order], clock, warnings)

    dead = quantity == "temperature" and looks_dead(column, values, spreads)
    if dead:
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


def _missing_readings(
    table: Table, column: Column, missing: NDArray[np.bool_], when: Array, time: Array
) -> str:
    texts = ((table.rows[row], text) for row, text in column.contents.text.items() if missing[row])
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
    return _gap_warning("; ".join(effects), gap / np.ptp(time))


def _gap_warning(text: str, share: float) -> str:
    if share > LONG_GAP:
        return action("log-gap", f"{text}; a straight line bridges it, so check that no peak is lost")
    return assumption("log-gap", text)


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
