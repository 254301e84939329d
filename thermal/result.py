"""A solved case."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from materials.quantities import Array, require_range
from thermal import cautions, readings
from thermal.faces import Adiabatic, IncidentFlux, NetFlux
from thermal.fires.base import adiabatic_surface
from thermal.flatten import Flat, as_records
from thermal.kernel import records
from thermal.kernel.records import Answers, Record, Workspace
from thermal.model import Model, layer_index
from thermal.readings import Maximum, Mean, Probe, Reading
from thermal.running import Grid


@dataclass(frozen=True)
class Energy:
    """Heat [J per m² of the front face] taken in through each face, and stored or carried off by vapour."""

    front: float
    back: float
    stored: float


@dataclass(frozen=True)
class Work:
    """What the solution cost."""

    elements: int
    steps: int
    rejected_steps: int
    iterations: int


class Result:
    """Temperatures [°C] at the output times `time` [s], or at any other through `read`. `solve` makes it."""

    def __init__(
        self, model: Model, time: Array, flat: Flat, answers: Answers, work: Workspace, fixed: bool
    ) -> None:
        # `time` is the caller's to rescale; readings stay at the times that were asked for.
        self.model, self.time, self._time = model, time.copy(), time
        self._flat, self._answers, self._fixed_step = flat, answers, fixed
        self._outcome = answers.outcomes[0]
        nodes, steps = int(self._outcome["nodes"]), int(self._outcome["steps"])
        self._history = work.history[0, : (steps + 1) * (nodes + 1)].reshape(steps + 1, nodes + 1).copy()
        self._depths, self._volumes = work.depths[0, :nodes], work.volumes[0, :nodes]
        self._starts = work.starts[0]
        # Asked now, because the caller may go on to change the fire.
        self._of_inputs = cautions.of_inputs(model, self.duration)

    @property
    def duration(self) -> float:
        """The length of the run [s]."""
        return float(self._history[-1, 0])

    @property
    def gas(self) -> Array:
        """What heats the front face: the gas, or the adiabatic surface temperature of an incident flux.

        A net flux and an adiabatic face have no such temperature, and give that of the face itself.
        """
        return self.gas_at(self._time)

    def gas_at(self, times: ArrayLike) -> Array:
        """The same, at any times [s]."""
        front, face = self.model.front, self._flat.problem.faces[0, 0]
        if isinstance(front, NetFlux | Adiabatic):
            return self.read(Probe(0.0), times)
        time, history = (column.ravel() for column in self._flat.history)
        asked = np.asarray(times, dtype=float)
        values = np.interp(asked, time, history)
        if isinstance(front, IncidentFlux):
            # As in the solution, a table of emissivity is read at the hottest that the face has been.
            peak = np.interp(asked, self._history[:, 0], np.maximum.accumulate(self._history[:, 1]))
            pool, rows = self._flat.problem.pool, np.arange(face["rows"])
            emissivity = np.interp(peak, pool[face["table_at"] + rows], pool[face["table"] + rows])
            return adiabatic_surface(emissivity * values, face["convection"], emissivity, face["air"])
        return np.asarray(values)

    def mean(self, layer: str) -> Array:
        """A layer's mean temperature, by volume."""
        return self._read(Mean(layer), self._time)[0]

    def max(self, layer: str) -> Array:
        """The temperature of a layer's hottest point."""
        return self._read(Maximum(layer), self._time)[0]

    def at(self, depth: float) -> Array:
        """The temperature at a depth [m] from the front face."""
        return self._read(Probe(float(depth)), self._time)[0]

    def read(self, reading: Reading, times: ArrayLike) -> Array:
        """A reading at any times [s] within the run, in any order."""
        asked = np.asarray(times, dtype=float)
        require_range("a time", asked, 0, self.duration * (1 + 1e-9), "s")
        order = np.argsort(asked, axis=None)
        values = np.empty(asked.size)
        values[order] = self._read(reading, asked.ravel()[order])[0]
        return values.reshape(asked.shape)

    def peak(self, where: str | Reading) -> float:
        """The highest value of a layer's mean, or of another reading, between output times too."""
        return float(self._found(where)["peak"])

    def peak_time(self, where: str | Reading) -> float:
        """When [s] that peak comes."""
        return float(self._found(where)["peak_time"])

    def time_to(self, temperature: float, where: str | Reading) -> float | None:
        """When [s] a layer's mean, or another reading, first reaches a temperature. None if it never does."""
        require_range("the temperature to reach", temperature, -np.inf, np.inf)
        time = float(self._found(where, temperature)["limit_time"])
        return time if time < np.inf else None

    def profile(self, time: float) -> tuple[Array, Array]:
        """The depth [m] and temperature of every node at a time [s]. An interface has two nodes."""
        require_range("a time", time, 0, self.duration * (1 + 1e-9), "s")
        at = np.array([time], dtype=float)
        nodes = range(len(self._depths))
        return self._depths.copy(), np.array(
            [self._read_raw({"kind": records.NODE, "place": node}, at)[0][0] for node in nodes]
        )

    def drying_front(self, layer: str) -> Array:
        """The depth [m] from the front face to which a layer has dried. It never goes back."""
        index = layer_index(self.model, layer)
        first, end = self._starts[index : index + 2]
        start, finish = self.model.layers[index].material.evaporation
        peaks = np.maximum.accumulate(self._history[:, 1 + first : 1 + end])
        dried = np.clip((peaks - start) / (finish - start), 0, 1)
        # Drying from the back face does not move this front.
        dried *= np.logical_and.accumulate(dried > 0, axis=1)
        depths = self._depths[first:end]
        widths = np.diff(np.concatenate([depths[:1], 0.5 * (depths[1:] + depths[:-1]), depths[-1:]]))
        return np.asarray(depths[0] + np.interp(self._time, self._history[:, 0], dried @ widths))

    @property
    def energy(self) -> Energy:
        return Energy(*(float(self._outcome[name]) for name in ("heat_front", "heat_back", "stored")))

    @property
    def energy_error(self) -> float:
        """Heat taken in less heat stored, over all the heat that crossed the faces."""
        return float(self._outcome["energy_error"])

    @property
    def work(self) -> Work:
        counts = (int(self._outcome[name]) for name in ("steps", "rejected", "iterations"))
        return Work(len(self._depths) - len(self.model.layers), *counts)

    @property
    def grid(self) -> Grid:
        layers = np.split(self._depths, self._starts[1:-1])
        return Grid([(x - x[0]) / (x[-1] - x[0]) for x in layers], self._history[1:, 0].copy())

    @cached_property
    def warnings(self) -> list[str]:
        """What is assumed, unconfirmed or outside its range."""
        return cautions.collect(self.model, self._of_inputs, self._flat, self._answers, self._fixed_step)

    def _found(self, where: str | Reading, limit: float = np.inf) -> Record:
        return self._read(Mean(where) if isinstance(where, str) else where, self._time[:0], limit)[1]

    def _read(self, reading: Reading, times: Array, limit: float = np.inf) -> tuple[Array, Record]:
        return self._read_raw(readings.fields(self.model, reading, limit), times)

    def _read_raw(self, fields: dict[str, object], times: Array) -> tuple[Array, Record]:
        from thermal.kernel.run import STAMP, read_history

        asked = as_records([fields], records.READING, 1)[0]
        values, found = np.empty(len(times)), np.empty(1, records.FOUND)
        mesh = (self._depths, self._volumes, self._starts)
        read_history(
            self._history.ravel(), *mesh, self._flat.problem.cases, asked, times, values, found, STAMP
        )
        return values, found[0]
