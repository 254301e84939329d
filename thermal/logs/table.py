"""The columns of a file, read in one pass."""

import difflib
import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from materials.quantities import Array
from materials.warnings import assumption
from thermal.logs.cells import MARKS, Cell, ColumnReader, Contents, Kind, kind_of
from thermal.logs.errors import LogError, file_name, listed, quoted, row_ranges
from thermal.logs.layout import Heading, Layout
from thermal.logs.sheet import Sheet, check_extent
from thermal.logs.units import folded

BLOCK_CELLS = 50_000
_COUNTER = re.compile(r"#|n[or°]?\.?|number|id|index|row|record|scan|sample|step|sweep( #)?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Column:
    position: int  # from 1, as users count
    heading: Heading
    contents: Contents

    @property
    def name(self) -> str:
        return self.heading.name or f"column {self.position}"

    @property
    def label(self) -> str:
        """The column as a message names it."""
        return f"column {quoted(self.heading.name)}" if self.heading.name else self.name

    @property
    def numbers(self) -> Array:
        if doubt := self.contents.doubt:
            raise LogError(
                f"in {self.label}, the mark in {doubt} could separate decimals or thousands; "
                'set decimal = "." or ","'
            )
        return self.contents.numbers

    def cells(self) -> list[float | str | None]:
        """The column as it stands, with no unit applied."""
        text = self.contents.text
        return [text.get(i) if math.isnan(x) else x for i, x in enumerate(self.numbers.tolist())]

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        filled = np.isfinite(self.contents.numbers)
        filled[list(self.contents.text)] = True
        return filled

    @property
    def steps(self) -> Array:
        return np.diff(self.contents.numbers[np.isfinite(self.contents.numbers)])

    @property
    def sample(self) -> str:
        """A cell of text from the middle of the column."""
        return list(self.contents.text.values())[len(self.contents.text) // 2]

    @property
    def is_counter(self) -> bool:
        return bool(_COUNTER.fullmatch(self.heading.name))

    @cached_property
    def first(self) -> float:
        """The first number, in the file's own unit."""
        numbers = self.contents.numbers
        return float(numbers[np.argmax(np.isfinite(numbers))])

    @cached_property
    def kind(self) -> Kind:
        """What most of the filled cells hold."""
        text = self.contents.text
        count = int(np.isfinite(self.contents.numbers).sum())
        if not text or count >= min(len(text), 2):
            return Kind.NUMBER if count else Kind.MISSING
        cells = list(text.values())
        sample = cells[:: max(len(cells) // 9, 1)]
        return Kind.STAMP if 2 * sum(kind_of(c) is Kind.STAMP for c in sample) >= len(sample) else Kind.TEXT


@dataclass(frozen=True, eq=False)
class Table:
    file: str
    columns: list[Column]
    rows: NDArray[np.int64]  # the file's own row numbers
    preamble: str
    warnings: tuple[str, ...]

    def find(self, wanted: str | int, key: str) -> Column:
        """The column with this name, however it is cased or spaced, or at this position."""
        if isinstance(wanted, str):
            matches = self._named(wanted)
            if len(matches) == 1:
                return matches[0]
            if matches:
                positions = ", ".join(str(column.position) for column in matches[:12])
                raise LogError(
                    f"{quoted(wanted)} names columns {positions}; set {key} to one of those numbers"
                )
        if str(wanted).isdecimal() and 1 <= int(wanted) <= len(self.columns):
            return self.columns[int(wanted) - 1]
        names = [column.name for column in self.columns]
        spellings = {folded(text): c.name for c in self.columns for text in (c.heading.stem, c.name)}
        close = difflib.get_close_matches(folded(str(wanted)), spellings, n=1)
        hint = f" Did you mean {quoted(spellings[close[0]])}?" if close else ""
        raise LogError(
            f"there is no column {quoted(wanted)}.{hint} The {len(names)} columns, which can also be given "
            f"by number from 1, are {listed(names)}"
        )

    def _named(self, wanted: str) -> list[Column]:
        loose = folded(wanted)
        return (
            [c for c in self.columns if c.name == wanted]
            or [c for c in self.columns if folded(c.name) == loose]
            or [c for c in self.columns if folded(c.heading.stem) == loose]
            or [
                c
                for c in self.columns
                if loose in map(folded, c.heading.aliases) and not c.heading.may_be_time
            ]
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
        Column(position, heading or Heading("", ""), reader.finish(marks, decimal or layout.decimal))
        for position, (heading, reader) in enumerate(zip_longest(layout.headings, readers), start=1)
    ]
    while columns and not columns[-1].heading.name and columns[-1].kind is Kind.MISSING:
        columns.pop()
    if layout.interval:
        time = np.arange(len(rows), dtype=np.float64) * layout.interval
        columns[0] = replace(columns[0], contents=Contents(time, {}))
    return Table(file_name(path), columns, np.array(rows), layout.preamble, tuple(warnings))


def _read_rows(sheet: Sheet, layout: Layout) -> tuple[list[ColumnReader], list[int], list[str]]:
    readers = [ColumnReader() for _ in layout.headings]
    rows: list[int] = []
    block: list[list[Cell]] = []
    ragged: list[int] = []
    warnings: list[str] = []
    first = sheet[layout.first_row] if layout.first_row < len(sheet) else []
    width = len(first)
    check_extent(len(sheet) - layout.first_row, width)
    named = len(layout.headings) or width
    for index in range(layout.first_row, len(sheet)):
        cells = sheet[index]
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
        if len(block) * max(len(cells), len(readers)) >= BLOCK_CELLS and len(block) >= 100:
            _add_block(readers, block, len(rows))
    if not rows:
        raise LogError("there are no rows of numbers under the header")
    _add_block(readers, block, len(rows))
    if ragged:
        text = f"left out {row_ranges(ragged)}: with fewer than {width} cells, the columns are unclear"
        warnings.append(assumption("log-gap", text))
    return readers, rows, warnings


def _check_commas(cells: list[Cell], index: int, named: int, first: list[Cell]) -> None:
    """Refuses commas inside numbers in a file that is also separated by commas: they shift every column."""
    if not any(kind_of(cell) is Kind.NUMBER for cell in cells[named:]):
        return
    if len(cells) > len(first) or not any("." in str(cell) for cell in (*first, *cells)):
        raise LogError(
            f"row {index + 1} has {len(cells)} cells where the table has {named} columns. If its numbers "
            "hold commas, save the file with semicolons between the cells; otherwise name every column"
        )


def _add_block(readers: list[ColumnReader], block: list[list[Cell]], total: int) -> None:
    columns = list(zip_longest(*block, fillvalue=""))
    check_extent(total, len(columns))
    earlier = total - len(block)
    readers += [ColumnReader(earlier, [np.full(earlier, np.nan)]) for _ in columns[len(readers) :]]
    for reader, cells in zip_longest(readers, columns):
        reader.add(cells or [""] * len(block))
    block.clear()
