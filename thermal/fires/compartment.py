"""A closed compartment under mechanical ventilation, whose linings take their heat by conduction."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from materials.material import Material
from materials.quantities import Array, Number, evaluate, require_range
from thermal.fires.base import AMBIENT, Fire, Surface, case_axis
from thermal.fires.burning import Flame, released
from thermal.fires.points import Points

STEP = 5.0  # s
MAX_STEPS = 4000
TOLERANCE = 0.05  # K between one sweep's gas and the next
MAX_SWEEPS = 40
FLASHOVER = 500.0  # °C; the brochure puts it at 300 to 500


class Balance(NamedTuple):
    """Histories with shape (times,) or (cases, times)."""

    time: Array  # s
    gas: Array  # °C
    burnt: Array  # J so far
    oxygen: Array  # mass fraction
    air: Array  # kg taken in so far
    unburnt: Array  # J waiting for oxygen
    notes: tuple[str, ...]


class Compartment(Fire):
    """The mean gas temperature of a square compartment. `ventilation` is the fresh air blown in [m³/s]."""

    name = "compartment"
    source = "a one-zone energy and oxygen balance"

    def __init__(
        self,
        flames: Sequence[Flame],
        floor_area: Number,
        height: Number,
        ventilation: Number,
        lining: Material,
        thickness: Number,
    ) -> None:
        require_range("the floor area", floor_area, 10, 100_000, "m²")
        require_range("the ventilation", ventilation / floor_area * 3600, 0, 1000, "m³ per m² and hour")
        require_range("the thickness of the lining", thickness, 1e-3, 5, "m")
        self._flames, self._lining, self._thickness = tuple(flames), lining, thickness
        self._emissivity = evaluate(lining.emissivity, AMBIENT)
        # A square has the least wall, which leaves the gas hottest.
        area = 2 * floor_area + 4 * np.sqrt(floor_area) * height
        figures = np.broadcast_arrays(floor_area * height, area, ventilation, self._emissivity)
        self._rooms = np.stack(figures, axis=-1).astype(float)
        self._latest: Balance | None = None

    def curve(self, duration: float, surface: Surface) -> tuple[Array, Array]:
        balance = self.balance(duration)
        return balance.time, balance.gas

    def heat_release(self, duration: float) -> dict[str, tuple[Array, Array]]:
        time, burnt = self.balance(duration).time, self.balance(duration).burnt
        return {"with the compartment's oxygen": ((time[1:] + time[:-1]) / 2, np.diff(burnt) / np.diff(time))}

    def warnings(self, duration: float) -> list[str]:
        balance = self.balance(duration)
        found = [
            "the compartment is one well-stirred zone, which shows no hot layer, spread to further cars, "
            "failure of the fans or backdraught; its 13.1 MJ per kg of oxygen is unconfirmed",
            *balance.notes,
        ]
        if (hottest := balance.gas.max()) > FLASHOVER:
            found.append(
                f"the compartment reaches {hottest:.0f} °C, at which every car in it may ignite; "
                "only those given are burnt"
            )
        if (waiting := balance.unburnt[..., -1].max()) > 1e6:
            found.append(
                f"{waiting / 1e6:.0f} MJ of fuel still waits for oxygen when the run ends, so the "
                "compartment has not begun to cool; lengthen the run to see its peak"
            )
        return found

    def balance(self, duration: float) -> Balance:
        if self._latest is None or self._latest.time[-1] != duration:
            self._latest = self._solved(duration)
        return self._latest

    def _solved(self, duration: float) -> Balance:
        """Alternates the zone's balance with the conduction solver until they agree on the gas."""
        import thermal
        from thermal.fires.zone import LINING_CONVECTION, sweep

        time = np.linspace(0, duration, min(int(np.ceil(duration / STEP)), MAX_STEPS) + 1)
        fuel, response = released(self._flames, time), self._response(time)
        gas = surface = np.full((1, time.size), AMBIENT)
        found, settled = np.zeros((4, 1, time.size)), np.zeros((1, 1), dtype=bool)
        layers = [thermal.Layer("lining", self._lining, self._thickness)]
        notes: tuple[str, ...] = ()
        for count in range(MAX_SWEEPS):
            inputs = self._rooms, fuel, response, gas, surface
            cases = max(len(np.atleast_2d(values)) for values in inputs)
            rows = (np.array(np.broadcast_to(v, (cases, v.shape[-1])), order="C") for v in inputs)
            # A case that has settled is left alone, so that it does not depend on the others in its batch.
            found = np.where(settled, found, sweep(float(time[1]), *rows))
            settled = (np.abs(found[0] - gas).max(axis=-1, keepdims=True) < TOLERANCE) & (count > 0)
            gas = found[0]
            if settled.all():
                gas, burnt, oxygen, air = found[:, 0] if cases == 1 else found
                return Balance(time, gas, burnt, oxygen, air, fuel - burnt, notes)
            fire = Points(time, gas[0] if cases == 1 else gas)
            face = thermal.Exposure(fire, convection=LINING_CONVECTION, emissivity=self._emissivity[()])
            batch = thermal.solve_batch(thermal.Model(layers, face), duration, [thermal.Probe(0.0)], time)
            if batch.failed.any():
                break
            surface, notes = batch.values[:, 0], tuple(f"the lining {text}" for text in batch.warnings)
        raise thermal.SolverError("the compartment's gas and its linings do not settle on one temperature")

    def _response(self, time: Array) -> Array:
        """Roughly how the linings' surface answers a step of unit flux. It only speeds the settling."""
        capacity = case_axis(self._lining.density_at(AMBIENT) * self._lining.specific_heat_at(AMBIENT))
        inertia = np.sqrt(capacity * case_axis(self._lining.conductivity_at(AMBIENT)))
        half_space = 2 * (np.sqrt(time + time[1]) - np.sqrt(time)) / (np.sqrt(np.pi) * inertia)
        return np.asarray(np.maximum(half_space, time[1] / (capacity * case_axis(self._thickness))))
