"""A fit's figures as the tables of the terminal and of the report."""

from typing import NamedTuple

import numpy as np

from calibration.coatings import PaintFit
from materials import Material, Paint
from stratherm.casefile.material import as_table
from stratherm.report.page import significant
from stratherm.workflows.fit.fitted_materials import TEXT_KEYS
from stratherm.workflows.fit.outcome import Outcome


class Figures(NamedTuple):
    """The first `text_columns` are text, and the rest numbers."""

    headings: list[str]
    rows: list[list[str]]
    text_columns: int

    @property
    def numeric(self) -> range:
        return range(self.text_columns, len(self.headings))


def estimates(outcome: Outcome) -> Figures:
    rows = []
    for label, one in outcome.fit.estimates.items():
        state = ("yes" if one.identifiable else "no") + (f", at {one.at_bound} bound" if one.at_bound else "")
        rows.append([label, state, *map(significant, (one.value, one.low, one.high))])
    return Figures(["Parameter", "Determined by the data", "Value", "95 % from", "to"], rows, 2)


def agreement(outcome: Outcome) -> Figures:
    if outcome.coating is not None:
        rows = [
            [key, "fitted" if one["fitted"] else "validation", str(one["cells"])]
            + [f"{one[end]:+.2f}" for end in ("least_percent", "greatest_percent")]
            for key, one in table_errors(outcome.coating).items()
        ]
        return Figures(["Resistance", "Role", "Cells", "Least error, %", "Greatest error, %"], rows, 2)
    rows = [
        [one.test, one.sensor, role, str(np.sum(~one.outliers)), f"{one.rmse:.1f}", f"{one.worst:+.1f}"]
        for role, comparisons in (("fitted", outcome.fit.comparisons), ("validation", outcome.fit.validation))
        for one in comparisons
    ]
    return Figures(["Test", "Sensor", "Role", "Readings", "RMS error, K", "Worst, K"], rows, 3)


def table_errors(coating: PaintFit) -> dict[str, dict[str, float]]:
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


def predictions(outcome: Outcome) -> Figures:
    rows = [
        [one.name, one.reading, *(f"{x[0]:.1f}" for x in (one.peak.best, one.peak.low, one.peak.high))]
        for one in outcome.predictions
    ]
    return Figures(["Case", "Temperature", "Peak, °C", "95 % from", "to"], rows, 2)


def set_up(outcome: Outcome) -> Figures:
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
    return Figures(["Parameter", "Curve", "Prior", "Lower bound", "Upper bound"], rows, 3)


def columns(outcome: Outcome) -> Figures:
    rows = [
        [test, gauge, source["file"], "; ".join(source["columns"])]
        for test, gauges in outcome.columns.items()
        for gauge, source in gauges.items()
    ]
    return Figures(["Test", "Gauge", "File", "Columns"], rows, 4)


def safe_side(outcome: Outcome, safe: Material | Paint) -> Figures:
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
    return Figures(["Property", "Best fit", "Safe side"], rows, 1)
