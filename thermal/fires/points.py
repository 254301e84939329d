"""A fire, or any other history, given point by point."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from materials.errors import InputError
from materials.quantities import HOTTEST, Array, as_array, require_range, require_rising, require_same_cases
from materials.warnings import action, assumption
from thermal.fires.base import AMBIENT, Fire, Surface, falls_short, require_cover
from thermal.fires.log_use import for_run

COLDEST = -273.0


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
        return (
            super()._full_curve(duration, surface) if self._after else (self._time, self._temperature, False)
        )


def likely_hours(name: str, length: float, duration: float) -> list[str]:
    """For a fire whose curve is over [s] so early in a run that its minutes are probably hours."""
    text = f"{name}: the curve lasts only {length / 60:g} min; if its times are hours, multiply them by 60"
    return [action("likely-unit", text)] if 10 * length <= min(duration, 4800) else []


def checked_history(name: str, time: ArrayLike, value: ArrayLike) -> tuple[Array, Array]:
    """Private copies of a history that starts by time zero and runs forwards."""
    times, values = (np.array(as_array(name, column), ndmin=1) for column in (time, value))
    if times.shape[-1] != values.shape[-1] or times.shape[-1] < 2:
        raise InputError(f"{name} needs two points or more, each with a time and a value")
    require_same_cases(times[..., 0], values[..., 0])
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
