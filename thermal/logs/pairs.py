"""Curves that stand side by side, each a column of times and a column of readings under one name."""

import re
from dataclasses import replace

from thermal.logs.cells import Kind
from thermal.logs.table import Column
from thermal.logs.timing import mostly_rises, runs_like_time
from thermal.logs.units import folded

_TIME_AXIS, _READING_AXIS = {"x", "t", "time"}, {"y", "temp", "temperature", "value"}


def named_in_pairs(columns: list[Column]) -> list[Column]:
    """Gives a name that stands over a pair to its readings. Otherwise the times would pass for them."""
    if any(column.heading.is_time or column.kind is Kind.STAMP for column in columns):
        return columns
    numeric = [column for column in columns if column.kind is Kind.NUMBER]
    pairs = list(zip(numeric[::2], numeric[1::2], strict=False))
    if len(numeric) % 2 or not (pairs and runs_like_time(numeric[0]) and all(_one_curve(*p) for p in pairs)):
        return columns
    renamed = {column.position: column for pair in pairs for column in _renamed(*pair)}
    return [renamed.get(column.position, column) for column in columns]


def _words(column: Column) -> list[str]:
    return re.findall(r"[^\W_]+", folded(column.heading.stem))


def _curve(column: Column) -> str:
    """A name without its unit and its axis."""
    return " ".join(word for word in _words(column) if word not in _TIME_AXIS | _READING_AXIS)


def _one_curve(x: Column, y: Column) -> bool:
    if y.position != x.position + 1 or not mostly_rises(x):
        return False
    if y.heading.unit and y.heading.unit.quantity == "time":
        return False
    if not (x.heading.name and y.heading.name):
        return bool(x.heading.name or y.heading.name)
    holds_readings = _READING_AXIS & set(_words(x)) or (x.heading.unit and x.heading.unit.quantity != "time")
    return x.heading.name == y.heading.name or (_curve(x) == _curve(y) and not holds_readings)


def _renamed(x: Column, y: Column) -> tuple[Column, Column]:
    time, readings = x.heading, y.heading
    if not readings.name:
        readings = replace(readings, name=time.name, stem=time.stem, aliases=time.aliases)
    if time.unit and time.unit.quantity != "time":
        if readings.unit is None:
            readings = replace(readings, unit=time.unit, unit_is_certain=time.unit_is_certain)
        time = replace(time, unit=None, unit_is_certain=False)
    if time.stem in ("", readings.stem):
        time = replace(time, name=f"{readings.stem} time", stem=f"{readings.stem} time")
    return (
        replace(x, heading=replace(time, is_time=True)),
        replace(y, heading=replace(readings, aliases=(*readings.aliases, _curve(x)))),
    )
