"""The step formulas of EN 1993-1-2, 4.2.5, for steel at one uniform temperature.

Each takes times [s] and the gas temperature [°C] at them, and returns the steel's with time as the last axis.
Any other number, and the gas, may vary by case along a first axis.
"""

from collections.abc import Callable

import numpy as np

from materials import Material, Paint
from materials.quantities import Array, Number, Property, columns
from thermal.fires.base import KELVIN, STEFAN_BOLTZMANN

LONGEST_STEP = 5.0  # s, the standard's limit for bare steel


def step_times(duration: float, step: float = LONGEST_STEP) -> Array:
    """Equal steps of at most `step` from 0 to `duration`."""
    return np.linspace(0, duration, int(np.ceil(duration / step)) + 1)


def bare(
    time: Array,
    gas: Array,
    steel: Material,
    section_factor: Number,
    convection: Number,
    *,
    initial: Number = 20.0,
) -> Array:
    """Unprotected steel (4.2.5.1); `section_factor` [1/m] includes the shadow factor."""
    capacity, emissivity = _capacity(steel), _reader(steel.emissivity)
    peak = np.asarray(initial)

    def rise(theta: Array, fire: Array, _: Array, step: float) -> Array:
        nonlocal peak
        peak = np.maximum(peak, theta)
        hot, cold = fire + KELVIN, theta + KELVIN
        radiation = emissivity(peak) * STEFAN_BOLTZMANN * (hot**2 + cold**2) * (hot + cold)
        return _share((convection + radiation) * section_factor * step / capacity(theta)) * (fire - theta)

    return _march(time, gas, initial, rise)


def protected(
    time: Array,
    gas: Array,
    steel: Material,
    section_factor: Number,
    protection: Material | Paint,
    thickness: Number,
    *,
    initial: Number = 20.0,
) -> Array:
    """Protected steel (4.2.5.2), taking no credit for moisture; a paint has no heat capacity (EN 13381-8).

    The protection's properties are read at the mean of gas and steel temperature.
    """
    conductivity = _reader(protection.conductivity)
    if isinstance(protection, Paint):
        capacity, stored = _capacity(steel, protection.steel_specific_heat), _reader(0.0)
    else:
        capacity, stored = _capacity(steel), _capacity(protection)

    hottest = np.asarray(initial)

    def rise(theta: Array, fire: Array, fire_rise: Array, step: float) -> Array:
        nonlocal hottest
        hottest = np.maximum(hottest, fire)
        mean, of_steel = (fire + theta) / 2, capacity(theta)
        phi = stored(mean) * thickness * section_factor / of_steel
        gain = conductivity(mean) / thickness * section_factor * step / (of_steel * (1 + phi / 3))
        change = _share(gain) * (fire - theta) - np.expm1(phi / 10) * fire_rise
        # As the gas cools, the last term would take heavily protected steel past the hottest gas.
        return np.where(fire_rise > 0, np.maximum(change, 0), np.minimum(change, hottest - theta))

    return _march(time, gas, initial, rise)


def _march(
    time: Array, gas: Array, initial: Number, rise: Callable[[Array, Array, Array, float], Array]
) -> Array:
    history = [np.asarray(initial, dtype=float)]
    fire = np.moveaxis(gas, -1, 0)
    # The gas of mid-step: that of the step's start would leave the steel late, on the unsafe side.
    for middle, change, step in zip(
        (fire[:-1] + fire[1:]) / 2, np.diff(fire, axis=0), np.diff(time), strict=True
    ):
        history.append(history[-1] + rise(history[-1], middle, change, step))
    return np.stack(np.broadcast_arrays(*history), axis=-1)


def _share(of_gap: Array) -> Array:
    """One step may close the gap to the gas, but never overshoot it."""
    return np.minimum(of_gap, 1.0)


def _capacity(material: Material, specific_heat: float | None = None) -> Callable[[Array], Array]:
    density, heat = _reader(material.density), _reader(specific_heat or material.specific_heat)
    return lambda theta: density(theta) * heat(theta)


def _reader(prop: Property) -> Callable[[Array], Array]:
    """A property with each case at its own temperature."""
    knots, values = columns(prop)
    if knots.size == 1:
        return lambda _: values[..., 0]
    if values.ndim == 1:
        return lambda theta: np.interp(theta, knots, values)
    cases = np.arange(len(values))

    def read(theta: Array) -> Array:
        position = np.interp(theta, knots, np.arange(knots.size))
        left = np.minimum(np.asarray(position, dtype=int), knots.size - 2)
        return np.asarray(
            values[cases, left] + (position - left) * (values[cases, left + 1] - values[cases, left])
        )

    return read
