"""The Eurocode's step formula, with the results that the finite elements give."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

import thermal
from materials.warnings import ordered
from stratherm.checks.values import Array, Values, first_reaching
from thermal import cautions, lumped
from thermal.fires.base import LONGEST_FIRE, interpolate
from thermal.flatten import surface_of
from thermal.kernel import records
from thermal.readings import Reading
from thermal.result import Energy, Work
from thermal.running import output_times

BARE_STEP = 1.0  # s; the standard allows 5, at which thin steel is several kelvin off


def history(model: thermal.Model, duration: float) -> tuple[Array, Array, Array]:
    """The times of the steps, and the gas and steel temperature at them, with time as the last axis."""
    if duration > LONGEST_FIRE:
        raise ValueError("the step formula runs for a day at most; shorten duration_min, or remove method")
    front, (*before, steel) = model.front, model.layers
    assert isinstance(front, thermal.Exposure)
    protection, thickness = (
        (before[0].material, before[0].thickness) if before else (front.paint, front.paint_thickness)
    )
    surface = surface_of(front, model.layers[0])
    emissivity = model.layers[0].material.emissivity if front.emissivity is None else front.emissivity
    time = lumped.step_times(duration, BARE_STEP if protection is None else lumped.LONGEST_STEP)
    gas = interpolate(time, *front.fire._checked_curve(duration, surface))
    factor, start = 1 / steel.thickness, model.initial_temperature
    if protection is None:
        exposed = replace(steel.material, emissivity=emissivity)
        return time, gas, lumped.bare(time, gas, exposed, factor, surface.convection, initial=start)
    return (
        time,
        gas,
        lumped.protected(time, gas, steel.material, factor, protection, thickness, initial=start),
    )


def batch(model: thermal.Model, duration: float, times: ArrayLike, limit: Values) -> thermal.Batch:
    time, gas, steel = history(model, duration)
    wanted, warnings = output_times(duration, times, 0), _warnings(model, duration, gas, steel)
    steel = np.broadcast_to(steel, (max(steel.size // time.size, np.size(limit)), time.size))
    return thermal.Batch(
        wanted,
        interpolate(wanted, time, steel)[:, None],
        steel.max(axis=1, keepdims=True),
        time[steel.argmax(axis=1, keepdims=True)],
        first_reaching(time, steel, limit),
        np.zeros(len(steel), bool),
        warnings,
    )


class SteppedResult(thermal.Result):
    """Only the steel has a temperature, and the formula keeps no balance of energy.

    at_least: another solution, whose steel counts wherever it is hotter.
    """

    def __init__(
        self, model: thermal.Model, duration: float, time: Array, *, at_least: thermal.Result | None = None
    ) -> None:
        self._solved = model
        self.model = replace(model, layers=model.layers[-1:])
        self.time, self._time = time.copy(), time.copy()
        self._steps, self._gas, self._steel = history(model, duration)
        if self._steel.ndim > 1:
            raise ValueError(f"this model holds {len(self._steel)} cases; solve them as a batch")
        if at_least is not None:
            other = at_least.read(thermal.Mean(model.layers[-1].name), self._steps)
            self._steel = np.maximum(self._steel, other)

    @property
    def duration(self) -> float:
        return float(self._steps[-1])

    def gas_at(self, times: ArrayLike) -> Array:
        return interpolate(np.asarray(times, dtype=float), self._steps, self._gas)

    def profile(self, time: float) -> tuple[Array, Array]:
        return np.array([0, self.model.thickness]), np.interp([time, time], self._steps, self._steel)

    def drying_front(self, layer: str) -> Array:
        raise ValueError("the step formula takes no account of water")

    @property
    def energy(self) -> Energy:
        return Energy(np.nan, np.nan, np.nan)

    @property
    def energy_error(self) -> float:
        return np.nan

    @property
    def work(self) -> Work:
        return Work(elements=0, steps=len(self._steps) - 1, rejected_steps=0, iterations=0)

    @property
    def grid(self) -> thermal.Grid:
        return thermal.Grid([np.array([0.0, 1.0])], self._steps[1:].copy())

    @cached_property
    def warnings(self) -> list[str]:
        return _warnings(self._solved, self.duration, self._gas, self._steel)

    def _read(self, reading: Reading, times: Array, limit: float = np.inf) -> tuple[Array, records.Record]:
        if isinstance(reading, thermal.Probe):
            raise ValueError("the step formula gives the steel's temperature alone, and none at a depth")
        self.model._index(reading.layer)
        found = np.zeros(1, records.FOUND)
        found["peak"], found["peak_time"] = self._steel.max(), self._steps[self._steel.argmax()]
        found["limit_time"] = first_reaching(self._steps, self._steel, limit)
        return np.interp(times, self._steps, self._steel), found[0]


def _warnings(model: thermal.Model, duration: float, gas: Array, steel: Array) -> list[str]:
    assert isinstance(model.front, thermal.Exposure)
    coldest, hottest = float(steel.min()), float(steel.max())
    found = [*cautions.of_inputs(model, duration), *model.layers[-1].material._warnings(coldest, hottest)]
    for protection in (model.front.paint, *(layer.material for layer in model.layers[:-1])):
        if protection is not None:
            found += protection._warnings(coldest, (hottest + float(gas.max())) / 2)
    return [*ordered(found)]
