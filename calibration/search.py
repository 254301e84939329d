"""Bounded least squares from several starts, with each Jacobian taken from one batch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from calibration.parameters import Space
from materials.quantities import Array

# From points of shape (cases, unknowns) to predictions of shape (cases, readings); NaN where a case failed.
Predict = Callable[[Array], Array]
Progress = Callable[[int, int], None]

# Central differences over 1 % average out the small kinks that evaporation leaves at each node.
STEP = 0.01
SCOUTS_PER_START = 16
MAX_EVALUATIONS = 80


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


def sensitivity(space: Space, predict: Predict, point: Array) -> Array:
    """Central differences in one batch. At a bound the whole stencil moves inside, so that columns which
    should be proportional stay so."""
    scale = np.where(space.logarithmic, 1.0, np.maximum(np.abs(point), 0.05))
    steps = STEP * np.minimum(scale, 5 * space.width)
    centre = np.clip(point, space.low + steps, space.high - steps)
    ahead, behind = np.split(predict(centre + np.vstack([np.diag(steps), -np.diag(steps)])), 2)
    if not np.isfinite(ahead - behind).all():
        raise ValueError(f"the model cannot be solved near {space.values(point)}; narrow the bounds")
    return np.asarray((ahead - behind).T / (2 * steps))


def descend(problem: Problem, start: Array, *, tolerance: float = 1e-5) -> Optimum:
    """The nearest minimum, on the grid that suits `start`."""
    space, predict = problem.space, problem.freeze(start)
    latest: dict[str, Array] = {}

    # scipy sizes its first step by the length of the start, so the unknowns are measured from it, plus 1.
    origin = start - 1 / np.sqrt(start.size)

    def residuals(shift: Array) -> Array:
        return problem.misfit(origin + shift, predict((origin + shift)[None])[0])

    def jacobian(shift: Array) -> Array:
        latest["sensitivity"] = sensitivity(space, predict, origin + shift)
        data = np.sqrt(problem.weights)[:, None] * latest["sensitivity"]
        return np.vstack([data, space.penalty(origin + shift)[1]])

    bounds = (space.low - origin, space.high - origin)
    found = least_squares(
        residuals,
        np.clip(start - origin, *bounds),
        jacobian,
        bounds=bounds,
        ftol=tolerance,
        xtol=tolerance,
        max_nfev=MAX_EVALUATIONS,
    )
    point = origin + found.x
    return Optimum(point, predict(point[None])[0], latest["sensitivity"], 2 * found.cost, found.status > 0)


def explore(problem: Problem, starts: int, rng: np.random.Generator, progress: Progress) -> list[Optimum]:
    """Rough minima, best first, from the first guess and the best of many scattered points."""
    points = [problem.space.start()]
    if starts > 1:
        scouts = problem.space.scatter(SCOUTS_PER_START * starts, rng)
        predict = problem.freeze(points[0])
        predictions = (row for batch in np.split(scouts, starts) for row in predict(batch))
        costs = np.array([np.sum(problem.misfit(*x) ** 2) for x in zip(scouts, predictions, strict=True)])
        points += [scouts[i] for i in np.argsort(costs)[: starts - 1] if np.isfinite(costs[i])]
    optima = []
    for done, point in enumerate(points, 1):
        optima.append(descend(problem, point, tolerance=1e-3))
        progress(done, starts + 1)
    return sorted(optima, key=lambda optimum: optimum.cost)
