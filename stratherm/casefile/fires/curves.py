"""What every fire's table offers, and the fires that are given as a curve."""

from abc import abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

from stratherm.casefile.log import LogColumn
from stratherm.casefile.material import Library
from stratherm.casefile.schema import Number, Rows, Table, history, plain_data
from thermal import fires
from thermal.fires.nominal import NOMINAL


class FireTable(Table):
    what: ClassVar[str]
    """For messages, such as "a standard curve"."""
    hint: ClassVar[str] = ""
    curves: ClassVar[Mapping[str, str]] = {}
    """The values of `curve` that choose this kind, each with its source."""

    curve: str | None = None
    convection: Number | None = None

    @classmethod
    def takes(cls, data: dict[str, Any]) -> bool:
        """Where `curve` leaves several kinds, whether these keys mean this one."""
        return True

    @abstractmethod
    def build(self, folder: Path, library: Library) -> fires.Fire: ...

    def complete(self) -> dict[str, Any]:
        """Every key, with the value that is taken where it is left out."""
        return dict(plain_data(self))


class NominalFire(FireTable):
    what = "a standard curve"
    curves = {name: fire.source for name, fire in NOMINAL.items()}

    def build(self, folder: Path, library: Library) -> fires.Fire:
        return fires.nominal(str(self.curve))


class PointsFire(FireTable):
    what = "a list of points"
    points_min: Rows
    after: str | None = None

    @classmethod
    def takes(cls, data: dict[str, Any]) -> bool:
        return "points_min" in data

    def build(self, folder: Path, library: Library) -> fires.Fire:
        time, temperature, notes = history("points_min", self.points_min)
        return fires.Points(time, temperature, after=self.after, notes=notes)


class LoggedFire(LogColumn, FireTable):
    what = "a file"
    start_s: Number = 0.0
    after: str | None = None

    @classmethod
    def takes(cls, data: dict[str, Any]) -> bool:
        return "file" in data

    def build(self, folder: Path, library: Library) -> fires.Fire:
        return fires.logged(self.series(folder), start=self.start_s, after=self.after)
