"""Every column of a log read as far as it can be, with no refusal for one that cannot."""

from dataclasses import dataclass
from typing import Any

from thermal.logs.errors import DeadChannelError, LogError
from thermal.logs.log import Log
from thermal.logs.series import Series
from thermal.logs.timing import check_timing
from thermal.logs.units import unit_named

QUANTITIES = ("temperature", "heat release", "flux")


@dataclass(frozen=True)
class Entry:
    position: int
    name: str
    role: str
    unit: str = ""
    series: Series | None = None
    notes: tuple[str, ...] = ()


def survey(log: Log, column: str | None, *, unit: str | None, **timing: Any) -> list[Entry]:
    """All the columns; or the one asked for, which is then refused as it would be in a case.

    Among all the columns, `unit` serves only those that state none.
    """
    given = unit_named(unit or "")
    if unit is not None and (given is None or given.quantity not in QUANTITIES):
        raise LogError(
            f'unit = {unit!r} is not known; use "C", "K" or "F", or a unit such as "kW" or "kW/m2"'
        )
    check_timing(timing["time_unit"], timing["date_order"])
    if column is not None:
        role = given.quantity if given else log.role(column)[0]
        return [
            _read(
                log,
                log._position(column, "column"),
                role if role in QUANTITIES else "temperature",
                unit,
                timing,
            )
        ]
    clock = timing["time_column"] and log._position(timing["time_column"], "time_column")
    entries = []
    for position, name in enumerate(log.names, 1):
        role, stated = log.role(position)
        if position == clock or role not in QUANTITIES:
            entries.append(Entry(position, name, "time" if position == clock else role, stated))
            continue
        own = unit if given and given.quantity == role and not stated else None
        try:
            entries.append(_read(log, position, role, own, timing))
        except LogError as error:
            role = "not usable" if isinstance(error, DeadChannelError) else "unclear"
            entries.append(
                Entry(position, name, role, stated, notes=(str(error).removeprefix(f"{log.path}: "),))
            )
    return entries


def _read(log: Log, position: int, quantity: Any, unit: str | None, timing: dict[str, Any]) -> Entry:
    series = log.series(position, quantity=quantity, unit=unit, **timing)
    notes = tuple(note.removeprefix(f"{series.file}: ") for note in series.warnings)
    return Entry(position, series.name, quantity, series.unit, series, notes)
