"""Trying a study's inputs before the long run, so that a mistake is refused at once."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from materials.errors import InputError, error_context
from materials.names import normalise
from materials.quantities import Array
from materials.warnings import action
from stratherm.casefile.case import CaseInputs
from stratherm.casefile.log import beside
from stratherm.subjects.base import Subject
from stratherm.subjects.common.steel import likely_fahrenheit
from stratherm.workflows.study import blocks
from stratherm.workflows.study.blocks import Job
from stratherm.workflows.study.inputs import StudyOptions
from stratherm.workflows.study.sampling import Column
from thermal import SolverError
from thermal.solving import output_times

_MOST_TIMES = 120
_NO_EFFECT = ("output", "title", "format")
_OTHER_TRIALS = 6
Trial = tuple[Subject, dict[str, Any]]


def plan(case: CaseInputs, columns: list[Column], options: StudyOptions) -> tuple[Job, list[str]]:
    """The job, and warnings of inputs that seem to have no effect."""
    for column in columns:
        table = column.path.partition(".")[0].lower()
        if table in _NO_EFFECT:
            raise InputError(f"vary.{column.path}: this has no effect on a study")
        if table == "include":
            raise InputError("vary.include: include every file in the case, and vary the material's name")
    case = case.replace({"output.probes_mm": []})
    if _has_arrays(case.data):
        raise InputError("the case holds arrays; a study takes one case, and its varied values in vary")
    names = set(_texts([case.data, *(column.options for column in columns)]))
    files = tuple(sorted(text for text in names if beside(case.path.parent, text).is_file()))
    paths = frozenset(column.path for column in columns)
    job = Job(case.data, case.path.absolute(), "", options.critical_temperature, np.empty(0), paths, files)

    typical = [_typical(column) for column in columns]
    with error_context("vary"):
        try:
            middle = blocks.build(job, typical)
            job = replace(job, layer=middle.studied_layer(options.layer, options.critical_temperature))
        except InputError as error:
            drawn = options.samples and "whole number" in str(error)
            raise InputError(f"{error}{'; whole numbers need a choice' if drawn else ''}") from None
    job = replace(job, alone=frozenset(x.path for x in columns if not _takes_arrays(job, typical, x)))
    tried, warnings = [middle], [*likely_fahrenheit("critical_temperature", options.critical_temperature)]
    for column in columns:
        with error_context(f"vary.{column.path}"):
            trials = _trials(job, typical, column)
            tried += [varied for varied, _ in trials]
            if np.ptp(column.values) and _is_idle(job, columns, column, trials):
                _require_use(job, column.path, names)
                warnings.append(
                    action(
                        "idle-input",
                        f"{column.path} changed neither the peak nor the check in trials over its range; "
                        "see that it is the input you meant",
                    )
                )
    shortest = min(varied.case.duration for varied in tried)
    times = output_times(shortest, None, max(case.spec.output.every_s, shortest / _MOST_TIMES))
    one_by_one = any(column.options is None and column.path in job.alone for column in columns)
    return replace(job, times=times, heavy=one_by_one or any(varied.slow for varied in tried)), warnings


def _trials(job: Job, others: list[Column], column: Column) -> list[Trial]:
    """The column's extremes and middle, or each of its names, with the other inputs at one value."""
    spread = _spread(column)
    parts = [spread[[row]] for row in range(len(spread.values))] if column.path in job.alone else [spread]
    found: list[Trial] = []
    for part in parts:
        try:
            varied = blocks.build(job, _with(others, part))
            found.append((varied, {}))
            with suppress(SolverError):  # the run will mark such a case
                found[-1][1].update(blocks.solve_cases(job, varied)[1])
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{job.path}: ") + _hint(column)) from None
    return found


def _hint(column: Column) -> str:
    if column.options is not None:
        return ""
    return (
        f" (the samples run from {column.values.min():.4g} to {column.values.max():.4g}; "
        "min and max can limit a normal, lognormal or Gumbel distribution)"
    )


def _is_idle(job: Job, columns: list[Column], column: Column, trials: list[Trial]) -> bool:
    """An input may count only beside certain others, so a few of the study's own cases are tried too."""
    if _differ(trials):
        return False
    for row in np.random.default_rng(0).integers(len(column.values), size=_OTHER_TRIALS * (len(columns) > 1)):
        with suppress(InputError):
            if _differ(_trials(job, [other[[row]] for other in columns], column)):
                return False
    return True


def _differ(trials: list[Trial]) -> bool:
    for name in {blocks.PEAK}.union(*(figures for _, figures in trials)):
        values: Array = np.hstack([figures.get(name, np.nan) for _, figures in trials])
        if not np.allclose(values, values[0], rtol=1e-9, equal_nan=name != blocks.PEAK):
            return True
    return False


def _require_use(job: Job, path: str, names: set[str]) -> None:
    """Varying a material that nothing is made of would look like an input that does not matter."""
    table, _, rest = path.partition(".")
    if table.lower() == "materials":
        own = next((key for key in job.data["materials"] if rest.startswith(f"{key}.")), rest.split(".")[0])
        if normalise(own) not in map(normalise, names):
            raise InputError(f"the case does not name {own!r}, and this has no effect")


def _takes_arrays(job: Job, typical: list[Column], column: Column) -> bool:
    if not column.numeric:
        return False
    try:
        blocks.build(replace(job, alone=job.alone - {column.path}), _with(typical, _spread(column)))
        return True
    except InputError:
        return False


def _with(others: list[Column], column: Column) -> list[Column]:
    return [column if other.path == column.path else other[[0] * len(column.values)] for other in others]


def _typical(column: Column) -> Column:
    return column[:1] if column.options else replace(column, values=np.median(column.values, keepdims=True))


def _spread(column: Column) -> Column:
    if column.options is None:
        return replace(column, values=np.percentile(column.values, [0, 50, 100]))
    if not column.numeric:
        return replace(column, values=np.arange(len(column.options)))
    order = np.argsort(column.options)
    return replace(column, values=order[[0, len(order) // 2, -1]])


def _has_arrays(value: Any) -> bool:
    if isinstance(value, dict | list):
        return any(map(_has_arrays, value.values() if isinstance(value, dict) else value))
    return isinstance(value, np.ndarray)


def _texts(value: Any) -> Iterator[str]:
    """The names, of materials and of files, that the inputs hold."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in ("include", "source", "notes", "title", "name"):
                yield from _texts(item)
    elif isinstance(value, str) and len(value) < 250:
        yield value
