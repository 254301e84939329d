"""Intervals, correlations and plausible values of the unknowns, from errors that hang together in time.

Each sensor's error is white noise plus a drift with exponential memory. A fit absorbs much of any slow
drift, so its residuals look whiter than the errors are. The size, share and memory of the drift are
therefore sampled together with the parameters of the linearised model (Gibbs), not read off the residuals.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from scipy.optimize import brentq, lsq_linear
from scipy.special import ndtr, ndtri

from calibration.parameters import Space
from materials.quantities import Array

BINS, SMOOTHED_BINS = 40, 3
BURN_IN = 30
# A drift's memory, as a share of the test's length, and its prior chance. The last is an offset.
MEMORIES = {0.015: 0.26, 0.03: 0.26, 0.06: 0.2, 0.12: 0.13, 0.25: 0.07, 0.6: 0.03, 100.0: 0.05}
# Where no test has a second sensor the residuals say little of the memory, so none is favoured.
LONE_MEMORIES = dict.fromkeys(MEMORIES, 1 / len(MEMORIES))
# The drift's share of the variance, and its prior chance.
DRIFT_SHARES = {0.0: 0.6, 0.3: 0.05, 0.6: 0.08, 0.85: 0.11, 0.97: 0.11, 0.998: 0.05}
ODD_ONE_OUT = 0.05  # the chance that a sensor's share is not that of the others
RESOLUTION = 0.01  # K: no thermocouple is better, and exact data must not divide by zero
FEW_BINS = 10  # a sensor with fewer borrows the size of its noise from the others
CONFIDENCE = 0.95
# Below this share of an unknown's effect, what the others cannot mimic is rounding in the derivatives.
LEAST_OWN_EFFECT = 1e-3
LINEAR_RANGE = 0.2  # in coordinates: about 20 % of a value, over which the model is taken as linear

# The predictions at a point and their sensitivities, each row times the root of its reading's weight.
Linearised = tuple[Array, Array]


def gradient_covariances(
    sensors: Sequence["BinnedSensor"], precision: Array, count: int, rng: np.random.Generator
) -> Array:
    """Samples of the covariance of Jᵀ·W·error, of shape (count, unknowns, unknowns).

    `precision` is what is known of the unknowns without the data.
    """
    means = np.array([sensor.means for sensor in sensors])
    grams = np.array([sensor.grams for sensor in sensors])
    loadings = np.array([sensor.loadings for sensor in sensors])
    evidence = np.array([sensor.evidence for sensor in sensors])
    bins = np.array([sensor.bins for sensor in sensors])
    within_bins = sum(sensor.within_bins for sensor in sensors)
    tests = np.array([sensor.test for sensor in sensors])
    coupling = _cosines(means[:, :, -1]) * (tests[:, None] == tests)

    memories = MEMORIES if len(set(tests)) < len(tests) else LONE_MEMORIES
    log_prior = np.log(np.outer(list(memories.values()), list(DRIFT_SHARES.values())))

    borrowed = np.maximum(FEW_BINS - bins, 0) / 2
    pooled = np.sum(means[:, :, -1] ** 2) / max(bins.sum() - len(precision), 1)
    base, freedom = borrowed * pooled + bins * RESOLUTION**2, bins + borrowed

    each = np.arange(len(sensors))
    shift = np.zeros(len(precision))
    samples = []
    for _ in range(BURN_IN + count):
        mix = np.append(-shift, 1.0)
        squares = base[:, None] + np.maximum(grams @ mix @ mix, 0)
        kind = _choose_kinds(evidence - freedom[:, None] / 2 * np.log(squares), log_prior, rng)
        variance = squares[each, kind] / rng.chisquare(freedom)

        loading = loadings[each, kind] * np.sqrt(variance)[:, None, None]
        coupled = np.tensordot(coupling, loading, axes=1)
        samples.append(np.tensordot(loading, coupled, axes=([0, 1], [0, 1])) + within_bins)

        gram = np.tensordot(1 / variance, grams[each, kind], axes=1)
        strengths, axes = np.linalg.eigh(gram[:-1, :-1] + precision)
        strengths = np.maximum(strengths, 1e-14 * strengths[-1])
        noise = rng.standard_normal(shift.size) / np.sqrt(strengths)
        shift = axes @ (axes.T @ gram[:-1, -1] / strengths + noise)
    return np.array(samples[BURN_IN:])


def _choose_kinds(log_likelihood: Array, log_prior: Array, rng: np.random.Generator) -> NDArray[np.intp]:
    """Draw each sensor's kind of noise. All have one memory, and most have one share of drift."""
    own = log_likelihood.reshape(-1, len(MEMORIES), len(DRIFT_SHARES))
    count = len(DRIFT_SHARES)
    given_usual = (1 - ODD_ONE_OUT) * np.eye(count) + ODD_ONE_OUT / count
    best = own.max(axis=2, keepdims=True)
    chances = np.sum(np.log(np.exp(own - best) @ given_usual) + best, axis=0) + log_prior
    memory, usual = divmod(int(np.argmax(chances + rng.gumbel(size=chances.shape))), count)
    shares = own[:, memory] + np.log(given_usual[usual]) + rng.gumbel(size=(len(own), count))
    return np.asarray(memory * count + np.argmax(shares, axis=1))


def _cosines(errors: Array) -> Array:
    """Correlation about zero, since an offset that two sensors share is a shared error too.

    Slow errors are what move a fit, so the fastest are smoothed away first.
    """
    errors = uniform_filter1d(errors, SMOOTHED_BINS, mode="constant")
    unit = errors / np.maximum(np.linalg.norm(errors, axis=1, keepdims=True), 1e-100)
    cosines = unit @ unit.T
    np.fill_diagonal(cosines, 1.0)
    return np.asarray(cosines)


class BinnedSensor:
    """A sensor averaged over equal spans of time, and its likelihood under each kind of noise.

    Bins put sensors with different clocks side by side, and make the cost independent of the logging rate.
    `position` is time as a share of the test's length.
    """

    def __init__(
        self, test: str, position: Array, residual: Array, weight: Array, sensitivity: Array
    ) -> None:
        index = np.clip((position * BINS).astype(int), 0, BINS - 1)
        counts = np.bincount(index, minlength=BINS)

        def sums(columns: Array) -> Array:
            return np.array([np.bincount(index, column, BINS) for column in columns.T], dtype=float).T

        gradient = weight[:, None] * sensitivity
        divisor = np.maximum(counts, 1)[:, None]
        self.test, self.bins = test, np.count_nonzero(counts)
        self.means = sums(np.column_stack([sensitivity, residual])) / divisor
        root, inverse_root, self.evidence = _kinds(tuple(counts))
        whitened = inverse_root @ self.means[counts > 0]
        self.grams = whitened.transpose(0, 2, 1) @ whitened
        self.loadings = np.zeros((len(root), BINS, gradient.shape[1]))
        self.loadings[:, counts > 0] = root @ sums(gradient)[counts > 0]

        ripple = gradient - (sums(gradient) / divisor)[index]
        scatter = np.sum((residual - self.means[index, -1]) ** 2) / max(index.size - self.bins, 1)
        self.within_bins = scatter * ripple.T @ ripple


@lru_cache(maxsize=16)
def _kinds(counts: tuple[int, ...]) -> tuple[Array, Array, Array]:
    """For each kind of noise: its covariance to the powers ½ and −½, and the log of its normaliser."""
    used = np.flatnonzero(counts)
    readings = np.array(counts)[used]
    white = np.diag(readings.mean() / readings)
    lag = np.abs(used[:, None] - used) / BINS
    kinds = [s * np.exp(-lag / memory) + (1 - s) * white for memory in MEMORIES for s in DRIFT_SHARES]
    strengths, axes = np.linalg.eigh(np.array(kinds))
    root, inverse_root = ((axes * strengths[:, None] ** p) @ axes.transpose(0, 2, 1) for p in (0.5, -0.5))
    return root, inverse_root, -np.log(strengths).sum(axis=1) / 2


@dataclass(frozen=True)
class Valley:
    """The direction that the data determine least, where the model is not linear along it."""

    axis: Array  # a unit vector
    stretch: float  # multiplies the errors along the axis
    bend: Array  # at a distance t along the axis, the valley's floor lies t² times this to one side


@dataclass(frozen=True)
class Uncertainty:
    """The error of an optimum: a mixture of normal distributions, one for each sample of the noise."""

    space: Space
    point: Array
    information: Array  # JᵀWJ
    gradient_covariances: Array
    valley: Valley | None = None

    def covariances(self, precision: Array | None = None) -> Array:
        """The sandwich formula, with what is known beforehand counted as further, independent readings."""
        precision = prior_precision(self.space, self.point) if precision is None else precision
        bread = np.linalg.inv(self.information + precision)
        if self.valley is not None:
            bread += (self.valley.stretch - 1) * np.outer(self.valley.axis, self.valley.axis @ bread)
        return np.asarray(bread @ (self.gradient_covariances + precision) @ bread.T)

    def with_curvature(self, linearise: Callable[[Array], Linearised], optimum: Linearised) -> "Uncertainty":
        """Allow for a model that is not linear across the interval, as with more and more water.

        It is linearised again at both ends of the axis along which noise moves the optimum most. The axis is
        stretched to the standard error of the end where the data say least, and bent to follow the valley.
        """
        precision = prior_precision(self.space, self.point)
        bread = np.linalg.inv(self.information + precision)
        variances, axes = np.linalg.eigh(bread @ self.gradient_covariances.mean(axis=0) @ bread)
        axis, half_width = axes[:, -1], ndtri((1 + CONFIDENCE) / 2) * math.sqrt(max(variances[-1], 0))
        if half_width < LINEAR_RANGE:
            return self
        ends = self._within_bounds(self.point + np.outer([-half_width, half_width], axis))
        across, ratios, offsets = axes[:, :-1], [1.0], []
        for end in ends:
            predicted, sensitivity = linearise(end)
            hessian = sensitivity.T @ sensitivity + precision
            ratios.append(axis @ np.linalg.solve(hessian, axis) / (axis @ bread @ axis))
            # The Gauss-Newton step across the axis that undoes what the linear model missed.
            missed = predicted - optimum[0] - optimum[1] @ (end - self.point)
            gradient = across.T @ sensitivity.T @ missed
            offsets.append(-across @ np.linalg.solve(across.T @ hessian @ across, gradient))
        squares = ((ends - self.point) @ axis) ** 2
        bend = squares @ np.array(offsets) / max(squares @ squares, LINEAR_RANGE**4)
        return replace(self, valley=Valley(axis, math.sqrt(max(ratios)), bend))

    def half_widths(self) -> Array:
        """Half the width of each 95 % interval, in coordinates."""
        return _half_widths(self.covariances())

    def correlation(self, combinations: Array | None = None) -> Array:
        """Between the unknowns, or between the given linear combinations of their coordinates."""
        covariance = self.covariances().mean(axis=0)
        if combinations is not None:
            covariance = combinations @ covariance @ combinations.T
        deviation = np.sqrt(np.diag(covariance))
        return np.asarray(np.clip(covariance / np.outer(deviation, deviation), -1, 1))

    def identifiable(self) -> NDArray[np.bool_]:
        """Whether the data alone, without priors, smoothing or bounds, determine each unknown."""
        space = self.space
        half_width = _half_widths(self.covariances(np.diag((30 * space.width) ** -2.0)))
        vague = np.where(space.logarithmic, math.log(2), np.maximum(np.abs(self.point), 0.05))
        return np.asarray((half_width < np.minimum(vague, space.width / 2)) & ~self._collinear())

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """Plausible points, within the bounds."""
        strengths, axes = np.linalg.eigh(self.covariances())
        roots = axes * np.sqrt(np.maximum(strengths, 0))[:, None]
        strata = np.tile(ndtri((np.arange(count) + 0.5) / count), (self.point.size, 1))
        normal = rng.permuted(strata, axis=1).T
        points = self.point + np.einsum("nij,nj->ni", roots[np.arange(count) % len(roots)], normal)
        points = self._within_bounds(points)
        if self.valley is not None:
            points += np.outer(((points - self.point) @ self.valley.axis) ** 2, self.valley.bend)
        return np.clip(points, self.space.low, self.space.high)

    def _within_bounds(self, points: Array) -> Array:
        """Move each point beyond a bound to the nearest that the data like as well."""
        space, points = self.space, points.copy()
        strengths, axes = np.linalg.eigh(self.covariances().mean(axis=0))
        metric = (axes / np.sqrt(np.maximum(strengths, 1e-14 * strengths[-1]))).T
        for i in np.flatnonzero(np.any((points < space.low) | (points > space.high), axis=1)):
            points[i] = lsq_linear(metric, metric @ points[i], (space.low, space.high), method="bvls").x
        return np.asarray(points)

    def _collinear(self) -> NDArray[np.bool_]:
        size = np.sqrt(np.maximum(np.diag(self.information), 1e-200))
        cosines = self.information / np.outer(size, size)
        inflation = np.diag(np.linalg.inv(cosines + 1e-10 * np.eye(size.size)))
        return np.asarray(inflation > LEAST_OWN_EFFECT**-2)


def prior_precision(space: Space, point: Array) -> Array:
    """Priors and smoothing, and the bounds taken as one standard deviation so that nothing is infinite."""
    rows = space.penalty(point)[1]
    return np.asarray(rows.T @ rows + np.diag(space.width**-2.0))


def _half_widths(covariances: Array) -> Array:
    def shortfall(half_width: float, deviations: Array) -> float:
        return float(np.mean(ndtr(half_width / deviations))) - (1 + CONFIDENCE) / 2

    columns = np.sqrt(np.maximum(np.diagonal(covariances, axis1=1, axis2=2), 1e-30)).T
    return np.array([brentq(shortfall, 0, 3 * column.max(), args=(column,)) for column in columns])
