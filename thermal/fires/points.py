"""A fire, or any other history, given point by point or taken from a column of a log."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from materials.errors import InputError
from materials.quantities import (
    HOTTEST,
    Array,
    Number,
    case_count,
    floats,
    require_range,
    require_rising,
)
from materials.warnings import FILE_READ, CodedWarning, action, assumption
from thermal.fires.base import AMBIENT, Fire, Surface, case_axis, falls_short, require_cover

if TYPE_CHECKING:
    from thermal.logs import Series

COLDEST = -273.0
LATEST_FIRST_READING = 60.0  # s
_FEW_ROWS, _HOT = 20, 100.0  # equal readings, and °C, past which a channel looks frozen
SMALL_SHARE = 0.2  # of the log's span; R 30 from a two-hour test is not yet small
NEAR_PEAK = 2 / 3  # of the log's rise; the standard fire is there within an eighth of any test
IGNITION = 0.02  # of the log's rise
LONGEST_WAIT = 120.0  # s before ignition that pass without remark


class Points(Fire):
    """A gas temperature given point by point, and joined by straight lines.

    Args:
        time: rising times [s] from 0 or before, as (points,) or (cases, points).
        temperature: [°C] at each time, likewise.
        name: for messages and plots.
        source: where the points come from, for the report.
        after: how it goes on past the last point: "hold" its temperature, or "ambient" for 20 °C.
            Without it, a longer run is refused.
        notes: warnings for every result that uses the fire.
    """

    def __init__(
        self,
        time: ArrayLike,
        temperature: ArrayLike,
        *,
        name: str = "points",
        source: str = "",
        after: str | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        self.name, self.source = name, source
        self._after, self._notes = after, tuple(notes)
        times, values = checked_history("the fire", time, temperature)
        require_range("a temperature of the fire", values, COLDEST, HOTTEST, "°C")
        self._end = float(times[..., -1].min())
        self._time, self._temperature = continued(times, values, self._after, AMBIENT)

    def curve(self, duration: float, surface: Surface) -> tuple[Array, Array]:
        if self._after:
            return held(self._time, self._temperature, duration)
        return require_cover("the fire", self._time, duration).copy(), self._temperature.copy()

    def warnings(self, duration: float) -> list[str]:
        found: list[str] = []
        if self._after and falls_short(self._end, duration):
            then = "its last temperature is held" if self._after == "hold" else f"it drops to {AMBIENT:g} °C"
            text = f"{self.name}: the curve ends at {self._end / 60:g} min, and {then}"
            found.append(assumption("curve-ends", text))
        return found + likely_hours(self.name, self._end, duration) + for_run(self._notes, duration)

    def _full_curve(self, duration: float, surface: Surface) -> tuple[Array, Array, bool]:
        if self._after:
            return super()._full_curve(duration, surface)
        return self._time, self._temperature, False


def likely_hours(name: str, length: float, duration: float) -> list[str]:
    """For a fire whose curve is over [s] so early in a run that its minutes are probably hours."""
    text = f"{name}: the curve lasts only {length / 60:g} min; if its times are hours, multiply them by 60"
    return [action("likely-unit", text)] if 10 * length <= min(duration, 4800) else []


def checked_history(name: str, time: ArrayLike, value: ArrayLike) -> tuple[Array, Array]:
    """Private copies of a history that starts by time zero and runs forwards."""
    times, values = (np.array(floats(name, column), ndmin=1) for column in (time, value))
    if times.shape[-1] != values.shape[-1] or times.shape[-1] < 2:
        raise InputError(f"{name} needs two points or more, each with a time and a value")
    case_count(times[..., 0], values[..., 0])
    require_range(f"a time of {name}", times, -1e9, 1e9, "s")
    require_rising(f"the times of {name}", times)
    if (first := times[..., 0].max()) > 0:
        raise InputError(f"{name} starts at {first:g} s ({first / 60:.4g} min); it must start at 0 or before")
    return times, values


def continued(time: Array, value: Array, after: str | None, rest: float) -> tuple[Array, Array]:
    """A history whose last value may be held for ever: its own, or `rest` from a second later."""
    if after not in (None, "hold", "ambient"):
        raise InputError(f'after is {after!r}; it must be "hold" or "ambient"')
    if after != "ambient":
        return time, value
    last = np.full_like(value[..., -1:], rest)
    return np.concatenate([time, time[..., -1:] + 1], axis=-1), np.concatenate([value, last], axis=-1)


def held(time: Array, value: Array, duration: float) -> tuple[Array, Array]:
    """A history with its last value kept beyond `duration`."""
    later = time[..., -1:] + duration - time[..., :1]
    return np.concatenate([time, later], axis=-1), np.concatenate([value, value[..., -1:]], axis=-1)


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


class LogNote(CodedWarning):
    """The line that says what was read, with what is needed to judge a run's duration against the log."""

    subject: str
    span: float  # s
    near_peak: float  # s into the run at which the log first comes near its peak; infinite if that is past
    ignition: float  # s for which the run waits for a temperature to rise

    def __reduce__(self) -> tuple[Any, ...]:
        return (*super().__reduce__(), self.__dict__)

    def partial_use(self, duration: float) -> str | None:
        if duration < SMALL_SHARE * self.span:
            return f"uses only {duration / 60:.4g} of the {self.span / 60:.5g} min in {self.subject}"
        if np.isinf(self.near_peak):
            return f"starts long after the peak of {self.subject}"
        if duration < self.near_peak:
            return f"ends at {duration / 60:.4g} min, long before the peak of {self.subject}"
        if self.ignition > max(LONGEST_WAIT, 0.05 * duration):
            return f"spends its first {self.ignition / 60:.4g} min before {self.subject} starts to rise"
        return None


def log_note(series: "Series", start: Number) -> LogNote:
    """The summary of a series, for a run that begins at `start` [s] on its clock."""
    time, rise = series.time, series.values - series.values.min()
    note = LogNote(series.summary, FILE_READ, "assumption")
    note.subject, note.span = f"column {series.name!r} of {series.file}", float(np.ptp(time))
    # The last reading before the peak's approach, since the history between readings is a straight line.
    near = rise >= NEAR_PEAK * rise.max()
    hot = np.r_[time[near | np.r_[near[1:], False]], np.inf]
    note.near_peak = float(np.max(hot[np.searchsorted(hot, start)] - start))
    # A heat release may grow slowly, and whoever gives a start has chosen it.
    lit = int(np.argmax(series.values > series.values[0] + IGNITION * rise.max()))
    waits = series.unit in ("°C", "K", "°F") and lit and not np.any(start)
    note.ignition = float(time[lit - 1]) if waits else 0.0
    return note


def for_run(notes: Iterable[str], duration: float) -> list[str]:
    """The notes of a fire or a face as warnings of a run of this length [s]."""
    found: list[str] = []
    for note in notes:
        if not isinstance(note, LogNote):
            found.append(note)
            continue
        found.append(assumption(FILE_READ, str(note)))
        if how := note.partial_use(duration):
            remedy = "check the log's time unit, start_s and the duration"
            found.append(action("part-of-log", f"the run {how}; {remedy}"))
    return found
