"""Where the data start in a sheet, and what the rows above them call each column."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import accumulate, chain, repeat, zip_longest
from statistics import mode

from thermal.logs.cells import VALUES, Cell, Kind, kind_of
from thermal.logs.errors import LogError, quoted
from thermal.logs.sheet import Sheet, closing_rows
from thermal.logs.units import SECOND, Evidence, Unit, folded, in_unit_row, split_name, stated_in, unit_named

MAX_HEADER_ROWS = 6

_TIME_WORD = re.compile(
    r"(?:(?:elapsed|simulation|test|run|rel(?:ative)?\.?|date|utc|local|total)[ _/]?)?"
    r"(?:time(?:stamp)?|tempo|tiempo|(?:uhr|versuchs|mess)?zeit|tijd|tid|czas|čas|zaman|laikas|idő|elapsed"
    r"|epoch|unix|date|datum|heure|время|時間|时间|x_value|x$)(?![^\W\d_])(?![ _]?(?:step|constant|lag|zone))"
)
# A reading may bear these too: a minimum, a section, the second floor, several temps.
_TIME_LIKE = re.compile(
    r"(?:(?:test|run|total)[ _]?)?(?:temps|durée|duration|dauer|seconds?|secs?|minutes?|mins?|hours?|hrs?)"
    r"(?![^\W\d_])|x\d+$"
)
_SENTENCE = re.compile(r"\b(all|are|is) ", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    name: str
    stem: str  # the name without its unit
    aliases: tuple[str, ...] = ()  # what the other header rows say
    evidence: tuple[Evidence, ...] = ()  # every unit that the header states
    hint: Unit | None = None  # one that it only suggests, or that a merged cell may carry over from the left
    may_be_time: bool = False
    is_time: bool = False  # its name can mean nothing else

    @property
    def unit(self) -> Unit | None:
        """The stated unit that says most of what the column holds: in "TC (S) [°C]", S is no second."""
        units = (item.unit for item in self.evidence)
        return min(units, key=lambda u: (u.quantity != "temperature", u.quantity == "other"), default=None)

    def states(self, *quantities: str) -> tuple[Evidence, ...]:
        """The evidence for units of these quantities, if that is what the column holds."""
        holds = self.unit and self.unit.quantity in quantities
        return tuple(item for item in self.evidence if holds and item.unit.quantity in quantities)


@dataclass(frozen=True)
class Layout:
    first_row: int
    headings: list[Heading]  # empty if the file has no header
    preamble: str  # all the text above the data
    titles: tuple[Evidence, ...] = ()  # the units that lines above the header state for all columns
    decimal: str | None = None
    interval: float | None = None  # s between rows, where the header declares it


def _heading(name: str, stated: list[Evidence], hint: Unit | None = None) -> Heading:
    """What a name says, together with the units `stated` for its column in other rows."""
    stem, units, own_hint = split_name(name)
    evidence = (*stated, *(Evidence(unit, "its name") for unit in units))
    heading = Heading(name, stem, (), evidence, own_hint or (None if evidence else hint))
    if heading.unit and heading.unit.quantity not in ("time", "other"):
        return heading
    # A lone t is time and a lone T is temperature, unless the unit says otherwise.
    timed = heading.states("time") or (own_hint and own_hint.quantity == "time")
    letter = re.fullmatch(r"t\d*", stem.lower() if timed else stem)
    word = bool(_TIME_WORD.match(folded(stem)))
    return replace(heading, may_be_time=bool(word or letter or _TIME_LIKE.match(folded(stem))), is_time=word)


def _names_time(row: list[str]) -> bool:
    named = any(_heading(text, []).may_be_time for text in row)
    return named and Kind.STAMP not in map(kind_of, row)


def find_layout(sheet: Sheet) -> Layout:
    if sheet.separator and sheet.lines[0].startswith("LabVIEW Measurement"):
        return _labview_layout(sheet)
    columns = zip_longest(*closing_rows(sheet), fillvalue=Kind.MISSING)
    usual = (mode([kind for kind in kinds if kind is not Kind.MISSING] or kinds) for kinds in columns)
    expected = {column: kind for column, kind in enumerate(usual) if kind in VALUES}
    if not expected:
        raise LogError(
            "there are no rows of numbers; a log needs a column of times and a column of readings, "
            "with any units in the header and not in the cells"
        )
    first = _first_data_row(sheet, expected)
    above = [row for row in (row_text(sheet[index]) for index in range(first)) if any(row)]
    header = _header_rows(above, [*expected])
    # A comma can split a title so that it passes for a row of the header.
    titles = (" ".join(c for c in row if c and (row not in header or _SENTENCE.search(c))) for row in above)
    stated = tuple(item for title in titles for item in stated_in(title))
    return Layout(first, _headings(header), " ".join(" ".join(row) for row in above), stated)


def row_text(cells: list[Cell]) -> list[str]:
    words = [" ".join(cell.split()) if isinstance(cell, str) else f"{cell:g}" for cell in cells]
    if words:
        words[0] = re.sub(r"^(#+|%|//) *(?=\w)", "", words[0])  # a header written as a comment
    return words


def _first_data_row(sheet: Sheet, expected: dict[int, Kind]) -> int:
    def kinds_in(index: int) -> list[Kind]:
        cells = sheet[index]
        return [kind_of(cells[column]) if column < len(cells) else Kind.MISSING for column in expected]

    def is_header(index: int) -> bool:
        return kinds_in(index).count(Kind.TEXT) > len(expected) / 2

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
            if under_header or not any(map(is_header, following)):
                return index
        under_header = under_header or is_header(index)
    raise LogError("the rows of numbers do not line up in columns; check the separators")


def _header_rows(above: list[list[str]], columns: list[int]) -> list[list[str]]:
    """The rows over the data that speak of single columns, as a title does not."""
    rows = [row for row in above if not row[0].endswith(":") or in_unit_row(row[0])]
    middle = columns[len(columns) // 2]
    rows = [row for row in rows if len(row) > middle and (any(row[1:]) or not columns[1:])]
    near = [row for row in rows if any(row is other for other in above[-MAX_HEADER_ROWS:])]
    if any(map(_names_time, near)):
        return near
    # Some loggers list each channel's settings between its name and its readings.
    for index, row in reversed(list(enumerate(rows))):
        if len(row) > columns[-1] and all(kind_of(row[i]) is Kind.TEXT for i in columns) and _names_time(row):
            return [row, *(other for other in rows[index + 1 :] if _is_unit_row(other, [other]))]
    return near


def _is_unit_row(row: list[str], header: list[list[str]]) -> bool:
    words = [word for word in row if word]
    others = [word for word in words if not in_unit_row(word)]
    if _names_time(others):
        # Under a row that has named the time already, "Time" stands for its unit.
        named = any(map(_names_time, header[: header.index(row)]))
        return named and len(others) < len(words) and all(_names_time([word]) for word in others)
    return len(others) <= (len(words) / 2 if header[1:] else 0)


def _headings(rows: list[list[str]]) -> list[Heading]:
    unit_rows = [row for row in rows if _is_unit_row(row, rows)]
    units = max(reversed(unit_rows), key=lambda row: sum(bool(unit_named(w)) for w in row), default=[])
    labels = [row for row in rows if row is not units]

    def fitness(index: int) -> tuple[bool, int, int]:
        timed = _names_time(labels[index])
        # Descriptions follow the names, and titles come before them.
        return timed, len(set(labels[index]) - {""}), -index if timed else index

    names = labels.pop(max(range(len(labels)), key=fitness)) if labels else [""] * len(units)
    # A name or a unit over a group of columns is written only over the first.
    padded = (row + [""] * len(names) for row in (*labels, names, units))
    spread = [list(accumulate(row, lambda left, own: own or left, initial=""))[1:] for row in padded]
    *groups, merged_names, merged_units = spread
    repeats, headings = Counter(names), []
    for column, name in enumerate(names):
        aliases = tuple(row[column] for row in groups if row[column])
        unit_cell, *cells = ("".join(row[column : column + 1]) for row in (units, *labels))
        in_row = unit_named(unit_cell)
        stated = [Evidence(in_row, "the row of units")] if in_row else []
        for text in [*cells, *([] if in_row else [unit_cell]), *([name] if unit_named(name) else [])]:
            stated += [Evidence(unit, f"the heading {quoted(text)}") for unit in _units_in(text)]
        merged = (merged_units[column], merged_names[column], *aliases)
        hints = [unit for text in merged for unit in _units_in(text) if unit.quantity != "time"]
        if re.search(r"\w", unit_cell) and not (in_unit_row(unit_cell) or _names_time([unit_cell])):
            hints = [Unit(unit_cell, "other")]
        heading = _heading(name, stated, next(iter(hints), None))
        if aliases and (repeats[name] > 1 or not name):
            heading, aliases = replace(heading, name=f"{aliases[-1]} {name}".strip()), (*aliases, name)
        headings.append(replace(heading, aliases=aliases))
    return headings


def _units_in(text: str) -> list[Unit]:
    """The units in any header cell. "Min", "C" or "PA" alone is a unit only in the row of units."""
    whole = unit_named(text) if len(text) > 1 and text != "MA" else None
    units = [whole] if whole and whole.quantity != "time" else split_name(text)[1]
    return [unit for unit in units if unit.quantity != "other"]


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
    units = chain([SECOND], map(unit_named, declared.get("Y_Unit_Label", [])), repeat(None))
    stated = ([Evidence(unit, "Y_Unit_Label")] if unit else [] for unit in units)
    value = {key: "".join(cells[:1]) for key, cells in declared.items()}
    step, decimal = value.get("Delta_X", "").replace(",", "."), value.get("Decimal_Separator") or None
    timeless = value.get("X_Columns") == "No" and re.fullmatch(r"\d+\.?\d*(E[+-]\d+)?", step)
    return Layout(
        index + 1, [*map(_heading, row, stated)], "", (), decimal, float(step) if timeless else None
    )
