"""The mass, energy and oxygen balance of one well-stirred zone at constant pressure. Compiled.

Each step is implicit and conserves all three. The linings enter through the surface temperature that a trial
fire gave them, corrected for the change in flux since then, so that repeating the sweep converges.
"""

from typing import Any

from materials.quantities import Array
from thermal.fires.base import AMBIENT, KELVIN, STEFAN_BOLTZMANN
from thermal.kernel.compiling import entry, inlined

AIR_DENSITY = 1.204  # kg/m³ at 20 °C
AIR_SPECIFIC_HEAT = 1005.0  # J/(kg K). Hot smoke has more, so this gives the higher temperature.
AIR_OXYGEN = 0.232  # by mass
HEAT_PER_OXYGEN = 13.1e6  # J/kg, unconfirmed
LINING_CONVECTION = 25.0  # W/(m² K), assumed
_BRACKET = 4096.0  # K
_HALVINGS = 26


@entry
def sweep(
    step: float,
    cases: Any,
    rooms: Array,
    fuel: Array,
    response: Array,
    trial: Array,
    trial_surface: Array,
    found: Array,
) -> None:
    """Fills these cases of `found`, shaped (5, all cases, times), with the first fields of a Balance.

    rooms: a row for each case, of volume [m³], lining area [m²], air supply [m³/s] and lining emissivity.
    fuel: energy [J] that would have been released by each time with all the air it needs.
    response: rise of the linings' surface [K] at each step from one step of 1 W/m².
    trial, trial_surface: a gas history [°C], and the surface temperature that it gave the linings.
    """
    count = fuel.shape[1]
    for case in cases:
        volume, area, supply, emissivity = rooms[case]
        gas, surface = found[0, case], found[1, case]
        burnt, oxygen, air = found[2, case], found[3, case], found[4, case]
        felt, blown = response[case], AIR_DENSITY * supply * step
        gas[0], oxygen[0] = AMBIENT, AIR_OXYGEN
        for n in range(count):
            surface[n] = trial_surface[case, n]
        for n in range(1, count):
            mass, waiting = _mass(volume, gas[n - 1]), max(fuel[case, n] - burnt[n - 1], 0.0)
            trial_flux = _exchange(trial[case, n], trial_surface[case, n], emissivity)
            # The heat left for the linings falls as the gas gets hotter, with kinks, so it is bisected.
            temperature, stride, taken, heat, flux = AMBIENT, _BRACKET, 0.0, 0.0, 0.0
            for _ in range(_HALVINGS):
                # Gas that shrinks faster than the fans supply it draws in more air.
                gas[n], taken = temperature, max(blown, _mass(volume, temperature) - mass)
                heat = min(waiting, HEAT_PER_OXYGEN * (mass * oxygen[n - 1] + taken * AIR_OXYGEN))
                warming = mass * (temperature - gas[n - 1]) + taken * (temperature - AMBIENT)
                flux = (heat - AIR_SPECIFIC_HEAT * warming) / (area * step)
                lining = max(surface[n] + felt[0] * (flux - trial_flux), -KELVIN)
                stride *= 0.5
                too_cold = flux > _exchange(temperature, lining, emissivity)
                temperature = max(temperature + (stride if too_cold else -stride), AMBIENT)
            burnt[n], air[n] = burnt[n - 1] + heat, air[n - 1] + taken
            left = mass * oxygen[n - 1] + taken * AIR_OXYGEN - heat / HEAT_PER_OXYGEN
            oxygen[n] = max(left, 0.0) / (mass + taken)
            later, change = surface[n:], flux - trial_flux
            for lag in range(count - n):
                later[lag] += felt[lag] * change


@inlined
def _mass(volume: float, temperature: float) -> float:
    return AIR_DENSITY * volume * (AMBIENT + KELVIN) / (temperature + KELVIN)


@inlined
def _exchange(gas: float, surface: float, emissivity: float) -> float:
    radiation = STEFAN_BOLTZMANN * ((gas + KELVIN) ** 4 - (surface + KELVIN) ** 4)
    return LINING_CONVECTION * (gas - surface) + emissivity * radiation
