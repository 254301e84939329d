"""A test whose sensors are predicted by the finite-element solver."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

import thermal
from calibration.parameters import Values
from calibration.sensors import Sensor
from materials.errors import InputError
from materials.quantities import Array
from thermal.fires.base import interpolate
from thermal.readings import Reading

Place: TypeAlias = Reading | Callable[[Values], Reading]

MOST_TIMES = 3000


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
        self.name, self._model, self._solver = name, model, (accuracy, step, max_step)
        self._sensors = tuple(sensor for _, sensor in gauges)
        self._places = {sensor.name: place for place, sensor in gauges}
        if len(self._places) < len(gauges):
            raise InputError(f"{name}: each sensor needs its own name")

    def _freeze(
        self, values: Values, sensors: Sequence[Sensor], fine: bool
    ) -> Callable[[Values], list[Array]]:
        """The predictions for these sensors as a smooth function, on the grid that suits `values`."""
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
