"""The step formulas of EN 1993-1-2, 4.2.5, for steel at one uniform temperature.

Each takes times [s] and the gas temperature [°C] at them, and returns the steel's with time as the last axis.
Any other number, and the gas, may vary by case along a first axis.
"""

import numpy as np

from materials import Material, Paint
from materials.quantities import Array, Number, Property, columns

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
    properties = (steel.density, steel.specific_heat, steel.emissivity, 0.0, 0.0)
    return _march(time, gas, (initial, section_factor, convection, 0.0), properties)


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
    stored: tuple[Property, Property]
    if isinstance(protection, Paint):
        heat, stored = protection.steel_specific_heat or steel.specific_heat, (0.0, 0.0)
    else:
        heat, stored = steel.specific_heat, (protection.density, protection.specific_heat)
    properties = (steel.density, heat, protection.conductivity, *stored)
    return _march(time, gas, (initial, section_factor, 0.0, thickness), properties)


def _march(time: Array, gas: Array, numbers: tuple[Number, ...], properties: tuple[Property, ...]) -> Array:
    from thermal.kernel.lumped import march

    knots, values = zip(*map(columns, properties), strict=True)
    cases = np.broadcast_shapes(*map(np.shape, numbers), *(rows.shape[:-1] for rows in (gas, *values)))
    steel = np.empty((*cases, time.size))
    gas, figures, *tables = (
        np.array(rows, dtype=float, ndmin=2, order="C")
        for rows in (gas, np.stack(np.broadcast_arrays(*numbers), axis=-1), *values)
    )
    march(np.array(time, dtype=float), gas, figures, knots, tuple(tables), np.atleast_2d(steel))
    return steel
