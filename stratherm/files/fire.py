"""`[fire]`."""

from pathlib import Path

from materials.quantities import stack
from stratherm.files.log import LOG_KEYS, LogColumn
from stratherm.files.material import Library
from stratherm.files.schema import Number, Rows
from thermal import fires


class FireTable(LogColumn):
    curve: str | None = None
    points_min: Rows | None = None
    after: str | None = None
    convection: Number | None = None

    def build(self, folder: Path, library: Library) -> fires.Fire:
        if len(self.given("curve", "points_min", "file")) != 1:
            raise ValueError("give one of curve, points_min and file")
        if self.curve is not None:
            self.only(("curve", "convection"), "a standard curve")
            return fires.nominal(self.curve)
        if self.points_min is not None:
            self.only(("points_min", "after", "convection"), "a list of points")
            minutes, temperature = (stack(column) for column in zip(*self.points_min, strict=True))
            return fires.Points(60 * minutes, temperature, after=self.after)
        self.only((*LOG_KEYS, "after", "convection"), "a file")
        return fires.logged(
            self.series(folder), start=self.given("start_s").get("start_s", 0.0), after=self.after
        )
