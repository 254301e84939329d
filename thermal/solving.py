"""Solving one case, or many at once."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from materials.errors import InputError
from materials.quantities import Array, Number, require_count
from materials.warnings import action, ordered
from thermal import cautions, refining, running
from thermal.flatten import as_records, flatten
from thermal.kernel import records
from thermal.model import Model
from thermal.readings import Reading, case_count, fields
from thermal.result import Result
from thermal.running import Grid, SolverError

_FIRST_CASE = np.zeros(1, np.int64)
_NO_READINGS = np.zeros((1, 0), records.READING)
_BLOCK = 1024  # cases that a thread takes at a time


def solve(
    model: Model,
    duration: float,
    *,
    accuracy: str | float = "default",
    times: ArrayLike | None = None,
    every: float = 60.0,
    grid: Grid | None = None,
    step: float | None = None,
    max_step: float | None = None,
) -> Result:
    """Solve one case for `duration` seconds. Raises SolverError if the tolerance cannot be met.

    accuracy: "default" or "fine", at which an unusual case is refined until two meshes agree; or a factor by
        which to refine the usual elements and steps, which is taken as it is.
    times, every: the output times [s], or their interval. They have no effect on the solution.
    grid: another result's mesh and steps.
    step, max_step: a fixed step [s], or a limit on the automatic ones. A `step`, `max_step` and `grid`
        that contradict each other are refused.
    """
    time = running.output_times(duration, times, every)
    flat = flatten(model, float(duration))
    if len(flat.problem.cases) > 1:
        raise InputError(f"this model holds {len(flat.problem.cases)} cases; solve them with solve_batch")
    asked = running.request(
        model, duration, _NO_READINGS, time, accuracy=accuracy, grid=grid, step=step, max_step=max_step
    )
    answers = running.new_answers(flat.problem, asked)
    work = refining.run(flat.problem, asked, answers, _FIRST_CASE, 1)
    if answers.outcomes[0]["status"] != records.SOLVED:
        raise SolverError(running.failure(answers.outcomes[0]))
    return Result(model, time, flat, answers, work, step is not None)


@dataclass(frozen=True, eq=False)
class Batch:
    """The readings of many cases. Every figure of a case that failed is NaN.

    values: °C, (cases, readings, times). peak [°C], peak_time [s]: (cases, readings).
    time_to_limit: s, (cases,): when the first reading first reaches the limit; infinite if it never does.
    """

    time: Array
    values: Array
    peak: Array
    peak_time: Array
    time_to_limit: Array
    failed: NDArray[np.bool_]
    warnings: list[str]


def solve_batch(
    models: Model | Sequence[Model],
    duration: float,
    readings: Sequence[Reading],
    *,
    times: ArrayLike = (),
    accuracy: str | float = "default",
    grid: Grid | None = None,
    step: float | None = None,
    max_step: float | None = None,
    limit: Number = np.inf,
    threads: int | None = None,
) -> Batch:
    """Solve a model whose numbers are arrays, one entry a case; or several models, one after another.

    Each case has its own mesh and steps, so its accuracy does not depend on what it is batched with.
    times: s, rising. limit: °C, for `time_to_limit`. threads: by default, one for each processor.
    """
    if not isinstance(models, Model):
        options = {"accuracy": accuracy, "grid": grid, "step": step, "max_step": max_step, "threads": threads}
        limits = np.broadcast_to(limit, len(models))
        return _joined(
            [
                solve_batch(model, duration, readings, times=times, limit=one, **options)  # type: ignore[arg-type]
                for model, one in zip(models, limits, strict=True)
            ]
        )
    if not readings:
        raise InputError("a batch needs at least one reading")
    time = running.output_times(duration, times, 0)
    flat = flatten(models, float(duration), case_count(readings, limit))
    count = len(flat.problem.cases)
    wanted = as_records([fields(models, reading, limit) for reading in readings], records.READING, count)
    asked = running.request(
        models, duration, wanted, time, accuracy=accuracy, grid=grid, step=step, max_step=max_step
    )
    answers = running.new_answers(flat.problem, asked)

    threads = processors() if threads is None else threads
    require_count("the number of threads", threads, 1, 1024)
    threads = int(threads)
    blocks = np.array_split(
        np.arange(count), max(count // _BLOCK, min(threads, count // (2 * running.LANES)), 1)
    )

    def run(cases: np.ndarray) -> None:
        refining.run(flat.problem, asked, answers, cases, running.LANES if count > 1 else 1)

    if threads == 1 or len(blocks) == 1:
        list(map(run, blocks))
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(run, blocks))

    failed = answers.outcomes["status"] != records.SOLVED
    warnings = cautions.collect(models, cautions.of_inputs(models, duration), flat, answers, step is not None)
    answers.values[failed], answers.found[failed] = np.nan, (np.nan,) * 3
    if failed.any():
        why = running.failure(answers.outcomes[failed][0])
        warnings = [*ordered([action("case-failed", f"a case failed: {why}"), *warnings])]
    found = answers.found
    return Batch(
        time, answers.values, found["peak"], found["peak_time"], found["limit_time"][:, 0], failed, warnings
    )


def processors() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _joined(batches: list[Batch]) -> Batch:
    if not batches:
        raise InputError("a batch needs at least one model")
    names = ("values", "peak", "peak_time", "time_to_limit", "failed")
    arrays = {name: np.concatenate([getattr(batch, name) for batch in batches]) for name in names}
    warnings: list[str] = [*ordered(text for batch in batches for text in batch.warnings)]
    return Batch(time=batches[0].time, warnings=warnings, **arrays)
