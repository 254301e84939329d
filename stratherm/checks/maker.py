"""Reading a maker's thickness table on the safe side, with no interpolation."""

from dataclasses import dataclass

import numpy as np

from stratherm.checks.values import MINUTE, MM
from thermal.logs.thickness_table import ThicknessTable

_SLACK = 1e-9


@dataclass(frozen=True)
class Cell:
    duration: float
    section_factor: float
    temperature: float
    thickness: float

    def __str__(self) -> str:
        return f"{self.duration / MINUTE:g} min, {self.section_factor:g} 1/m and {self.temperature:g} °C"


def safe_cell(table: ThicknessTable, duration: float, section_factor: float, critical: float) -> Cell:
    """The cell of the next longer fire, the next higher section factor and the next lower temperature."""
    longer = table.duration[table.duration >= duration - _SLACK]
    if not longer.size:
        raise ValueError(f"it ends at {table.duration.max() / MINUTE:g} min, short of {duration / MINUTE:g}")
    block = table.duration == longer.min()
    rows = np.flatnonzero(block & (table.section_factor >= section_factor - _SLACK))
    if not rows.size:
        most = table.section_factor[block].max()
        raise ValueError(f"it ends at a section factor of {most:g} 1/m, short of {section_factor:.4g}")
    columns = np.flatnonzero(table.temperature <= critical + _SLACK)
    if not columns.size:
        raise ValueError(f"it starts at {table.temperature[0]:g} °C, above the critical {critical:.4g} °C")
    row, column = rows[0], columns[-1]
    cell = Cell(
        longer.min(), table.section_factor[row], table.temperature[column], table.thickness[row, column]
    )
    if np.isnan(cell.thickness):
        raise ValueError(f"the cell for {cell} is blank: that is outside the product's range")
    milder = table.thickness[block & (table.section_factor <= cell.section_factor), column:]
    if np.nanmax(milder) > cell.thickness:
        raise ValueError(
            f"the cell for {cell} holds {cell.thickness / MM:g} mm, yet a milder case needs "
            f"{np.nanmax(milder) / MM:g} mm; check the table for a typing error"
        )
    return cell
