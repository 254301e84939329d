"""What a cell holds, and the numbers in a column whatever its decimal mark."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from materials.quantities import Array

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
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
STAMP = re.compile(
    rf"""(?=.)
    (?P<date> \d{{1,4}}(?P<between>[-/.])\d\d?(?P=between)\d{{1,4}} | \d\d?[-/ ]{_MONTH}[-/ ]\d{{2,4}}
            | {_MONTH}\ \d\d?,?\ \d{{4}} )?
    (?: (?(date)(?:T|,?\ +)) (?P<sign>-)? (?P<first>\d{{1,4}}):(?P<second>[0-5]?\d) (?::(?P<third>\d{{1,3}}))?
        (?:(?P<point>[.,:])(?P<fraction>\d+))? \ ?(?P<half>[ap]\.?m\.?)?
        \ ?(?:Z|UTC|GMT)?(?P<zone>[+-]\d\d:?\d\d)? )?
    """,
    re.VERBOSE | re.IGNORECASE,
)
# A number whose mark cannot be a thousands separator, as it could be in 1,234.
_DECIMAL = r"(?m)^(?![ +-]*[1-9]\d{0,2}MARK\d{3} *$)[ +-]*\d*MARK\d+([eE][+-]?\d+)? *$"

Kind = Enum("Kind", "MISSING NUMBER STAMP TEXT")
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
        if "," in joined or "_" in joined or "" in cells:  # Python reads 1_2 as 12.
            cells = [(c.replace(",", ".").replace("_", "?") or "nan") if type(c) is str else c for c in cells]
        read, rest = list[float](), map(float, cells)
        while len(read) < len(cells):
            try:
                read.extend(rest)
            except ValueError:  # `rest` goes on after the cell that stopped it.
                read.append(self._number(_plain(written[len(read)]), self.size + len(read)))
        numbers = np.array(read)
        for mark in MARKS:
            if mark in self.decimal_marks or mark not in joined:
                continue
            if re.search(_DECIMAL.replace("MARK", re.escape(mark)), joined):
                self.decimal_marks.add(mark)
            else:
                lone = [cell.count(mark) == 1 and cell.strip()[-4:-3] == mark for cell in written]
                self.doubtful[mark].append(self.size + np.flatnonzero(lone & (np.abs(numbers) < 1000)))
        numbers[~(np.abs(numbers) <= OPEN_CIRCUIT)] = np.nan
        self.blocks.append(numbers)
        self.size += len(cells)

    def _number(self, text: str, index: int) -> float:
        if (kind := kind_of(text)) is not Kind.NUMBER:
            if kind is not Kind.MISSING:
                self.text[index] = text
            return np.nan
        if not _PLAIN.fullmatch(text) and (grouped := _GROUPED.fullmatch(text)):
            text = text.replace(grouped[1], "")
            self.decimal_marks.update(grouped[2] or "")
        return float(text.lower().replace(",", ".").replace("d", "e"))

    def finish(self, file_marks: set[str], declared: str | None) -> tuple[Array, dict[int, str], str]:
        """Its numbers, text and doubt, given the decimal marks seen in the file and any that is declared."""
        numbers, doubt = np.concatenate(self.blocks), ""
        self.blocks.clear()
        for mark in set(MARKS) - self.decimal_marks:
            if not (rows := np.concatenate([np.empty(0, np.intp), *self.doubtful[mark]])).size:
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
        return numbers, self.text, doubt
