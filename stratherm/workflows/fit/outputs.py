"""The files and tables that a fit leaves."""

import base64
import hashlib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from calibration import Parameter
from calibration.coatings import PaintFit
from calibration.experiments import Comparison
from materials import Material, Paint
from materials.errors import InputError, error_context
from stratherm._version import FORMAT
from stratherm.casefile.case import MaterialsFile
from stratherm.casefile.material import as_table
from stratherm.casefile.schema import validated
from stratherm.casefile.toml import read_toml
from stratherm.report.blocks import Table
from stratherm.report.page import render, significant
from stratherm.report.plots import png
from stratherm.report.writing import summary_json
from stratherm.workflows.fit import plots
from stratherm.workflows.fit.calibrate import Calibration
from stratherm.workflows.fit.fitted_materials import TEXT_KEYS
from thermal.decoding import decode_with_encoding

DIGITS = 6
HEADING = "# Fitted materials."
_SEAL = "# No later fit replaces this file once it is edited. Checksum: "


def require_replaceable(folder: Path) -> None:
    """Users name their own libraries of materials as a fit names its result, and add to a fit's."""
    file = folder / "materials.toml"
    if not file.is_file():
        return
    text = decode_with_encoding(file.read_bytes())[0]
    if HEADING not in text:
        raise InputError(f"{file} is not the result of a fit, and would be lost; choose another --out")
    if seal := re.search(rf"{_SEAL}(\w+)", text):
        edited = seal[1] != _checksum(text.replace(seal[0], ""))
    else:
        # The first release wrote no checksum, but named itself as the source of every table.
        with error_context(file):
            found = validated(MaterialsFile, read_toml(file)).materials.values()
        edited = any("Stratherm" not in (table.source or "") for table in found)
    if edited:
        raise InputError(
            f"{file} was edited after its fit, and the edits would be lost; rename it, or use another --out"
        )


def _checksum(text: str) -> str:
    """Blind to the line ends and blank space that an editor changes by itself."""
    return hashlib.sha256(" ".join(text.split()).encode()).hexdigest()[:16]


def fit_files(outcome: Calibration) -> dict[str, str | bytes]:
    overview = png(plots.agreement(outcome))
    return {
        "summary.json": summary_json(summary(outcome)),
        "materials.toml": materials_toml(outcome),
        "fit.png": overview,
        "report.html": report(outcome, overview),
    }


def summary(outcome: Calibration) -> dict[str, Any]:
    fit, several = outcome.fit, len(outcome.solutions) > 1

    def errors(comparisons: Sequence[Comparison]) -> dict[str, float]:
        return {f"{one.test}:{one.sensor}" if several else one.sensor: one.rmse for one in comparisons}

    predictions = {
        one.name: {
            "reading": one.reading,
            "peak": {"value": one.peak.best[0], "low": one.peak.low[0], "high": one.peak.high[0]},
            "time_s": one.time,
            "value": one.band.best.round(2),
            "low": one.band.low.round(2),
            "high": one.band.high.round(2),
        }
        for one in outcome.predictions
    }
    return {
        "parameters": {one.name: _estimate(outcome, one) for one in fit.parameters},
        "rmse": errors(fit.comparisons),
        "validation_rmse": errors(fit.validation),
        **({} if outcome.coating is None else {"table_error": _table_errors(outcome.coating)}),
        "warnings": outcome.warnings,
        "energy_error": outcome.energy_error,
        "correlation": {"labels": list(fit.estimates), "matrix": fit.correlation.round(4)},
        "predictions": predictions,
        "columns": outcome.columns,
        "sha256": outcome.checksums,
        "inputs": outcome.inputs,
    }


def _estimate(outcome: Calibration, parameter: Parameter) -> dict[str, Any]:
    found = {
        key: outcome.curve(parameter, key) for key in ("value", "low", "high", "identifiable", "at_bound")
    }
    if parameter.knots is None:
        return {key: values[0] for key, values in found.items()}
    known = found["identifiable"]
    return {"knots": parameter.knots, **found, "identifiable": all(known), "identifiable_knots": known}


def materials_toml(outcome: Calibration) -> str:
    data = "".join(f"# {name!r}, SHA-256 {digest}\n" for name, digest in outcome.checksums.items())
    head = f'{HEADING} A case takes them with include = ["materials.toml"]. The data were:\n{data}'
    if not outcome.materials:
        head += "# No property of a material was fitted; the values are in summary.json.\n"
    body = "\n".join([f"format = {FORMAT}\n", *map(_material_toml, outcome.materials)])
    return f"{head}{_SEAL}{_checksum(head + body)}\n{body}"


def _material_toml(item: Material | Paint) -> str:
    """Tables of numbers stay on one line, as users write them."""
    table = {key: _rounded(value) for key, value in as_table(item).items()}
    if "wet_conductivity" in table:
        # Rounding must not take it below the dry value, which it may equal.
        table["wet_conductivity"] = max(
            table["wet_conductivity"], _rounded(1.0001 * float(item.conductivity_at(20)))
        )
    numbers = {key: value for key, value in table.items() if isinstance(value, list) and key not in TEXT_KEYS}
    text = tomli_w.dumps({"materials": {item.name: {k: v for k, v in table.items() if k not in numbers}}})
    return text + "".join(f"{key} = {value}\n" for key, value in numbers.items())


def _rounded(value: Any) -> Any:
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value


def report(outcome: Calibration, overview: bytes) -> str:
    fit, names = outcome.fit, list(outcome.solutions)
    tests = [png(plots.agreement(outcome, [name])) for name in names] if len(names) > 1 else [overview]
    return render(
        Path(__file__).with_name("report.html"),
        title=outcome.title,
        outcome=outcome,
        estimates=estimates_table(outcome),
        agreement=agreement_table(outcome),
        predictions=predictions_table(outcome),
        parameters=_parameters_table(outcome),
        columns_read=_columns_table(outcome),
        safe_sides=[_safe_side_table(outcome, item) for item in outcome.materials],
        agreement_plots=[_address(image) for image in tests],
        curve_plots={
            one.name: _address(png(plots.curve(outcome, one))) for one in fit.parameters if one.knots
        },
        prediction_plots=[_address(png(plots.prediction(one))) for one in outcome.predictions],
    )


def _address(image: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(image).decode("ascii")


def estimates_table(outcome: Calibration) -> Table:
    rows = []
    for label, one in outcome.fit.estimates.items():
        state = ("yes" if one.identifiable else "no") + (f", at {one.at_bound} bound" if one.at_bound else "")
        rows.append([label, state, *map(significant, (one.value, one.low, one.high))])
    return Table(["Parameter", "Determined by the data", "Value", "95 % from", "to"], rows, range(2, 5))


def agreement_table(outcome: Calibration) -> Table:
    if outcome.coating is not None:
        rows = [
            [key, "fitted" if one["fitted"] else "validation", str(one["cells"])]
            + [f"{one[end]:+.2f}" for end in ("least_percent", "greatest_percent")]
            for key, one in _table_errors(outcome.coating).items()
        ]
        return Table(
            ["Resistance", "Role", "Cells", "Least error, %", "Greatest error, %"], rows, range(2, 5)
        )
    rows = [
        [one.test, one.sensor, role, str(np.sum(~one.outliers)), f"{one.rmse:.1f}", f"{one.worst:+.1f}"]
        for role, comparisons in (("fitted", outcome.fit.comparisons), ("validation", outcome.fit.validation))
        for one in comparisons
    ]
    return Table(["Test", "Sensor", "Role", "Readings", "RMS error, K", "Worst, K"], rows, range(3, 6))


def _table_errors(coating: PaintFit) -> dict[str, dict[str, float]]:
    """For each fire resistance, how the fitted paint's thicknesses differ from the manufacturer's."""
    found = {}
    for duration in np.unique(coating.table.duration):
        rows = coating.table.duration == duration
        error = 100 * coating.error[rows]
        if (error := error[np.isfinite(error)]).size:
            found[f"R{duration / 60:g}"] = {
                "fitted": bool(coating.fitted[rows].any()),
                "cells": error.size,
                "least_percent": error.min(),
                "greatest_percent": error.max(),
            }
    return found


def predictions_table(outcome: Calibration) -> Table:
    rows = [
        [one.name, one.reading, *(f"{x[0]:.1f}" for x in (one.peak.best, one.peak.low, one.peak.high))]
        for one in outcome.predictions
    ]
    return Table(["Case", "Temperature", "Peak, °C", "95 % from", "to"], rows, range(2, 5))


def _parameters_table(outcome: Calibration) -> Table:
    rows = [
        [
            one.name,
            "" if one.knots is None else f"{len(one.knots)} knots, smoothing {one.smoothing:g}",
            "" if one.prior is None else " ± ".join(map(significant, one.prior)),
            significant(one.low),
            significant(one.high),
        ]
        for one in outcome.fit.parameters
    ]
    return Table(["Parameter", "Curve", "Prior", "Lower bound", "Upper bound"], rows, range(3, 5))


def _columns_table(outcome: Calibration) -> Table:
    rows = [
        [test, gauge, source["file"], "; ".join(source["columns"])]
        for test, gauges in outcome.columns.items()
        for gauge, source in gauges.items()
    ]
    return Table(["Test", "Gauge", "File", "Columns"], rows)


def _safe_side_table(outcome: Calibration, safe: Material | Paint) -> Table:
    """Where a safe-side material differs from the best fit. Any other material has no rows."""
    rows = []
    for best in (as_table(item) for item in outcome.materials if f"{item.name}-safe" == safe.name):
        for key, value in as_table(safe).items():
            if key in TEXT_KEYS or value == best[key]:
                continue
            if np.ndim(value) == 2:
                knots = zip(best[key], value, strict=True)
                rows += [[f"{key}@{a[0]:g}", significant(a[1]), significant(b[1])] for a, b in knots]
            else:
                rows.append([key, *(" to ".join(map(significant, np.ravel(x))) for x in (best[key], value))])
    return Table(["Property", "Best fit", "Safe side"], rows, range(1, 3))
