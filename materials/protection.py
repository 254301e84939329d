"""Generic sprays, boards and brick. A product's own tested values replace them in a design."""

from materials.material import Material
from materials.warnings import assumption

_SOURCE = (
    "generic constants for design to EN 1993-1-2, from open transcriptions; range and emissivity assumed"
)


def _protection(
    name: str, density: float, conductivity: float, specific_heat: float, moisture_percent: float
) -> Material:
    return Material(
        name,
        conductivity=conductivity,
        density=density,
        specific_heat=specific_heat,
        water=density * moisture_percent / 100,
        source=_SOURCE,
        valid=(20, 1200),
        notes=(
            assumption(
                "unconfirmed",
                f"generic values, and its water ({moisture_percent:g} % by mass) is unconfirmed",
            ),
        ),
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
        source=_SOURCE,
        valid=(20, 1200),
        notes=(assumption("unconfirmed", "its conductivity, density and specific heat are unconfirmed"),),
    ),
)
