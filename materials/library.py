"""Built-in materials by name."""

from dataclasses import replace

from materials.concrete import CONCRETES
from materials.material import Material, Paint
from materials.names import lookup
from materials.paints import PAINTS
from materials.protection import PROTECTIONS
from materials.soils import SOILS
from materials.steel import STEELS

_MATERIALS = {
    item.name: replace(item, _origin=item.name) for item in (*STEELS, *CONCRETES, *PROTECTIONS, *SOILS)
}
_PAINTS = {item.name: item for item in PAINTS}


def get(name: str) -> Material:
    """The built-in material of this name. Letter case, spaces and underscores do not matter."""
    return lookup("material", name, _MATERIALS)


def get_paint(name: str) -> Paint:
    """The built-in intumescent paint of this name."""
    return lookup("paint", name, _PAINTS)


def built_in() -> dict[str, Material | Paint]:
    """Every built-in material and paint."""
    return {**_MATERIALS, **_PAINTS}
