"""A fire from a column of a log."""

from typing import TYPE_CHECKING

import numpy as np

from materials.errors import InputError
from materials.quantities import Array, Number, require_range
from materials.warnings import action, assumption
from thermal.fires.base import Fire, case_axis
from thermal.fires.log_use import log_note
from thermal.fires.points import Points

if TYPE_CHECKING:
    from thermal.logs import Series

LATEST_FIRST_READING = 60.0  # s
_FEW_ROWS, _HOT = 20, 100.0


def logged(series: "Series", *, start: Number = 0.0, after: str | None = None) -> Fire:
    """The fire that a temperature series recorded.

    Args:
        series: a column of temperatures, from `Log.series`.
        start: the time [s] on the log's clock at which the run starts.
        after: how the fire goes on if the run outlasts it: "hold" its last temperature, or "ambient" for
            20 °C.
    """
    if series.looks_dead:
        low, high = series.values.min(), series.values.max()
        raise InputError(
            f"{series.file}: column {series.name!r} stays between {low:.0f} and {high:.0f} °C while most "
            "other sensors are in a fire, so it looks dead; choose another column as the fire"
        )
    time, temperature, notes = from_start(series, start)
    source = f"column {series.name!r} of {series.file}"
    frozen = np.argmax(temperature[::-1] != temperature[-1])
    if frozen > max(_FEW_ROWS, temperature.size / 5) and temperature[-1] > _HOT:
        text = f"{source} stays at exactly {temperature[-1]:g} °C for its last {frozen} readings"
        notes.append(action("dead-sensor", f"{text}, as a frozen channel does; blank them if they are wrong"))
    return Points(time, temperature, name=series.name, source=source, after=after, notes=notes)


def from_start(series: "Series", start: Number) -> tuple[Array, Array, list[str]]:
    """A series on the clock of a run that begins at `start` [s], and its notes, to pass to `for_run`."""
    time, values, notes = series.time, series.values, list(series.warnings)
    where = f"{series.file}: column {series.name!r}"
    require_range("the start", start, -1e9, 1e9, "s")
    if np.any(start >= time[-1]):
        raise InputError(f"{where} ends at {time[-1]:g} s, before the start at {np.max(start):g} s")
    if (earliest := np.min(start)) < time[0]:
        if time[0] - earliest > max(LATEST_FIRST_READING, time[1] - time[0]):
            raise InputError(
                f"{where} has its first reading at {time[0]:g} s; "
                "set start_s to the time at which the fire starts"
            )
        text = f"{where} has its first reading at {time[0]:g} s, which is used from {earliest:g} s"
        notes.append(assumption("log-gap", text))
        time, values = np.r_[earliest, time], np.r_[values[0], values]
    return time - case_axis(start), values, [*notes, log_note(series, start)]
