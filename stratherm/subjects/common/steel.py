"""The steel of a design: its keys, its material, and input that is probably a slip."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from materials import Material
from materials.errors import InputError, error_context
from materials.material import is_stainless
from materials.warnings import action
from stratherm.casefile.material import Library
from stratherm.casefile.schema import Number, within
from stratherm.units import Values

Strength = Annotated[Number, within(100, 1000)]
SteelTemperature = Annotated[Number, within(20, 1200)]
_STRONGEST_MPA, _STRONGEST_BY_PART_12_MPA = 460.0, 700.0
_HOTTEST_USUAL_LIMIT = 750.0  # °C, at which carbon steel has a sixth of its strength


def steel_material(library: Library, name: str, *, carbon_strength: bool) -> Material:
    with error_context("steel"):
        steel = library.material(name)
        if np.any(steel.density_at(20.0) < 7000) or np.any(steel.density_at(20.0) > 8500):
            raise InputError(f"{steel.name!r} is not a steel: its density must be from 7000 to 8500 kg/m³")
        if carbon_strength and is_stainless(steel):
            raise InputError(
                f"{steel.name!r} {'is' if steel.grade else 'conducts like'} stainless steel, but the "
                "strength would be that of carbon steel; a stainless beam needs its grade"
            )
        return steel


def likely_fahrenheit(key: str, limit: Values | None, usual: float = _HOTTEST_USUAL_LIMIT) -> Iterator[str]:
    """For a stated critical temperature [°C] above the `usual`."""
    if limit is not None and (most := np.max(limit)) > usual:
        yield action(
            "likely-unit",
            f"{key} {most:g} is read in °C, at which steel has little strength left; if that is °F, write "
            f"{(most - 32) / 1.8:.0f}, and if it is kelvin, {most - 273.15:.0f}",
        )


def too_strong(strength_MPa: Values | None) -> Iterator[str]:
    """For carbon steel."""
    if strength_MPa is not None and (most := np.max(strength_MPa)) > _STRONGEST_MPA:
        remedy = "state a critical temperature from tests on this steel"
        if most <= _STRONGEST_BY_PART_12_MPA:
            remedy = "confirm that EN 1993-1-12 applies to this steel"
        yield action(
            "outside-range",
            f"yield_strength_MPa is {most:g}, but the reduction factors of EN 1993-1-2 end at S460, or at "
            f"S700 by EN 1993-1-12, and a stronger steel may weaken sooner; {remedy}",
        )
