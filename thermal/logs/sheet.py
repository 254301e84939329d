"""A text file or a workbook as rows of cells."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from materials.text import decode_with_encoding
from thermal.logs.cells import VALUES, Cell, Kind, kind_of
from thermal.logs.errors import LogError

MAX_BYTES = 500_000_000
MAX_CELLS = 100_000_000
MAX_COLUMNS = 16_384
_TRIM = "keep only the rows and columns that you need"

# Commas and spaces also occur inside cells, so they need better evidence.
SEPARATORS = {"\t": 1.0, ";": 1.0, "|": 1.0, ",": 0.9, " ": 0.7}
SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_WORD = re.compile(r'"[^"]*"|\S+')
_OPEN_QUOTE = re.compile(r'(?:^|[\t;,|] ?)"[^"]*$')


@dataclass(frozen=True)
class Sheet:
    """Rows that are split into cells only when they are asked for. Row 1 of the file has index 0."""

    lines: Sequence[Any]
    split: Callable[[Any], list[Cell]]
    description: str
    separator: str | None = None
    ends_mid_line: bool = False

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: int) -> list[Cell]:
        return self.split(self.lines[index])


def text_sheet(data: bytes) -> Sheet:
    text, encoding = decode_with_encoding(data)
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if '"' in text:
        _join_quoted_breaks(lines)
    separator = _declared_separator(lines) or _likeliest_separator(lines)
    split = _aligned_splitter(lines) if separator == " " else partial(_split, separator=separator)
    description = f"{encoding.removesuffix('-sig')} text separated by {SEPARATOR_NAMES[separator]}"
    return Sheet(lines, split, description, separator, ends_mid_line=bool(lines[-1].strip()))


def _split(line: str, separator: str) -> list[Cell]:
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    if '"' in line:
        try:
            return list(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
        except csv.Error:
            pass  # An overlong cell is no reading, and is reported as text like any other.
    return list(line.split(separator))


def _join_quoted_breaks(lines: list[str]) -> None:
    """Mends cells that hold a line break, without letting a stray quote swallow rows of data."""
    for index, line in enumerate(lines):
        if line.count('"') % 2 == 0 or not _OPEN_QUOTE.search(line):
            continue
        for last in range(index + 1, min(index + 500, len(lines))):
            if '"' not in lines[last] and not re.search(r"[^\W\d_eE]|°", lines[last]):
                break
            line = f"{line} {lines[last]}"
            if line.count('"') % 2 == 0:
                lines[index : last + 1] = [line] + [""] * (last - index)
                break


def _declared_separator(lines: list[str]) -> str | None:
    """The separator that Excel's "sep=" line or a LabVIEW header declares."""
    if match := re.match(r'"?sep=([\t;,|])', lines[0], re.IGNORECASE):
        lines[0] = ""
        return match[1]
    match = re.match(r"LabVIEW Measurement([\t,;])", lines[0])
    return match[1] if match else None


def _last_lines_with_digits(lines: list[str]) -> list[str]:
    # The end of a file is data, however long its preamble.
    return list(islice((line for line in reversed(lines) if re.search(r"\d", line)), 60))


def _likeliest_separator(lines: list[str]) -> str:
    sample = [line[:2000] for line in _last_lines_with_digits(lines)]

    def score(separator: str) -> float:
        best = sorted((_share_of_values(line, separator) for line in sample), reverse=True)[:10]
        return SEPARATORS[separator] * sum(best)

    return max(SEPARATORS, key=score)


def _share_of_values(line: str, separator: str) -> float:
    cells = [str(cell).strip() for cell in _split(line, separator)]
    kinds = [kind_of(cell) for cell in cells]
    if separator == ",":
        if re.search(r"\d[\t;]\s*[-\d]", line):
            return 0.0
        # "0,5 200,5" is two numbers, and not three of which one has a space in its thousands.
        kinds = [Kind.TEXT if re.fullmatch(r"\d+ \d+", c) else k for c, k in zip(cells, kinds, strict=True)]
    values = sum(kind in VALUES for kind in kinds)
    if len(cells) < 2 or values == 0:
        return 0.0
    return values / (values + kinds.count(Kind.TEXT)) * (1.0 if values > 1 else 0.3)


def _aligned_splitter(lines: list[str]) -> Callable[[str], list[Cell]]:
    """Splits at spaces. Where that gives too few or too many cells, their positions say which is which."""
    spread = lines[:: max(len(lines) // 50, 1)] + _last_lines_with_digits(lines)
    model = max(spread, key=lambda line: (_share_of_values(line, " ") > 0.5) * len(_WORD.findall(line)))
    spans = [word.span() for word in _WORD.finditer(model)]
    padded = "  " in model

    def split(line: str) -> list[Cell]:
        cells = _split(line, " ")
        if len(cells) == len(spans) or not spans:
            return cells
        if not cells or kind_of(cells[0]) not in VALUES:
            names = line.lstrip("#%! ").strip()
            # Names are parted by wide gaps, or by single spaces that do not lead to a unit in brackets.
            for gap in (r"\s{2,}|\t", r"\s+(?![\s(\[])", r"\s+"):
                if len(parts := re.split(gap, names)) == len(spans):
                    return list(parts)
        return _by_position(line, spans) if padded else cells

    return split


def _by_position(line: str, spans: list[tuple[int, int]]) -> list[Cell]:
    cells: list[list[str]] = [[] for _ in spans]
    column = 0
    for word in _WORD.finditer(line):
        start, end = word.span()
        while column + 1 < len(spans) and spans[column + 1][0] - end < start - spans[column][1]:
            column += 1
        cells[column].append(word[0])
    return [" ".join(words) for words in cells]


def check_size(subject: str, size: int, limit: int) -> None:
    if size > limit:
        raise LogError(f"{subject} {size / 1e6:,.0f} MB, past the limit of {limit / 1e6:,.0f} MB; {_TRIM}")


def check_extent(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        limit = f"{MAX_CELLS:,} cells and {MAX_COLUMNS:,} columns"
        raise LogError(f"{rows:,} rows of {columns:,} columns are past the limit of {limit}; {_TRIM}")
