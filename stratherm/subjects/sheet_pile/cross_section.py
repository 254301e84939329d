"""A pile in two dimensions, with its soil and whatever lies in or across its pans."""

from functools import lru_cache, partial

import numpy as np

import thermal
from materials import Material, Paint
from materials.errors import InputError
from stratherm.mechanics import outlines
from stratherm.mechanics.fibres import Fibres
from stratherm.mechanics.outlines import PileOutline, parallel, rectangle
from stratherm.mechanics.sections import PileSection
from stratherm.subjects.common.heating import HeatingModel
from stratherm.subjects.common.section_heating import HeatedSection, exposure, heat, steel_fibres
from stratherm.subjects.sheet_pile.pans import Pans
from stratherm.units import Array
from thermal.cross_section import Boundary, CrossSection, Field, Mirror, Region

STEEL_PARTS = (outlines.EXPOSED_FLANGE, outlines.WEB, outlines.RECESSED_FLANGE, outlines.INTERLOCK)
_OWN_NAMES = (*STEEL_PARTS, "steel", "pans", "protection", "cavity")
_BEYOND_THE_HEAT = 0.4  # m of soil behind the recessed flange; no heat leaves there, which is the safe side


def heat_pile(pile: PileSection, heating: HeatingModel, pans: Pans | None = None) -> HeatedSection:
    """Heat a wall in two dimensions, and follow a natural fire to its worst.

    The result's `fibres` have their level [m] from the wall's axis towards the soil, their area [m²/m], and
    their temperature [°C] against time [s].

    Args:
        pile: with its kind, width and height.
        heating: the fire, the steel, the protection and the soil. Its section factor is not used.
        pans: by default they are open and shaded.
    """
    section = pile_cross_section(pile, heating, pans or Pans())
    return heat(section, heating, partial(pile_fibres, pile))


def pile_fibres(
    pile: PileSection, field: Field, times: Array, parts: tuple[str, ...] = STEEL_PARTS
) -> Fibres:
    return steel_fibres(field, parts, times, width=float(pile.width or 1.0))


outline_of = lru_cache(outlines.pile_outline)


def pile_cross_section(pile: PileSection, heating: HeatingModel, pans: Pans) -> CrossSection:
    """One pile's width between two mirrors. The exposed flange's face is at y = 0, and the fire below it."""
    return outline_cross_section(outline_of(pile), heating, pans)


def outline_cross_section(outline: PileOutline, heating: HeatingModel, pans: Pans) -> CrossSection:
    soil, back = _soil(outline, heating)
    lining = _lining(outline, heating, pans)
    regions = [*soil, *lining, *(Region(name, heating.steel, polygon) for name, polygon in outline.parts)]
    corners = np.vstack([region.polygon for region in regions])
    sides = [[(x, corners[:, 1].min()), (x, corners[:, 1].max())] for x in (0.0, outline.front[-1, 0])]
    boundaries = [Boundary(back, heating.back), *(Boundary(side, Mirror()) for side in sides)]
    fire = exposure(heating)
    if fire.paint is not None and pans.fill is not None:
        boundaries.append(Boundary(outline.front[outline.front[:, 1] == 0], fire))
        fire = heating.front
    return CrossSection(
        regions,
        fire,
        boundaries=boundaries,
        shading=pans.shading,
        initial_temperature=float(heating.initial_temperature),
    )


def _soil(outline: PileOutline, heating: HeatingModel) -> tuple[list[Region], Array]:
    """Each layer follows the back of the pile. Returns them, and their far face."""
    regions, near, depth = [], outline.back, 0.0
    width, height = outline.back[-1]
    for layer in heating.behind:
        if layer.name.lower() in _OWN_NAMES or np.any(layer.contact_resistance) or layer.elements:
            raise InputError(
                f"soil.{layer.name}: in a cross-section a layer has no contact_resistance or elements, and "
                f"is not named any of {', '.join(_OWN_NAMES)}"
            )
        depth += float(layer.thickness)
        deep = depth > _BEYOND_THE_HEAT and isinstance(heating.back, thermal.Adiabatic)
        level = max(height + _BEYOND_THE_HEAT, near[:, 1].max() + 0.01)
        far = np.array([(0, level), (width, level)]) if deep else parallel(outline.back, depth)
        regions.append(Region(layer.name, layer.material, np.vstack([near, far[::-1]])))
        near = far
        if deep:
            break
    return regions, near


def _lining(outline: PileOutline, heating: HeatingModel, pans: Pans) -> list[Region]:
    """What lies on the fire side."""
    front, product, thickness = outline.front, heating.protection, float(heating.thickness)
    width, regions = front[-1, 0], []
    if isinstance(product, Paint) and (pans.spanned or pans.cover):
        raise InputError("protection: a paint lies on the steel, so it goes with neither shape nor cover_mm")
    if pans.fill is not None or pans.spanned:
        toe = np.flatnonzero(front[:, 1] == 0)[-1]
        covered = np.vstack([front, (width, -pans.cover), (0, -pans.cover)])
        pan = covered if pans.cover else np.vstack([front[toe:], (width, 0)])
        regions.append(Region("cavity" if pans.fill is None else "pans", pans.fill, pan))
    if isinstance(product, Material):
        flat = rectangle(0, -pans.cover - thickness, width, -pans.cover)
        coat = flat if regions else np.vstack([front, parallel(front, -thickness)[::-1]])
        regions.append(Region("protection", product, coat))
    return regions
