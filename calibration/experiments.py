"""Furnace tests: their readings laid end to end, and how the model compares with them."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

import thermal
from calibration.parameters import Predict, Space, Values
from calibration.sensors import Sensor, is_idle, marked_dead, notes_on, screen, spread, thinned, time_shares
from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import CodedWarning, action, assumption, prefixed
from thermal.fires.base import interpolate
from thermal.model import Reading

Place: TypeAlias = Reading | Callable[[Values], Reading]

MOST_TIMES = 3000
POOR_FIT = 0.1  # root mean square error as a share of the sensor's range
SYSTEMATIC = 3.0  # or as a multiple of the scatter from one reading to the next
NOTICEABLE = 10.0  # K


class FurnaceTest:
    """A specimen and what was measured on it.

    Args:
        name: the test's name in comparisons and warnings.
        model: a function from the parameters' values to the specimen with its fire. In a batch, each number
            in the values is an array of cases, which the materials, layers and faces accept as they are.
        gauges: each sensor with what it reads: `Mean(layer)`, `Probe(depth [m])`, or a function from the
            values to one of those, for a depth that is fitted.
        accuracy: of the search, as for `thermal.solve`. The intervals always use "fine".
        step: a fixed time step [s] for the search. By default the solver chooses its steps.
        max_step: the longest step [s] that the solver may choose in the search.
    """

    def __init__(
        self,
        name: str,
        model: Callable[[Values], thermal.Model],
        gauges: Sequence[tuple[Place, Sensor]],
        *,
        accuracy: str = "default",
        step: float | None = None,
        max_step: float | None = None,
    ) -> None:
        if not all(isinstance(g, Sequence) and len(g) == 2 and isinstance(g[1], Sensor) for g in gauges):
            raise InputError(f"{name}: each gauge must be a pair of what it reads and its Sensor")
        self.name, self._model, self._solver = name, model, (accuracy, step, max_step)
        self._sensors = tuple(sensor for _, sensor in gauges)
        self._places = {sensor.name: place for place, sensor in gauges}
        if len(self._places) < len(gauges):
            raise InputError(f"{name}: each sensor needs its own name")

    def _freeze(
        self, values: Values, sensors: Sequence[Sensor], fine: bool
    ) -> Callable[[Values], list[Array]]:
        """From a batch of values to each sensor's predictions (cases, times), smooth near `values`."""
        times = np.unique(np.concatenate([sensor.time for sensor in sensors]))
        if times.size > MOST_TIMES:
            times = np.quantile(times, np.linspace(0, 1, MOST_TIMES))
        duration, places = float(times[-1]), [self._places[sensor.name] for sensor in sensors]
        accuracy, step, max_step = ("fine", None, None) if fine else self._solver
        model = self._model(values)
        grid = thermal.solve(model, duration, accuracy=accuracy, step=step, max_step=max_step).grid

        def predict(batch: Values) -> list[Array]:
            readings = [place(batch) if callable(place) else place for place in places]
            solved = thermal.solve_batch(
                self._model(batch), duration, readings, times=times, accuracy=accuracy, grid=grid
            )
            return [interpolate(sensor.time, times, solved.values[:, i]) for i, sensor in enumerate(sensors)]

        return predict


@dataclass(frozen=True)
class Comparison:
    """A sensor beside the model [s, °C]. `outliers` marks the spikes, which count in no figure."""

    test: str
    sensor: str
    time: Array
    measured: Array
    predicted: Array
    outliers: NDArray[np.bool_]

    @property
    def residual(self) -> Array:
        """Measured less predicted [K]: where it is positive, the model is too cool."""
        return self.measured - self.predicted

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.residual[~self.outliers] ** 2)))

    @property
    def worst(self) -> float:
        """The residual of greatest size, with its sign."""
        kept = self.residual[~self.outliers]
        return float(kept[np.argmax(np.abs(kept))])


class Channel(NamedTuple):
    test: str
    sensor: Sensor
    rows: slice
    length: float  # of its test, in s


class Campaign:
    """The usable readings of some tests, as one vector. `dead` names sensors to leave out: (test, sensor)."""

    def __init__(self, tests: Sequence[FurnaceTest], dead: Collection[tuple[str, str]] = ()) -> None:
        names = [test.name for test in tests]
        if not names or len(set(names)) < len(names):
            raise InputError(f"a fit needs one or more tests, each with its own name; found {names}")
        self.tests = tuple(tests)
        self.channels: list[Channel] = []
        self.warnings: list[CodedWarning] = []
        end = 0
        for test in tests:
            sensors = [
                marked_dead(s) if (test.name, s.name) in dead else thinned(screen(s)) for s in test._sensors
            ]
            notes = [note for s in sensors for note in prefixed(f"{test.name}, {s.name}: ", notes_on(s))]
            live = [sensor for sensor in sensors if sensor.time.size and sensor.time[-1] > 0]
            if not live:
                raise InputError("\n".join([f"{test.name}: no sensor has usable readings", *notes]))
            self.warnings += notes
            length = max(sensor.time[-1] for sensor in live)
            for sensor in live:
                self.channels.append(Channel(test.name, sensor, slice(end, end + sensor.time.size), length))
                end += sensor.time.size
        self.observed = np.concatenate([channel.sensor.temperature for channel in self.channels])
        shares = np.concatenate(
            [c.sensor.weight * time_shares(c.sensor.time, c.length) for c in self.channels]
        )
        self.weights = shares / shares.mean()

    def freeze(self, space: Space, point: Array, *, fine: bool = False) -> Predict:
        frozen = [
            test._freeze(space.values(point), [c.sensor for c in self.channels if c.test == test.name], fine)
            for test in self.tests
        ]

        def predict(points: Array) -> Array:
            values = space.values(points)
            series = [one for run in frozen for one in run(values)]
            return np.hstack([np.broadcast_to(one, (len(points), one.shape[-1])) for one in series])

        return predict

    def idle(self, predicted: Array) -> set[tuple[str, str]]:
        """Sensors that stay at room temperature where the model is hot, in a test whose others respond."""
        idle = [c for c in self.channels if is_idle(c.sensor.temperature, np.ptp(predicted[c.rows]))]
        still = {(c.test, c.sensor.name) for c in idle}
        responding = {c.test for c in self.channels if (c.test, c.sensor.name) not in still}
        return {(test, sensor) for test, sensor in still if test in responding}

    def compare(self, predicted: Array, outliers: NDArray[np.bool_]) -> tuple[Comparison, ...]:
        return tuple(
            Comparison(test, sensor.name, sensor.time, sensor.temperature, predicted[rows], outliers[rows])
            for test, sensor, rows, _ in self.channels
        )


def data_warnings(
    campaign: Campaign, comparisons: Sequence[Comparison], huber: Array
) -> Iterator[CodedWarning]:
    if len(comparisons) == 1:
        text = "the fit rests on one sensor, whose slow drift it would absorb; only a second could show that"
        yield assumption("lone-sensor", text)
    for one in comparisons:
        if one.outliers.any():
            minutes = one.time[one.outliers] / 60
            listed = ", ".join(f"{minute:.4g}" for minute in minutes[:5]) + (", ..." * (minutes.size > 5))
            text = f"{minutes.size} outlier{'s' * (minutes.size > 1)} left out, at {listed} min"
            yield assumption("readings-left-out", f"{one.test}, {one.sensor}: {text}")
    for one, channel in zip(comparisons, campaign.channels, strict=True):
        own = huber[channel.rows]
        if (minutes := one.time[(own > 0) & (own < 0.8)] / 60).size:
            yield assumption(
                "less-weight",
                f"{one.test}, {one.sensor}: {minutes.size} of {own.size} readings, between {minutes[0]:.4g} "
                f"and {minutes[-1]:.4g} min, lie far from the model and were given less weight",
            )


def misfit_warnings(comparisons: Sequence[Comparison]) -> Iterator[CodedWarning]:
    """A smooth misfit moves the values by more than their intervals, even where the plot looks good."""
    for one in sorted(comparisons, key=lambda one: -one.rmse):
        kept = ~one.outliers
        scatter = spread(np.diff(one.residual[kept])) / np.sqrt(2) if kept.sum() > 1 else 0.0
        if one.rmse > max(NOTICEABLE, min(POOR_FIT * np.ptp(one.measured[kept]), SYSTEMATIC * scatter)):
            yield action(
                "misfit",
                f"{one.test}, {one.sensor}: the model does not follow this sensor ({one.rmse:.0f} K RMS). "
                "Check the gauge, its depth and the bounds; the intervals assume that the model is right",
            )


def validation_warnings(
    predictions: Sequence[Comparison], fitted: Sequence[Comparison]
) -> Iterator[CodedWarning]:
    usual = max(one.rmse for one in fitted)
    for one in predictions:
        if one.rmse > max(2 * usual, NOTICEABLE):
            yield action(
                "validation-missed",
                f"{one.test}, {one.sensor}: left out of the fit, it is missed by {one.rmse:.0f} K RMS, "
                f"against at most {usual:.1f} K for those fitted; the intervals do not cover such "
                "differences, so find their cause or allow for them in the design",
            )
