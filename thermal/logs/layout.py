"""Where the data start in a sheet, and what the rows above them call each column."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, zip_longest

from thermal.logs.cells import VALUES, Cell, Kind, kind_of
from thermal.logs.errors import LogError
from thermal.logs.sheet import Sheet, check_extent
from thermal.logs.units import SECOND, Unit, belongs_in_unit_row, folded, split_name, unit_named

MAX_HEADER_ROWS = 6

_TIME_NAME = re.compile(
    r"(?:(?:elapsed|simulation|test|run|rel(?:ative)?\.?|date|utc|local|total)[ _/]?)?"
    r"(?:time(?:stamp)?|temps|tempo|tiempo|(?:uhr|versuchs|mess)?zeit|tijd|tid|czas|čas|durée|duration|dauer"
    r"|elapsed|date|datum|heure|время|時間|时间|x_value|seconds|secs?|minutes|mins?|hours)(?![^\W\d_])"
    r"(?![ _]?(?:step|constant|lag|zone))"
    r"|x\d*$"
)


@dataclass(frozen=True)
class Heading:
    name: str
    stem: str  # the name without its unit
    aliases: tuple[str, ...] = ()  # what the other header rows say
    unit: Unit | None = None
    unit_is_certain: bool = False
    is_time: bool = False


@dataclass(frozen=True)
class Layout:
    first_row: int
    headings: list[Heading]  # empty if the file has no header
    preamble: str  # all the text above the data
    decimal: str | None = None
    interval: float | None = None  # s between rows, where the header declares it


def names_time(name: str) -> bool:
    stem, unit, certain = split_name(name)
    if unit and certain and unit.quantity != "time":
        return False
    # A lone t is time and a lone T is temperature, unless the unit says otherwise.
    letter = re.fullmatch(r"t\d*", stem.lower() if unit and unit.quantity == "time" else stem)
    return bool(letter or _TIME_NAME.match(folded(stem)))


def closing_rows(sheet: Sheet) -> list[list[Kind]]:
    """The kinds of cell in the last rows of data, which show what a row of data looks like."""
    rows: list[list[Kind]] = []
    for index in reversed(range(len(sheet))):
        cells = sheet[index]
        check_extent(1, len(cells))
        kinds = [kind_of(cell) for cell in cells]
        values, words = sum(kind in VALUES for kind in kinds), kinds.count(Kind.TEXT)
        if values > 1 or (values == 1 and len(kinds) > 1 and (kinds[0] in VALUES or not words)):
            rows.append(kinds)
        if len(rows) == 30 or (len(rows) > 1 and words > 1 and not values):
            break
    return rows


def find_layout(sheet: Sheet) -> Layout:
    if sheet.separator and sheet.lines[0].startswith("LabVIEW Measurement"):
        return _labview_layout(sheet)
    expected: dict[int, Kind] = {}
    for column, kinds in enumerate(zip_longest(*closing_rows(sheet), fillvalue=Kind.MISSING)):
        counts = Counter(kind for kind in kinds if kind is not Kind.MISSING)
        if counts and (usual := counts.most_common(1)[0][0]) in VALUES:
            expected[column] = usual
    if not expected:
        raise LogError(
            "there are no rows of numbers; a log needs a column of times and a column of readings, "
            "with any units in the header and not in the cells"
        )
    first = _first_data_row(sheet, expected)
    above = [row for row in (row_text(sheet[index]) for index in range(first)) if any(row)]
    headings = _headings(_header_rows(above, [*expected]))
    return Layout(first, headings, " ".join(" ".join(row) for row in above))


def row_text(cells: list[Cell]) -> list[str]:
    words = [" ".join(cell.split()) if isinstance(cell, str) else f"{cell:g}" for cell in cells]
    if words:
        words[0] = re.sub(r"^(#+|%|//) *(?=\w)", "", words[0])  # a header written as a comment
    return words


def _first_data_row(sheet: Sheet, expected: dict[int, Kind]) -> int:
    def kinds_in(index: int) -> list[Kind]:
        cells = sheet[index]
        return [kind_of(cells[column]) if column < len(cells) else Kind.MISSING for column in expected]

    def is_header(kinds: list[Kind]) -> bool:
        return kinds.count(Kind.TEXT) > len(kinds) / 2

    under_header = False
    for index in range(len(sheet)):
        kinds = kinds_in(index)
        pairs = list(zip(kinds, expected.values(), strict=True))
        matching = sum(kind is usual for kind, usual in pairs)
        stamped = all(kind is usual for kind, usual in pairs if usual is Kind.STAMP)
        leads = kinds[0] in VALUES or (under_header and kinds[0] is Kind.MISSING)
        if matching and stamped and leads and matching >= kinds.count(Kind.TEXT):
            # Numbers just above the header belong to the preamble.
            following = range(index + 1, min(index + MAX_HEADER_ROWS, len(sheet) - 2))
            if under_header or not any(is_header(kinds_in(later)) for later in following):
                return index
        under_header = under_header or is_header(kinds)
    raise LogError("the rows of numbers do not line up in columns; check the separators")


def _header_rows(above: list[list[str]], columns: list[int]) -> list[list[str]]:
    """The rows over the data that speak of single columns, as a title does not."""
    rows = []
    for row in above[-MAX_HEADER_ROWS:]:
        spans_table = len(row) > columns[len(columns) // 2]
        if spans_table and (any(row[1:]) or len(columns) == 1) and not row[0].endswith(":"):
            rows.append(row)
    return rows


def _is_unit_row(row: list[str], alone: bool) -> bool:
    words = [word for word in row if word]
    if any(names_time(word) and not belongs_in_unit_row(word) for word in words):
        return False
    share = sum(map(belongs_in_unit_row, words)) / len(words)
    return share == 1 if alone else share >= 0.5


def _headings(rows: list[list[str]]) -> list[Heading]:
    unit_rows = [row for row in rows if _is_unit_row(row, alone=len(rows) == 1)]
    units = max(reversed(unit_rows), key=lambda row: sum(bool(unit_named(w)) for w in row), default=[])
    labels = [row for row in rows if row is not units]

    def fitness(index: int) -> tuple[bool, int, int]:
        row = labels[index]
        timed = any(map(names_time, row)) and Kind.STAMP not in map(kind_of, row)
        # Descriptions follow the names, and titles come before them.
        return timed, len(set(row) - {""}), -index if timed else index

    names = labels.pop(max(range(len(labels)), key=fitness)) if labels else [""] * len(units)
    # A name over a group of columns is written only over the first.
    groups = [list(accumulate(row + [""] * len(names), _own_or_left)) for row in labels]
    repeats = Counter(names)
    headings = []
    for column, name in enumerate(names):
        aliases = tuple(row[column] for row in groups if row[column])
        stated = unit_named(units[column]) if column < len(units) else None
        is_time = names_time(name) and (stated is None or stated.quantity in ("time", "other"))
        stem, unit, certain = split_name(name)
        if stated:
            unit, certain = stated, True
        if aliases and (repeats[name] > 1 or not name):
            name, stem, aliases = f"{aliases[-1]} {name}".strip(), stem, (*aliases, name)
        headings.append(Heading(name, stem, aliases, unit, certain, is_time))
    return headings


def _own_or_left(left: str, own: str) -> str:
    return own or left


def _labview_layout(sheet: Sheet) -> Layout:
    """LabVIEW declares its layout, in header blocks that would pass for data."""
    declared: dict[str, list[str]] = {}
    for index in range(len(sheet)):
        row = row_text(sheet[index])
        declared[row[0]] = row[1:]
        if row[0] == "X_Value":
            break
    else:
        raise LogError("this LabVIEW file has no row of names that starts with X_Value")
    units = ["s", *declared.get("Y_Unit_Label", [])] + [""] * len(row)
    headings = []
    for name, label in zip(row, units, strict=False):
        stem, unit, _ = split_name(name)
        unit = SECOND if name == "X_Value" else unit_named(label) or unit
        headings.append(Heading(name, stem, (), unit, unit is not None, name == "X_Value"))
    step = [*declared.get("Delta_X", []), ""][0].replace(",", ".")
    timeless = declared.get("X_Columns", [])[:1] == ["No"] and re.fullmatch(r"\d+\.?\d*(E[+-]\d+)?", step)
    decimal = [*declared.get("Decimal_Separator", []), ""][0] or None
    return Layout(index + 1, headings, "", decimal, float(step) if timeless else None)
