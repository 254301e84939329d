"""A fire, or any other history, given point by point."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from materials.quantities import HOTTEST, Array, require_range, require_rising
from thermal.fires.base import Fire, Surface

COLDEST = -273.0


class Points(Fire):
    """Gas temperatures [°C] at times [s], joined by straight lines.

    For a batch, either may have shape (cases, points). A run may not outlast the points unless `hold` keeps the
    last temperature.
    """

    def __init__(
        self,
        time: ArrayLike,
        temperature: ArrayLike,
        *,
        name: str = "points",
        source: str = "",
        hold: bool = False,
        notes: Sequence[str] = (),
    ) -> None:
        self.name, self.source = name, source
        self._hold, self._notes = hold, tuple(notes)
        self._time, self._temperature = checked_history("the fire", time, temperature)
        require_range("a temperature of the fire", self._temperature, COLDEST, HOTTEST, "°C")

    def curve(self, duration: float, surface: Surface) -> tuple[Array, Array]:
        if self._hold:
            return held(self._time, self._temperature, duration)
        require_cover("the fire", self._time, duration)
        return self._time, self._temperature

    def warnings(self, duration: float) -> list[str]:
        found = list(self._notes)
        end = self._time[..., -1].min()
        if self._hold and end < duration:
            found.append(f"{self.name}: the curve ends at {end / 60:g} min, and its last temperature is held")
        return found


def checked_history(name: str, time: ArrayLike, value: ArrayLike) -> tuple[Array, Array]:
    """Private copies of a history that starts by time zero and runs forwards."""
    times, values = np.array(time, dtype=float, ndmin=1), np.array(value, dtype=float, ndmin=1)
    if times.shape[-1] != values.shape[-1] or times.shape[-1] < 2:
        raise ValueError(f"{name} needs two points or more, each with a time and a value")
    require_range(f"a time of {name}", times, -1e9, 1e9, "s")
    require_rising(f"the times of {name}", times)
    if np.any(times[..., 0] > 0):
        raise ValueError(f"{name} starts at {times[..., 0].max():g} s; it must start at 0 or before")
    return times, values


def require_cover(name: str, time: Array, duration: float) -> None:
    end = time[..., -1].min()
    if end < duration * (1 - 1e-12):
        raise ValueError(
            f"{name} ends at {end / 60:g} min, before the run does at {duration / 60:g} min; "
            "shorten the run, or say how it goes on"
        )


def held(time: Array, value: Array, duration: float) -> tuple[Array, Array]:
    """A history with its last value kept beyond `duration`."""
    later = time[..., -1:] + duration - time[..., :1]
    return np.concatenate([time, later], axis=-1), np.concatenate([value, value[..., -1:]], axis=-1)
