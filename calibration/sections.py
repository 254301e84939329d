"""A furnace test whose specimen is a cross-section, which is solved one case at a time."""

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np

from calibration.experiments import FurnaceTest
from calibration.parameters import Values
from calibration.sensors import Sensor
from materials.quantities import Array
from thermal import SolverError
from thermal.cross_section import CrossSection, Field, solve
from thermal.solving import processors

Gauge: TypeAlias = Callable[[Field, Array], Array]
"""From a field and times [s] to temperatures [°C]."""


class SectionTest(FurnaceTest):
    """Its intervals use the search's mesh, since a finer one would take many times as long.

    Args:
        name: the test's name in comparisons and warnings.
        section: a function from one case of the parameters' values to the specimen. Its polygons stay put.
        gauges: each sensor with what it reads.
        parameters: the names of those on which the section depends.
        accuracy: as for `thermal.cross_section.solve`.
    """

    def __init__(
        self,
        name: str,
        section: Callable[[Values], CrossSection],
        gauges: Sequence[tuple[Gauge, Sensor]],
        parameters: Collection[str],
        *,
        accuracy: str = "default",
    ) -> None:
        super().__init__(name, section, gauges)  # type: ignore[arg-type]
        self._section, self._parameters, self._accuracy = section, parameters, accuracy
        self._gauges = {sensor.name: gauge for gauge, sensor in gauges}

    def _freeze(
        self, values: Values, sensors: Sequence[Sensor], fine: bool
    ) -> Callable[[Values], list[Array]]:
        duration = max(float(sensor.time[-1]) for sensor in sensors)
        grid = solve(self._section(values), duration, accuracy=self._accuracy).grid
        ends = np.cumsum([sensor.time.size for sensor in sensors])

        def read(case: Values) -> Array:
            field = solve(self._section(case), duration, grid=grid)
            return np.concatenate([self._gauges[sensor.name](field, sensor.time) for sensor in sensors])

        return lambda batch: np.split(each_case(read, batch, self._parameters, ends[-1]), ends[:-1], axis=1)


def each_case(read: Callable[[Values], Array], batch: Values, names: Collection[str], size: int) -> Array:
    """A row of `size` readings for each case of a batch; NaN where it cannot be solved.

    Cases that differ in none of the parameters `names` are solved once.
    """
    count = max(np.size(value[0][1] if isinstance(value, list) else value) for value in batch.values())
    cases = [{name: _one(batch[name], index) for name in names} for index in range(count)]
    distinct = {repr(case): case for case in cases}

    def attempt(case: Values) -> Array:
        try:
            return read(case)
        except SolverError:
            return np.full(size, np.nan)

    pool = ThreadPoolExecutor(processors())
    try:
        rows = dict(zip(distinct, pool.map(attempt, distinct.values()), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
    return np.array([rows[repr(case)] for case in cases])


def _one(value: Any, index: int) -> Any:
    if isinstance(value, list):
        return [(knot, _one(number, index)) for knot, number in value]
    return float(value[index] if np.ndim(value) else value)
