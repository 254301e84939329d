"""Solving one block of a study's cases, on a thread or on a cluster's worker."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import thermal
from materials.errors import InputError, error_context
from materials.quantities import Array
from stratherm._version import __version__
from stratherm.casefile.case import CaseInputs
from stratherm.casefile.log import beside
from stratherm.subjects.base import Subject
from stratherm.subjects.registry import CaseFile, build_subject
from stratherm.workflows.study.sampling import Column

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
        raise InputError(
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
        except (InputError, thermal.SolverError) as error:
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


def build(job: Job, columns: list[Column]) -> Subject:
    values = {
        column.path: column.first() if column.path in job.alone else column.shown() for column in columns
    }
    # A whole table goes in before any key inside it.
    ordered = dict(sorted(values.items(), key=lambda item: item[0].count(".")))
    with error_context(job.path):
        return build_subject(CaseInputs(CaseFile, job.data, job.path).replace(ordered))


def solve_cases(job: Job, subject: Subject) -> tuple[thermal.Batch, dict[str, Any]]:
    batch, figures = subject.solve_cases(job.times, job.layer, job.limit)
    return batch, {PEAK: batch.peak[:, 0], **figures}
