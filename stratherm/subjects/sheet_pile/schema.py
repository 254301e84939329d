"""`[sheet_pile]`."""

from typing import Annotated, Any, Literal, Self

from pydantic import PlainValidator, TypeAdapter, model_validator

import thermal
from materials.errors import InputError, error_context
from stratherm.casefile.layers import LayerTable
from stratherm.casefile.material import Library
from stratherm.casefile.schema import Number, Table, name_or, within
from stratherm.casefile.sections import pile_section
from stratherm.mechanics.sections import PileSection
from stratherm.subjects.common.protection import ProtectionTable
from stratherm.subjects.common.steel import SteelTemperature, Strength
from stratherm.subjects.sheet_pile.six_steps import Storey
from stratherm.units import CM2, CM3, CM4, KILO, MEGA, MM

SOIL_DEPTH = 1.0  # m; no heat leaves behind it, which errs on the safe side
LOADS = (
    *("yield_strength_MPa", "span_m", "buckling_length_m", "top"),
    *("pressure_top_kPa", "pressure_bottom_kPa", "axial_load_kN_m"),
)

_Pressure = Annotated[Number, within(0, 2000)]
_Wall = Annotated[Number, within(1, 100)]


def _soil(value: Any) -> Any:
    if isinstance(value, str):
        return value
    if not isinstance(value, list) or not value:
        raise InputError(
            "it must be the name of a material, or layers under [[sheet_pile.soil]]; "
            "a site report's figures go under [materials.NAME]"
        )
    return TypeAdapter(list[LayerTable]).validate_python(value)


class OwnPile(Table):
    name: str = "own section"
    area_cm2_m: Annotated[Number, within(10, 2000)]
    second_moment_cm4_m: Annotated[Number, within(10, 5e6)]
    plastic_modulus_cm3_m: Annotated[Number, within(5, 1e5)]
    flange_mm: _Wall
    web_mm: _Wall
    kind: Literal["Z", "U"] | None = None
    width_mm: Annotated[Number, within(100, 2000)] | None = None
    height_mm: Annotated[Number, within(30, 1500)] | None = None
    elastic_modulus_cm3_m: Annotated[Number, within(5, 1e5)] | None = None

    def build(self) -> PileSection:
        elastic = self.elastic_modulus_cm3_m
        return PileSection(
            self.name,
            area=self.area_cm2_m * CM2,
            second_moment=self.second_moment_cm4_m * CM4,
            plastic_modulus=self.plastic_modulus_cm3_m * CM3,
            flange=self.flange_mm * MM,
            web=self.web_mm * MM,
            kind=self.kind,
            width=None if self.width_mm is None else self.width_mm * MM,
            height=None if self.height_mm is None else self.height_mm * MM,
            elastic_modulus=None if elastic is None else elastic * CM3,
        )


class SheetPileTable(Table):
    section: Annotated[str | OwnPile, name_or(OwnPile)]
    soil: Annotated[str | list[LayerTable], PlainValidator(_soil)]
    steel: str = "carbon-steel"
    yield_strength_MPa: Strength | None = None
    span_m: Annotated[Number, within(0.1, 50)] | None = None
    buckling_length_m: Annotated[Number, within(0.1, 100)] | None = None
    top: Literal["fixed", "pinned"] | None = None
    pressure_top_kPa: _Pressure | None = None
    pressure_bottom_kPa: _Pressure | None = None
    axial_load_kN_m: Annotated[Number, within(0, 50_000)] | None = None
    steel_temperature: SteelTemperature | None = None
    protection: ProtectionTable | None = None

    @model_validator(mode="after")
    def _all_loads_or_none(self) -> Self:
        given = self.given(*LOADS)
        if given and (missing := [key for key in LOADS if key not in given]):
            raise InputError(f"the check also needs {', '.join(missing)}")
        return self

    def build_section(self) -> PileSection:
        with error_context("section"):
            return pile_section(self.section) if isinstance(self.section, str) else self.section.build()

    def build_soil(self, library: Library) -> tuple[thermal.Layer, ...]:
        with error_context("soil"):
            if isinstance(self.soil, str):
                return (thermal.Layer("soil", library.material(self.soil), SOIL_DEPTH),)
            return tuple(layer.build(library) for layer in self.soil)

    def build_storey(self, section: PileSection) -> Storey | None:
        if not (given := self.given(*LOADS)):
            return None
        return Storey(
            section,
            yield_strength=given["yield_strength_MPa"] * MEGA,
            span=given["span_m"],
            buckling_length=given["buckling_length_m"],
            fixed_top=self.top == "fixed",
            pressure_top=given["pressure_top_kPa"] * KILO,
            pressure_bottom=given["pressure_bottom_kPa"] * KILO,
            axial_load=given["axial_load_kN_m"] * KILO,
        )
