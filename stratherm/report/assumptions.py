"""What a calculation takes for granted, for the engineer to confirm."""

from materials import Paint
from stratherm.checks.design import Design
from stratherm.checks.member import Loaded
from stratherm.checks.sections import RectangularTube
from stratherm.checks.steelwork import Steelwork
from stratherm.files.member import Member

_ALL = (
    "Loads are those of the fire situation and stay constant. Restrained expansion adds no force, and the "
    "partial factor on steel is 1.",
    "The verdict is for the highest steel temperature within the duration. A natural fire that is known "
    "to burn out is followed beyond it, to the steel's peak.",
)
_WALL = (
    "The steel temperature is a section mean. Furnace tests at Liège showed up to 200 °C of spread over a "
    "pile, hottest at the outer fibre and coolest at the interlocks. Weigh the margin in kelvin against "
    "that.",
    "The section is heated as a flat plate as thick as its thinnest wall, with no credit for shading in the "
    "pans or for the interlocks.",
    "The soil stays in contact with the steel. No water flows in unless the soil has an equivalent water "
    "content.",
    "The method is the simplified one of ArcelorMittal's brochure on underground car parks, which is meant "
    "for pre-design of continuous Z and U walls.",
    "The wall is continuous past the lower floor, and can form plastic hinges. Local buckling, shear, "
    "corrosion and slip in the interlocks of U piles are not checked; allow for them with a section of your "
    "own.",
    "A section that is proposed passes this check only. The cold design and driving may ask for more.",
)
_ACTIONS = {
    "tension": "The gross section carries the tension. Holes and joints are not checked.",
    "compression": "The load is central, and the column buckles by bending. Moments and torsional buckling "
    "are not checked.",
    "bending": "The beam bends about the axis parallel to its flanges. Shear is not checked, and a cooler "
    "top flange earns no credit. A calculated critical moment is for fork supports and a load at the shear "
    "centre; a load on the top flange lowers it.",
    "utilisation": "The steel is carbon steel of class 1 to 3 in fire, and the utilisation is the load over "
    "the buckling resistance at 20 °C by the fire curve of EN 1993-1-2.",
}


def assumptions(design: Design | None) -> list[str]:
    if design is None:
        return ["Heat flows in one direction only, through layers that stay in place."]
    general = list(_ALL) if design.criterion else []
    if not isinstance(design.spec, Member):
        return [*_WALL, *_of_protection(design.given), *general]
    return [*_of_member(design, design.spec), *_of_protection(design.given), *general]


def _of_member(design: Design, spec: Member) -> list[str]:
    found = ["The steel has one temperature over its section and its length."]
    if spec.sides == 3:
        found.append("A slab covers the top face, and draws no heat from it.")
    if design.section is None and spec.protection is None:
        found.append("The stated section factor includes any shadow effect.")
    if isinstance(design.section, RectangularTube) and not isinstance(spec.section, str):
        found.append("Unless its radius is stated, a tube has the corners of a cold-formed one (EN 10219-2).")
    if isinstance(design.criterion, Loaded):
        found.append(_ACTIONS[design.criterion.action])
    elif spec.utilisation is not None:
        found.append("The steel is carbon steel of class 1 to 3 in fire, and does not buckle.")
    if spec.grade != "carbon" and spec.moment_kNm is not None:
        found.append(
            "A stainless beam counts as class 4, with its 0.2 % proof strength. Its elastic modulus is "
            "assumed to be 200 GPa unless it is stated."
        )
    if design.from_table:
        found.append(
            "The table is valid for this kind of member and exposure. It is read at the next longer fire, "
            "the next higher section factor and the next lower temperature."
        )
    return found


def _of_protection(steelwork: Steelwork) -> list[str]:
    protection = steelwork.protection
    if protection is None:
        return []
    found = ["The protection is unbroken, touches the steel, and stays in place throughout the fire."]
    if isinstance(protection, Paint):
        heat = protection.steel_specific_heat
        found.append(
            "The paint is a film with no heat capacity, whose conductivity on the dry thickness follows the "
            "mean of gas and steel temperature (EN 13381-8)."
            + (f" As in its fit, the steel's specific heat is a constant {heat:g} J/(kg K)." if heat else "")
        )
        return found
    if steelwork.step_formula or steelwork.both_methods:
        found.append("The step formula takes no credit for moisture, and none for the surface's resistance.")
    if not steelwork.step_formula and not steelwork.behind:
        found.append(
            "The protection is flat, with the area of its inner face, as in EN 1993-1-2."
            if steelwork.radius is None
            else "The protection's area grows outwards around the section, so it is solved on a "
            "cylinder with the same heated perimeter and the same steel."
        )
    return found
