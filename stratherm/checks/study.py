"""A check over all the cases of a study at once. Each function takes a case whose numbers may be arrays."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

import thermal
from materials.warnings import action, assumption
from stratherm.checks import methods
from stratherm.checks.course import Course
from stratherm.checks.steelwork import Compared, is_nominal, unfinished
from stratherm.checks.values import MM, Values
from stratherm.files.schema import naming

if TYPE_CHECKING:
    from stratherm.case import Case
    from stratherm.checks.design import Design


def critical_temperature(case: "Case") -> Values | None:
    """°C; NaN where the steel fails cold, and None for a case with no check."""
    design = case._design
    if design is None or design.criterion is None:
        return None
    with naming(case.path):
        return design.limit


def solve_steel(
    case: "Case", times: ArrayLike = (), *, limit: float = np.inf, threads: int | None = None
) -> Compared:
    """The steel's mean, with the time to its critical temperature or else `limit`."""
    design, critical = case._design, critical_temperature(case)
    assert design is not None
    with naming(case.path):
        steelwork = design.steelwork
        batch = steelwork.batch(
            times, limit=limit if critical is None else np.nan_to_num(critical, nan=np.inf), threads=threads
        )
        by_method = methods.peaks(steelwork, batch, threads)
        highest = critical if critical is not None else limit if np.isfinite(limit) else np.nan
        warnings = [*_doubts(design, batch), *methods.warnings(steelwork, by_method, highest)]
        warnings += [*steelwork.of_whole_fire(batch.warnings), *design.warnings()]
        return Compared(**{**vars(batch), "warnings": warnings, "peaks": by_method})


def _doubts(design: "Design", batch: thermal.Batch) -> Iterator[str]:
    """Those that the verdict on a single case would raise."""
    steelwork = design.steelwork
    if np.any(batch.peak_time > 1.001 * steelwork.duration):
        yield assumption(
            "late-peak",
            "in some cases the steel is hottest after duration_min; steel_peak_C and any check are for that "
            "peak, and the curves end before it",
        )
    if design.stated_temperature is not None:
        yield action(
            "stated-temperature",
            "the check rests on the stated steel_temperature, so the fire, the soil and any protection "
            "do not count in it; remove that key to check at steel_peak_C",
        )


def cut_short(model: thermal.Model, duration: float, batch: thermal.Batch) -> list[str]:
    """Layers are solved for their duration alone, in which a natural fire may not have done its worst."""
    if not isinstance(model.front, thermal.Exposure) or is_nominal(model.front):
        return []
    later = Course.of(model, duration).may_get_hotter(batch.peak[:, 0], batch.peak_time[:, 0], duration)
    return [unfinished(duration)] if later.any() else []


def figures(case: "Case", peak: Values, time_to_limit: Values) -> dict[str, np.ndarray]:
    """The check's figures, all of one shape, from peak steel temperatures [°C] and times to the limit [s]."""
    design = case._design
    if design is None or design.criterion is None:
        return {}
    with naming(case.path):
        found = design.figures(peak, time_to_limit)
        if design.to_be_sized:
            found["required_thickness_mm"] = design.required_thickness / MM
    return dict(zip(found, np.broadcast_arrays(*found.values(), peak), strict=False))
