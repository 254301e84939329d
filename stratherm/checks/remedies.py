"""What would make a design pass: a protection, or another sheet pile."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

import materials
from materials import Material, Paint
from materials.warnings import assumption
from stratherm.checks import sizing
from stratherm.checks.design import Design
from stratherm.checks.sections import PileSection, sheet_piles
from stratherm.checks.sheet_pile import Wall
from stratherm.checks.sizing import Thicknesses
from stratherm.checks.steelwork import is_sprayed
from stratherm.checks.values import MM

_LIGHT = ("spray-mineral-fibre", "spray-vermiculite", "board-silicate", "board-gypsum")
_HEAVY = ("brick", "concrete")


def protections(design: Design) -> dict[str, float]:
    """The least thickness [m] of each usual kind of protection that passes."""
    assert design.criterion is not None
    critical, found = design.criterion.critical_temperature, {}
    for material in _candidates(design):
        steelwork = replace(design.given, protection=material)
        if not any(cases.any() for cases, _ in sizing.outside_range(steelwork, critical)):
            limit, offered = sizing.capped(critical, material), Thicknesses.of(material)
            if isinstance(material, Material):
                offered = replace(offered, step=MM)
            found[material.name] = float(sizing.least_thickness(steelwork, limit, offered)[0])
    return {name: thickness for name, thickness in found.items() if np.isfinite(thickness)}


def paint_notes(proposed: Iterable[str]) -> list[str]:
    """A proposal must not hide that a paint's approval has lapsed."""
    items = (materials.built_in()[name] for name in proposed)
    return [
        assumption("proposal", f"{item.name}, if it is chosen: {note}")
        for item in items
        if isinstance(item, Paint)
        for note in item.notes
    ]


def _candidates(design: Design) -> list[Material | Paint]:
    """A built-in paint is offered only for what it was tested on: the contour of carbon steel in ISO 834."""
    steelwork, own = design.given, design.given.protection
    found: list[Material | Paint] = [materials.get(name) for name in _LIGHT]
    if isinstance(design.criterion, Wall):
        found += [materials.get(name) for name in _HEAVY]
    as_tested = steelwork.front.fire.name == "iso834" and steelwork.steel._origin == "carbon-steel"
    if getattr(design.spec.protection, "shape", "") == "box":
        found = [material for material in found if not is_sprayed(material)]
    elif as_tested:
        found += [item for item in materials.built_in().values() if isinstance(item, Paint)]
    return [material for material in found if own is None or material.name != own.name]


def lightest_section(design: Design) -> PileSection | None:
    """The sheet pile in production with the least steel that passes, under the same protection."""
    assert isinstance(design.criterion, Wall)
    piles = sorted((pile for pile in sheet_piles() if pile.in_production), key=lambda pile: float(pile.area))
    figures = ("area", "second_moment", "plastic_modulus", "flange", "web")
    stacked: dict[str, Any] = {name: np.array([getattr(pile, name) for pile in piles]) for name in figures}
    every = PileSection("all", **stacked)
    critical = replace(design.criterion, section=every).critical_temperature
    steelwork = replace(design.steelwork, section_factor=1 / every.plate_thickness)
    passes = steelwork.peaks() <= sizing.capped(critical, steelwork.protection)
    for cases, _ in sizing.outside_range(steelwork, critical):
        passes &= ~cases
    return piles[int(passes.argmax())] if passes.any() else None
