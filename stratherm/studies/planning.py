"""Trying a study's inputs before the long run, so that a mistake is refused at once."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from materials.names import plain
from stratherm.case import Case
from stratherm.files.log import beside
from stratherm.files.schema import naming
from stratherm.plots import main_layer
from stratherm.studies import blocks
from stratherm.studies.blocks import Job
from stratherm.studies.inputs import StudyOptions
from stratherm.studies.sampling import Column
from thermal.running import output_times

_MOST_TIMES = 120
_NO_EFFECT = ("output", "title", "format", "include")


def plan(case: Case, columns: list[Column], options: StudyOptions) -> Job:
    for column in columns:
        if column.path.partition(".")[0].lower() in _NO_EFFECT:
            raise ValueError(f"vary.{column.path}: this has no effect on a study")
    case = case.replace({"output.probes_mm": []})
    texts = set(_texts([case._data, *(column.options for column in columns)]))
    files = tuple(sorted(text for text in texts if beside(case.path.parent, text).is_file()))
    path = case.path.absolute()
    alone = frozenset(column.path for column in columns if column.options and not _takes_arrays(case, column))
    job = Job(case._data, path, "", options.critical_temperature, np.empty(0), alone, files, "")

    typical = [_typical(column) for column in columns]
    with naming("vary"):
        middle = blocks.build(job, typical)
        job = replace(job, layer=_layer(middle, options))
    shortest = middle.duration
    for index, column in enumerate(columns):
        for trial in _extremes(column, column.path in alone):
            rows = [
                trial if place == index else other[[0] * len(trial.values)]
                for place, other in enumerate(typical)
            ]
            with naming(f"vary.{column.path}"):
                _try(job, rows, column)
                varied = blocks.build(job, rows)
                shortest = min(shortest, varied.duration)
    for column in columns:
        _require_use(job, column.path, columns)
    times = output_times(shortest, None, max(case._spec.output.every_s, shortest / _MOST_TIMES))
    return replace(job, times=times, stamp=blocks.stamp(path.parent, files))


def _try(job: Job, rows: list[Column], column: Column) -> None:
    try:
        blocks.solve_rows(job, rows)
    except ValueError as error:
        problem = str(error).removeprefix(f"{job.path}: ")
        if column.options is None:
            low, high = column.values.min(), column.values.max()
            problem += (
                f" (the samples run from {low:.4g} to {high:.4g}; min and max can limit a distribution)"
            )
        raise ValueError(problem) from None


def _require_use(job: Job, path: str, columns: list[Column]) -> None:
    """Varying a material that nothing is made of would look like an input that does not matter."""
    table, _, rest = path.partition(".")
    if table.lower() == "materials":
        own = next((key for key in job.data["materials"] if rest.startswith(f"{key}.")), rest.split(".")[0])
        if plain(own) not in map(plain, _texts([job.data, *(column.options for column in columns)])):
            raise ValueError(f"vary.{path}: nothing in the case is made of {own!r}, so this has no effect")


def _layer(case: Case, options: StudyOptions) -> str:
    if case._design is not None and options.given("layer", "critical_temperature"):
        raise ValueError(
            "layer and critical_temperature are for a case of [[layer]]; this one has its own check"
        )
    if case._design is not None and case._design.stated_temperature is not None:
        raise ValueError("the case states its steel_temperature, so no fire would count; remove that key")
    layer = options.layer or main_layer(case._model)
    case._model._index(layer)
    return layer


def _takes_arrays(case: Case, column: Column) -> bool:
    if not column.numeric:
        return False
    try:
        case.replace({column.path: column[:1].shown()})
    except ValueError:
        return False
    return True


def _typical(column: Column) -> Column:
    return column[:1] if column.options else replace(column, values=np.median(column.values, keepdims=True))


def _extremes(column: Column, alone: bool) -> list[Column]:
    if column.options is None:
        return [column[[column.values.argmin(), column.values.argmax()]]]
    places = np.arange(len(column.options))
    if not alone:
        return [replace(column, values=places[[np.argmin(column.options), np.argmax(column.options)]])]
    return [replace(column, values=places[[place]]) for place in places]


def _texts(value: Any) -> Iterator[str]:
    """The names, of materials and of files, that the inputs hold."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in ("include", "source", "notes", "title", "name"):
                yield from _texts(item)
    elif isinstance(value, str) and len(value) < 250:
        yield value
