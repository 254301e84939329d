"""A finished study."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import action, assumption
from stratherm.codes.en1993_1_2 import COLD
from stratherm.report.writing import warning_keys
from stratherm.workflows.study import statistics
from stratherm.workflows.study.blocks import PEAK, SIZED, Job
from stratherm.workflows.study.inputs import StudyOptions
from stratherm.workflows.study.sampling import Column
from stratherm.workflows.study.store import Store, temperature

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

    @property
    def actions(self) -> list[str]:
        """Those of the warnings that the reader must act on."""
        return list(self.summary["actions"])


def varied_inputs(result: StudyResult) -> list[Column]:
    return result._columns


def gather(
    store: Store,
    starts: range,
    columns: list[Column],
    job: Job,
    options: StudyOptions,
    inputs: dict[str, Any],
    warnings: list[str],
) -> StudyResult:
    total, draws = starts.stop, options.samples
    figures: dict[str, np.ndarray] = {}
    errors = np.full(total, "", object)
    noticed: list[str] = []
    for index, start in enumerate(starts):
        found, failed, said = store.figures(index)
        for name, values in found.items():
            if name not in figures:
                figures[name] = np.full(total, np.nan)
            figures[name][start : start + len(values)] = values
        errors[[start + row for row in failed]] = list(failed.values())
        noticed = statistics.merged([*noticed, *said])
    warnings = [*warnings, *noticed]
    unsolved = np.flatnonzero(errors != "")
    if len(unsolved) == total:
        raise InputError(f"no case could be solved: {errors[0]}")
    if len(unsolved):
        warnings.append(
            action(
                "case-failed",
                f"{len(unsolved)} of {total} cases could not be solved; they count as failing any check, "
                f"and are left out of the temperatures and the ranking; the first: {errors[unsolved[0]]}",
            )
        )
    if options.method == "sobol" and draws and draws & (draws - 1):
        warnings.append(assumption("sampling", "Sobol points are most even when samples is a power of two"))

    summary = {
        "inputs": inputs,
        "warnings": warnings,
        "cases": total,
        "unsolved": len(unsolved),
        PEAK: statistics.spread(figures[PEAK]),
    }
    if "passes" in figures:
        figures["passes"] = figures["passes"] == 1
    response = next(name for name in (SIZED, "margin_K", PEAK) if name in figures)
    if response == SIZED:
        # Leaving out the cases that no thickness saves would make the upper percentiles too thin.
        needed = np.where(figures["passes"], figures[SIZED], np.inf)
        summary[SIZED] = statistics.spread(needed) | {"none_passes": int((~figures["passes"]).sum())}
        warnings.append(
            assumption(
                "sized",
                "the protection is sized anew for every case, so there is no probability of failure; "
                "give its thickness_mm to get one",
            )
        )
    elif "passes" in figures:
        summary |= _failures(figures["passes"], columns, draws, warnings)
    ranking = statistics.ranking(columns, _ranked_on(response, figures), draws or 1)
    summary |= {"ranked_on": response, "ranking": ranking, **warning_keys(warnings)}

    indices = range(len(starts))
    bands = statistics.bands(map(store.levels, indices), len(job.times))
    curves = temperature(np.vstack([store.levels(i) for i in indices])) if total <= MOST_CURVES else None
    cases = {column.path: column.shown() for column in columns} | figures | {"error": errors}
    return StudyResult(cases, job.times, bands, curves, summary, columns)


def _ranked_on(name: str, figures: dict[str, np.ndarray]) -> Array:
    """The worst cases have no such figure, and without them the input that causes them would rank low."""
    values, peak = figures[name], figures[PEAK]
    worst = np.fmax.reduce(values) if name == SIZED else COLD - peak
    return np.where(np.isnan(values) & ~np.isnan(peak), worst, values)


def _failures(
    passes: np.ndarray, columns: list[Column], draws: int | None, warnings: list[str]
) -> dict[str, Any]:
    """The points of a grid are alternatives, not chances, so each has its own probability."""
    gridded = [column for column in columns if column.gridded]
    found: dict[str, Any] = {"failure": statistics.failure(passes, bool(draws) and not gridded)}
    if gridded and draws and len(passes) > _MOST_GROUPS * draws:
        text = f"the grid has over {_MOST_GROUPS} points, so count each one's failures in cases.csv"
        warnings.append(assumption("sampling", text))
    elif gridded and draws:
        found["failure_by_grid_point"] = [
            {
                "at": {column.path: column[start : start + 1].shown()[0] for column in gridded},
                **statistics.failure(passes[start : start + draws], True),
            }
            for start in range(0, len(passes), draws)
        ]
    return found
