"""A closed compartment under mechanical ventilation, whose linings take their heat by conduction."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from materials.errors import InputError
from materials.material import Material, material_warnings
from materials.quantities import Array, Number, evaluate, frozen, require_range
from materials.warnings import action, assumption, prefixed
from thermal.faces import Exposure
from thermal.fires.base import AMBIENT, LONGEST_FIRE, Fire, Surface, case_axis
from thermal.fires.burning import Flame, released, total_rate
from thermal.fires.points import Points
from thermal.model import Layer, Model, Probe
from thermal.solving import SolverError, solve_batch

STEP = 5.0  # s
MAX_STEPS = 4000
TOLERANCE = 0.05  # K between one sweep's gas and the next
MAX_SWEEPS = 40
KEPT_BALANCES = 16  # a check follows a fire in runs that double, and comes back to each many times
HOTTEST_GAS = 2000.0  # °C
FLASHOVER = 500.0  # °C; the brochure puts it at 300 to 500


class Balance(NamedTuple):
    """Histories with shape (times,) or (cases, times)."""

    gas: Array  # °C
    surface: Array  # °C of the linings
    burnt: Array  # J so far
    oxygen: Array  # mass fraction
    air: Array  # kg taken in so far
    unburnt: Array  # J waiting for oxygen
    time: Array  # s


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
        self._flames, self._lining, self._thickness = tuple(flames), lining, frozen(thickness)
        self._emissivity = evaluate(lining.emissivity, AMBIENT)[()]
        # A square has the least wall, which leaves the gas hottest.
        area = 2 * floor_area + 4 * np.sqrt(floor_area) * height
        figures = np.broadcast_arrays(floor_area * height, area, ventilation, self._emissivity)
        self._rooms = np.stack(figures, axis=-1).astype(float)
        self._balances: dict[float, Balance] = {}

    def curve(self, duration: float, surface: Surface) -> tuple[Array, Array]:
        balance = self.balance(duration)
        return balance.time.copy(), balance.gas.copy()

    def heat_release(self, duration: float) -> dict[str, tuple[Array, Array]]:
        time, burnt = self.balance(duration).time, self.balance(duration).burnt
        return {"limited by oxygen": ((time[1:] + time[:-1]) / 2, np.diff(burnt) / np.diff(time))}

    def warnings(self, duration: float) -> list[str]:
        balance = self.balance(duration)
        found: list[str] = [
            assumption(
                "model-limit",
                "the compartment is one well-stirred zone, which shows no hot layer, spread to further cars, "
                "failure of the fans or backdraught; its 13.1 MJ per kg of oxygen is unconfirmed",
            ),
            *prefixed("the lining ", material_warnings(self._lining, AMBIENT, balance.surface.max())),
        ]
        if (hottest := balance.gas.max()) > FLASHOVER:
            found.append(
                action(
                    "flashover",
                    f"the compartment reaches {hottest:.0f} °C, at which every car in it may ignite; "
                    "only those given are burnt",
                )
            )
        if (waiting := balance.unburnt[..., -1].max()) > 1e6:
            found.append(
                action(
                    "unfinished",
                    f"{waiting / 1e6:.0f} MJ of fuel still waits for oxygen when the run ends, so the "
                    "compartment has not begun to cool; lengthen the run to see its peak",
                )
            )
        return found

    def balance(self, duration: float) -> Balance:
        if (found := self._balances.get(duration)) is None:
            found = self._solved(duration)
            self._balances = dict([*self._balances.items(), (duration, found)][-KEPT_BALANCES:])
        return found

    def burnt_out_by(self) -> float:
        """A time [s], within a day, by which the fans alone have brought the oxygen for all the fuel."""
        from thermal.fires.zone import AIR_DENSITY, AIR_OXYGEN, HEAT_PER_OXYGEN

        time, rate = total_rate(self._flames, LONGEST_FIRE)
        last_flame = np.where(rate[..., :-1] + rate[..., 1:] > 0, time[..., 1:], 0).max()
        at = np.linspace(0, max(last_flame, STEP), 200)
        fuel = released(self._flames, at)
        fed = np.maximum(case_axis(self._rooms[..., 2]), 1e-9) * AIR_DENSITY * AIR_OXYGEN * HEAT_PER_OXYGEN
        # What is released from any time on cannot burn faster than it is fed.
        latest = (at + at[1] + (fuel[..., -1:] - fuel) / fed).max()
        return float(min(60 * np.ceil(latest / 60), LONGEST_FIRE))

    def _solved(self, duration: float) -> Balance:
        """Alternates the zone's balance with the conduction solver until they agree on the gas."""
        from thermal.fires.zone import sweep

        # Beyond a day the steps would smear a car's peak.
        require_range("the duration of a closed car park's fire", duration / 60, 0, LONGEST_FIRE / 60, "min")
        time = np.linspace(0, duration, min(int(np.ceil(duration / STEP)), MAX_STEPS) + 1)
        fuel, response = released(self._flames, time), self._response(time)
        gas = surface = np.full((1, time.size), AMBIENT)
        found, moving = np.empty((5, 0, time.size)), np.ones(1, dtype=bool)
        for _ in range(MAX_SWEEPS):
            inputs = self._rooms, fuel, response, gas, surface
            # Cases that differ only in their lining's water first show in its surface.
            cases = max(len(np.atleast_2d(values)) for values in inputs)
            if cases != found.shape[1]:
                found, moving = np.zeros((5, cases, time.size)), np.ones(cases, dtype=bool)
            rooms, energy, felt, trial, trial_surface = (
                np.require(np.broadcast_to(values, (cases, values.shape[-1])), requirements=["C", "W"])
                for values in inputs
            )
            # A case that has settled is left alone, so that it does not depend on the others in its batch.
            sweep(float(time[1]), np.flatnonzero(moving), rooms, energy, felt, trial, trial_surface, found)
            gas = found[0]
            if gas.max() >= HOTTEST_GAS:
                raise InputError(
                    f"the compartment would pass {HOTTEST_GAS:g} °C, which no flame does; "
                    "check its floor area, ventilation and lining"
                )
            moving = np.abs(gas - trial).max(axis=-1) >= TOLERANCE
            if not moving.any():
                gas, surface, burnt, oxygen, air = found[:, 0] if cases == 1 else found
                return Balance(gas, surface, burnt, oxygen, air, fuel - burnt, time)
            surface = self._lining_surface(time, gas)
        raise SolverError("the compartment's gas and its linings do not settle on one temperature")

    def _lining_surface(self, time: Array, gas: Array) -> Array:
        from thermal.fires.zone import LINING_CONVECTION

        fire = Points(time, gas[0] if len(gas) == 1 else gas)
        face = Exposure(fire, convection=LINING_CONVECTION, emissivity=self._emissivity)
        model = Model([Layer("lining", self._lining, self._thickness)], face)
        # Steps chosen afresh for each trial would keep the gas from settling, so they are the zone's own.
        batch = solve_batch(model, time[-1], [Probe(0.0)], times=time, step=time[1])
        if batch.failed.any():
            raise SolverError(f"in the compartment's lining, {batch.warnings[-1]}")
        return batch.values[:, 0]

    def _response(self, time: Array) -> Array:
        """Roughly how the linings' surface answers a step of unit flux. It only speeds the settling."""
        capacity = case_axis(self._lining.density_at(AMBIENT) * self._lining.specific_heat_at(AMBIENT))
        inertia = np.sqrt(capacity * case_axis(self._lining.conductivity_at(AMBIENT)))
        half_space = 2 * (np.sqrt(time + time[1]) - np.sqrt(time)) / (np.sqrt(np.pi) * inertia)
        return np.asarray(np.maximum(half_space, time[1] / (capacity * case_axis(self._thickness))))
