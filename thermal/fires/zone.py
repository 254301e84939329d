"""The mass, energy and oxygen balance of one well-stirred zone at constant pressure. Compiled.

Each step is implicit and conserves all three. The linings enter through the surface temperature that they had
under a trial fire, corrected for the change in flux since then, so that repeating the sweep converges.
"""

import numpy as np
from numba import njit

from materials.quantities import Array
from thermal.fires.base import AMBIENT, KELVIN, STEFAN_BOLTZMANN

AIR_DENSITY = 1.204  # kg/m³ at 20 °C
AIR_SPECIFIC_HEAT = 1005.0  # J/(kg K). Hot smoke has more, so this gives the higher temperature.
AIR_OXYGEN = 0.232  # by mass
HEAT_PER_OXYGEN = 13.1e6  # J/kg, unconfirmed
LINING_CONVECTION = 25.0  # W/(m² K), assumed


@njit(cache=True, nogil=True)
def sweep(
    step: float, rooms: Array, fuel: Array, response: Array, trial: Array, trial_surface: Array
) -> Array:
    """Gas temperature [°C], energy burnt [J], oxygen fraction and air taken in [kg], as (4, cases, times).

    rooms: a row for each case, of volume [m³], lining area [m²], air supply [m³/s] and lining emissivity.
    fuel: energy [J] that would have been released by each time with all the air it needs.
    response: rise of the linings' surface [K] at each step from one step of 1 W/m².
    trial, trial_surface: a gas history [°C], and the surface temperature that it gave the linings.
    """
    cases, count = fuel.shape
    found = np.zeros((4, cases, count))
    surface = np.empty(count)
    for case in range(cases):
        volume, area, supply, emissivity = rooms[case]
        gas, burnt, oxygen, air = found[0, case], found[1, case], found[2, case], found[3, case]
        gas[0], oxygen[0] = AMBIENT, AIR_OXYGEN
        for n in range(count):
            surface[n] = trial_surface[case, n]
        blown, instant = AIR_DENSITY * supply * step, response[case, 0]
        for n in range(1, count):
            mass = _mass(volume, gas[n - 1])
            heat = HEAT_PER_OXYGEN * (mass * oxygen[n - 1] + blown * AIR_OXYGEN)
            heat = max(min(fuel[case, n] - burnt[n - 1], heat), 0.0)
            trial_flux = _exchange(trial[case, n], trial_surface[case, n], emissivity)
            temperature, taken, flux = gas[n - 1], blown, 0.0
            for _ in range(50):
                # Gas that shrinks faster than the fans supply it draws in more air.
                taken = max(blown, _mass(volume, temperature) - mass)
                stored = mass * (temperature - gas[n - 1]) + taken * (temperature - AMBIENT)
                flux = (heat - AIR_SPECIFIC_HEAT * stored) / (area * step)
                lining = max(surface[n] + instant * (flux - trial_flux), -KELVIN)
                yielding = AIR_SPECIFIC_HEAT * (mass + taken) / (area * step)
                slope = _slope(temperature, emissivity) + yielding * (
                    1 + instant * _slope(lining, emissivity)
                )
                change = (flux - _exchange(temperature, lining, emissivity)) / slope
                if abs(change) < 1e-7:
                    break
                temperature += change
            gas[n], burnt[n], air[n] = temperature, burnt[n - 1] + heat, air[n - 1] + taken
            left = mass * oxygen[n - 1] + taken * AIR_OXYGEN - heat / HEAT_PER_OXYGEN
            oxygen[n] = max(left, 0.0) / (mass + taken)
            later, felt = surface[n:], response[case]
            for lag in range(count - n):
                later[lag] += felt[lag] * (flux - trial_flux)
    return found


@njit(cache=True)
def _mass(volume: float, temperature: float) -> float:
    return AIR_DENSITY * volume * (AMBIENT + KELVIN) / (temperature + KELVIN)


@njit(cache=True)
def _exchange(gas: float, surface: float, emissivity: float) -> float:
    radiation = STEFAN_BOLTZMANN * ((gas + KELVIN) ** 4 - (surface + KELVIN) ** 4)
    return LINING_CONVECTION * (gas - surface) + emissivity * radiation


@njit(cache=True)
def _slope(temperature: float, emissivity: float) -> float:
    return LINING_CONVECTION + 4 * emissivity * STEFAN_BOLTZMANN * (temperature + KELVIN) ** 3
