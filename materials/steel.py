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


def _carbon_table() -> list[tuple[float, float]]:
    """Within 0.6 % of the formula, and within 0.1 K of its heat content."""
    knots = np.r_[
        np.linspace(20, 600, 11)[:-1], 738 - np.geomspace(138, 3, 19)[:-1], 731 + np.geomspace(4, 169, 19)
    ]
    formula = np.vectorize(_carbon_specific_heat)
    values = formula(knots)
    # Chords would all lie above a convex curve, so each knot moves by the mean gap of the chords beside it.
    gaps = 2 / 3 * (formula(0.5 * (knots[1:] + knots[:-1])) - 0.5 * (values[1:] + values[:-1]))
    values[1:-1] += 0.5 * (gaps[1:] + gaps[:-1])
    return [*zip(knots.tolist(), values.tolist(), strict=True), (1200, _carbon_specific_heat(1200))]


CARBON_STEEL = Material(
    "carbon-steel",
    conductivity=[(20, 54 - 0.0333 * 20), (800, 54 - 0.0333 * 800), (801.8, 27.3), (1200, 27.3)],
    density=STEEL_DENSITY,
    specific_heat=_carbon_table(),
    emissivity=0.7,
    grade="carbon",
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
    grade="stainless",
    source="EN 1993-1-2:2005, Annex C.3",
)

STEELS = (CARBON_STEEL, GALVANISED_STEEL, STAINLESS_STEEL)
