"""From a case file's tables to a design."""

from dataclasses import replace
from math import pi
from pathlib import Path
from typing import Any

import numpy as np

import thermal
from materials import Material, Paint
from stratherm.checks.design import Design
from stratherm.checks.member import Limit
from stratherm.checks.sections import Shape
from stratherm.checks.sections.shapes import heated_perimeter, shadow_factor
from stratherm.checks.sizing import Thicknesses
from stratherm.checks.steelwork import Steelwork, is_nominal, uniform
from stratherm.checks.values import MM
from stratherm.files.case import CaseFile
from stratherm.files.material import Library
from stratherm.files.member import Member
from stratherm.files.schema import naming
from stratherm.files.sheet_pile import SheetPile


def build_design(
    case: CaseFile, library: Library, exposure: thermal.Exposure | None, folder: Path, solver: dict[str, Any]
) -> Design:
    _refuse_what_has_no_effect(case)
    with naming("front"):
        front = case.front.build(exposure, folder, library)
        if not isinstance(front, thermal.Exposure) or front.paint is not None:
            raise ValueError("only convection and emissivity apply here; a paint goes under the protection")
    common: dict[str, Any] = {
        "front": front,
        "duration": 60 * case.duration_min,
        "initial_temperature": case.initial_temperature,
        "solver": solver,
    }
    if case.member is not None:
        with naming("member"):
            return _protected(_member(case.member, library, common), library)
    assert case.sheet_pile is not None
    with naming("back"):
        common["back"] = case.back.build(exposure, folder, library)
    with naming("sheet_pile"):
        return _protected(_sheet_pile(case.sheet_pile, library, common), library)


def _refuse_what_has_no_effect(case: CaseFile) -> None:
    if len(case.given("sheet_pile", "member")) + bool(case.layer) > 1:
        raise ValueError("a case holds only one of [[layer]], [sheet_pile] and [member]")
    if case.geometry.model_fields_set:
        raise ValueError("[geometry] applies to [[layer]] only; remove it")
    if case.member is not None and case.back.model_fields_set:
        raise ValueError("a member has no back face; remove [back]")
    stepped = case.member is not None and case.member.method == "step-formula"
    if stepped and (case.output.probes_mm or case.solver.model_fields_set):
        raise ValueError("probes_mm and [solver] do not apply to the step formula; remove them")


def _sheet_pile(spec: SheetPile, library: Library, common: dict[str, Any]) -> Design:
    section = spec.build_section()
    criterion = spec.build_criterion(section)
    steel = _steel(library, spec.steel, "carbon" if criterion else None)
    steelwork = Steelwork(
        steel=steel, section_factor=1 / section.plate_thickness, behind=spec.build_soil(library), **common
    )
    return Design(spec, section, criterion, steelwork, None)


def _member(spec: Member, library: Library, common: dict[str, Any]) -> Design:
    shape = spec.build_section()
    criterion = spec.build_criterion(shape)
    stated = criterion is None or (isinstance(criterion, Limit) and criterion.utilisation is None)
    steel = uniform(_steel(library, spec.steel_name, None if stated else spec.grade))
    heated = (
        {"section_factor": spec.section_factor} if shape is None else _heated(spec, shape, common["front"])
    )
    method = spec.method if "method" in spec.model_fields_set else None
    steelwork = Steelwork(
        steel=steel, method=method, least_factor=spec.min_section_factor, **heated, **common
    )
    return Design(spec, shape, criterion, steelwork, None)


def _heated(spec: Member, shape: Shape, front: thermal.Exposure) -> dict[str, Any]:
    box = spec.protection is not None and spec.protection.shape == "box"
    perimeter = heated_perimeter(shape, sides=spec.sides, box=box)
    shadow = shadow_factor(shape, sides=spec.sides, nominal_fire=is_nominal(front))
    return {
        "section_factor": perimeter / shape.area,
        # Bare steel is heated over its contour, whatever shape its protection would have.
        "shadow": shadow * heated_perimeter(shape, sides=spec.sides) / perimeter,
        # Protection grows by 2π·d around a section, and by π·d under a slab, as it does on these cylinders.
        "radius": perimeter / (2 * pi if spec.sides == 4 else pi),
    }


def _steel(library: Library, name: str, grade: str | None) -> Material:
    """`grade` is that whose strength is relied on, if any."""
    with naming("steel"):
        steel = library.material(name)
        if np.any(steel.density_at(20.0) < 7000) or np.any(steel.density_at(20.0) > 8500):
            raise ValueError(f"{steel.name!r} is not a steel: its density must be from 7000 to 8500 kg/m³")
        if grade == "carbon" and steel._stainless:
            raise ValueError(
                f"{steel.name!r} {'is' if steel.grade else 'conducts like'} stainless steel, but the "
                "strength would be that of carbon steel; a stainless beam needs its grade"
            )
        return steel


def _protected(design: Design, library: Library) -> Design:
    asked = design.spec.protection
    if asked is None or asked.material is None:
        return design
    with naming("protection"):
        material = library.any(asked.material)
        if isinstance(material, Paint) and getattr(asked, "shape", "") == "box":
            raise ValueError("a paint follows the contour; remove shape")
        thickness = 0.0 if asked.thickness_mm is None else asked.thickness_mm * MM
        given = replace(design.given, protection=material, thickness=thickness)
        return replace(design, given=given, offered=Thicknesses.of(material, asked))
