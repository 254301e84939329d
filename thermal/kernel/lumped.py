"""The loop of the Eurocode's step formulas (EN 1993-1-2, 4.2.5). Compiled."""

import math

from materials.quantities import Array
from thermal.fires.base import KELVIN, STEFAN_BOLTZMANN
from thermal.kernel.compiling import entry, inlined
from thermal.kernel.faces import interpolate


@entry
def march(
    time: Array, gas: Array, numbers: Array, knots: tuple[Array, ...], tables: tuple[Array, ...], steel: Array
) -> None:
    """Fills `steel`, shaped (cases, times). Every other 2-D array has a row for each case, or one for all.

    numbers: initial temperature, section factor, convection, and thickness of protection (0 for bare steel).
    knots, tables: the steel's density and specific heat; then its emissivity, or the protection's
    conductivity, density and specific heat.
    """
    for case in range(len(steel)):
        fire, given = gas[min(case, len(gas) - 1)], numbers[min(case, len(numbers) - 1)]
        theta, factor, convection, thickness = given[0], given[1], given[2], given[3]
        steel[case, 0] = hottest = theta
        for n in range(1, len(time)):
            # The gas of mid-step: that of the step's start would leave the steel late, on the unsafe side.
            middle, fire_rise = (fire[n - 1] + fire[n]) / 2, fire[n] - fire[n - 1]
            capacity = _read(knots[0], tables[0], case, theta) * _read(knots[1], tables[1], case, theta)
            gain = factor * (time[n] - time[n - 1]) / capacity
            if thickness == 0:
                hottest = max(hottest, theta)
                hot, cold = middle + KELVIN, theta + KELVIN
                emissivity = _read(knots[2], tables[2], case, hottest)
                gain *= convection + emissivity * STEFAN_BOLTZMANN * (hot * hot + cold * cold) * (hot + cold)
                # One step may close the gap to the gas, but never overshoot it.
                theta += min(gain, 1.0) * (middle - theta)
            else:
                hottest, mean = max(hottest, middle), (middle + theta) / 2
                stored = _read(knots[3], tables[3], case, mean) * _read(knots[4], tables[4], case, mean)
                phi = stored * thickness * factor / capacity
                gain *= _read(knots[2], tables[2], case, mean) / (thickness * (1 + phi / 3))
                change = min(gain, 1.0) * (middle - theta) - math.expm1(min(phi / 10, 700.0)) * fire_rise
                # As the gas cools, the last term would take heavily protected steel past the hottest gas.
                theta += max(change, 0.0) if fire_rise > 0 else min(change, hottest - theta)
            steel[case, n] = theta


@inlined
def _read(knots: Array, table: Array, case: int, temperature: float) -> float:
    return interpolate(knots, table[min(case, len(table) - 1)], temperature)
