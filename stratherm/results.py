"""The files that a solved case leaves."""

import io
from dataclasses import asdict
from typing import Any

import numpy as np

import thermal
from stratherm import plots
from stratherm.case import Case
from stratherm.files.material import as_table
from stratherm.fire_plot import fire_figure
from stratherm.writing import csv_line, summary_json


def result_files(case: Case, result: thermal.Result, **more: Any) -> dict[str, str | bytes]:
    """`more` goes into the summary."""
    fire = fire_figure(case)
    return {
        "temperatures.csv": temperatures_csv(case, result),
        "summary.json": summary_json({**summary(case, result), **more}),
        "temperatures.png": plots.png(plots.history(case, result)),
        "profile.png": plots.png(plots.profile(case, result)),
        **({"fire.png": plots.png(fire)} if fire else {}),
    }


def temperatures(case: Case, result: thermal.Result, time: np.ndarray | None = None) -> dict[str, np.ndarray]:
    """The columns of `temperatures.csv` after the time, at its own times or at these [s]."""
    time = result.time if time is None else time
    readings = {name: result.read(reading, time) for name, reading in case._columns().items()}
    return {"gas_C": result.gas_at(time), **readings}


def short_table(
    case: Case, result: thermal.Result, time: np.ndarray, most: int
) -> tuple[list[str], list[list[str]]]:
    """The names of the first `most` columns, and for each time their whole degrees."""
    names, columns = zip(*list(temperatures(case, result, time).items())[:most], strict=True)
    rows = [[f"{value:.0f}" for value in row] for row in np.column_stack(columns)]
    return [name.removesuffix("_C").replace("_", " ") for name in names], rows


def temperatures_csv(case: Case, result: thermal.Result) -> str:
    columns, text = temperatures(case, result), io.StringIO()
    formats = ["%.10g"] + ["%.2f"] * len(columns)
    np.savetxt(text, np.column_stack([result.time, *columns.values()]), fmt=formats, delimiter=",")
    return csv_line(["time_s", *columns]) + text.getvalue()


def summary(case: Case, result: thermal.Result) -> dict[str, Any]:
    return {
        "inputs": _inputs(case, result.model),
        "warnings": result.warnings,
        "energy_error": result.energy_error,
        "energy_J_m2": asdict(result.energy),
        "work": asdict(result.work),
        "layers": {layer.name: _layer(case, result, layer) for layer in result.model.layers},
    }


def _inputs(case: Case, model: thermal.Model) -> dict[str, Any]:
    """With the built-in values that were used, so that the summary stands alone."""
    inputs = dict(case._inputs)
    inputs["materials"] = {item.name: as_table(item) for item in model._materials()} | inputs["materials"]
    for name, face, layer in (
        ("front", model.front, model.layers[0]),
        ("back", model.back, model.layers[-1]),
    ):
        if isinstance(face, thermal.Exposure | thermal.IncidentFlux | thermal.Ambient):
            convection = inputs["fire"]["convection"] if face.convection is None else face.convection
            emissivity = layer.material.emissivity if face.emissivity is None else face.emissivity
            inputs[name] = inputs[name] | {"convection": convection, "emissivity": emissivity}
    return dict(_without_none(inputs))


def _without_none(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    return [_without_none(item) for item in value] if isinstance(value, list) else value


def _layer(case: Case, result: thermal.Result, layer: thermal.Layer) -> dict[str, Any]:
    name = layer.name
    times = {f"{limit:g}": result.time_to(limit, name) for limit in case._spec.output.time_to}
    found = {
        "peak_mean_C": result.peak(name),
        "peak_time_min": result.peak_time(name) / 60,
        "hottest_point_C": result.peak(thermal.Maximum(name)),
        "time_to_min": {limit: None if time is None else time / 60 for limit, time in times.items()},
    }
    if np.any(layer.material._thermal_water):
        found["drying_front_mm"] = 1e3 * result.drying_front(name)[-1]
    return found
