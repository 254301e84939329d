"""The sheet of a workbook that holds the log."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

from thermal.logs.cells import Cell
from thermal.logs.errors import LogError, listed, quoted
from thermal.logs.layout import closing_rows
from thermal.logs.sheet import MAX_BYTES, Sheet, check_extent, check_size
from thermal.logs.units import folded

ZIP = b"PK\x03\x04"
SIGNATURES = (ZIP, b"\xd0\xcf\x11\xe0")
# A sheet's XML takes four to five times the space of the same numbers as text.
MAX_UNPACKED_BYTES = 4 * MAX_BYTES
EXCEL_EPOCH = datetime(1899, 12, 31)
_SCANNED_BYTES = 10_000_000
_FILLED_CELL = rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)'


def workbook_sheet(data: bytes, name: str | None) -> Sheet:
    """The sheet called `name`, or else the only visible one with a table of numbers."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if data.startswith(ZIP):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listing = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        if name is None:
            names = [entry.name for entry in listing if entry.visible == SheetVisibleEnum.Visible]
        else:
            names = [entry.name for entry in listing if folded(entry.name) == folded(name)]
        rows = {title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in names}
    except (CalamineError, zipfile.BadZipFile) as error:
        raise LogError(f"the workbook cannot be opened ({error}); save it again as XLSX or CSV") from None
    sheets = {title: Sheet(rows[title], _cells, f"workbook, sheet {quoted(title)}") for title in names}
    if not sheets:
        missing = f"sheet {quoted(name)}" if name else "visible sheet"
        raise LogError(f"there is no {missing}; set sheet to one of {listed([e.name for e in listing])}")
    tables = [title for title, sheet in sheets.items() if len(closing_rows(sheet)) > 1]
    if len(tables) > 1:
        raise LogError(f"several sheets hold numbers; set sheet to one of {listed(tables)}")
    return sheets[(tables or names)[0]]


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        check_size("the workbook unpacks to", size, MAX_UNPACKED_BYTES)
        for member in archive.infolist():
            if member.filename.startswith("xl/worksheets/"):
                with archive.open(member) as part:
                    _check_rectangle(part.read(_SCANNED_BYTES), whole=member.file_size <= _SCANNED_BYTES)


def _check_rectangle(xml: bytes, whole: bool) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away can exhaust the memory."""
    cells = re.findall(_FILLED_CELL if whole else rb'<dimension ref="\w+:([A-Z]+)(\d+)"', xml)
    if not cells:
        return
    right, bottom = max(cells, key=lambda c: (len(c[0]), c[0])), max(cells, key=lambda c: int(c[1]))
    rows, columns = int(bottom[1]), sum((letter - 64) * 26**i for i, letter in enumerate(reversed(right[0])))
    check_extent(rows, columns)
    if whole and rows * columns > max(1_000_000, 100 * len(cells)):
        far = listed([b"".join(cell).decode() for cell in dict.fromkeys([bottom, right])])
        raise LogError(
            f"a sheet of {len(cells):,} filled cells reaches as far as {far}; delete the stray cell"
        )


def _cells(row: list[object]) -> list[Cell]:
    return [value if isinstance(value, float | str) else _cell(value) for value in row]


def _cell(value: object) -> Cell:
    if type(value) is int:
        return float(value)
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        if moment.year > 1900:
            return moment.isoformat(" ")
        value = moment - EXCEL_EPOCH  # a clock time that has run past 24 h
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value)
