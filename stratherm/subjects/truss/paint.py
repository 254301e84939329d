"""The paint that a tube needs to stay below a temperature, and sharing few thicknesses among braces."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from materials.errors import InputError
from stratherm.subjects.common import protection
from stratherm.subjects.member.heating import MemberHeating
from stratherm.subjects.member.thickness_tables import OutsideTable, safe_cell
from stratherm.units import Array

if TYPE_CHECKING:
    from thermal.logs.thickness_table import ThicknessTable

_SOLVED_THICKNESSES = 40  # for each section, between which a search interpolates


class Painting(ABC):
    """`heating` has a section factor for each section. A thickness is in m; infinite if none will do."""

    greatest = np.inf
    """The most that may be applied."""

    def __init__(self, heating: MemberHeating) -> None:
        self.heating, self.factors = heating, np.asarray(heating.section_factor)

    @abstractmethod
    def needed(self, sections: Array, critical: Array) -> Array:
        """For places in the catalogue and critical temperatures [°C] of one shape."""

    def estimated(self, sections: Array, critical: Array) -> Array:
        """The same, quickly enough for a search."""
        return self.needed(sections, critical)

    @abstractmethod
    def warnings(self, sections: Array, critical: Array, thickness: Array) -> list[str]:
        """For the members of one design."""


class Bare(Painting):
    @cached_property
    def peaks(self) -> Array:
        return self.heating.peaks()

    def needed(self, sections: Array, critical: Array) -> Array:
        return np.where(self.peaks[sections] <= critical, 0.0, np.inf)

    def warnings(self, sections: Array, critical: Array, thickness: Array) -> list[str]:
        heating = replace(self.heating, section_factor=self.factors[sections])
        return heating.for_full_fire(heating.solved().warnings)


class Solved(Painting):
    """A built-in or fitted paint, heated and sized as on a `[member]`."""

    def __init__(self, heating: MemberHeating, available: protection.AvailableThicknesses) -> None:
        super().__init__(heating)
        self.available, self.greatest = available, available.greatest
        for reason in protection.outside_range(replace(heating, section_factor=0.0), np.inf)[1]:
            raise InputError(reason)

    def needed(self, sections: Array, critical: Array) -> Array:
        found, covered = np.full(critical.shape, np.inf), self._covered(sections, critical)
        if covered.any():
            heating = replace(self.heating, section_factor=self.factors[sections[covered]])
            limit = protection.capped(critical[covered], heating.protection)
            least = protection.least_thickness(heating, limit, self.available)
            found[covered] = np.nan_to_num(least, nan=np.inf)
        return found

    def estimated(self, sections: Array, critical: Array) -> Array:
        thickness, peaks = self._curves
        limit = np.nan_to_num(protection.capped(critical, self.heating.protection))
        # One interpolation serves every section, once their curves are laid end to end.
        apart, rows = peaks.max() + 1, np.arange(len(peaks))[:, None]
        at = np.minimum(limit, peaks[sections, -1]) + apart * sections
        found = np.interp(at, (peaks + apart * rows).ravel(), np.tile(thickness, len(peaks)))
        least, step = self.available.least, self.available.step
        found = least + step * np.ceil((found - least) / step - 1e-6)
        return np.where(self._covered(sections, critical) & (limit >= peaks[sections, 0]), found, np.inf)

    @cached_property
    def _curves(self) -> tuple[Array, Array]:
        """Falling thicknesses, and the steel's peak under each, by section."""
        thickness = np.geomspace(self.greatest, self.available.least, _SOLVED_THICKNESSES)
        factor, each = (grid.ravel() for grid in np.meshgrid(self.factors, thickness, indexing="ij"))
        peaks = replace(self.heating, section_factor=factor, thickness=each).peaks()
        return thickness, np.maximum.accumulate(peaks.reshape(self.factors.size, -1), axis=1)

    def _covered(self, sections: Array, critical: Array) -> Array:
        heating = replace(self.heating, section_factor=self.factors[sections])
        return np.asarray(np.isfinite(critical) & ~protection.outside_range(heating, critical)[0])

    def warnings(self, sections: Array, critical: Array, thickness: Array) -> list[str]:
        within = np.clip(thickness, self.available.least, self.greatest)
        heating = replace(self.heating, section_factor=self.factors[sections], thickness=within)
        return [
            *protection.paint_warnings(heating, critical),
            *heating.for_full_fire(heating.solved().warnings),
        ]


class Tabulated(Painting):
    """A manufacturer's table, read as for a `[member]`, or with `interpolate` between its temperatures."""

    def __init__(self, heating: MemberHeating, table: ThicknessTable, *, interpolate: bool) -> None:
        super().__init__(heating)
        self.table, self.interpolate = table, interpolate
        self.greatest = float(np.nanmax(table.thickness))
        self.cells = np.array([[self._cell(x, theta) for theta in table.temperature] for x in self.factors])

    def _cell(self, factor: float, temperature: float) -> float:
        try:
            return safe_cell(self.table, self.heating.duration, factor, temperature).thickness
        except OutsideTable:
            return np.nan

    def needed(self, sections: Array, critical: Array) -> Array:
        columns = self.table.temperature
        place = np.interp(np.nan_to_num(critical), columns, np.arange(columns.size))
        lower = place.astype(int)
        found = self.cells[sections, lower]
        if self.interpolate:
            upper = self.cells[sections, np.minimum(lower + 1, columns.size - 1)]
            found = np.fmin(found, np.ceil((found + (place - lower) * (upper - found)) * 1e6 - 1e-6) / 1e6)
        return np.where((critical >= columns[0]) & np.isfinite(found), found, np.inf)

    def warnings(self, sections: Array, critical: Array, thickness: Array) -> list[str]:
        return [*self.table.warnings]


def grouped(needed: Array, area: Array, groups: int) -> Array:
    """For each row of braces, the thicknesses that use least paint, with at most `groups` different ones."""
    count, rows = needed.shape[1], np.arange(len(needed))
    if groups >= count:
        return needed
    possible = np.isfinite(needed)
    order = np.argsort(-np.where(possible, needed, 0), axis=1, kind="stable")
    thickness = np.take_along_axis(np.where(possible, needed, 0), order, axis=1)
    before = np.c_[np.zeros(len(needed)), np.take_along_axis(area, order, axis=1).cumsum(axis=1)]

    # A group is a run of the sorted braces. `least` is the paint on the first so many, in the groups so far.
    least, starts = thickness[:, :1] * before, []
    for _ in range(groups - 2):
        added = least[:, :-1, None] + thickness[..., None] * (before[:, None] - before[:, :-1, None])
        added[:, np.tri(count, count + 1, -1, dtype=bool)] = np.inf
        least = added.min(axis=1)
        starts.append(added.argmin(axis=1))
    opens = np.zeros(needed.shape, dtype=bool)
    if groups > 1:
        start = (least[:, :-1] + thickness * (before[:, -1:] - before[:, :-1])).argmin(axis=1)
        opens[rows, start] = True
        for earlier in reversed(starts):
            start = earlier[rows, start]
            opens[rows, start] = True
    leader = np.maximum.accumulate(opens * np.arange(count), axis=1)
    applied = np.empty(needed.shape)
    np.put_along_axis(applied, order, np.take_along_axis(thickness, leader, axis=1), axis=1)
    return np.where(possible, applied, np.inf)
