"""Fit parameters to tests: search, set outliers aside, then weigh the evidence."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from calibration.experiments import (
    Campaign,
    Comparison,
    FurnaceTest,
    data_warnings,
    misfit_warnings,
    validation_warnings,
)
from calibration.parameters import (
    Optimum,
    Parameter,
    Problem,
    Progress,
    Space,
    linearise,
    local_fit,
    multistart,
)
from calibration.result import Fit, search_warnings
from calibration.sensors import spikes, spread
from calibration.uncertainty import (
    BinnedSensor,
    Linearised,
    Uncertainty,
    gradient_covariances,
    prior_precision,
)
from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import action
from thermal import SolverError

MAX_STARTS = 1000
MAX_ROUNDS = 8
NEW_GRID, SETTLED = 10.0, 0.2  # K, by which a round moves the predictions
ROUGH_SAMPLES, SAMPLES = 50, 200  # of the noise
FIRST_NOISE = 5.0  # K, until there are residuals to judge by
HUBER_DEVIATIONS, LEAST_HUBER_LIMIT = 4.0, 10.0


def fit(
    parameters: Sequence[Parameter],
    tests: Sequence[FurnaceTest],
    *,
    validation: Sequence[FurnaceTest] = (),
    starts: int = 4,
    seed: int = 0,
    robust: bool = True,
    progress: Progress | None = None,
) -> Fit:
    """Fit parameters to several tests at once, by bounded least squares.

    Args:
        parameters: the unknowns, at most 100 numbers in all.
        tests: the `FurnaceTest`s to fit, each with its own name.
        validation: tests that stay out of the fit and are only predicted.
        starts: the number of local fits, from 1 to 1000. The first starts from the first guess, and the
            others from the best points of a Latin hypercube. The default is assumed to suit a few unknowns.
        seed: of the random numbers. The same seed gives the same result.
        robust: whether to leave out spikes and gauges that do not respond, and to give gross misfit
            less weight (Huber).
        progress: called as `progress(done, total)` while the starts finish.
    """
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}")
    if not (isinstance(starts, int | np.integer) and 1 <= starts <= MAX_STARTS):
        raise InputError(f"starts must be from 1 to {MAX_STARTS}, not {starts}")
    report = progress or (lambda done, total: None)
    if twice := {test.name for test in tests} & {test.name for test in validation}:
        raise InputError(f"{min(twice)} is both fitted and left out; give it one role, or its own name")
    space, campaign = Space(parameters), Campaign(tests)
    left_out = Campaign(validation) if validation else None
    if campaign.observed.size < len(space.labels) + 3:
        raise InputError(
            f"{campaign.observed.size} readings are too few for {len(space.labels)} unknowns: "
            "a fit needs at least three more readings than unknowns"
        )
    scale = FIRST_NOISE**-2
    dead: set[tuple[str, str]] = set()
    while True:
        problem = Problem(space, partial(campaign.freeze, space), campaign.observed, scale * campaign.weights)
        optima = multistart(problem, starts, seed, report)
        if not (robust and (idle := campaign.idle(optima[0].predicted))):
            break
        dead |= idle
        campaign = Campaign(tests, dead)

    # The grid, the outliers and the weight of the data against the priors all follow from the optimum.
    best, move = optima[0], np.inf
    for _ in range(MAX_ROUNDS):
        if move > NEW_GRID:
            predict = problem.freeze(best.point)
        huber = _robust_weights(campaign, best.predicted, robust)[1]
        scale /= _variance_inflation(_uncertainty(space, campaign, best, scale, huber, seed, ROUGH_SAMPLES))
        weighted = replace(problem, weights=scale * campaign.weights * huber)
        before, best = best, local_fit(weighted, best.point, predict)
        if (move := np.max(np.abs(best.predicted - before.predicted))) < SETTLED:
            break
    outliers, huber = _robust_weights(campaign, best.predicted, robust)
    warnings = list(campaign.warnings)
    try:
        uncertainty = _fine_uncertainty(space, campaign, best, scale, huber, seed)
    except SolverError as error:
        uncertainty = _uncertainty(space, campaign, best, scale, huber, seed, SAMPLES)
        text = f"the intervals may be too narrow, since a finer solution failed: {error}; narrow the bounds"
        warnings.append(action("no-fine-solution", text))

    comparisons = campaign.compare(best.predicted, outliers)
    warnings += data_warnings(campaign, comparisons, huber)
    material_warnings = [*search_warnings(best, optima, uncertainty), *misfit_warnings(comparisons)]
    predictions: tuple[Comparison, ...] = ()
    if left_out is not None:
        predicted = left_out.freeze(space, best.point)(best.point[None])[0]
        predictions = left_out.compare(predicted, _robust_weights(left_out, predicted, robust)[0])
        warnings += left_out.warnings
        material_warnings += validation_warnings(predictions, comparisons)
    report(starts + 1, starts + 1)
    return Fit(uncertainty, comparisons, predictions, warnings, material_warnings, seed)


def _robust_weights(campaign: Campaign, predicted: Array, robust: bool) -> tuple[NDArray[np.bool_], Array]:
    """The spikes, and each reading's share of its weight: none for a spike, else Huber's."""
    outliers, huber = np.zeros(predicted.size, bool), np.ones(predicted.size)
    if robust:
        residual = campaign.observed - predicted
        for channel in campaign.channels:
            rows = channel.rows
            outliers[rows] = spikes(campaign.observed[rows], predicted[rows])
            limit = max(HUBER_DEVIATIONS * max(spread(residual[rows]), spread(residual)), LEAST_HUBER_LIMIT)
            huber[rows] = limit / np.maximum(np.abs(residual[rows]), limit)
    return outliers, np.where(outliers, 0.0, huber)


def _uncertainty(
    space: Space, campaign: Campaign, optimum: Optimum, scale: float, huber: Array, seed: int, samples: int
) -> Uncertainty:
    weights = scale * campaign.weights
    residual = huber * (campaign.observed - optimum.predicted)
    sensors = []
    for channel in campaign.channels:
        kept = huber[channel.rows] > 0
        columns = (x[channel.rows][kept] for x in (residual, weights, optimum.sensitivity))
        sensors.append(BinnedSensor(channel.test, channel.sensor.time[kept] / channel.length, *columns))
    precision = prior_precision(space, optimum.point)
    gradients = gradient_covariances(sensors, precision, samples, np.random.default_rng(seed))
    information = optimum.sensitivity.T @ ((weights * huber)[:, None] * optimum.sensitivity)
    return Uncertainty(space, optimum.point, information, gradients)


def _fine_uncertainty(
    space: Space, campaign: Campaign, best: Optimum, scale: float, huber: Array, seed: int
) -> Uncertainty:
    """The uncertainty from a fine grid's sensitivities, with the grid's error and the model's curvature.

    A drying front crosses a coarse mesh in steps. Their ripple depends on the unknowns, and would pass for
    information about a combination that the data hardly determine.
    """
    weights = scale * campaign.weights * huber

    def linearise_finely(point: Array) -> tuple[Array, Array]:
        predicted, sensitivity = linearise(space, campaign.freeze(space, point, fine=True), point)
        if not (np.isfinite(predicted).all() and np.isfinite(sensitivity).all()):
            raise SolverError(f"the model cannot be solved near {space.values(point)}")
        return predicted, sensitivity

    predicted, sensitivity = linearise_finely(best.point)
    found = _uncertainty(space, campaign, replace(best, sensitivity=sensitivity), scale, huber, seed, SAMPLES)
    # With very clean data the solver's own error is the larger one, so it counts as one more error.
    gradient = sensitivity.T @ (weights * (predicted - best.predicted))
    found = replace(found, gradient_covariances=found.gradient_covariances + np.outer(gradient, gradient))

    def weighted(predicted: Array, sensitivity: Array) -> Linearised:
        return np.sqrt(weights) * predicted, np.sqrt(weights)[:, None] * sensitivity

    return found.with_curvature(lambda x: weighted(*linearise_finely(x)), weighted(predicted, sensitivity))


def _variance_inflation(uncertainty: Uncertainty) -> float:
    """By what factor the weights overstate the data, which then swamp any prior or smoothing.

    A thousand readings that share one drift are worth a handful of independent ones.
    """
    bread = np.linalg.pinv(uncertainty.information, rcond=1e-8, hermitian=True)
    rank = np.trace(bread @ uncertainty.information)
    if rank < 0.5:
        return 1.0
    return float(np.median(np.einsum("ij,nji->n", bread, uncertainty.gradient_covariances)) / rank)
