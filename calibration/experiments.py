"""What a fit needs of a test, and the readings of several tests laid end to end."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from calibration.parameters import Space, Values
from calibration.search import Predict
from calibration.sensors import Sensor, is_idle, screen, thinned, time_shares
from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import CodedWarning, assumption, prefixed


class Experiment(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def _sensors(self) -> Sequence[Sensor]: ...

    def _freeze(
        self, values: Values, sensors: Sequence[Sensor], fine: bool
    ) -> Callable[[Values], list[Array]]:
        """A function from a batch of values to each sensor's predictions, of shape (cases, times).

        It must be smooth near `values`. A test that no parameter touches may give one case.
        `fine` asks for the finest grid, in place of the one that the search uses.
        """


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


@dataclass(frozen=True)
class Channel:
    test: int
    sensor: Sensor
    rows: slice
    length: float  # of its test, in s


class Campaign:
    """The usable readings of some tests, as one vector. `dead` names sensors to leave out: (test, sensor)."""

    def __init__(self, tests: Sequence[Experiment], dead: Collection[tuple[str, str]] = ()) -> None:
        names = [test.name for test in tests]
        if not names or len(set(names)) < len(names):
            raise InputError(f"a fit needs one or more tests, each with its own name; found {names}")
        self.tests = tuple(tests)
        self.channels: list[Channel] = []
        self.warnings: list[CodedWarning] = []
        end = 0
        for number, test in enumerate(tests):
            sensors = [
                _marked_dead(s) if (test.name, s.name) in dead else thinned(screen(s)) for s in test._sensors
            ]
            notes = [note for s in sensors for note in prefixed(f"{test.name}, {s.name}: ", s._notes)]
            live = [sensor for sensor in sensors if sensor.time.size and sensor.time[-1] > 0]
            if not live:
                raise InputError("\n".join([f"{test.name}: no sensor has usable readings", *notes]))
            self.warnings += notes
            length = max(sensor.time[-1] for sensor in live)
            for sensor in live:
                self.channels.append(Channel(number, sensor, slice(end, end + sensor.time.size), length))
                end += sensor.time.size
        self.observed = np.concatenate([channel.sensor.temperature for channel in self.channels])
        shares = np.concatenate(
            [c.sensor.weight * time_shares(c.sensor.time, c.length) for c in self.channels]
        )
        self.weights = shares / shares.mean()

    def freeze(self, space: Space, point: Array, *, fine: bool = False) -> Predict:
        frozen = [
            test._freeze(space.values(point), self._sensors(number), fine)
            for number, test in enumerate(self.tests)
        ]

        def predict(points: Array) -> Array:
            values = space.values(points)
            series = [one for run in frozen for one in run(values)]
            return np.hstack([np.broadcast_to(one, (len(points), one.shape[-1])) for one in series])

        return predict

    def _sensors(self, test: int) -> list[Sensor]:
        return [channel.sensor for channel in self.channels if channel.test == test]

    def idle(self, predicted: Array) -> set[tuple[str, str]]:
        """Sensors that stay at room temperature where the model is hot, in a test whose others respond."""
        still = [is_idle(c.sensor.temperature, np.ptp(predicted[c.rows])) for c in self.channels]
        responding = {c.test for c, idle in zip(self.channels, still, strict=True) if not idle}
        return {
            (self.tests[channel.test].name, channel.sensor.name)
            for channel, idle in zip(self.channels, still, strict=True)
            if idle and channel.test in responding
        }

    def compare(self, predicted: Array, outliers: NDArray[np.bool_]) -> tuple[Comparison, ...]:
        return tuple(
            Comparison(
                self.tests[channel.test].name,
                channel.sensor.name,
                channel.sensor.time,
                channel.sensor.temperature,
                predicted[channel.rows],
                outliers[channel.rows],
            )
            for channel in self.channels
        )


def _marked_dead(sensor: Sensor) -> Sensor:
    note = assumption(
        "dead-channel", "left out as dead, since it hardly moves where the model heats by over 100 K"
    )
    return replace(sensor, time=np.empty(0), temperature=np.empty(0), _notes=(*sensor._notes, note))
