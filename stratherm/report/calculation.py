"""The files that `stratherm check` leaves, the calculation report among them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

import thermal
from stratherm import plots
from stratherm.case import Case
from stratherm.checks import stepped
from stratherm.checks.sections import PileSection, Shape
from stratherm.checks.sections.shapes import catalogue_figures
from stratherm.checks.verdict import Verdict
from stratherm.checks.wording import rounded_down
from stratherm.fire_plot import fire_figure
from stratherm.report import drawing, inputs
from stratherm.report.assumptions import assumptions
from stratherm.report.page import embed, render, significant
from stratherm.report.resistance import Resistance
from stratherm.report.working.design import calculation
from stratherm.results import result_files, short_table
from stratherm.writing import summary_json

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS, _COLUMNS = 6, 6
_FIGURES = {
    "section_factor": ("Section factor", "1/m"),
    "utilisation": ("Utilisation as the fire starts", ""),
    "steel_temperature_finite_elements": ("Steel temperature by finite elements", "°C"),
    "steel_temperature_step_formula": ("Steel temperature by the step formula", "°C"),
    "steel_temperature": ("Highest steel temperature, section mean", "°C"),
    "critical_temperature": ("Critical temperature", "°C"),
    "margin_K": ("Margin", "K"),
    "moment_kNm_m": ("Moment", "kNm/m"),
    "resistance_kNm_m": ("Least resistance", "kNm/m"),
    "resistance_kNm": ("Least resistance", "kNm"),
    "resistance_kN": ("Least resistance", "kN"),
    "resistance_time_min": ("Time of resistance", "min"),
    "required_thickness_mm": ("Least thickness of protection", "mm"),
}


def key_figures(verdict: Verdict) -> list[tuple[str, str]]:
    return [
        (label, f"{_shown(value, unit)} {unit}".strip())
        for key, (label, unit) in _FIGURES.items()
        if (value := verdict.figures.get(key)) is not None
    ]


def _shown(value: float, unit: str) -> str:
    if unit == "min":
        return rounded_down(value)
    return f"{value:.1f}".replace("-", "−") if unit in ("°C", "K") else significant(value)


def check_files(case: Case, result: thermal.Result | None, verdict: Verdict | None) -> dict[str, str | bytes]:
    """Without a verdict, the report is of temperatures alone."""
    design = case._design
    more: dict[str, Any] = {}
    if verdict is not None:
        more = {"warnings": verdict.warnings, "check": verdict.figures, "findings": verdict.findings}
    if design is not None and design.section is not None:
        more["section"] = _section(design.section)
    files: dict[str, str | bytes]
    if result is None:
        files = {"summary.json": summary_json({"inputs": case._inputs, "energy_error": None, **more})}
    else:
        files = result_files(case, result, **more)
        if resistance := _resistance(case, verdict):
            files["resistance.csv"] = resistance.csv(_governing(case, result))
    return {**files, "report.html": _page(case, result, verdict)}


def _section(section: PileSection | Shape) -> dict[str, Any]:
    return {"name": section.name, "source": section.source, **catalogue_figures(section)}


def _governing(case: Case, result: thermal.Result) -> thermal.Result:
    return result if case._design is None else case._design.steelwork.governing(result)


def _resistance(case: Case, verdict: Verdict | None) -> Resistance | None:
    return Resistance.of(case._design.criterion) if verdict is not None and case._design else None


def _page(case: Case, result: thermal.Result | None, verdict: Verdict | None) -> str:
    design = case._design
    materials = [] if result is None else inputs.materials_of(case._model)
    temperature = None if verdict is None else verdict.figures["steel_temperature"]
    return render(
        "calculation.html",
        title=case.title,
        file=case.path.name,
        verdict=verdict,
        wall=case._spec.sheet_pile is not None,
        member=case._spec.member is not None,
        figures=[] if verdict is None else key_figures(verdict),
        warnings=verdict.warnings if verdict is not None else result.warnings if result else [],
        inputs=inputs.inputs(case),
        sources=inputs.sources(case, materials),
        heating=None if result is None else _heating(case, result, verdict),
        blocks=[] if design is None or verdict is None else calculation(design, temperature),
        assumptions=assumptions(design),
    )


def _heating(case: Case, result: thermal.Result, verdict: Verdict | None) -> dict[str, Any]:
    model, resistance = case._model, _resistance(case, verdict)
    materials, fire = inputs.materials_of(model), fire_figure(case)
    uniform = case._spec.member is not None and len(result.model.layers) == 1
    return {
        "bands": drawing.bands(model),
        "faces": drawing.faces(model),
        "radius": model.outer_radius,
        "temperatures": inputs.TEMPERATURES,
        "properties": inputs.properties(materials, model),
        "water": inputs.water(materials),
        "result": result,
        "table": _table(case, result),
        "fire": fire and embed(fire),
        "history": embed(_history(case, result, verdict)),
        "profile": None if uniform else embed(plots.profile(case, result)),
        "resistance": resistance and embed(resistance.figure(case.title, _governing(case, result))),
        "methods": resistance.comparison(_governing(case, result)) if resistance else [],
    }


def _history(case: Case, result: thermal.Result, verdict: Verdict | None) -> Figure:
    figure = plots.history(case, result)
    if verdict is not None and (limit := verdict.figures["critical_temperature"]) is not None:
        axes = figure.axes[0]
        if case._design is not None and case._design.steelwork.both_methods:
            time, _, steel = stepped.history(case._design.steelwork.flat().model(), result.duration)
            label = f"steel, step formula\npeak {steel.max():.0f} °C"
            axes.plot(time / 60, steel, "--", color=plots.STEEL, linewidth=1.4, label=label)
        axes.axhline(
            limit, color=plots.STEEL, linestyle=":", linewidth=1.2, label=f"critical, {limit:.0f} °C"
        )
        axes.set_ylim(top=max(axes.get_ylim()[1], 1.05 * limit))
        plots.legend(axes)
    return figure


def _table(case: Case, result: thermal.Result) -> tuple[list[str], list[list[str]]]:
    time = np.linspace(0, result.duration, _ROWS + 1)[1:]
    names, rows = short_table(case, result, time, _COLUMNS + 1)
    headings = ["Time, min", "Gas, °C", *(f"{name}, °C" for name in names[1:])]
    return headings, [[significant(t / 60), *row] for t, row in zip(time, rows, strict=True)]
