"""Every case's inputs, fixed before any is solved, so that the seed alone decides them."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from materials.errors import InputError, error_context
from materials.quantities import Array
from stratherm.workflows.study.inputs import MAX_CASES, Distribution, StudyOptions

_MAX_VALUES = 50_000_000  # cases × inputs


@dataclass(frozen=True)
class Column:
    """One input in every case: numbers, or places in `options`."""

    path: str
    values: np.ndarray
    options: list[Any] | None = None
    gridded: bool = False

    def __getitem__(self, rows: Any) -> "Column":
        return replace(self, values=self.values[rows])

    @property
    def numeric(self) -> bool:
        return all(
            isinstance(item, int | float) and not isinstance(item, bool) for item in self.options or ()
        )

    def first(self) -> Any:
        """The first case's value, as a case file would hold it."""
        return float(self.values[0]) if self.options is None else self.options[self.values[0]]

    def labels(self) -> list[str]:
        return [_label(option) for option in self.options or ()]

    def shown(self) -> np.ndarray:
        """Each case's number, or its option as text."""
        if self.options is None:
            return self.values
        options = np.array(self.options, float) if self.numeric else np.array(self.labels(), object)
        return np.asarray(options[self.values])


def _label(option: Any, inside: bool = False) -> str:
    if isinstance(option, dict):
        text = "; ".join(f"{key} = {_label(value, True)}" for key, value in option.items())
        return f"{{{text}}}" if inside else text
    if isinstance(option, list):
        return f"[{', '.join(_label(item, True) for item in option)}]"
    if isinstance(option, bool):
        return str(option).lower()
    return f"{option:.10g}" if isinstance(option, float) else str(option)


def sample(vary: dict[str, list[Any] | Distribution], options: StudyOptions) -> list[Column]:
    """Every combination of the lists, the last running fastest, each with the same random draws."""
    lists = {path: values for path, values in vary.items() if isinstance(values, list)}
    laws = {path: law for path, law in vary.items() if isinstance(law, Distribution)}
    if bool(laws) != (options.samples is not None):
        raise InputError(
            "distributions need samples, such as samples = 10000"
            if laws
            else "samples has no effect on a grid; remove it, or write { choice = [...] } to draw from a list"
        )
    draws, shape = options.samples or 1, [len(values) for values in lists.values()]
    points = math.prod(shape)
    if points * draws > min(MAX_CASES, _MAX_VALUES // len(vary)):
        raise InputError(
            f"this makes {points * draws:,} cases of {len(vary)} inputs; "
            f"the limits are {MAX_CASES:,} cases, and {_MAX_VALUES:,} for cases times inputs"
        )
    columns = {}
    for path, places in zip(lists, np.indices(shape), strict=True):
        columns[path] = Column(
            path, np.repeat(places.ravel(), draws), lists[path], gridded=len(lists[path]) > 1
        )
    for (path, law), shares in zip(laws.items(), _shares(len(laws), draws, options), strict=True):
        with error_context(f"vary.{path}"):
            columns[path] = Column(path, np.tile(law.at(shares), points), law.choice)
    return [columns[path] for path in vary]


def _shares(inputs: int, draws: int, options: StudyOptions) -> Array:
    """Points in the unit cube, one row for each input."""
    if not inputs:
        return np.empty((0, draws))
    from scipy.stats import qmc

    engine = qmc.Sobol if options.method == "sobol" else qmc.LatinHypercube
    with warnings.catch_warnings():
        # The study's own warnings say this.
        warnings.filterwarnings("ignore", "The balance properties")
        points = engine(inputs, rng=options.seed).random(draws)
    return np.asarray(np.clip(points.T, 1e-12, 1 - 1e-12))
