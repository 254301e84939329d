"""A table of protection thickness, as makers publish them.

Each row is a fire resistance [min] and a section factor [1/m]. Each further column is headed by a critical
temperature [°C] and holds thicknesses [mm]; a blank is outside the product's range.
"""

import math
import re
from dataclasses import dataclass
from os import PathLike

import numpy as np

from materials.quantities import Array
from thermal.logs.errors import LogError, listed
from thermal.logs.log import Log, read_log

MAX_ROWS = 100_000
THICKEST_MM = 300.0

_DURATION = re.compile(r"resist|durat|period|time|rating|\bmin|^r$", re.IGNORECASE)
_SECTION_FACTOR = re.compile(r"factor|[ah]_?[mp]?\s*/\s*[va]\b|massiv", re.IGNORECASE)
_TEMPERATURE = re.compile(r"(\d{3,4})(?:[.,]0+)?\s*[(\[]?\s*(?:[°º]?\s*C)?[)\]]?", re.IGNORECASE)
_RATING = re.compile(r"R\s*(\d{1,3})", re.IGNORECASE)
# Units that a title or a heading may state, and the one that they must not stand in place of.
_FOREIGN_UNITS = {
    "mm": r"\b(inch(es)?|mils?|cm|[µμu]m|microns?|micromet\w+)\b|[(\[]in\.?[)\]]",
    "°C": r"[°º] ?F\b|\bfahrenheit\b|\bkelvin\b|[(\[][FK][)\]]",
    "1/m": r"/ ?ft\b|\bft ?\^?[-⁻][1¹]",
    "min": r"[(\[](h|hrs?|hours?|s|sec)[)\]]",
}


@dataclass(frozen=True, eq=False)
class ThicknessTable:
    """`thickness` [m, NaN where blank] has a row for each `duration` [s] and `section_factor` [1/m], and a
    column for each `temperature` [°C].
    """

    duration: Array
    section_factor: Array
    temperature: Array
    thickness: Array

    def rows(self) -> list[list[str]]:
        """The headings and the cells, in the layout that `read_thickness_table` reads."""
        headings = ["resistance_min", "section_factor", *(f"{theta:g}" for theta in self.temperature)]
        return [headings] + [
            [f"{duration / 60:g}", f"{factor:g}", *("" if math.isnan(d) else f"{d * 1e3:.3f}" for d in cells)]
            for duration, factor, cells in zip(
                self.duration, self.section_factor, self.thickness, strict=True
            )
        ]


def read_thickness_table(
    path: str | PathLike[str], *, sheet: str | None = None, decimal: str | None = None
) -> ThicknessTable:
    """The table in a text file or workbook, in order of duration, section factor and temperature."""
    log = read_log(path, sheet=sheet, decimal=decimal)
    if len(log._rows) > MAX_ROWS:
        raise LogError(
            f"{log.path}: {len(log._rows):,} rows are past the limit of {MAX_ROWS:,} for this table"
        )
    _require_usual_units(log)
    at_duration, at_factor = (
        _only(log, _DURATION, "resistance_min"),
        _only(log, _SECTION_FACTOR, "section_factor"),
    )
    headed = _temperatures(log, skip=(at_duration, at_factor))
    minutes = _numbers(log, at_duration, 1, 1440, "a fire resistance in minutes", required=True)
    factor = _numbers(log, at_factor, 1, 2000, "a section factor in 1/m", required=True)
    cells = [_numbers(log, headed[theta], 0, THICKEST_MM, "a thickness in mm") for theta in sorted(headed)]

    order = np.lexsort((factor, minutes))
    repeats = np.flatnonzero((np.diff(minutes[order]) == 0) & (np.diff(factor[order]) == 0))
    if repeats.size:
        first, second = order[repeats[0] : repeats[0] + 2]
        raise LogError(
            f"{log.path}: rows {log._rows[first]} and {log._rows[second]} are both for "
            f"{minutes[first]:g} min and a section factor of {factor[first]:g}; keep one"
        )
    return ThicknessTable(
        60 * minutes[order], factor[order], np.array(sorted(headed)), np.column_stack(cells)[order] / 1e3
    )


def _require_usual_units(log: Log) -> None:
    """A table in inches would fit as well as one in mm, with a paint 25 times too good."""
    text = log._table.preamble
    for usual, others in _FOREIGN_UNITS.items():
        found = re.search(others, text, re.IGNORECASE)
        if found and not re.search(rf"(?<![a-z]){usual}(?![a-z])", text):
            raise LogError(
                f"{log.path}: the table speaks of {found[0]!r}; it must be in {usual}, so convert it"
            )


def _only(log: Log, pattern: re.Pattern[str], usual: str) -> int:
    found = [position for position, name in enumerate(log.names, 1) if pattern.search(name)]
    if len(found) != 1:
        raise LogError(
            f"{log.path}: a thickness table needs one column {usual!r}, under a single row of headings such "
            f"as resistance_min, section_factor, 500, 550; its columns are {listed(log.names)}"
        )
    return found[0]


def _temperatures(log: Log, skip: tuple[int, ...]) -> dict[float, int]:
    """The position of each critical temperature's column. Columns of remarks are left out."""
    headed: dict[float, int] = {}
    for position, name in enumerate(log.names, 1):
        match = _TEMPERATURE.fullmatch(name.strip())
        if position in skip or not (match or any(isinstance(cell, float) for cell in log._cells(position))):
            continue
        if not match or not 100 <= float(match[1]) <= 1200 or float(match[1]) in headed:
            raise LogError(
                f"{log.path}: column {position} is headed {name!r}; a column of thicknesses must be headed "
                "by its own critical temperature, from 100 to 1200 °C"
            )
        headed[float(match[1])] = position
    if not headed:
        raise LogError(f"{log.path}: no column is headed by a critical temperature, such as 550")
    return headed


def _numbers(log: Log, position: int, low: float, high: float, what: str, *, required: bool = False) -> Array:
    numbers = []
    for row, cell in zip(log._rows, log._cells(position), strict=True):
        if required and isinstance(cell, str) and (rating := _RATING.fullmatch(cell)):
            cell = float(rating[1])
        if cell is None and not required:
            numbers.append(math.nan)
        elif isinstance(cell, float) and low <= cell <= high:
            numbers.append(cell)
        else:
            raise LogError(
                f"{log.path}: row {row} of column {log.names[position - 1]!r} holds "
                f"{'nothing' if cell is None else repr(cell)}; it must be {what}, from {low:g} to {high:g}"
            )
    return np.array(numbers)
