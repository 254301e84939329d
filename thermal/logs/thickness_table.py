"""A table of protection thickness, as makers publish them.

Each row is a fire resistance [min] and a section factor [1/m]. Each further column is headed by a critical
temperature [°C] and holds thicknesses [mm]; a blank is outside the product's range.
"""

import re
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from materials.quantities import Array
from materials.warnings import FILE_READ, assumption, prefixed
from thermal.logs.cells import Kind, kind_of
from thermal.logs.errors import LogError, error_context, file_name
from thermal.logs.layout import Heading, Layout, row_text
from thermal.logs.sheet import Sheet, open_sheet
from thermal.logs.table import Table, read_table
from thermal.logs.units import folded

MAX_ROWS = 100_000
MAX_HEADER_ROWS = 100
THICKEST_MM = 300.0

_DURATION = re.compile(r"resist|durat|period|time|rating|\bmin|^r$", re.IGNORECASE)
_SECTION_FACTOR = re.compile(r"factor|[ah]_?[mp]?\s*/\s*[va]\b|massiv", re.IGNORECASE)
_TEMPERATURE = re.compile(r"(\d+(?:[.,]\d+)?(?:E\+?\d+)?) ?[(\[]?(?:[°º]? ?C)?[)\]]?", re.IGNORECASE)
_RATING = re.compile(r"(?:R ?)?(\d+)(?: ?min)?", re.IGNORECASE)
# An aside such as "1 in = 25.4 mm" says nothing of which unit the table is in.
_CONVERSION = re.compile(r"[\d.,]+ ?[a-zμ]+\.? ?(=|≈|is|equals) ?[\d.,]+ ?[a-zμ]+")
# The unit that a table must have, and others that it may state. In inches, a paint is 25 times too good.
_OTHER_UNITS = {
    "mm": r"(?<![a-z])(inch(es)?|zoll|pouces?|mils?|thou|cm|[μu]m|mi[ck]rons?|(micro|centi)met\w+|wft"
    r"|wet film|coverage|consumption|(k?g|l|lit\w+|lbs?|gal) ?(/|per|[.·_ ]) ?(m\^?[-−]?2|sq|ft)\w*"
    r"|(m2|ft2) ?/ ?(l|kg|gal)|in met(re|er)s)(?![a-z])|[(\[](ins?\.?|m|\"|″)[)\]]|[\d,_] ?in\b(?! \w)"
    r"|\bin\.|\| (in|m) \||\bin (in|m)\b(?![-^/])",
    "°C": r"(°|deg\w*\.?) ?f\b|fahrenheit|kelvin|[(\[][fk][)\]]|\| [fk] \|",
    "1/m": r"(/ ?|per )(ft|in|mm)\b|\b(ft|in|mm) ?\^?[-−]1|(?<![a-z])([wm] ?/ ?d|a ?/ ?p|v ?/ ?a[mp]?)\b",
    "min": r"[(\[_](h|hrs?|hours?|s|secs?)\b|\bin (hours|seconds)|\| (h|hrs?|hours|s) \|",
}
# The first that matches a phrase takes it. Those that are not built in have no name.
_FIRES = {
    r"jet[- ]?fires?|iso ?22899|ul[- ]?1709|(astm )?e[- ]?1529": None,
    r"slow[- ]heating|smouldering|parametric|natural fire": None,
    r"modified hydrocarbon|hydrocarbon modified|\bhcm\b": "hcm",
    r"\brws\b|rijkswaterstaat": "rws",
    r"(rabt|ztv)[^|]*(rail|train)": "rabt-rail",
    r"\b(rabt|ztv)\b": "rabt-road",
    r"\beba\b": "eba",
    r"external (fire|curve)": "external",
    r"hydrocarb\w+|kohlenwasserstoff|\bhc\b|pool fire": "hydrocarbon",
    r"(cellulosic[^|]*)?(e[- ]?119|ul[- ]?263|ulc[- ]?s101)([^|]*cellulosic)?": "astm-e119",
    r"iso[- ]?834|cellulosi\w+|\betk\b": "iso834",
}
_STANDARD_FIRE = r"(?i)standard (fire|curve|time|temp)|iso (fire|curve)|bs ?476|en ?1363-1|en ?13381"


@dataclass(frozen=True, eq=False)
class ThicknessTable:
    """A maker's thicknesses, in SI.

    Attributes:
        duration: the fire resistance [s] of each row.
        section_factor: that of each row [1/m].
        temperature: the critical temperature [°C] of each column.
        thickness: [m] by row and column, NaN where blank.
        fire: the nominal fire that the file names, or its own words for one that is not built in.
        warnings: the line that says what was read.
    """

    duration: Array
    section_factor: Array
    temperature: Array
    thickness: Array
    fire: str | None = None
    warnings: tuple[str, ...] = ()

    def rows(self) -> list[list[str]]:
        """The headings and the cells, in the layout that `read_thickness_table` reads."""
        headings = ["resistance_min", "section_factor", *(f"{theta:g}" for theta in self.temperature)]
        rows = zip(self.duration / 60, self.section_factor, self.thickness * 1e3, strict=True)
        return [headings] + [
            [f"{minutes:g}", f"{factor:g}", *("" if np.isnan(d) else f"{d:.3f}" for d in cells)]
            for minutes, factor, cells in rows
        ]


def read_thickness_table(
    path: str | PathLike[str], *, sheet: str | None = None, decimal: str | None = None
) -> ThicknessTable:
    """The table in a file, in order of duration, section factor and temperature. See `read_log`."""
    path = Path(path)
    with error_context(path):
        cells = open_sheet(path, sheet)
        layout, at_duration, at_factor = _layout(cells)
        end, notes = len(cells), list[str]()
        while end > layout.first_row and not _is_row(note := row_text(cells[end - 1]), at_duration):
            end, notes = end - 1, [*filter(None, note), *notes]
        cells = replace(cells, lines=cells.lines[:end], ends_mid_line=False) if notes else cells
        table = read_table(path, cells, layout, decimal)
        if table.rows.size > MAX_ROWS:
            raise LogError(f"{table.rows.size:,} rows are past the limit of {MAX_ROWS:,} for this table")
        remarks = dict.fromkeys(text for column in table.columns for text in column.text.values())
        words = " | ".join(["", layout.preamble, cells.description, *remarks, *notes, ""])
        stated = _CONVERSION.sub("", folded(words.replace("º", "°")))
        for usual, others in _OTHER_UNITS.items():
            if found := re.search(others, stated):
                raise LogError(
                    f"the table speaks of {found[0].strip('|,_ ')!r}; it must be in {usual}, so convert it, "
                    "or delete those words if it already is"
                )
        headed = _temperatures(table, skip=(at_duration, at_factor))
        minutes = _numbers(table, at_duration, 5, 1440, "a fire resistance in minutes")
        factor = _numbers(table, at_factor, 1, 2000, "a section factor in 1/m")
        mm = np.array([_numbers(table, i, 0, THICKEST_MM, "a thickness in mm") for i in headed.values()]).T
        if (thickest := np.nanmax(mm, initial=0)) and thickest < 0.1:
            raise LogError(f"no thickness is over {thickest:g}, as if in inches or metres; it must be in mm")
        order = np.lexsort((factor, minutes))
        for repeat in np.flatnonzero((np.diff(minutes[order]) == 0) & (np.diff(factor[order]) == 0)):
            first, second = order[repeat : repeat + 2]
            raise LogError(
                f"rows {table.rows[first]} and {table.rows[second]} are both for {minutes[first]:g} min and "
                f"a section factor of {factor[first]:g}; keep one"
            )
    fire, theta = _named_fire(words), np.array([*headed])
    summary = (
        f"{file_name(path)}: read thicknesses in mm, up to {thickest:g}, for {minutes.min():g} to "
        f"{minutes.max():g} min, {factor.min():g} to {factor.max():g} 1/m and {min(headed):g} to "
        f"{max(headed):g} °C; it names {f'the fire {fire}' if fire else 'no fire'}"
    )
    warnings = (*prefixed(f"{file_name(path)}: ", table.warnings), assumption(FILE_READ, summary))
    return ThicknessTable(60 * minutes[order], factor[order], theta, mm[order] / 1e3, fire, warnings)


def _layout(sheet: Sheet) -> tuple[Layout, int, int]:
    """The header, which merged cells may spread over rows, and the indices of duration and section factor."""
    rows = [row_text(sheet[index]) for index in range(min(len(sheet), MAX_HEADER_ROWS))]
    keyed = [(index, keys) for index, row in enumerate(rows) if (keys := _key_columns(row))]
    if not keyed:
        raise LogError(
            "a thickness table needs one column 'resistance_min' and one column 'section_factor' in 1/m, "
            "beside columns that are headed by critical temperatures, such as 500 and 550"
        )
    named, keys = keyed[-1]
    names, first = rows[named], named + 1
    while first < len(rows) and not any(map(_RATING.match, rows[first][keys[0] :][:1])):
        first += 1
    nearby = reversed(rows[max(named - 1, 0) : first])
    temperatures = max(nearby, key=lambda row: sum(bool(_heading_value(text)) for text in row))
    texts = [names[i] if i in keys else text for i, text in enumerate(temperatures + [""] * len(names))]
    headings = [Heading(text, text) for text in texts[: max(len(names), len(temperatures))]]
    return Layout(first, headings, " | ".join(text for row in rows[:first] for text in row)), *keys


def _is_row(cells: list[str], at_duration: int) -> bool:
    """Whether a row has a fire resistance, or mostly numbers. A note has neither."""
    kinds, rated = [*map(kind_of, cells)], any(map(_RATING.fullmatch, cells[at_duration:][:1]))
    return rated or kinds.count(Kind.NUMBER) > kinds.count(Kind.TEXT)


def _key_columns(row: list[str]) -> tuple[int, int] | None:
    factors = [i for i, name in enumerate(row) if _SECTION_FACTOR.search(name)]
    durations = [i for i, name in enumerate(row) if _DURATION.search(name) and i not in factors[:1]]
    return (durations[0], factors[0]) if factors and durations else None


def _named_fire(words: str) -> str | None:
    names = []
    for pattern, name in _FIRES.items():
        if found := re.search(pattern, words, re.IGNORECASE):
            names.append(name or found[0])
            words = re.sub(pattern, "", words, flags=re.IGNORECASE)
    return " and ".join(names) or ("iso834" if re.search(_STANDARD_FIRE, words) else None)


def _heading_value(text: str) -> float | None:
    match = _TEMPERATURE.fullmatch(text)
    return theta if match and 100 <= (theta := float(match[1].replace(",", "."))) <= 1200 else None


def _temperatures(table: Table, skip: tuple[int, ...]) -> dict[float, int]:
    """The index of each critical temperature's column, coolest first. Columns of remarks are left out."""
    headed: dict[float, int] = {}
    for index, column in enumerate(table.columns):
        theta = _heading_value(column.name)
        if index in skip or not (theta or np.isfinite(column.numbers).any()):
            continue
        if not theta or theta in headed:
            raise LogError(
                f"column {column.position} is headed {column.heading.name!r}; a column of thicknesses must "
                "be headed by its own critical temperature, from 100 to 1200 °C"
            )
        headed[theta] = index
    if not headed:
        raise LogError("no column is headed by a critical temperature, such as 550")
    return dict(sorted(headed.items()))


def _numbers(table: Table, index: int, low: float, high: float, what: str) -> Array:
    """A column's numbers. Only a thickness, which alone may be zero, may be blank."""
    column, required, numbers = table.columns[index], low > 0, []
    for row, cell in zip(table.rows, column.cells(), strict=True):
        if required and isinstance(cell, str) and (rating := _RATING.fullmatch(cell)):
            cell = float(rating[1])
        if not ((cell is None and not required) or (isinstance(cell, float) and low <= cell <= high)):
            raise LogError(
                f"row {row} of {column.label} holds {'nothing' if cell is None else repr(cell)}; "
                f"it must be {what}, from {low:g} to {high:g}"
            )
        numbers.append(cell)
    return np.array(numbers, dtype=float)
