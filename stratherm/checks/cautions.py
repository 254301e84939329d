"""What a user must know of a section and its check before trusting the verdict."""

from collections.abc import Iterator

import numpy as np

from materials.warnings import action, assumption
from stratherm.checks import local_buckling
from stratherm.checks.member import FINDINGS, METHODS, Limit, Loaded
from stratherm.checks.sections import ISection, PileSection, Shape
from stratherm.checks.sheet_pile import Wall
from stratherm.checks.steelwork import Steelwork, is_sprayed
from stratherm.checks.values import KILO, MEGA, Values
from stratherm.files.member import Member
from stratherm.files.sheet_pile import SheetPile

_USUAL_STRENGTH_MPA = 355.0
_STRONGEST_MPA, _STRONGEST_BY_PART_12_MPA = 460.0, 700.0
# The highest nominal proof strength of any product form (EN 1993-1-4, Table 2.1; unconfirmed).
_STRONGEST_STAINLESS_MPA = {"1.4301": 230.0, "1.4003": 280.0, "1.4462": 500.0}
_BEYOND_THE_HEAT_MM = 1000.0
_HOTTEST_USUAL_LIMIT = 750.0  # °C, at which carbon steel has a sixth of its strength
_LOWEST_USUAL_FACTOR = 10.0  # 1/m
_LOWEST_USUAL_UTILISATION = 0.01
_LOWEST_USUAL_PRESSURE, _LOWEST_USUAL_AXIAL_LOAD = 2 * KILO, 5 * KILO  # Pa, N/m


def design_warnings(
    spec: SheetPile | Member,
    section: PileSection | Shape | None,
    criterion: Wall | Loaded | Limit | None,
    steelwork: Steelwork,
) -> list[str]:
    if isinstance(spec, SheetPile):
        assert isinstance(section, PileSection)
        wall = _of_wall(spec, criterion) if isinstance(criterion, Wall) else ()
        return [*_of_pile(spec, section), *wall, *_of_strength(spec.yield_strength_MPa, "carbon")]
    assert not isinstance(section, PileSection)
    return [
        *likely_fahrenheit(
            "critical_temperature", 0 if spec.critical_temperature is None else spec.critical_temperature
        ),
        *_of_strength(spec.yield_strength_MPa, spec.grade),
        *_of_heating(spec, steelwork),
        *_of_utilisation(spec, section),
        *_of_stability(spec, section),
        *(_of_loaded(criterion) if isinstance(criterion, Loaded) else ()),
    ]


def likely_fahrenheit(key: str, limit: Values, usual: float = _HOTTEST_USUAL_LIMIT) -> list[str]:
    """For a stated critical temperature [°C] above the `usual`."""
    if (most := np.max(limit)) <= usual:
        return []
    text = (
        f"{key} {most:g} is read in °C, at which steel has little strength left; if that is °F, write "
        f"{(most - 32) / 1.8:.0f}, and if it is kelvin, {most - 273.15:.0f}"
    )
    return [action("likely-unit", text)]


def _of_strength(strength: Values | None, grade: str) -> Iterator[str]:
    most = 0.0 if strength is None else np.max(strength)
    if grade != "carbon":
        if most > _STRONGEST_STAINLESS_MPA[grade]:
            yield action(
                "outside-range",
                f"yield_strength_MPa {most:g} is above the {_STRONGEST_STAINLESS_MPA[grade]:g} of annealed "
                f"{grade} (unconfirmed); give its 0.2 % proof strength, without cold work, which a fire "
                "undoes",
            )
    elif most > _STRONGEST_MPA:
        remedy = (
            "confirm that EN 1993-1-12 applies to this steel"
            if most <= _STRONGEST_BY_PART_12_MPA
            else "state a critical temperature from tests on this steel"
        )
        yield action(
            "outside-range",
            f"yield_strength_MPa is {most:g}, but the reduction factors of EN 1993-1-2 end at S460, or at "
            f"S700 by EN 1993-1-12, and a stronger steel may weaken sooner; {remedy}",
        )


def _of_pile(spec: SheetPile, section: PileSection) -> Iterator[str]:
    if section.warning:
        yield action("unconfirmed", section.warning)
    layers = [] if isinstance(spec.soil, str) else spec.soil[:-1]
    if any(np.any(layer.thickness_mm >= _BEYOND_THE_HEAT_MM) for layer in layers):
        yield action(
            "idle-input",
            "layers of soil lie one behind another, and no heat reaches past a metre; "
            "for strata that lie one above another, check each in a case of its own",
        )


def _of_wall(spec: SheetPile, wall: Wall) -> Iterator[str]:
    if np.any(wall.pressure_top > wall.pressure_bottom):
        yield assumption(
            "safe-side", "the pressure is higher at the top, so that value is taken over the whole span"
        )
    if np.any(wall.buckling_length < (0.499 if wall.fixed_top else 0.69) * wall.span):
        least = "0.5" if wall.fixed_top else "0.7"
        yield action(
            "buckling", f"buckling_length_m is under {least} times the span, the least for a {spec.top} top"
        )
    for what, load, usual, unit in (
        ("pressure", wall.design_pressure_bottom, _LOWEST_USUAL_PRESSURE, "kPa"),
        ("axial load", wall.axial_load, _LOWEST_USUAL_AXIAL_LOAD, "kN/m"),
    ):
        if 0 < (most := np.max(load)) < usual:
            yield action("likely-unit", f"the {what} is only {most / KILO:g} {unit}; check its unit")


def _of_heating(spec: Member, steelwork: Steelwork) -> Iterator[str]:
    if spec.section_factor is not None and (least := np.min(spec.section_factor)) < _LOWEST_USUAL_FACTOR:
        yield action(
            "likely-unit",
            f"section_factor {least:g} is read in 1/m, and stands for steel {1e3 / least:.0f} mm thick; "
            "check that it is not W/D, A/P or a thickness",
        )
    if spec.protection is None and np.any(
        steelwork.heated_factor > steelwork.shadow * steelwork.section_factor
    ):
        yield assumption(
            "unconfirmed",
            f"bare steel is heated with a section factor of at least {np.max(steelwork.least_factor):g} 1/m "
            "(EN 1993-1-2, 4.2.5.1; unconfirmed); min_section_factor replaces that",
        )
    if spec.protection is not None and spec.protection.shape == "box" and is_sprayed(steelwork.protection):
        yield action(
            "boxed-spray", "a spray follows the contour unless it is on a lath; if it is not, remove shape"
        )
    if spec.grade != "carbon" and not steelwork.steel._stainless:
        yield action(
            "mixed-grades",
            f"the grade is {spec.grade}, but it is heated as {steelwork.steel.name}; remove steel",
        )


def _of_utilisation(spec: Member, shape: Shape | None) -> Iterator[str]:
    if spec.utilisation is None:
        return
    if spec.slenderness is None:
        yield assumption(
            "buckling",
            "this critical temperature holds only where buckling does not govern; "
            "for a column or an unrestrained beam, give its slenderness or its load",
        )
    strength = _USUAL_STRENGTH_MPA if spec.yield_strength_MPa is None else spec.yield_strength_MPa
    for load, bending in (("bending", True), ("compression", False)) if shape else ():
        assert shape is not None
        if np.any(
            local_buckling.section_class(local_buckling.parts(shape, strength * MEGA, bending=bending)) == 4
        ):
            # Under a slab it is a beam, and most beams are of class 4 in compression.
            kind = assumption if spec.sides == 3 and not bending and spec.slenderness is None else action
            yield kind(
                "class-4",
                f"at {np.max(strength):g} MPa, {shape.name} is of class 4 in {load}, for which a critical "
                "temperature from the utilisation is unsafe; under that action, give the load instead",
            )
            return


def _of_stability(spec: Member, shape: Shape | None) -> Iterator[str]:
    if isinstance(shape, ISection) and np.any(spec.unrestrained_length_m):
        yield assumption(
            "buckling",
            "the critical moment is for a load at the shear centre; a load on the top flange or a cantilever "
            "has a lower one, to be given as critical_moment_kNm",
        )
    if spec.compression_kN is not None and spec.sides == 3:
        yield action(
            "buckling",
            "a column that is heated on three sides bows, and that moment is not checked; check it "
            "separately",
        )


def _of_loaded(member: Loaded) -> Iterator[str]:
    if (most := np.max(member.utilisation)) < _LOWEST_USUAL_UTILISATION and member.action != "utilisation":
        yield action(
            "likely-unit", f"the load is only {100 * most:.2g} % of the cold resistance; check its unit"
        )
    if member.method != "en1993-1-2":
        yield action(
            "unsafe-method",
            f"{METHODS[member.method]}: against their finite-element results, Lopes and Vila Real found this "
            f"method {FINDINGS[member.method]}; only EN 1993-1-2 was always on the safe side",
        )
        yield assumption(
            "assumed-value",
            f"{METHODS[member.method]}: the imperfection factor {member.curve.imperfection:g} is the one "
            "that Lopes and Vila Real give for their welded I beams; another section may need a higher one",
        )
    if member.grade != "carbon" and member.effective is not None:
        yield assumption(
            "unconfirmed",
            "the effective widths of stainless plates (EN 1993-1-4:2006) are unconfirmed; "
            "give effective_modulus_cm3 to replace them",
        )
