"""The keys that pick a column from a log."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from stratherm.files.schema import Number, Table

if TYPE_CHECKING:
    from thermal.logs import Series

LOG_KEYS = ("file", "column", "sheet", "decimal", "unit", "time_column", "time_unit", "date_order", "start_s")


class LogColumn(Table):
    file: str | None = None
    column: str | int | None = None
    sheet: str | None = None
    decimal: str | None = None
    unit: str | None = None
    time_column: str | int | None = None
    time_unit: str | None = None
    date_order: str | None = None
    start_s: Number | None = None

    def series(self, folder: Path, quantity: Any = "temperature") -> "Series":
        from thermal.logs import read_log

        assert self.file is not None
        log = read_log(beside(folder, self.file), **self.given("sheet", "decimal"))
        return log.series(
            self.column, quantity=quantity, **self.given("unit", "time_column", "time_unit", "date_order")
        )


def beside(folder: Path, name: str) -> Path:
    """A path as a file gives it: relative to that file, with either kind of slash."""
    return folder / Path(name.replace("\\", "/")).expanduser()
