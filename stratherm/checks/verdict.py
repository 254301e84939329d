"""The answer: does it pass, for how long, and what would make it pass."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

import thermal
from materials import Paint
from materials.names import plain
from materials.quantities import HOTTEST, require_range
from materials.warnings import action, actions, assumption, coded, ordered
from stratherm.checks import methods, remedies, wording
from stratherm.checks.design import Design
from stratherm.checks.maker import Cell, safe_cell
from stratherm.checks.sheet_pile import Wall
from stratherm.checks.steelwork import NOTABLE, STEEL, unfinished
from stratherm.checks.values import MINUTE, MM, Values, first_reaching, optional
from stratherm.files.log import beside
from stratherm.files.protection import MemberProtection
from stratherm.files.schema import naming
from thermal.fires.points import COLDEST, checked_history, require_cover

if TYPE_CHECKING:
    from stratherm.case import Case

LONGEST_RATING = 360 * MINUTE


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict:
    """The outcome of `Case.check`.

    figures: those under `check` in summary.json. findings: the same in sentences, with what would pass.
    result: the temperatures, or None where none were computed.
    """

    passes: bool
    figures: dict[str, Any]
    findings: list[str]
    warnings: list[str]
    result: thermal.Result | None

    def __post_init__(self) -> None:
        self.warnings[:] = ordered(self.warnings)

    @property
    def actions(self) -> list[str]:
        """Those of the warnings that the reader must act on."""
        return [*actions(self.warnings)]

    def __bool__(self) -> bool:
        """Or `if case.check():` would pass everything."""
        return self.passes


def judge(case: Case, measured: tuple[ArrayLike, ArrayLike] | None) -> Verdict:
    design = case._design
    if design is None:
        raise ValueError("a verdict needs [sheet_pile] or [member]; [[layer]] gives temperatures only")
    if np.ndim(design.limit):
        raise ValueError("a verdict is for one case; vary inputs in a study")
    if measured is not None:
        return _measured(design, *measured)
    return _from_table(case, design) if design.from_table else _computed(design, case.solve())


def _computed(design: Design, result: thermal.Result) -> Verdict:
    limit, steelwork = float(design.limit), design.steelwork
    steel = steelwork.solved(limit=np.nan_to_num(limit, nan=np.inf))
    peak = float(steel.peak[0, 0])
    figures = _plain(design.figures(peak, steel.time_to_limit[0]))
    passes = figures["passes"]
    figures["required_thickness_mm"] = _millimetres(design.required_thickness[0])
    if isinstance(design.criterion, Wall):
        lightest = remedies.lightest_section(design)
        figures["lightest_section"] = lightest and lightest.name
    if not passes and np.isfinite(limit):
        options = remedies.protections(design)
        figures["protection_options_mm"] = {name: _millimetres(value) for name, value in options.items()}
    findings = wording.outcome(design, figures, _lasts(design) if peak <= limit else None)
    if by_method := methods.peaks(steelwork, steel):
        figures |= _plain(methods.figures({name: value[0] for name, value in by_method.items()}))
        figures["method"] = methods.governing(steelwork, by_method)
        findings.append(methods.finding(steelwork, by_method))
    findings += wording.remedies(design, figures, bare_passes=_bare_passes(design))
    said = design.without_verdict(result)
    warnings = _doubts(design, result, steel) + methods.warnings(steelwork, by_method, limit)
    warnings += steelwork.of_whole_fire([text for text in result.warnings if text not in said])
    warnings += remedies.paint_notes(figures.get("protection_options_mm", {}))
    return Verdict(passes=passes, figures=figures, findings=findings, warnings=warnings, result=result)


def _measured(design: Design, time: ArrayLike, temperature: ArrayLike) -> Verdict:
    if design.stated_temperature is not None:
        raise ValueError("give either steel_temperature or a measured curve")
    name, duration = "the measured curve", design.given.duration
    times, values = checked_history(name, time, temperature)
    require_cover(name, times, duration, "give a longer curve")
    require_range(f"a temperature of {name}", values, COLDEST, HOTTEST, "°C")
    within = np.union1d(times[(times > 0) & (times < duration)], [0, duration])
    steel = np.interp(within, times, values)
    figures = _plain(design.figures(steel.max(), first_reaching(within, steel, design.limit)))
    findings, warnings = wording.outcome(design, figures, None), design.warnings()
    return Verdict(
        passes=figures["passes"], figures=figures, findings=findings, warnings=warnings, result=None
    )


def _from_table(case: Case, design: Design) -> Verdict:
    figures, warnings = _plain(design.figures(np.nan, np.nan)), design.warnings()
    if np.isnan(design.limit):
        figures["required_thickness_mm"], findings = None, wording.outcome(design, figures, None)
    else:
        cell, read = _table_cell(case, design)
        warnings += read
        assert design.spec.protection is not None
        required, stated = round(cell.thickness / MM, 6), design.spec.protection.thickness_mm
        figures |= {"passes": bool(stated is None or stated >= required), "required_thickness_mm": required}
        findings = [f"The maker's table asks for {required:g} mm, in its cell for {cell}."]
        findings.append(
            "It passes with that." if stated is None else f"The protection is {stated:g} mm thick."
        )
    return Verdict(
        passes=figures["passes"], figures=figures, findings=findings, warnings=warnings, result=None
    )


def _table_cell(case: Case, design: Design) -> tuple[Cell, tuple[str, ...]]:
    from thermal.logs.thickness_table import read_thickness_table

    asked, steelwork = design.spec.protection, design.given
    assert isinstance(asked, MemberProtection)
    assert asked.table is not None
    with naming("member.protection.table"):
        table = read_thickness_table(beside(case.path.parent, asked.table), **asked.given("sheet", "decimal"))
        fire = table.fire or asked.table_fire
        if "table_fire" in asked.model_fields_set and plain(asked.table_fire) != plain(fire):
            raise ValueError(f"the file names the fire {fire}, but table_fire is {asked.table_fire}")
        if not steelwork.nominal_fire or plain(fire) != plain(steelwork.front.fire.name):
            raise ValueError(
                f"it counts as for {fire}, and the fire is {steelwork.front.fire.name}; "
                "a table holds only for its own standard fire, which its title or table_fire names"
            )
        cell = safe_cell(table, steelwork.duration, float(steelwork.section_factor), float(design.limit))
        return cell, table.warnings


def _lasts(design: Design) -> float | None:
    """When [s] the limit comes if a standard fire goes on; infinite if not within the longest rating."""
    steelwork = design.steelwork
    if not steelwork.nominal_fire or isinstance(steelwork.protection, Paint) or design.to_be_sized:
        return None
    if steelwork.duration >= LONGEST_RATING or not isinstance(steelwork.back, thermal.Adiabatic):
        return None
    longer = replace(steelwork, duration=LONGEST_RATING, solver={"accuracy": steelwork.solver["accuracy"]})
    return float(longer.batch(limit=design.limit).time_to_limit[0])


def _bare_passes(design: Design) -> bool:
    assert design.criterion is not None
    if design.given.protection is None:
        return False
    return bool(replace(design.given, protection=None).peaks()[0] <= design.criterion.critical_temperature)


def _doubts(design: Design, result: thermal.Result, steel: thermal.Batch) -> list[str]:
    steelwork, end, found = design.steelwork, result.duration, list[str]()
    peak, peak_time = float(steel.peak[0, 0]), float(steel.peak_time[0, 0])
    reheating = not steelwork.nominal_fire and result.gas[-1] > result.mean(STEEL)[-1] + NOTABLE
    if peak_time > 1.001 * end:
        found.append(
            assumption(
                "late-peak",
                f"the steel is hottest after {peak_time / MINUTE:.0f} min, and is checked there; the tables "
                f"and plots end at {end / MINUTE:g} min, so raise duration_min to see it",
            )
        )
    if cut_short := [text for text in steel.warnings if coded(text).code == "steel-unfinished"]:
        found += cut_short
    elif reheating and not steelwork.course().burns_out:
        found.append(unfinished(end))
    if design.stated_temperature is not None and peak > design.stated_temperature:
        text = (
            f"the verdict rests on the stated steel_temperature of {design.stated_temperature:g} °C; "
            f"the computed one is {peak:.0f} °C, at which it {'passes' if peak <= design.limit else 'fails'}"
        )
        found.append((assumption if peak <= design.limit else action)("stated-temperature", text))
    return found


def _millimetres(thickness: float) -> float | None:
    return optional(np.round(thickness / MM, 6))


def _plain(figures: dict[str, Values]) -> dict[str, Any]:
    return {key: bool(value) if key == "passes" else optional(value) for key, value in figures.items()}
