"""Resistance along the temperature history, as a table and as a plot."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

import thermal
from stratherm import plots
from stratherm.checks.member import FINDINGS, METHODS, Loaded, Method
from stratherm.checks.sheet_pile import Wall
from stratherm.checks.steelwork import STEEL
from stratherm.checks.values import KILO, MINUTE
from stratherm.report.page import significant
from stratherm.writing import csv_line

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Resistance:
    """`others` holds a stainless beam by each of the three methods."""

    own: Wall | Loaded
    load: float
    unit: str
    others: dict[Method, Loaded]

    @classmethod
    def of(cls, criterion: object) -> Resistance | None:
        if isinstance(criterion, Wall):
            return cls(criterion, float(criterion.moment), "kNm/m", {})
        if not isinstance(criterion, Loaded) or criterion.action == "utilisation":
            return None
        methods = METHODS if criterion.grade != "carbon" else {}
        others = {method: replace(criterion, method=method) for method in methods}
        return cls(
            criterion, float(criterion.effect), "kNm" if criterion.action == "bending" else "kN", others
        )

    def csv(self, result: thermal.Result) -> str:
        steel, unit = result.mean(STEEL), self.unit.replace("/", "_")
        checks = {
            "resistance": self.own,
            **{name.replace("-", "_"): one for name, one in self.others.items()},
        }
        table = np.column_stack([steel, *(check.resistance(steel) / KILO for check in checks.values())])
        rows = (
            f"{time:.10g}," + ",".join(f"{x:.2f}" for x in row) + "\n"
            for time, row in zip(result.time, table, strict=True)
        )
        return csv_line(["time_s", "steel_mean_C", *(f"{name}_{unit}" for name in checks)]) + "".join(rows)

    def figure(self, title: str, result: thermal.Result) -> Figure:
        figure, axes = plots.chart(title, "Time (min)", f"Resistance ({self.unit})")
        time = np.union1d(np.linspace(0, result.duration, 600), result.peak_time(STEEL))
        steel, own = result.read(thermal.Mean(STEEL), time), getattr(self.own, "method", None)
        label = f"{METHODS[own]} (governs)" if own and self.others else "resistance"
        axes.plot(
            time / MINUTE, self.own.resistance(steel) / KILO, color=plots.STEEL, lw=2, label=label, zorder=3
        )
        for (method, beam), colour in zip(self.others.items(), plots.COLOURS, strict=False):
            if method != own:
                axes.plot(
                    time / MINUTE, beam.resistance(steel) / KILO, color=colour, lw=1.2, label=METHODS[method]
                )
        load = f"load, {significant(self.load / KILO)} {self.unit}"
        axes.axhline(self.load / KILO, color=plots.FIRE, linestyle="--", linewidth=1.2, label=load)
        plots.time_axis(axes, result.duration)
        axes.set_ylim(bottom=0)
        plots.legend(axes)
        return figure

    def comparison(self, result: thermal.Result) -> list[list[str]]:
        """For each method: least resistance, critical temperature, time to it, and the paper's finding."""
        rows = []
        for method, beam in self.others.items():
            critical = float(beam.critical_temperature)
            reached = result.time_to(critical, STEEL) if np.isfinite(critical) else 0.0
            least = significant(float(beam.resistance(result.peak(STEEL))) / KILO)
            minutes = "not reached" if reached is None else significant(reached / MINUTE, 3)
            rows.append([METHODS[method], least, significant(critical), minutes, FINDINGS[method]])
        return rows
