"""Thermal properties of steel (EN 1993-1-2:2005, 3.4.1 and Annex C.3)."""

from dataclasses import replace

import numpy as np

from materials.material import Material

STEEL_DENSITY = 7850.0  # kg/m³


def _carbon_specific_heat(theta: float) -> float:
    if theta < 600:
        return 425 + 0.773 * theta - 1.69e-3 * theta**2 + 2.22e-6 * theta**3
    if theta < 735:
        return 666 + 13002 / (738 - theta)
    if theta < 900:
        return 545 + 17820 / (theta - 731)
    return 650.0


def _stainless_specific_heat(theta: float) -> float:
    return 450 + 0.280 * theta - 2.91e-4 * theta**2 + 1.34e-7 * theta**3


# The knots close in on the peak at 735 °C, so that the table holds the formula's heat content within 0.1 K.
_CARBON_KNOTS = np.concatenate(
    [
        np.linspace(20, 600, 21)[:-1],
        738 - np.geomspace(138, 3, 40)[:-1],
        731 + np.geomspace(4, 169, 40),
        [1200],
    ]
).tolist()

CARBON_STEEL = Material(
    "carbon-steel",
    conductivity=[(20, 54 - 0.0333 * 20), (800, 54 - 0.0333 * 800), (801.8, 27.3), (1200, 27.3)],
    density=STEEL_DENSITY,
    specific_heat=[(theta, _carbon_specific_heat(theta)) for theta in _CARBON_KNOTS],
    emissivity=0.7,
    source="EN 1993-1-2:2005, 3.4.1",
)

GALVANISED_STEEL = replace(
    CARBON_STEEL,
    name="galvanised-steel",
    emissivity=[(500, 0.35), (500.1, 0.7)],
    source="EN 1993-1-2:2005, 3.4.1, with the emissivity of hot-dip zinc: 0.35 up to 500 °C, then 0.7",
)

STAINLESS_STEEL = Material(
    "stainless-steel",
    conductivity=[(theta, 14.6 + 0.0127 * theta) for theta in (20, 1200)],
    density=STEEL_DENSITY,
    specific_heat=[(theta, _stainless_specific_heat(theta)) for theta in np.linspace(20, 1200, 31).tolist()],
    emissivity=0.4,
    source="EN 1993-1-2:2005, Annex C.3",
)

STEELS = (CARBON_STEEL, GALVANISED_STEEL, STAINLESS_STEEL)
