"""The tables inside `[fire]`: openings, linings, and things that burn."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from materials.quantities import Array, stack
from materials.warnings import assumption
from stratherm.files.log import LOG_KEYS, LogColumn
from stratherm.files.material import Library
from stratherm.files.schema import Number, Rows, Table, minute_slips, naming, within
from thermal import fires
from thermal.fires.measured import from_start
from thermal.running import MAX_DURATION

HEAT_RELEASE_KEYS = ("heat_release_MW", "heat_release_min_MW", "after", *LOG_KEYS)
Position = Annotated[Number, within(-1000, 1000)]
Height = Annotated[Number, within(0, 100)]
Diameter = Annotated[Number, within(0.05, 100)]


class OpeningTable(Table):
    name: str | None = None
    width_m: Annotated[Number, within(0.01, 500)]
    height_m: Annotated[Number, within(0.01, 50)]
    count: Annotated[Number, within(1, 1000)] = 1.0


class LiningTable(Table):
    material: str
    thickness_mm: Annotated[Number, within(1, 5000)] | None = None
    behind: str | None = None

    def build(self, library: Library) -> fires.Lining:
        return fires.Lining(
            library.material(self.material),
            thickness=None if self.thickness_mm is None else self.thickness_mm / 1e3,
            behind=None if self.behind is None else library.material(self.behind),
        )


def _named_lining(value: Any) -> Any:
    return {"material": value} if isinstance(value, str) else value


Lining = Annotated[LiningTable, BeforeValidator(_named_lining)]


class HeatRelease(LogColumn):
    heat_release_MW: Annotated[Number, within(0, 1000)] | None = None
    heat_release_min_MW: Rows | None = None
    after: str | None = None

    def heat_release(self, folder: Path) -> tuple[tuple[Array, Array] | None, list[str]]:
        """Times [s] and rates [W], if any are given, and what was noticed in reading them."""
        if len(self.given("heat_release_MW", "heat_release_min_MW", "file")) > 1:
            raise ValueError("give only one of heat_release_MW, heat_release_min_MW and file")
        if self.file is not None:
            start = 0.0 if self.start_s is None else self.start_s
            time, rate, notes = from_start(self.series(folder, "heat release"), start)
            if rate.min() < -0.05 * rate.max():
                raise ValueError(
                    f"the heat release in {self.file} falls to {rate.min() / 1e3:g} kW; check column"
                )
            if rate.min() < 0:
                notes.append(assumption("log-gap", f"{self.file}: heat releases below zero are read as zero"))
            return (time, np.maximum(rate, 0)), notes
        for key in self.given(*LOG_KEYS):
            raise ValueError(f"{key} applies only to a file; remove it")
        if self.heat_release_min_MW is not None:
            minutes, megawatts = (stack(column) for column in zip(*self.heat_release_min_MW, strict=True))
            return (60 * minutes, 1e6 * megawatts), minute_slips(
                "heat_release_min_MW", self.heat_release_min_MW
            )
        if self.heat_release_MW is not None:
            return (np.array([0, MAX_DURATION]), 1e6 * stack([self.heat_release_MW] * 2)), []
        return None, []


class FlameTable(HeatRelease):
    name: str | None = None
    diameter_m: Diameter
    x_m: Position = 0.0
    y_m: Position = 0.0
    base_height_m: Height = 0.0
    ignition_min: Annotated[Number, within(0, 14_400)] = 0.0

    def build(self, folder: Path, index: int) -> tuple[fires.Flame, list[str]]:
        with naming(f"flame.{self.name or f'item {index + 1}'}"):
            curve, notes = self.heat_release(folder)
            if curve is None:
                raise ValueError("give one of heat_release_MW, heat_release_min_MW and file")
            flame = fires.Flame(
                *curve,
                diameter=self.diameter_m,
                x=self.x_m,
                y=self.y_m,
                base_height=self.base_height_m,
                ignition=60 * self.ignition_min,
                after=self.after,
            )
        return flame, notes
