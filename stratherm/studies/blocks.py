"""Solving one block of a study's cases, on a thread or on a cluster's worker."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import thermal
from materials.quantities import Array
from stratherm._version import __version__
from stratherm.case import Case
from stratherm.checks import methods
from stratherm.checks import study as checks
from stratherm.files.log import beside
from stratherm.studies.sampling import Column

PEAK, SIZED = "steel_peak_C", "required_thickness_mm"


@dataclass(frozen=True)
class Job:
    """What all blocks share.

    alone: the inputs that a model cannot take as arrays. heavy: a case takes much memory or time.
    """

    data: dict[str, Any]
    path: Path
    layer: str
    limit: float | None
    times: Array
    alone: frozenset[str]
    files: tuple[str, ...]
    stamp: str = ""
    heavy: bool = False


@dataclass
class Block:
    """figures: by column name. curves: °C, (cases, times). errors: why a case was not solved, by row."""

    figures: dict[str, Array]
    curves: Array
    errors: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def stamp(job: Job) -> str:
    """Differs between two computers, or two runs, whose version or files differ."""
    digest = hashlib.sha256(__version__.encode())
    for path in (beside(job.path.parent, name) for name in job.files):
        digest.update(path.read_bytes() if path.is_file() else b"missing")
    return digest.hexdigest()


def solve_remotely(job: Job, columns: list[Column]) -> Block:
    if stamp(job) != job.stamp:
        raise ValueError(
            "a worker has another version of Stratherm, or lacks the case's files at the same paths: "
            + (", ".join(str(beside(job.path.parent, name)) for name in job.files) or "none are needed")
        )
    return solve_block(job, columns)


def solve_block(job: Job, columns: list[Column]) -> Block:
    """A case that cannot be built or solved is marked, and the rest go on."""
    count = len(columns[0].values)
    block = Block({PEAK: np.full(count, np.nan)}, np.full((count, len(job.times)), np.nan))
    waiting = list(_alike(job, columns))
    while waiting:
        rows = waiting.pop()
        try:
            batch, figures = solve_cases(job, build(job, [column[rows] for column in columns]))
        except (ValueError, thermal.SolverError) as error:
            if len(rows) > 1:
                waiting += np.array_split(rows, 2)
            else:
                block.errors[int(rows[0])] = str(error).removeprefix(f"{job.path}: ")
            continue
        block.curves[rows] = batch.values[:, 0]
        for name, values in figures.items():
            block.figures.setdefault(name, np.full(count, np.nan))[rows] = values
        for row in rows[np.broadcast_to(batch.failed, rows.shape)]:
            block.errors[int(row)] = "the solver could not meet its tolerance"
        block.warnings += batch.warnings
    return block


def _alike(job: Job, columns: list[Column]) -> Iterator[np.ndarray]:
    """Sets of rows that one model can hold."""
    alone = [column.values for column in columns if column.path in job.alone]
    if not alone:
        yield np.arange(len(columns[0].values))
        return
    groups = np.unique(alone, axis=1, return_inverse=True)[1].ravel()
    order = np.argsort(groups, kind="stable")
    yield from np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)


def build(job: Job, columns: list[Column]) -> Case:
    values = {
        column.path: column.first() if column.path in job.alone else column.shown() for column in columns
    }
    # A whole table goes in before any key inside it.
    return Case(job.data, job.path).replace(dict(sorted(values.items(), key=lambda item: item[0].count("."))))


def solve_cases(job: Job, case: Case) -> tuple[thermal.Batch, dict[str, Any]]:
    limit = np.inf if job.limit is None else job.limit
    by_method: dict[str, Any] = {}
    if case._design is not None:
        steel = checks.solve_steel(case, job.times, limit=limit, threads=1)
        by_method = methods.figures(steel.peaks)
        batch: thermal.Batch = steel
    else:
        readings = [thermal.Mean(job.layer)]
        batch = thermal.solve_batch(
            case.model(), case.duration, readings, times=job.times, limit=limit, threads=1, **case._solver
        )
        if job.limit is not None:
            batch.warnings.extend(checks.cut_short(case.model(), case.duration, batch))
    figures = checks.figures(case, batch.peak[:, 0], batch.time_to_limit)
    if not figures and job.limit is not None:
        figures = _against_limit(batch, job.limit)
    return batch, {PEAK: batch.peak[:, 0], **figures, **by_method}


def _against_limit(batch: thermal.Batch, limit: float) -> dict[str, Any]:
    peak, reached = batch.peak[:, 0], batch.time_to_limit
    return {
        "passes": peak <= limit,
        "critical_temperature": limit,
        "margin_K": limit - peak,
        "resistance_time_min": np.where(np.isfinite(reached), reached / 60, np.nan),
    }
