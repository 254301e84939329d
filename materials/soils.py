"""Soils. None takes credit for water that flows in, which is the safe side."""

from dataclasses import dataclass

import numpy as np

from materials.errors import InputError
from materials.material import DRY_SOIL_MEASURED, WATER_DENSITY, Material
from materials.names import lookup
from materials.quantities import Number, require_range
from materials.warnings import assumption

_GRAIN_DENSITY = 2650.0  # kg/m³, assumed
_MOIST_SATURATION = 0.22  # where Côté and Konrad's law meets VDI 4640-1's moist sand
_SATURATED = 0.99

# Specific heat of the grains [J/(kg K)]. Straight-line fits overshoot when hot, and would cool the steel.
_QUARTZ = (
    (0, 742),
    (25, 742),
    (100, 855),
    (200, 968),
    (300, 1052),
    (400, 1125),
    (500, 1203),
    (570, 1269),
    (600, 1126),
    (800, 1160),
    (1000, 1193),
)
_KAOLINITE = (
    (0, 959),
    (25, 959),
    (100, 1053),
    (200, 1145),
    (300, 1220),
    (400, 1288),
    (500, 1352),
    (600, 1169),
    (800, 1205),
    (1000, 1240),
)


@dataclass(frozen=True)
class _Kind:
    dry_conductivity: float  # W/(m K), VDI 4640-1
    saturated_conductivity: float
    kappa: float  # Côté and Konrad
    permeability: float  # m/s, the low end of the usual range
    dry_density: float  # kg/m³, assumed
    grains: tuple[tuple[float, float], ...]


_KINDS = {
    "gravel": _Kind(0.4, 1.8, 4.60, 1e-3, 1900, _QUARTZ),
    "sand": _Kind(0.4, 2.4, 3.55, 1e-5, 1800, _QUARTZ),
    "silt": _Kind(0.5, 1.8, 1.90, 1e-7, 1700, _QUARTZ),
    "clay": _Kind(0.5, 1.8, 1.90, 1e-9, 1600, _KAOLINITE),
}


def _cote_konrad(dry: Number, saturated: Number, saturation: Number, kappa: float) -> Number:
    """Conductivity [W/(m K)] of a partly saturated soil (Côté and Konrad 2005)."""
    return dry + (saturated - dry) * kappa * saturation / (1 + (kappa - 1) * saturation)


def _johansen(dry_density: Number, porosity: Number, quartz: Number) -> tuple[Number, Number]:
    """Dry and saturated conductivity [W/(m K)] of a natural soil (Johansen 1975)."""
    solid = 7.7**quartz * 2.0 ** (1 - quartz)
    dry = (0.135 * dry_density + 64.7) / (2700 - 0.947 * dry_density)
    return dry, solid ** (1 - porosity) * 0.57**porosity


def _porosity(dry_density: Number) -> Number:
    return 1 - dry_density / _GRAIN_DENSITY


def _soil(
    name: str,
    kind: _Kind,
    density: Number,
    saturation: Number,
    limits: tuple[Number, Number],
    source: str,
    note: str,
) -> Material:
    return Material(
        name,
        conductivity=limits[0],
        # A dry soil has none, or it would outlive a conductivity that the user gives.
        wet_conductivity=_cote_konrad(*limits, saturation, kind.kappa) if np.any(saturation) else None,
        density=density,
        specific_heat=kind.grains,
        water=WATER_DENSITY * _porosity(density) * saturation,
        permeability=kind.permeability,
        saturated=bool(np.all(np.asarray(saturation) >= _SATURATED)),
        source=f"{source}; specific heat of {'quartz' if kind.grains is _QUARTZ else 'kaolinite'}",
        valid=(0.0, DRY_SOIL_MEASURED),
        notes=(assumption("assumed-value", note),),
    )


def soil(
    kind: str,
    *,
    dry_density: Number,
    water_content: Number | None = None,
    saturation: Number | None = None,
    quartz: Number = 0.0,
) -> Material:
    """A soil from a site report.

    kind: gravel, sand, silt or clay.
    dry_density: kg/m³.
    water_content, saturation: give one, from 0 to 1: water over dry mass, or the filled share of pores.
    quartz: its share of the grains. None is the safe side, since quartz draws heat from the steel.
    """
    kind = lookup("soil", kind, {name: name for name in _KINDS})
    require_range("the dry density", dry_density, 800, 2400, "kg/m³")
    require_range("the share of quartz", quartz, 0, 1)
    porosity = _porosity(dry_density)
    if water_content is not None and saturation is None:
        require_range("the water content, as a fraction,", water_content, 0, 1)
        saturation = water_content * dry_density / WATER_DENSITY / porosity
        # Reports round their figures, and grain densities differ by a few per cent.
        if np.any(saturation > 1.1):
            raise InputError(
                f"this water content would fill {100 * np.max(saturation):.0f} % of the pores; "
                "check that the density is the dry one"
            )
        saturation = np.minimum(saturation, 1.0)
    elif saturation is None or water_content is not None:
        raise InputError("a soil needs either its water content or its saturation, and not both")
    require_range("the saturation, as a fraction,", saturation, 0, 1)
    return _soil(
        kind,
        _KINDS[kind],
        dry_density,
        saturation,
        _johansen(dry_density, porosity, quartz),
        "site report; conductivity by Johansen (1975) and Côté and Konrad (2005)",
        f"conductivity is estimated (±20 %), with grains of {_GRAIN_DENSITY:g} kg/m³ assumed",
    )


SOILS = tuple(
    _soil(
        f"{name}-{state}",
        kind,
        kind.dry_density,
        saturation,
        (kind.dry_conductivity, kind.saturated_conductivity),
        "conductivity from VDI 4640-1 (second-hand) and Côté and Konrad (2005)",
        "its density and water are assumed typical values, not from a fire test",
    )
    for name, kind in _KINDS.items()
    for state, saturation in (("dry", 0.0), ("moist", _MOIST_SATURATION), ("saturated", 1.0))
)
