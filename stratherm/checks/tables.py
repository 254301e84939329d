"""Whole tables of protection thickness, section factor by critical temperature."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from materials.quantities import require_range
from materials.warnings import assumption, ordered
from stratherm.checks import methods, sizing
from stratherm.checks.cautions import likely_fahrenheit
from stratherm.checks.design import Design
from stratherm.checks.values import MINUTE, Array
from stratherm.files.member import Member
from thermal.logs.thickness_table import ThicknessTable

MAX_CELLS = 20_000
_HOTTEST_COLUMN = 850.0  # °C, of any manufacturer's table that was seen


def thickness_table(
    design: Design | None, minutes: Sequence[float], factors: Sequence[float], temperatures: Sequence[float]
) -> tuple[ThicknessTable, list[str]]:
    """The table for a member's fire, steel, protection and method, and its warnings."""
    if design is None or design.offered is None or not isinstance(design.spec, Member):
        raise ValueError("a thickness table needs a [member] with a material under [member.protection]")
    require_range("a duration", minutes, 1, 1440, "min")
    require_range("a section factor", factors, 1, 2000, "1/m")
    require_range("a critical temperature", temperatures, 100, 1200, "°C")
    durations, rows, columns = np.unique(minutes) * MINUTE, np.unique(factors), np.unique(temperatures)
    require_range("the number of cells", durations.size * rows.size * columns.size, 1, MAX_CELLS)
    blocks, warnings = zip(*(_block(design, duration, rows, columns) for duration in durations), strict=True)
    table = ThicknessTable(
        np.repeat(durations, rows.size), np.tile(rows, durations.size), columns, np.vstack(blocks)
    )
    slips = likely_fahrenheit("--temperatures", columns, _HOTTEST_COLUMN)
    return table, [*ordered([*slips, *(text for texts in warnings for text in texts)])]


def _block(design: Design, duration: float, rows: Array, columns: Array) -> tuple[Array, list[str]]:
    assert design.offered is not None
    factor, critical = (grid.ravel() for grid in np.meshgrid(rows, columns, indexing="ij"))
    steelwork = replace(design.given.flat(), section_factor=factor, duration=duration)
    inside, warnings = np.ones(factor.size, bool), list[str]()
    for cases, reason in sizing.outside_range(steelwork, critical):
        inside &= ~cases
        warnings += [assumption("left-blank", f"left blank, as {reason}")] if cases.any() else []
    thickness = np.full(factor.size, np.nan)
    if inside.any():
        steelwork, critical = replace(steelwork, section_factor=factor[inside]), critical[inside]
        found = sizing.least_thickness(
            steelwork, sizing.capped(critical, steelwork.protection), design.offered
        )
        thickness[inside] = found
        sized = replace(steelwork, thickness=np.nan_to_num(found, nan=design.offered.greatest))
        batch = sized.batch()
        warnings += [*sizing.paint_warnings(steelwork, critical), *batch.warnings]
        warnings += methods.warnings(sized, methods.peaks(sized, batch), critical)
    return thickness.reshape(rows.size, columns.size), warnings
