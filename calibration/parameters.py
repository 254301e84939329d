"""What is fitted, and the coordinates in which the optimiser moves."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from materials.errors import InputError
from materials.quantities import Array

# By parameter name: a number, or a table [(°C, number), ...]. In a batch each number is an array of cases.
Values = dict[str, Any]

MAX_UNKNOWNS = 100
DEFAULT_SMOOTHING = 0.02


@dataclass(frozen=True)
class Parameter:
    """An unknown: one number, or a curve of temperature. Its numbers are in the unit that the model reads.

    Args:
        name: its key in the values that a test's model receives.
        low: the lower bound. If it is above 0, the search runs on the logarithm.
        high: the upper bound.
        start: the first guess, one number or one for each knot. By default it is the prior's mean, or else
            the middle of the bounds.
        prior: the mean and standard deviation of what is known beforehand. It holds for each knot.
        knots: rising temperatures [°C] that make it a curve, linear between them and held beyond.
        smoothing: the weight of the curve's squared curvature, with the knots' span taken as 1. The default
            is an assumed, light one; 0 frees the knots.
    """

    name: str
    low: float
    high: float
    _: KW_ONLY
    start: float | Sequence[float] | None = None
    prior: tuple[float, float] | None = None
    knots: Sequence[float] | None = None
    smoothing: float = DEFAULT_SMOOTHING

    def __post_init__(self) -> None:
        if problem := self._problem():
            raise InputError(f"{self.name}: {problem}")

    @property
    def _labels(self) -> list[str]:
        """A name for each unknown number."""
        return [self.name] if self.knots is None else [f"{self.name}@{knot:g}" for knot in self.knots]

    def _problem(self) -> str:
        bounds = f"the bounds {self.low:g} to {self.high:g}"
        if not -math.inf < self.low < self.high < math.inf:
            return f"{bounds} must be finite, and the first below the second"
        if self.knots is not None and (len(self.knots) < 2 or not np.all(np.diff(self.knots) > 0)):
            return f"knots must be two or more rising temperatures, not {list(self.knots)}"
        if self.start is not None:
            start = np.atleast_1d(self.start)
            if start.size not in (1, len(self._labels)):
                return f"the start has {start.size} values; give one, or one for each knot"
            if not np.all((self.low <= start) & (start <= self.high)):
                return f"the start {self.start} lies outside {bounds}"
        if self.prior is not None:
            mean, deviation = self.prior
            if not self.low <= mean <= self.high:
                return f"the prior's mean {mean:g} lies outside {bounds}"
            if not 0 < deviation < math.inf:
                return f"the prior's standard deviation must be above 0, not {deviation:g}"
        if not 0 <= self.smoothing < math.inf:
            return f"smoothing must be 0 or more, not {self.smoothing:g}"
        return ""


class Space:
    """All unknowns as one vector.

    The coordinate of a positive unknown is its logarithm, so that a product which the data fix (density
    times specific heat) is a straight line. Any other is divided by the width of its bounds.
    """

    def __init__(self, parameters: Sequence[Parameter]) -> None:
        names = [parameter.name for parameter in parameters]
        if not names or len(set(names)) < len(names):
            raise InputError(f"a fit needs one or more parameters, each named once; found {names}")
        self.parameters = tuple(parameters)
        self.labels = [label for parameter in parameters for label in parameter._labels]
        if len(self.labels) > MAX_UNKNOWNS:
            raise InputError(f"{len(self.labels)} unknowns are too many; the limit is {MAX_UNKNOWNS}")
        sizes = [len(parameter._labels) for parameter in parameters]
        ends = np.cumsum(sizes)
        self.slices = {name: slice(e - n, e) for name, n, e in zip(names, sizes, ends, strict=True)}
        self._least = np.repeat([float(parameter.low) for parameter in parameters], sizes)
        self._most = np.repeat([float(parameter.high) for parameter in parameters], sizes)
        self.logarithmic = self._least > 0
        self.low, self.high = self.coordinates(self._least), self.coordinates(self._most)
        self.width = self.high - self.low

    def coordinates(self, numbers: Array) -> Array:
        positive = np.where(self.logarithmic, numbers, 1.0)
        return np.where(self.logarithmic, np.log(positive), numbers / (self._most - self._least))

    def numbers(self, points: Array) -> Array:
        """The inverse of `coordinates`, held within the bounds."""
        points = np.clip(points, self.low, self.high)
        grown = np.exp(np.where(self.logarithmic, points, 0.0))
        numbers = np.where(self.logarithmic, grown, points * (self._most - self._least))
        return np.clip(numbers, self._least, self._most)

    def values(self, points: Array) -> Values:
        """Values by name: plain numbers for one point, arrays for points of shape (cases, unknowns)."""
        numbers = self.numbers(points)
        columns = numbers.tolist() if numbers.ndim == 1 else list(np.ascontiguousarray(numbers.T))
        values: Values = {}
        for parameter in self.parameters:
            own = columns[self.slices[parameter.name]]
            knots = parameter.knots
            values[parameter.name] = own[0] if knots is None else list(zip(knots, own, strict=True))
        return values

    def start(self) -> Array:
        """The first guess: as given, or else the prior's mean, or else midway between the bounds."""
        numbers = self.numbers((self.low + self.high) / 2)
        for parameter in self.parameters:
            if parameter.start is not None:
                numbers[self.slices[parameter.name]] = parameter.start
            elif parameter.prior is not None:
                numbers[self.slices[parameter.name]] = parameter.prior[0]
        return self.coordinates(numbers)

    def latin_hypercube(self, count: int, rng: np.random.Generator) -> Array:
        """Latin hypercube points. A curve runs straight between two random ends, as real ones nearly do."""
        shares = np.empty((count, len(self.labels)))
        for parameter in self.parameters:
            first, last = ((rng.permutation(count) + rng.random(count)) / count for _ in range(2))
            shares[:, self.slices[parameter.name]] = np.linspace(first, last, len(parameter._labels)).T
        return self.low + shares * self.width

    def penalty(self, point: Array) -> tuple[Array, Array]:
        """Residuals of the priors and the smoothing, in standard deviations, and their Jacobian."""
        numbers = self.numbers(point)
        slopes = np.diag(np.where(self.logarithmic, numbers, self._most - self._least))
        residuals, rows = [np.empty(0)], [np.empty((0, point.size))]
        for parameter in self.parameters:
            own = self.slices[parameter.name]
            if parameter.prior is not None:
                mean, deviation = parameter.prior
                residuals.append((numbers[own] - mean) / deviation)
                rows.append(slopes[own] / deviation)
            if parameter.knots is not None and parameter.smoothing > 0:
                bend = math.sqrt(parameter.smoothing) * _curvature(parameter.knots) @ np.eye(point.size)[own]
                residuals.append(bend @ point)
                rows.append(bend)
        return np.concatenate(residuals), np.vstack(rows)


def _curvature(knots: Sequence[float]) -> Array:
    """Rows whose squares sum to ∫ f″² over knots scaled to 0..1, so adding knots does not stiffen a curve."""
    gaps = np.diff(knots) / (knots[-1] - knots[0])
    slopes = np.diff(np.eye(len(knots)), axis=0) / gaps[:, None]
    return np.asarray(np.diff(slopes, axis=0) / np.sqrt((gaps[1:] + gaps[:-1]) / 2)[:, None])
