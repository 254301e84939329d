"""Bounded least squares from several starts, with each Jacobian taken from one batch."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from calibration.parameters import Space
from materials.quantities import Array
from thermal import SolverError

# From points of shape (cases, unknowns) to predictions of shape (cases, readings); NaN where a case failed.
Predict = Callable[[Array], Array]
Progress = Callable[[int, int], None]

# Central differences over 2 % average out the small kinks that evaporation leaves at each node.
STEP = 0.02
SAMPLES_PER_START = 16
MAX_EVALUATIONS = 80
INSIDE = 1e-8  # how far within its bounds a search starts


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


def multistart(problem: Problem, starts: int, rng: np.random.Generator, progress: Progress) -> list[Optimum]:
    """Rough minima, best first, from the first guess and the best of many scattered points."""
    points = [problem.space.start()]
    if starts > 1:
        samples = problem.space.latin_hypercube(SAMPLES_PER_START * starts, rng)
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
