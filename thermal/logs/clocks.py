"""Which column times a reading. A name only proposes a column; its values must bear that out."""

import re
from dataclasses import replace

import numpy as np

from thermal.logs.cells import Kind
from thermal.logs.errors import LogError, quoted
from thermal.logs.table import Column, Table
from thermal.logs.units import ROOM, SECOND, folded

_AXES = r"(?<![^\W_])(x|t|time|y|temp|temperature|value)(?![^\W_])|[\W_]"


def time_columns(table: Table) -> list[Column]:
    """The columns that could be the time, the likeliest first. A count comes before a date stamp."""
    numeric = [column for column in table.columns if column.kind is Kind.NUMBER]
    stamped = [column for column in table.columns if column.kind is Kind.STAMP]
    stamped.sort(key=lambda column: ":" not in column.sample.removesuffix(" 00:00:00"))
    named = [c for c in numeric if c.heading.may_be_time] or [c for c in numeric if c.heading.states("time")]
    counts = [c for c in named if _advances(c) and (c.heading.is_time or c.heading.unit or _ticks(c))]
    if counts:
        first = min(counts, key=lambda c: (not _ticks(c), not c.heading.is_time, c.first >= ROOM[0]))
        return [first, *(c for c in named if c is not first and _is_another_clock(c, first)), *stamped]
    if stamped or any(column.heading.is_time for column in table.columns):
        return stamped or [column for column in named if column.heading.is_time]
    leading = [column for column in numeric if not column.is_counter][:1]
    if not leading or leading[0].heading.evidence or not _ticks(leading[0]):
        return []
    pairs = _pairs(table.columns)
    lengths = [(int(x.filled.sum()), int(y.filled.sum())) for x, y in pairs]
    digitised = len(set(lengths)) > 1 and all(x == y for x, y in lengths)
    return [x for x, _ in pairs] if digitised else leading


def time_column_for(table: Table, column: Column, candidates: list[Column]) -> Column:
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


def no_time_column(table: Table) -> LogError:
    for column in table.columns:
        if column.heading.may_be_time and column.kind is Kind.TEXT:
            return LogError(
                f"{column.label} holds text such as {quoted(column.sample)}; write times as plain numbers "
                "with the unit in the header, as 14:30:00, or as 2024-03-05 14:30:00"
            )
    return LogError("no column is recognisable as the time; set time_column to its name or number")


def named_in_pairs(columns: list[Column]) -> list[Column]:
    """Gives a name that stands over a pair to its readings. Otherwise the times would pass for them."""
    pairs = _pairs(columns)
    timed = any(column.heading.may_be_time or column.kind is Kind.STAMP for column in columns)
    if timed or not (pairs and _ticks(pairs[0][0]) and all(_one_curve(*pair) for pair in pairs)):
        return columns
    renamed = {column.position: column for pair in pairs for column in _renamed(*pair)}
    return [renamed.get(column.position, column) for column in columns]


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


def _family(column: Column) -> str:
    return folded(column.heading.stem).rstrip("0123456789 _")


def _is_another_clock(column: Column, first: Column) -> bool:
    same_rows = np.array_equal(column.filled, first.filled)
    sensor = column.first >= ROOM[0] and _family(column) != _family(first) and same_rows
    return _advances(column) and (column.heading.is_time or not sensor)


def _times_own_curve(clock: Column, first: Column) -> bool:
    """Whether a later column is like the first time in its name, its unit and its span."""
    spans = [abs(c.steps.sum()) * (c.heading.unit or SECOND).scale for c in (clock, first)]
    akin = _family(clock) == _family(first) or not np.array_equal(clock.filled, first.filled)
    named = clock.heading.is_time or (akin and clock.first < ROOM[0])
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


def _renamed(x: Column, y: Column) -> tuple[Column, Column]:
    named = y.heading if y.heading.name else x.heading
    evidence = y.heading.evidence or tuple(e for e in x.heading.evidence if e.unit.quantity != "time")
    readings = replace(named, aliases=(*named.aliases, _curve(x)), evidence=evidence, hint=y.heading.hint)
    time = replace(x.heading, evidence=x.heading.states("time"), may_be_time=True, is_time=True)
    if time.stem in ("", readings.stem):
        time = replace(time, name=f"{readings.stem} time", stem=f"{readings.stem} time")
    return replace(x, heading=time), replace(y, heading=readings)
