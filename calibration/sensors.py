"""Measured series: their gaps, dead gauges and spikes, and several gauges standing for one mean."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import median_filter

from calibration.parameters import as_numbers
from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import CodedWarning, action, assumption, prefixed

GAP = 5  # times the usual interval
STUCK_SHARE, STUCK_READINGS = 0.2, 20
BOILING = (95.0, 115.0)  # wet soil rightly stands still here
LEAP = 100.0  # K
ROOM, BROKEN_READINGS = 50.0, 3  # °C, and the fewest readings that are more than a spike
MOST_READINGS, SPANS = 2000, 1000  # of one sensor; more add cost and nothing else
IDLE, STIRRED = 20.0, 100.0  # K: the range of a gauge that is still, and of one that is surely heated
SPIKE_WINDOW, SPIKE_DEVIATIONS, LEAST_SPIKE = 9, 6.0, 5.0


@dataclass(frozen=True)
class Sensor:
    """A measured history of temperature.

    Args:
        name: the sensor's name, which no other in its test may have.
        time: of each reading [s], from the start of the fire. Earlier readings are left out.
        temperature: the readings [°C], with NaN for a missing one.
        weight: multiplies the sensor's squared errors. By default all sensors count alike.
    """

    name: str
    time: Array
    temperature: Array
    _: KW_ONLY
    weight: float = 1.0
    _notes: tuple[CodedWarning, ...] = ()

    def __post_init__(self) -> None:
        time, temperature = (as_numbers(f"{self.name}: readings", x) for x in (self.time, self.temperature))
        if time.ndim != 1 or time.shape != temperature.shape:
            raise InputError(f"{self.name}: found {time.size} times for {temperature.size} temperatures")
        if np.isposinf(time).any():
            raise InputError(f"{self.name}: every time must be finite")
        if not 0 < self.weight < np.inf:
            raise InputError(f"{self.name}: the weight must be above 0, not {self.weight:g}")
        order = np.argsort(time, kind="stable")
        object.__setattr__(self, "time", time[order])
        object.__setattr__(self, "temperature", temperature[order])

    @classmethod
    def mean_of(
        cls, name: str, gauges: Mapping[str, tuple[ArrayLike, ArrayLike]], *, weight: float = 1.0
    ) -> "Sensor":
        """The mean of several gauges, leaving out dead ones.

        A gauge that drops out keeps its last offset from the mean, which would otherwise jump.

        Args:
            name: the name of the mean.
            gauges: each gauge's times [s] and temperatures [°C], by its name.
            weight: multiplies the mean's squared errors. By default it counts as one sensor.
        """
        if any(len(gauge) != 2 for gauge in gauges.values()):
            raise InputError(f"{name}: each gauge must be a pair of its times and its temperatures")
        members = [screen(cls(key, *(as_numbers(key, x) for x in pair))) for key, pair in gauges.items()]
        notes = [note for member in members for note in prefixed(f"gauge {member.name}: ", member._notes)]
        members = [member for member in members if member.time.size]
        greatest_rise = max([_rise(member.temperature) for member in members] or [0])
        idle = [member.name for member in members if is_idle(member.temperature, greatest_rise)]
        text = "left out as dead, since it hardly moves while the others do"
        notes += [assumption("dead-channel", f"gauge {key}: {text}") for key in idle]
        members = [member for member in members if member.name not in idle]
        if not members:
            return cls(name, np.empty(0), np.empty(0), weight=weight, _notes=tuple(notes))
        time = _common_times(members)
        readings = np.array([_sample(member, time) for member in members])
        complete = np.isfinite(readings).all(axis=0)
        if not complete.any():
            raise InputError(f"{name}: the gauges {list(gauges)} never read at one time, so have no mean")
        notes += _disagreement([member.name for member in members], time[complete], readings[:, complete])
        offsets = (readings - readings.mean(axis=0))[:, complete]
        levelled = readings - [np.interp(time, time[complete], offset) for offset in offsets]
        return cls(name, time, np.nanmean(levelled, axis=0), weight=weight, _notes=tuple(notes))


def notes_on(sensor: Sensor) -> tuple[CodedWarning, ...]:
    """What was left out of its readings, and why."""
    return sensor._notes


def marked_dead(sensor: Sensor) -> Sensor:
    text = "left out as dead, since it hardly moves where the model heats by over 100 K"
    return _with_readings(sensor, np.empty(0), np.empty(0), assumption("dead-channel", text))


def between(sensor: Sensor, start: float, end: float) -> Sensor:
    kept = (sensor.time >= start) & (sensor.time <= end)
    return _with_readings(sensor, sensor.time[kept], sensor.temperature[kept])


def _with_readings(sensor: Sensor, time: Array, temperature: Array, *notes: CodedWarning) -> Sensor:
    return replace(sensor, time=time, temperature=temperature, _notes=(*sensor._notes, *notes))


def screen(sensor: Sensor) -> Sensor:
    """The usable readings from time 0 on, with a note for everything that was left out or is absent."""
    during = sensor.time >= 0
    present = during & np.isfinite(sensor.temperature)
    time, temperature = sensor.time[present], sensor.temperature[present]
    notes = []
    if time.size == 0:
        notes.append(assumption("dead-channel", "left out as dead, since it has no readings from time 0 on"))
    elif time.size > 2 and np.ptp(temperature) == 0:
        text = f"left out as dead, since it reads {temperature[0]:g} °C throughout"
        notes.append(assumption("dead-channel", text))
        time, temperature = time[:0], temperature[:0]
    else:
        if missing := np.count_nonzero(during & ~present):
            text = f"{missing} of {np.count_nonzero(during)} readings are missing"
            notes.append(assumption("missing-readings", text))
        if (gaps := np.flatnonzero(_gaps(time))).size:
            i = gaps[np.argmax(np.diff(time)[gaps])]
            longest = f"from {time[i] / 60:.4g} to {time[i + 1] / 60:.4g} min"
            text = f"a gap {longest}" if gaps.size == 1 else f"{gaps.size} gaps, the longest {longest}"
            notes.append(assumption("missing-readings", text))
        if (broken := collapses(time, temperature)).any():
            text = (
                f"falls by over {LEAP:g} K to room temperature at {time[broken][0] / 60:.4g} min, as a "
                f"broken gauge does; {broken.sum()} readings are left out"
            )
            notes.append(assumption("readings-left-out", text))
            time, temperature = time[~broken], temperature[~broken]
        if (end := _stuck_from(temperature)) < time.size:
            text = f"stuck at {temperature[-1]:g} °C from {time[end] / 60:.4g} min, and left out after"
            notes.append(assumption("readings-left-out", text))
            time, temperature = time[:end], temperature[:end]
    return _with_readings(sensor, time, temperature, *notes)


def thinned(sensor: Sensor) -> Sensor:
    """A fast log as one reading for each short span. A median is exact on a slope, and deaf to a spike."""
    if sensor.time.size <= MOST_READINGS:
        return sensor
    spans = np.minimum(sensor.time / sensor.time[-1] * SPANS, SPANS - 1).astype(int)
    cuts = np.flatnonzero(np.diff(spans)) + 1
    columns = np.vstack([sensor.time, sensor.temperature])
    time, temperature = np.transpose([np.median(part, axis=1) for part in np.split(columns, cuts, axis=1)])
    count = int(np.sum(spikes(sensor.temperature, despiked(sensor.temperature))))
    note = f"its {sensor.time.size} readings are fitted as the medians of short spans"
    note += f", which leaves out {count} outlier{'s' * (count > 1)}" if count else ""
    return _with_readings(sensor, time, temperature, assumption("thinned", note))


def lone_leaps(temperature: Array) -> NDArray[np.bool_]:
    """Single readings far from both neighbours. With no model to go by, only these are surely faults."""
    steps = np.pad(np.diff(temperature), 2)
    before, into, out, after = (steps[i : i + temperature.size] for i in range(4))
    usual = np.maximum(np.abs(before), np.abs(after))
    return np.asarray(
        (into * out < 0) & (np.minimum(np.abs(into), np.abs(out)) > np.maximum(LEAP, 5 * usual))
    )


def collapses(time: Array, temperature: Array) -> NDArray[np.bool_]:
    """Spells at room temperature that begin with a leap, as when a gauge comes off or its wires short."""
    cold, broken = temperature < ROOM, np.zeros(temperature.size, bool)
    sudden = (np.diff(despiked(temperature)) < -LEAP) & ~_gaps(time)
    for start in np.flatnonzero(sudden & cold[1:]) + 1:
        length = np.argmin(np.append(cold[start:], False))
        broken[start : start + length] = length >= BROKEN_READINGS
    return broken


def is_idle(temperature: Array, expected_rise: float) -> bool:
    """Whether a gauge shows only the room where it should have been heated, as a shorted one does."""
    rise = _rise(temperature)
    return rise < IDLE and expected_rise > max(STIRRED, 10 * rise)


def time_shares(time: Array, length: float) -> Array:
    """The share of a test that each reading stands for, so that fast logging does not outvote slow."""
    if time.size < 2 or np.ptp(time) == 0:
        return np.full(time.size, 0.1 / time.size)
    distinct, index, repeats = np.unique(time, return_inverse=True, return_counts=True)
    spans = np.minimum(np.gradient(distinct), min(GAP * np.median(np.diff(distinct)), 0.1 * length))
    return np.asarray((spans / repeats)[index] / length)


def spread(residual: Array) -> float:
    """The root mean square that normal errors of the same median size would have."""
    return 1.4826 * float(np.median(np.abs(residual)))


def spikes(measured: Array, predicted: Array) -> NDArray[np.bool_]:
    """Readings that leap away from their neighbours and from the model. Smooth misfit is never a spike."""
    if measured.size < SPIKE_WINDOW:
        return np.zeros(measured.size, bool)
    residual = measured - predicted
    limit = max(SPIKE_DEVIATIONS * spread(np.diff(residual)) / np.sqrt(2), LEAST_SPIKE)
    leaps = [np.abs(x - despiked(x)) > limit for x in (residual, measured)]
    # At a corner of a steep curve a reading differs from the median, yet lies in line with its neighbours.
    step = np.abs(np.diff(residual, prepend=residual[1])), np.abs(np.diff(residual, append=residual[-2]))
    return np.asarray(leaps[0] & leaps[1] & (np.maximum(*step) > limit) & (np.abs(residual) > limit))


def _rise(temperature: Array) -> float:
    return float(np.ptp(despiked(temperature)))


def despiked(values: Array) -> Array:
    """A running median. It leaves a steady rise as it is, except at the ends, which may be spikes too."""
    if values.size < SPIKE_WINDOW:
        return values
    medians = median_filter(values, SPIKE_WINDOW, mode="nearest")
    medians[[0, -1]] = np.median(values[:3]), np.median(values[-3:])
    return medians


def _gaps(time: Array) -> NDArray[np.bool_]:
    intervals = np.diff(time)
    if not intervals.any():
        return np.zeros(intervals.size, bool)
    return np.asarray(intervals > GAP * np.median(intervals[intervals > 0]))


def _stuck_from(temperature: Array) -> int:
    changes = np.flatnonzero(np.diff(temperature))
    start = int(changes[-1]) + 1 if changes.size else 0
    long = temperature.size - start >= max(STUCK_READINGS, STUCK_SHARE * temperature.size)
    # An open circuit reads the top of the logger's range.
    long |= temperature.size - start >= BROKEN_READINGS and temperature[-1] - temperature[start - 1] > LEAP
    return start if long and not BOILING[0] <= temperature[-1] <= BOILING[1] else temperature.size


def _disagreement(names: list[str], time: Array, readings: Array) -> list[CodedWarning]:
    """A column that does not belong among the gauges moves their mean, and leaves no other trace."""
    steady = np.array([despiked(row) for row in readings])
    when = np.argmax(np.ptp(steady, axis=0))
    then = steady[:, when]
    if np.ptp(then) <= LEAP:
        return []
    text = (
        f"gauges {names[np.argmax(then)]} and {names[np.argmin(then)]} differ by {np.ptp(then):.0f} K at "
        f"{time[when] / 60:.4g} min; check that both belong in the mean"
    )
    return [action("gauges-disagree", text)]


def _common_times(members: list[Sensor]) -> Array:
    """The times of the fullest gauge, and of the others wherever it is silent."""
    first, *others = sorted(members, key=lambda member: -member.time.size)
    for other in others:
        time = np.union1d(first.time, other.time[np.isnan(_sample(first, other.time))])
        first = Sensor(first.name, time, np.zeros(time.size))
    return first.time


def _sample(sensor: Sensor, time: Array) -> Array:
    """Interpolated readings; NaN in a gap and beyond the ends."""
    values = np.interp(time, sensor.time, sensor.temperature, left=np.nan, right=np.nan)
    for i in np.flatnonzero(_gaps(sensor.time)):
        values[(time > sensor.time[i]) & (time < sensor.time[i + 1])] = np.nan
    return np.asarray(values)
