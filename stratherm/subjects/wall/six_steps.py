"""A storey of the wall as the six steps see it, for comparison."""

import numpy as np

from stratherm.subjects.sheet_pile.six_steps import CheckedStorey
from stratherm.subjects.wall.analysis import Limits
from stratherm.subjects.wall.ground import Ground

_POINTS = 400


def six_steps(limits: Limits, ground: Ground, storey: int) -> CheckedStorey:
    """Under the trapezium with the force and moment of the active pressure.

    An end is fixed where its floor is, or where another storey or the soil holds the wall beyond it. The six
    steps have no simple span, so one is given its moment of statics.
    """
    beam = limits.beam
    upper, lower = beam.floors[storey : storey + 2]
    span, along = lower.depth - upper.depth, (np.arange(_POINTS) + 0.5) / _POINTS
    line = np.polyfit(along, ground.active_pressure(upper.depth + span * along), 1)
    pressures = np.abs(np.polyval(line, [0, 1])).round(6)
    embedded = bool(ground.strata) and beam.length - ground.spec.excavation >= span / 2
    held = upper.fixed or storey > 0, lower.fixed or storey + 2 < len(beam.floors) or embedded
    top, bottom = pressures if held[1] else pressures[::-1]
    return CheckedStorey(
        limits.section,
        yield_strength=beam.yield_strength,
        span=span,
        buckling_length=span * (1.0, 0.7, 0.5)[sum(held)],
        fixed_top=all(held),
        pressure_top=top,
        pressure_bottom=bottom,
        axial_load=float(beam.axial_force[beam.storey == storey][0]),
        elastic=limits.elastic_governs,
        stated_moment=None if any(held) else max(top, bottom) * span**2 / 8,
    )
