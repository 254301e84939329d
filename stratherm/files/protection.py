"""`[sheet_pile.protection]` and `[member.protection]`."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from stratherm.files.schema import Number, Single, Table, within

Thickness = Annotated[Single, within(0.001, 1000)]
_TABLE_KEYS = ("table", "table_fire", "sheet", "decimal")


class Protection(Table):
    material: str | None = None
    thickness_mm: Annotated[Number, within(0.001, 1000)] | None = None
    min_thickness_mm: Thickness | None = None
    max_thickness_mm: Thickness | None = None
    step_mm: Annotated[Single, within(0.001, 200)] | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.material is None:
            raise ValueError("material is missing")
        return self


class MemberProtection(Protection):
    shape: Literal["contour", "box"] = "contour"
    table: str | None = None
    table_fire: str = "iso834"
    sheet: str | None = None
    decimal: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.material is None) == (self.table is None):
            raise ValueError("give either material, or the file of a maker's table as table")
        if self.table is None:
            self.only((*Protection.model_fields, "shape"), "a protection without a table")
        else:
            self.only((*_TABLE_KEYS, "thickness_mm", "shape"), "a maker's table")
        return self
