"""The unknowns of a fit, their coordinates, and the bounded least-squares search among them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from materials.errors import InputError
from materials.quantities import Array
from thermal import SolverError

# By parameter name: a number, or a table [(°C, number), ...]. In a batch each number is an array of cases.
Values = dict[str, Any]

MAX_UNKNOWNS = 100
DEFAULT_SMOOTHING, MAX_SMOOTHING = 0.02, 1e12
LARGEST = 1e30  # well short of what overflows in the search
# From points of shape (cases, unknowns) to predictions of shape (cases, readings); NaN where a case failed.
Predict = Callable[[Array], Array]
Progress = Callable[[int, int], None]

# Central differences over 2 % average out the small kinks that evaporation leaves at each node.
STEP = 0.02
SAMPLES_PER_START = 16
MAX_EVALUATIONS = 80
INSIDE = 1e-8  # how far within its bounds a search starts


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

    def _problem(self) -> str:
        if as_numbers(f"{self.name}: the bounds", [self.low, self.high]).ndim > 1:
            return "each bound must be one number"
        bounds = f"the bounds {self.low:g} to {self.high:g}"
        if not -math.inf < self.low < self.high < math.inf:
            return f"{bounds} must be finite, and the first below the second"
        size = max(abs(self.low), abs(self.high))
        if not 1 / LARGEST < size < LARGEST or self.high - self.low < 10 * INSIDE * size:
            return f"{bounds} are too extreme, or too close together, to search between"
        if self.knots is not None:
            knots = as_numbers(f"{self.name}: knots", self.knots)
            if knots.ndim != 1 or knots.size < 2 or not np.all(np.diff(knots) > 1e-12 * np.ptp(knots)):
                return f"knots must be two or more rising temperatures, not {self.knots}"
        if self.start is not None:
            start = as_numbers(f"{self.name}: the start", self.start)
            if start.ndim > 1 or start.size not in (1, len(labels(self))):
                return f"the start has {start.size} values; give one, or one for each knot"
            if not np.all((self.low <= start) & (start <= self.high)):
                return f"the start {self.start} lies outside {bounds}"
        if self.prior is not None:
            if as_numbers(f"{self.name}: the prior", self.prior).shape != (2,):
                return f"the prior must be a mean and a standard deviation, not {self.prior}"
            mean, deviation = self.prior
            if not self.low <= mean <= self.high:
                return f"the prior's mean {mean:g} lies outside {bounds}"
            if not size / LARGEST < deviation < math.inf:
                return (
                    f"the prior's standard deviation must be above 0, and not negligible; found {deviation:g}"
                )
        if not 0 <= self.smoothing <= MAX_SMOOTHING:
            return f"smoothing must be 0 or more, up to {MAX_SMOOTHING:g}, not {self.smoothing:g}"
        return ""


def labels(parameter: Parameter) -> list[str]:
    """A name for each of its unknown numbers."""
    return (
        [parameter.name] if parameter.knots is None else [f"{parameter.name}@{k:g}" for k in parameter.knots]
    )


def as_numbers(name: str, values: ArrayLike) -> Array:
    try:
        return np.asarray(values, float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None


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
        self.labels = [label for parameter in parameters for label in labels(parameter)]
        if len(self.labels) > MAX_UNKNOWNS:
            raise InputError(f"{len(self.labels)} unknowns are too many; the limit is {MAX_UNKNOWNS}")
        sizes = [len(labels(parameter)) for parameter in parameters]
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
            shares[:, self.slices[parameter.name]] = np.linspace(first, last, len(labels(parameter))).T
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


@dataclass(frozen=True)
class Problem:
    """Minimise Σ weight·(predicted − observed)² plus the priors and smoothing of `space`.

    `freeze(point)` fixes the mesh and time steps that suit that point, so that predictions near it are a
    smooth function of the unknowns.
    """

    space: Space
    freeze: Callable[[Array], Predict]
    observed: Array
    weights: Array

    def misfit(self, point: Array, predicted: Array) -> Array:
        data = np.sqrt(self.weights) * (predicted - self.observed)
        return np.concatenate([data, self.space.penalty(point)[0]])


@dataclass(frozen=True)
class Optimum:
    point: Array
    predicted: Array
    sensitivity: Array  # of each reading to each coordinate
    cost: float
    converged: bool


def linearise(space: Space, predict: Predict, point: Array) -> tuple[Array, Array]:
    """The predictions and their central differences, from one batch.

    At a bound the whole stencil moves inside, so that columns which should be proportional stay so.
    """
    scale = np.where(space.logarithmic, 1.0, np.maximum(np.abs(point), 0.05))
    steps = STEP * np.minimum(scale, 5 * space.width)
    centre = np.clip(point, space.low + steps, space.high - steps)
    found = predict(np.vstack([point, centre + np.diag(steps), centre - np.diag(steps)]))
    ahead, behind = np.split(found[1:], 2)
    return found[0], (ahead - behind).T / (2 * steps)


def local_fit(problem: Problem, start: Array, predict: Predict, *, tolerance: float = 1e-5) -> Optimum:
    """The nearest minimum, on the grid that `predict` has frozen."""
    space = problem.space
    # scipy sizes its first step by the length of the start, so the unknowns are measured from it, plus 1.
    origin = start - 1 / np.sqrt(start.size)

    @lru_cache(maxsize=2)
    def linear(shift: tuple[float, ...]) -> tuple[Array, Array]:
        predicted, sensitivity = linearise(space, predict, origin + shift)
        # The optimiser steps back from a point that has no value.
        return predicted if np.isfinite(sensitivity).all() else predicted * np.nan, sensitivity

    def residuals(shift: Array) -> Array:
        return problem.misfit(origin + shift, linear(tuple(shift))[0])

    def jacobian(shift: Array) -> Array:
        data = np.sqrt(problem.weights)[:, None] * linear(tuple(shift))[1]
        return np.vstack([data, space.penalty(origin + shift)[1]])

    bounds = (space.low - origin, space.high - origin)
    first = np.clip(start - origin, bounds[0] + INSIDE, bounds[1] - INSIDE)
    if not np.isfinite(residuals(first)).all():
        raise SolverError(f"the model cannot be solved near {space.values(start)}; narrow the bounds")
    found = least_squares(
        residuals, first, jacobian, bounds=bounds, ftol=tolerance, xtol=tolerance, max_nfev=MAX_EVALUATIONS
    )
    return Optimum(origin + found.x, *linear(tuple(found.x)), 2 * found.cost, found.status > 0)


def multistart(problem: Problem, starts: int, seed: int, progress: Progress) -> list[Optimum]:
    """Rough minima, best first, from the first guess and the best of many scattered points."""
    progress(0, starts + 1)
    points = [problem.space.start()]
    if starts > 1:
        samples = problem.space.latin_hypercube(SAMPLES_PER_START * starts, np.random.default_rng(seed))
        predict = problem.freeze(points[0])
        predictions = (row for batch in np.split(samples, starts) for row in predict(batch))
        costs = np.array([np.sum(problem.misfit(*x) ** 2) for x in zip(samples, predictions, strict=True)])
        points += [samples[i] for i in np.argsort(costs)[: starts - 1] if np.isfinite(costs[i])]
    optima, failures = [], []
    for done, point in enumerate(points, 1):
        try:
            optima.append(local_fit(problem, point, problem.freeze(point), tolerance=1e-3))
        except SolverError as failure:
            failures.append(failure)
        progress(done, starts + 1)
    if not optima:
        raise failures[0]
    return sorted(optima, key=lambda optimum: optimum.cost)
