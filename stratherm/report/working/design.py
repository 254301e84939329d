"""The whole calculation of a design, in order."""

from stratherm.checks.design import Design
from stratherm.checks.member import Limit, Loaded
from stratherm.checks.sections import PileSection
from stratherm.checks.sheet_pile import Wall
from stratherm.files.member import Member
from stratherm.report.working import heating, member, section, wall
from stratherm.report.working.steps import Block, Working
from thermal.fires.base import LONGEST_FIRE


def calculation(design: Design, temperature: float | None) -> list[Block]:
    """`temperature` [°C] is the steel's highest, where there is one."""
    working, spec, shape, criterion = Working(), design.spec, design.section, design.criterion
    if isinstance(shape, PileSection):
        wall.pile(working, shape)
        if isinstance(criterion, Wall) and temperature is not None:
            origin = "as computed" if design.stated_temperature is None else "as stated"
            wall.six_steps(working, criterion, temperature, origin)
        return working.blocks

    assert isinstance(spec, Member)
    if shape is not None:
        mechanical = isinstance(criterion, Loaded) and criterion.action in ("compression", "bending")
        section.properties(working, shape, mechanical=mechanical)
        box, bare = spec.protection is not None and spec.protection.shape == "box", spec.protection is None
        nominal = design.given.nominal_fire
        section.section_factor(working, shape, sides=spec.sides, box=box, bare=bare, nominal_fire=nominal)
    if isinstance(criterion, Limit):
        member.limit(working, criterion)
    elif isinstance(criterion, Loaded):
        member.loaded(working, criterion, spec, shape, temperature)
    if not design.from_table and design.given.duration <= LONGEST_FIRE:
        heating.one_step(working, design.steelwork)
    return working.blocks
