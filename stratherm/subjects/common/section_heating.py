"""Heating a cross-section until its fire has done its worst, and taking the fibres of its steel."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

import thermal
from materials import Paint
from stratherm.mechanics.fibres import Fibres
from stratherm.subjects.common.field import sample_times
from stratherm.subjects.common.heating import HELD_BACK, FullFire, HeatingModel, unfinished
from stratherm.units import Array
from thermal.cross_section import CrossSection, Field, solve
from thermal.fires.base import LONGEST_FIRE


@dataclass(frozen=True, eq=False)
class HeatedSection:
    """`first` ends at the duration. `whole`, and the `fibres`, follow a natural fire beyond it if need be."""

    first: Field
    whole: Field
    fibres: Fibres
    warnings: list[str]


def exposure(heating: HeatingModel) -> thermal.Exposure:
    """The fire on the outline, with any paint."""
    if isinstance(heating.protection, Paint):
        return replace(heating.front, paint=heating.protection, paint_thickness=heating.thickness)
    return heating.front


def steel_fibres(field: Field, regions: tuple[str, ...], times: Array, *, width: float = 1.0) -> Fibres:
    """One for each triangle of these regions. `width` [m] divides their areas, for a metre of wall."""
    centroids, areas, temperatures = field.fibres(regions, times=times)
    across, level = (centroids - areas @ centroids / areas.sum()).T
    return Fibres(level, across, areas / width, times, temperatures, field.max(regions, times=times))


def heat(
    section: CrossSection,
    heating: HeatingModel,
    fibres: Callable[[Field, Array], Fibres],
    every: float = 60.0,
) -> HeatedSection:
    """Solve a `section` in the fire of `heating`, until its `fibres` can get no weaker."""
    end, accuracy, warnings = heating.duration, heating.solver.get("accuracy", "default"), []
    first = whole = solve(section, end, accuracy=accuracy, every=every)
    found = fibres(whole, sample_times(whole))
    if heating.natural_fire:
        fire = heating.full_fire()
        follows = fire.burns_out and isinstance(heating.back, thermal.Adiabatic | thermal.Ambient)
        while follows and end < LONGEST_FIRE and _may_weaken(found, fire, (1 - HELD_BACK) * end):
            whole = solve(section, end := min(2 * end, LONGEST_FIRE), accuracy=accuracy, every=every)
            # As close as in the shorter runs, where the peak most likely lies.
            found = fibres(whole, np.union1d(found.time, sample_times(whole)))
            fire = FullFire.of(heating.model(), end)
        warnings += [unfinished(end)] * _may_weaken(found, fire, end)
    own = whole.warnings if whole is not first else heating.for_full_fire(first.warnings)
    return HeatedSection(first, whole, found, [*warnings, *own])


def _may_weaken(fibres: Fibres, fire: FullFire, since: float) -> bool:
    """Whether the steel is at its worst as the run ends, or the gas is hotter than its peak after `since`."""
    rising = (fibres.mean, fibres.hottest, -fibres.moment_ratio().round(9), -fibres.axial_ratio.round(9))
    at_end = any(values.argmax() == len(values) - 1 for values in rising)
    return at_end or bool(fire.hottest_from(since) > fibres.mean.max())
