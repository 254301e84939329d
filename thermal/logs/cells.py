"""What a cell holds, and the numbers in a column whatever its decimal mark."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from materials.quantities import Array
from thermal.logs.stamps import STAMP

# A workbook gives numbers as floats; everything else is text.
Cell = str | float

OPEN_CIRCUIT = 1e30
MARKS = ".,"
_TO_ASCII = {ord("−"): ord("-")} | {code + 0xFEE0: code for code in range(0x21, 0x7F)}

_MISSING = re.compile(
    r"|[-–—*?]+|[+-]?(nan|inf(inity)?|over(load|range)?|ovld|ol)|n\.?/?a\.?|null|none|open|burnout|err(or)?"
    r"|#[\w/ ]+[!?]|#n/?[av]|#{2,}",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’ \xa0\u202f\u2009])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
# A number whose mark cannot be a thousands separator, as it could be in 1,234.
_DECIMAL = {
    mark: re.compile(
        rf"^(?![ +-]*[1-9]\d{{0,2}}[{mark}]\d{{3}} *$)[ +-]*\d*[{mark}]\d+([eE][+-]?\d+)? *$", re.M
    )
    for mark in MARKS
}


class Kind(Enum):
    MISSING = auto()
    NUMBER = auto()
    STAMP = auto()
    TEXT = auto()


VALUES = (Kind.NUMBER, Kind.STAMP)


def _plain(cell: str) -> str:
    """A cell with full-width digits and the typographic minus as ASCII, and a sign next to its digits."""
    text = (cell if cell.isascii() else cell.translate(_TO_ASCII)).strip()
    return text[0] + text[1:].lstrip() if text.startswith(("+ ", "- ")) else text


def kind_of(cell: Cell) -> Kind:
    if not isinstance(cell, str):
        return Kind.NUMBER
    text = _plain(cell)
    if _MISSING.fullmatch(text):
        return Kind.MISSING
    if len(text) > 60:
        return Kind.TEXT
    if _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text):
        return Kind.NUMBER
    return Kind.STAMP if STAMP.fullmatch(text) else Kind.TEXT


@dataclass(frozen=True, eq=False)
class Contents:
    """The cells of one column. `numbers` is NaN where a cell is missing or is in `text`."""

    numbers: Array
    text: dict[int, str]
    doubt: str = ""  # a cell such as 1,234 that could be read in two ways


@dataclass
class ColumnReader:
    """Collects a column a block of rows at a time, so that the file's cells never all exist at once.

    A lone point or comma is first read as a decimal mark. `finish` corrects the cells in which it turns out
    to have separated thousands.
    """

    size: int = 0
    blocks: list[Array] = field(default_factory=list)
    text: dict[int, str] = field(default_factory=dict)
    decimal_marks: set[str] = field(default_factory=set)
    doubtful: dict[str, list[NDArray[np.intp]]] = field(default_factory=lambda: {mark: [] for mark in MARKS})

    def add(self, cells: Sequence[Cell]) -> None:
        written = [cell if isinstance(cell, str) else "" for cell in cells]
        joined = "\n".join(written)
        try:
            plain = [cell.replace(",", ".") for cell in written] if "," in joined else cells
            numbers = np.array(plain, dtype=float)
            if "_" in joined:  # Python reads 1_2 as 12.
                raise ValueError
        except ValueError:
            numbers = np.array([self._number(cell, self.size + i) for i, cell in enumerate(cells)])
        for mark in MARKS:
            if mark in self.decimal_marks or mark not in joined:
                continue
            if _DECIMAL[mark].search(joined):
                self.decimal_marks.add(mark)
            else:
                lone = [cell.count(mark) == 1 and cell.strip()[-4:-3] == mark for cell in written]
                self.doubtful[mark].append(self.size + np.flatnonzero(lone & (np.abs(numbers) < 1000)))
        numbers[~(np.abs(numbers) <= OPEN_CIRCUIT)] = np.nan
        self.blocks.append(numbers)
        self.size += len(cells)

    def _number(self, cell: Cell, index: int) -> float:
        if not isinstance(cell, str):
            return cell
        if cell[-1:].isdigit() and "_" not in cell:
            try:
                return float(cell.replace(",", "."))
            except ValueError:
                pass
        text = _plain(cell)
        if not text:
            return math.nan
        kind = kind_of(text)
        if kind is not Kind.NUMBER:
            if kind is not Kind.MISSING:
                self.text[index] = text
            return math.nan
        if not _PLAIN.fullmatch(text) and (grouped := _GROUPED.fullmatch(text)):
            text = text.replace(grouped[1], "")
            self.decimal_marks.update(grouped[2] or "")
        return float(text.lower().replace(",", ".").replace("d", "e"))

    def finish(self, file_marks: set[str], declared: str | None) -> Contents:
        """The column, given the decimal marks seen anywhere in the file and the one declared, if any."""
        numbers = np.concatenate(self.blocks)
        self.blocks.clear()
        doubt = ""
        for mark in set(MARKS) - self.decimal_marks:
            rows = np.concatenate([np.empty(0, np.intp), *self.doubtful[mark]])
            if rows.size == 0:
                continue
            if declared or self.decimal_marks:
                thousands = mark not in (declared or self.decimal_marks)
            elif mark in file_marks or rows.size == np.isfinite(numbers).sum():
                thousands = False  # as elsewhere in the file, or three decimals in every cell
            else:
                thousands = bool(file_marks)
                doubt = "" if thousands else f"{numbers[rows[0]]:.3f}".replace(".", mark)
            if thousands:
                numbers[rows] = np.round(numbers[rows] * 1000)
        return Contents(numbers, self.text, doubt)
