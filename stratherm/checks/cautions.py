"""What a user must know of a section and its check before trusting the verdict."""

import numpy as np

from stratherm.checks import local_buckling
from stratherm.checks.member import FINDINGS, METHODS, Limit, Loaded
from stratherm.checks.sections import ISection, PileSection, Shape
from stratherm.checks.sheet_pile import Wall
from stratherm.checks.values import MEGA
from stratherm.files.member import Member
from stratherm.files.sheet_pile import SheetPile

_USUAL_STRENGTH_MPA = 355.0
_BEYOND_THE_HEAT_MM = 1000.0


def design_warnings(
    spec: SheetPile | Member, section: PileSection | Shape | None, criterion: Wall | Loaded | Limit | None
) -> list[str]:
    if isinstance(spec, SheetPile):
        assert isinstance(section, PileSection)
        return _of_wall(spec, section, criterion if isinstance(criterion, Wall) else None)
    assert not isinstance(section, PileSection)
    loaded = _of_loaded(criterion) if isinstance(criterion, Loaded) else []
    return [*_of_utilisation(spec, section), *_of_stability(spec, section), *loaded]


def _of_wall(spec: SheetPile, section: PileSection, wall: Wall | None) -> list[str]:
    found = [section.warning] if section.warning else []
    layers = [] if isinstance(spec.soil, str) else spec.soil[:-1]
    if any(np.any(layer.thickness_mm >= _BEYOND_THE_HEAT_MM) for layer in layers):
        found.append(
            "layers of soil lie one behind another, and no heat reaches past a metre; "
            "for strata that lie one above another, check each in a case of its own"
        )
    if wall is not None and np.any(wall.pressure_top > wall.pressure_bottom):
        found.append("the pressure is higher at the top, so that value is taken over the whole span")
    if wall is not None and np.any(wall.buckling_length < (0.499 if wall.fixed_top else 0.69) * wall.span):
        least = "0.5" if wall.fixed_top else "0.7"
        found.append(f"buckling_length_m is under {least} times the span, the least for a {spec.top} top")
    return found


def _of_utilisation(spec: Member, shape: Shape | None) -> list[str]:
    if spec.utilisation is None:
        return []
    found = []
    if spec.slenderness is None:
        found.append(
            "this critical temperature holds only where buckling does not govern; "
            "for a column or an unrestrained beam, give its slenderness or its load"
        )
    strength = _USUAL_STRENGTH_MPA if spec.yield_strength_MPa is None else spec.yield_strength_MPa
    for action, bending in (("bending", True), ("compression", False)) if shape else ():
        assert shape is not None
        if np.any(
            local_buckling.section_class(local_buckling.parts(shape, strength * MEGA, bending=bending)) == 4
        ):
            found.append(
                f"at {np.max(strength):g} MPa, {shape.name} is of class 4 in {action}, for which a critical "
                "temperature from the utilisation is unsafe; under that action, give the load instead"
            )
            break
    return found


def _of_stability(spec: Member, shape: Shape | None) -> list[str]:
    found = []
    if isinstance(shape, ISection) and np.any(spec.unrestrained_length_m):
        found.append(
            "the critical moment is for a load at the shear centre; a load on the top flange or a cantilever "
            "has a lower one, to be given as critical_moment_kNm"
        )
    if spec.compression_kN is not None and spec.sides == 3:
        found.append("a column that is heated on three sides bows, and that moment is not checked")
    return found


def _of_loaded(member: Loaded) -> list[str]:
    found = []
    if member.method != "en1993-1-2":
        found.append(
            f"{METHODS[member.method]}: against their finite-element results, Lopes and Vila Real found this "
            f"method {FINDINGS[member.method]}; only EN 1993-1-2 was always on the safe side"
        )
        found.append(
            f"{METHODS[member.method]}: the imperfection factor {member.curve.imperfection:g} is the one "
            "that Lopes and Vila Real give for their welded I beams; another section may need a higher one"
        )
    if member.grade != "carbon" and member.effective is not None:
        found.append(
            "the effective widths of stainless plates (EN 1993-1-4:2006) are unconfirmed; "
            "give effective_modulus_cm3 to replace them"
        )
    return found
