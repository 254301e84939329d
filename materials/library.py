"""The built-in materials. Each states its source; the soils are in `soils`."""

from dataclasses import replace

import numpy as np

from materials.material import Material, Paint
from materials.names import lookup
from materials.soils import SOILS
from materials.warnings import action, assumption

STEEL_DENSITY = 7850.0  # kg/m³
_CONCRETE_DENSITY = 2300.0  # kg/m³
_CONCRETE_CONDUCTIVITY = {"upper": (2.0, -0.2451, 0.0107), "lower": (1.36, -0.136, 0.0057)}
_MOISTURE_PEAK = {1.5: 1470.0, 3.0: 2020.0}  # J/(kg K), from 100 to 115 °C, by moisture in %
_GENERIC = (
    "generic constants for design to EN 1993-1-2, from open transcriptions; range and emissivity assumed"
)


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


def _concrete(name: str, limit: str, moisture: float) -> Material:
    a, b, c = _CONCRETE_CONDUCTIVITY[limit]
    peak, ratios = _MOISTURE_PEAK[moisture], ((20, 1), (115, 1), (200, 0.98), (400, 0.95), (1200, 0.88))
    return Material(
        name,
        conductivity=[(t, a + b * t / 100 + c * (t / 100) ** 2) for t in (20, *range(50, 1201, 50))],
        density=[(t, _CONCRETE_DENSITY * ratio) for t, ratio in ratios],
        specific_heat=[(20, 900), (100, 900), (200, 1000), (400, 1100), (1200, 1100)],
        # The standard's peak less the dry curve. Taken once, it is not given back on cooling.
        drying_heat=[(100, peak - 900), (115, peak - 915), (200, 0)],
        evaporation=(100.0, 200.0),
        emissivity=0.7,
        source=f"EN 1992-1-2:2004, 3.3: {limit} limit of conductivity, {moisture:g} % moisture; "
        f"{_CONCRETE_DENSITY:g} kg/m³ assumed",
    )


CONCRETES = (
    _concrete("concrete", "upper", 1.5),
    _concrete("concrete-lower", "lower", 1.5),
    _concrete("concrete-moist", "upper", 3.0),
)


def _protection(name: str, density: float, conductivity: float, heat: float, moisture: float) -> Material:
    """A generic spray or board, with its specific heat, and its moisture in % by mass."""
    note = f"generic values, and its water ({moisture:g} % by mass) is unconfirmed"
    return Material(
        name,
        conductivity=conductivity,
        density=density,
        specific_heat=heat,
        water=density * moisture / 100,
        source=_GENERIC,
        valid=(20, 1200),
        notes=(assumption("unconfirmed", note),),
    )


PROTECTIONS = (
    _protection("spray-mineral-fibre", 300, 0.12, 1200, 1),
    _protection("spray-vermiculite", 350, 0.12, 1200, 15),
    _protection("spray-perlite-cement", 550, 0.12, 1100, 15),
    _protection("board-vermiculite", 800, 0.2, 1200, 15),
    _protection("board-silicate", 600, 0.15, 1200, 3),
    _protection("board-fibre-cement", 800, 0.15, 1200, 5),
    _protection("board-gypsum", 800, 0.2, 1700, 20),
    Material(
        "brick",
        conductivity=1.2,
        density=2000,
        specific_heat=1200,
        source=_GENERIC,
        valid=(20, 1200),
        notes=(assumption("unconfirmed", "its conductivity, density and specific heat are unconfirmed"),),
    ),
)


# Each paint is fitted to its manufacturer's table. `stratherm new fit-paint` repeats the fit.
_FX2000_TEMPERATURES = 200, 280, 360, 435, 515, 590, 670, 745, 825, 900
_FX2000_CONDUCTIVITY = 0.1219, 0.0732, 0.04131, 0.02199, 0.01096, 0.007135, 0.01168, 0.01625, 0.01827, 0.01656
PAINTS = (
    Paint(
        "firetex-fx2000",
        conductivity=tuple(zip(_FX2000_TEMPERATURES, _FX2000_CONDUCTIVITY, strict=True)),
        steel_specific_heat=600.0,
        thickness_range=(0.3e-3, 2.981e-3),
        section_factor_range=(70.0, 300.0),
        steel_temperature_range=(350.0, 850.0),
        duration_range=(30 * 60.0, 60 * 60.0),
        valid=(0.0, 900.0),
        source=(
            "fitted within about 1 % to the R30 and R60 thickness tables of Jokinen et al. (2016), "
            "with a constant specific heat of steel of 600 J/(kg K)"
        ),
        notes=(
            action(
                "lapsed-approval",
                "its approval (FCSA TRY-107-2011) lapsed in June 2016; "
                "design with a product's current approval",
            ),
            assumption(
                "unconfirmed",
                "fitted to tables for rectangular hollow sections under ISO 834, and unconfirmed otherwise",
            ),
        ),
    ),
)


_SOLIDS = (*STEELS, *CONCRETES, *PROTECTIONS, *SOILS)
_MATERIALS = {item.name: replace(item, _origin=item.name) for item in _SOLIDS}
_PAINTS = {item.name: item for item in PAINTS}


def get(name: str) -> Material:
    """A built-in material.

    Args:
        name: as `built_in` lists it. Letter case, spaces, hyphens and underscores do not matter.
    """
    return lookup("material", name, _MATERIALS)


def get_paint(name: str) -> Paint:
    """A built-in intumescent paint.

    Args:
        name: as `built_in` lists it.
    """
    return lookup("paint", name, _PAINTS)


def built_in() -> dict[str, Material | Paint]:
    """Every built-in material and paint."""
    return {**_MATERIALS, **_PAINTS}
