"""The columns of a file, read in one pass."""

import difflib
import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from materials.quantities import Array
from materials.warnings import assumption
from thermal.logs.cells import MARKS, Cell, ColumnReader, Kind, kind_of
from thermal.logs.errors import LogError, listed, quoted, row_ranges
from thermal.logs.layout import Heading, Layout
from thermal.logs.sheet import Sheet, check_extent
from thermal.logs.units import CELSIUS, folded

BLOCK_CELLS = 50_000
_COUNTER = re.compile(r"#|n[or°]?\.?|number|id|index|row|record|scan|sample|step|sweep( #)?", re.IGNORECASE)
_OTHER_QUANTITY = re.compile(
    r"(?<![a-z])(hrr|rhr|flux|velocity|speed|pressure|oxygen|o2|co2?|mass|flow|humidity|rh|load|force|strain"
    r"|deflection|displacement|voltage|height|alarm|power)(?![a-z])|heat release"
)


@dataclass(eq=False)
class Column:
    position: int  # from 1, as users count
    heading: Heading
    raw: Array  # NaN where a cell is missing or is in `text`
    text: dict[int, str]
    doubt: str  # a cell such as 1,234 that could be read in two ways

    @property
    def name(self) -> str:
        return self.heading.name or f"column {self.position}"

    @property
    def label(self) -> str:
        """The column as a message names it."""
        return f"column {quoted(self.heading.name)}" if self.heading.name else self.name

    @property
    def numbers(self) -> Array:
        if self.doubt:
            advice = 'could separate decimals or thousands; set decimal = "." or ","'
            raise LogError(f"in {self.label}, the mark in {self.doubt} {advice}")
        return self.raw

    def cells(self) -> list[float | str | None]:
        """The column as it stands, with no unit applied."""
        return [self.text.get(i) if math.isnan(x) else x for i, x in enumerate(self.numbers.tolist())]

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        filled = np.isfinite(self.raw)
        filled[list(self.text)] = True
        return filled

    @property
    def steps(self) -> Array:
        return np.diff(self.raw[np.isfinite(self.raw)])

    @property
    def sample(self) -> str:
        """A cell of text from the middle of the column."""
        return list(self.text.values())[len(self.text) // 2]

    @property
    def is_counter(self) -> bool:
        return bool(_COUNTER.fullmatch(self.heading.name))

    @cached_property
    def first(self) -> float:
        """The first number, in the file's own unit."""
        return float(self.raw[np.argmax(np.isfinite(self.raw))])

    @cached_property
    def kind(self) -> Kind:
        """What most of the filled cells hold."""
        count = int(np.isfinite(self.raw).sum())
        if count >= min(len(self.text), 2):
            return Kind.NUMBER if count else Kind.MISSING
        sample = list(self.text.values())[:: max(len(self.text) // 9, 1)]
        return Kind.STAMP if 2 * sum(kind_of(c) is Kind.STAMP for c in sample) >= len(sample) else Kind.TEXT

    def could_be(self, quantity: str) -> bool:
        """Whether the header allows that the column holds this quantity."""
        if unit := self.heading.unit:
            return unit.quantity == quantity
        name = self.name.lower()
        return quantity != "temperature" or "temp" in name or not _OTHER_QUANTITY.search(name)


@dataclass(frozen=True, eq=False)
class Table:
    path: Path
    description: str
    columns: list[Column]
    rows: NDArray[np.int64]  # the file's own row numbers
    layout: Layout
    warnings: tuple[str, ...]

    @cached_property
    def spreads(self) -> dict[Column, float]:
        """How far each column that may be a temperature moves, leaving out spikes."""
        return {
            c: np.ptp(np.nanpercentile(c.raw, [5, 95]))
            for c in self.columns
            if c.kind is Kind.NUMBER and not c.heading.may_be_time and c.could_be("temperature")
            if c.heading.unit or c.heading.hint or CELSIUS.is_room(c.first)
        }

    def find(self, wanted: str | int, key: str) -> Column:
        """The column with this name, however it is cased or spaced, or at this position."""
        loose, columns = folded(str(wanted)), self.columns if isinstance(wanted, str) else []
        matches = (
            [c for c in columns if c.name == wanted]
            or [c for c in columns if folded(c.name) == loose]
            or [c for c in columns if folded(c.heading.stem) == loose]
            or [c for c in columns if loose in map(folded, c.heading.aliases) and not c.heading.may_be_time]
        )
        if len(matches) > 1:
            positions = ", ".join(str(column.position) for column in matches[:12])
            raise LogError(f"{quoted(wanted)} names columns {positions}; set {key} to one of those numbers")
        if matches:
            return matches[0]
        if str(wanted).isdecimal() and 1 <= int(wanted) <= len(self.columns):
            return self.columns[int(wanted) - 1]
        names = [column.name for column in self.columns]
        spellings = {folded(text): c.name for c in self.columns for text in (c.heading.stem, c.name)}
        close = difflib.get_close_matches(loose, spellings, n=1)
        hint = f" Did you mean {quoted(spellings[close[0]])}?" if close else ""
        raise LogError(
            f"there is no column {quoted(wanted)}.{hint} The {len(names)} columns, which can also be given "
            f"by number from 1, are {listed(names)}"
        )


def read_table(path: Path, sheet: Sheet, layout: Layout, decimal: str | None) -> Table:
    if decimal not in (None, *MARKS):
        raise LogError(f'decimal = {decimal!r} is not a decimal mark; use "." or ","')
    readers, rows, warnings = _read_rows(sheet, layout)
    # Between commas, a point is the decimal mark unless quoted cells show otherwise.
    marks = {mark for reader in readers for mark in reader.decimal_marks}
    if sheet.separator == "," and not any(reader.doubtful[","] for reader in readers):
        marks.add(".")
    columns = [
        Column(position, heading or Heading("", ""), *reader.finish(marks, decimal or layout.decimal))
        for position, (heading, reader) in enumerate(zip_longest(layout.headings, readers), start=1)
    ]
    while columns and not columns[-1].heading.name and columns[-1].kind is Kind.MISSING:
        columns.pop()
    if layout.interval:
        columns[0].raw, columns[0].text = np.arange(len(rows), dtype=np.float64) * layout.interval, {}
    return Table(path, sheet.description, columns, np.array(rows), layout, tuple(warnings))


def _read_rows(sheet: Sheet, layout: Layout) -> tuple[list[ColumnReader], list[int], list[str]]:
    readers = [ColumnReader() for _ in layout.headings]
    rows, ragged, warnings = list[int](), list[int](), list[str]()
    first = sheet[layout.first_row] if layout.first_row < len(sheet) else []
    width, named = len(first), len(layout.headings) or len(first)
    check_extent(len(sheet) - layout.first_row, width)
    step = max(BLOCK_CELLS // max(width, named, 1), 100)
    for start in range(layout.first_row, len(sheet), step):
        block, earlier = list[list[Cell]](), len(rows)
        for index, cells in enumerate(map(sheet.split, sheet.lines[start : start + step]), start):
            if all(isinstance(cell, str) and not cell.strip() for cell in cells):
                continue
            if len(cells) > named and sheet.separator == ",":
                _check_commas(cells, index, named, first)
            if len(cells) < width and index == len(sheet) - 1 and sheet.ends_mid_line:
                warnings.append(assumption("log-gap", f"the file breaks off in row {index + 1}; left out"))
            elif len(cells) < width and sheet.separator == " ":
                ragged.append(index + 1)
            else:
                rows.append(index + 1)
                block.append(cells)
        check_extent(len(rows), widest := max(map(len, block), default=0))
        readers += [ColumnReader(earlier, [np.full(earlier, np.nan)]) for _ in range(len(readers), widest)]
        for reader, column in zip_longest(readers, zip_longest(*block, fillvalue="")):
            reader.add(column or [""] * len(block))
    if not rows:
        raise LogError("there are no rows of numbers under the header")
    if ragged:
        text = f"left out {row_ranges(ragged)}: with fewer than {width} cells, the columns are unclear"
        warnings.append(assumption("log-gap", text))
    return readers, rows, warnings


def _check_commas(cells: list[Cell], index: int, named: int, first: list[Cell]) -> None:
    """Refuses commas inside numbers in a file that is also separated by commas: they shift every column."""
    spills = Kind.NUMBER in map(kind_of, cells[named:])
    if spills and (len(cells) > len(first) or not any("." in str(cell) for cell in (*first, *cells))):
        raise LogError(
            f"row {index + 1} has {len(cells)} cells where the table has {named} columns. If its numbers "
            "hold commas, save the file with semicolons between the cells; otherwise name every column"
        )
