"""A check over all the cases of a study at once. Each function takes a case whose numbers may be arrays."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

import thermal
from stratherm.checks.values import MM, Values
from stratherm.files.schema import naming

if TYPE_CHECKING:
    from stratherm.case import Case


def critical_temperature(case: "Case") -> Values | None:
    """°C; NaN where the steel fails cold, and None for a case with no check."""
    design = case._design
    if design is None or design.criterion is None:
        return None
    with naming(case.path):
        return design.limit


def solve_steel(case: "Case", times: ArrayLike = (), *, threads: int | None = None) -> thermal.Batch:
    """The steel's mean, by the case's own method, with the time to its critical temperature."""
    design, critical = case._design, critical_temperature(case)
    assert design is not None
    limit = np.inf if critical is None else np.nan_to_num(critical, nan=np.inf)
    with naming(case.path):
        batch = design.steelwork.batch(times, limit=limit, threads=threads)
        batch.warnings.extend(design.warnings())
    return batch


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
