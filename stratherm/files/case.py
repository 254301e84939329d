"""A case file as a whole."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from stratherm.files.fire import FireTable
from stratherm.files.log import beside
from stratherm.files.material import MaterialTable
from stratherm.files.member import Member
from stratherm.files.schema import Number, Single, Table, naming, validated, within
from stratherm.files.sheet_pile import SheetPile
from stratherm.files.toml import read_toml
from stratherm.files.wall import BackTable, FaceTable, GeometryTable, LayerTable
from thermal.running import MAX_DURATION

MAX_PROBES = 200
MAX_OUTPUT_VALUES = 10_000_000
_OTHER_FILES = {
    "vary": "a study file, not a case; run it with stratherm sweep",
    "parameters": "a fit file, not a case; run it with stratherm calibrate",
}
Seconds = Annotated[Single, within(1e-6, 1e9)]


class OutputTable(Table):
    every_s: Seconds = 60.0
    probes_mm: Annotated[list[Number], Field(max_length=MAX_PROBES)] = []
    time_to: Annotated[list[Single], Field(max_length=20)] = []


class SolverTable(Table):
    step_s: Seconds | None = None
    max_step_s: Seconds | None = None

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if self.step_s is not None:
            self.only(("step_s",), "a fixed step_s")
        return self


class MaterialsFile(Table):
    format: int
    materials: dict[str, MaterialTable] = {}


class CaseFile(MaterialsFile):
    title: str | None = None
    duration_min: Annotated[Single, within(1e-3, MAX_DURATION / 60)]
    initial_temperature: Annotated[Number, within(-273, 3000)] = 20.0
    accuracy: Literal["default", "fine"] = "default"
    include: Annotated[list[str], Field(max_length=100)] = []
    fire: FireTable | None = None
    layer: list[LayerTable] = []
    sheet_pile: SheetPile | None = None
    member: Member | None = None
    geometry: GeometryTable = Field(default_factory=GeometryTable)
    front: FaceTable = Field(default_factory=FaceTable)
    back: BackTable = Field(default_factory=BackTable)
    output: OutputTable = Field(default_factory=OutputTable)
    solver: SolverTable = Field(default_factory=SolverTable)

    @model_validator(mode="after")
    def _output_fits(self) -> Self:
        rows = 60 * self.duration_min / self.output.every_s
        columns = len(self.layer) + len(self.output.probes_mm)
        if rows * columns > MAX_OUTPUT_VALUES:
            raise ValueError(
                f"[output] asks for {rows:,.0f} rows of {columns} layers and probes, and the limit is "
                f"{MAX_OUTPUT_VALUES:,} temperatures; raise every_s, or give fewer probes_mm"
            )
        return self


def read_case(path: Path) -> dict[str, Any]:
    """A case's keys as given, in their proper spelling, with the materials of its included files."""
    data = read_toml(path)
    for key in _OTHER_FILES.keys() & map(str.lower, data):
        raise ValueError(f"this is {_OTHER_FILES[key]}")
    spec = validated(CaseFile, data)
    tables = dict(spec.materials)
    for name in spec.include:
        with naming(f"include {name!r}"):
            included = validated(MaterialsFile, read_toml(beside(path.parent, name))).materials
            for material in included.keys() & tables.keys():
                raise ValueError(f"material {material!r} is defined twice; remove one of the two")
        tables |= included
    return {**as_given(spec), "materials": as_given(tables)}


def as_given(value: Any) -> Any:
    if isinstance(value, Table):
        fields = type(value).model_fields
        return {fields[name].alias or name: as_given(getattr(value, name)) for name in value.model_fields_set}
    if isinstance(value, dict):
        return {key: as_given(item) for key, item in value.items()}
    return [as_given(item) for item in value] if isinstance(value, list | tuple) else value
