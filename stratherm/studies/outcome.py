"""A finished study."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from materials.quantities import Array
from stratherm.studies import statistics
from stratherm.studies.blocks import PEAK, SIZED, Job
from stratherm.studies.inputs import StudyOptions
from stratherm.studies.sampling import Column
from stratherm.studies.store import Store, temperature

MOST_CURVES = 1000
_MOST_GROUPS = 1000


@dataclass(frozen=True, eq=False)
class StudyResult:
    """cases: the columns of `cases.csv`. summary: the contents of `summary.json`.

    time [s], bands: the steel's mean [°C] at each time, by percentile of the cases.
    curves: the steel's mean in each case, (cases, times), for a study of up to 1000 cases.
    """

    cases: dict[str, np.ndarray]
    time: Array
    bands: dict[int, Array]
    curves: Array | None
    summary: dict[str, Any]
    _columns: list[Column] = field(repr=False)

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])


def gather(
    store: Store,
    starts: range,
    columns: list[Column],
    job: Job,
    options: StudyOptions,
    inputs: dict[str, Any],
) -> StudyResult:
    total, sampled = starts.stop, options.samples is not None
    figures: dict[str, np.ndarray] = {}
    errors = np.full(total, "", object)
    warnings: list[str] = []
    for index, start in enumerate(starts):
        found, failed, said = store.figures(index)
        for name, values in found.items():
            if name not in figures:
                figures[name] = np.full(total, np.nan)
            figures[name][start : start + len(values)] = values
        errors[[start + row for row in failed]] = list(failed.values())
        warnings = statistics.merged([*warnings, *said])
    unsolved = np.flatnonzero(errors != "")
    if len(unsolved) == total:
        raise ValueError(f"no case could be solved: {errors[0]}")
    if len(unsolved):
        warnings.append(
            f"{len(unsolved)} of {total} cases could not be solved, and count as failing any check; "
            f"the first: {errors[unsolved[0]]}"
        )
    if options.method == "sobol" and options.samples and options.samples & (options.samples - 1):
        warnings.append("Sobol points are most even when samples is a power of two")

    summary = {
        "inputs": inputs,
        "warnings": warnings,
        "cases": total,
        "unsolved": len(unsolved),
        PEAK: _spread(figures[PEAK]),
    }
    if "passes" in figures:
        figures["passes"] = figures["passes"] == 1
    response = next(name for name in (SIZED, "margin_K", PEAK) if name in figures)
    if response == SIZED:
        summary[SIZED] = _spread(figures[SIZED]) | {"none_passes": int((~figures["passes"]).sum())}
        warnings.append(
            "the protection is sized anew for every case, so there is no probability of failure; "
            "give its thickness_mm to get one"
        )
    elif "passes" in figures:
        summary |= _failures(figures["passes"], columns, options.samples, sampled)
    summary |= {"ranked_on": response, "ranking": statistics.ranking(columns, figures[response])}

    indices = range(len(starts))
    bands = statistics.bands(map(store.levels, indices), len(job.times))
    curves = temperature(np.vstack([store.levels(i) for i in indices])) if total <= MOST_CURVES else None
    cases = {column.path: column.shown() for column in columns} | figures | {"error": errors}
    return StudyResult(cases, job.times, bands, curves, summary, columns)


def _spread(values: Array) -> dict[str, float]:
    known = values[np.isfinite(values)] if np.isfinite(values).any() else values
    levels = zip(statistics.PERCENTILES, np.percentile(known, statistics.PERCENTILES), strict=True)
    return {"mean": float(known.mean())} | {f"p{level}": float(value) for level, value in levels}


def _failures(passes: np.ndarray, columns: list[Column], draws: int | None, sampled: bool) -> dict[str, Any]:
    """The points of a grid are alternatives, not chances, so each has its own probability."""
    gridded = [column for column in columns if column.gridded]
    found: dict[str, Any] = {"failure": statistics.failure(passes, sampled and not gridded)}
    if gridded and draws and len(passes) <= _MOST_GROUPS * draws:
        found["failure_by_grid_point"] = [
            {
                "at": {column.path: column[start : start + 1].shown()[0] for column in gridded},
                **statistics.failure(passes[start : start + draws], True),
            }
            for start in range(0, len(passes), draws)
        ]
    return found
