"""Intervals, correlations and plausible values of the unknowns, and which of them the data determine."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, lsq_linear
from scipy.special import ndtr, ndtri

from calibration.parameters import Space
from materials.quantities import Array

CONFIDENCE = 0.95
# Below this share of an unknown's effect, what the others cannot mimic is rounding in the derivatives.
LEAST_OWN_EFFECT = 1e-3
LINEAR_RANGE = 0.2  # in coordinates: about 20 % of a value, over which the model is taken as linear

# The predictions at a point and their sensitivities, each row times the root of its reading's weight.
Linearised = tuple[Array, Array]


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

    def covariances(self, precision: Array) -> Array:
        """The sandwich formula, with what is known beforehand counted as further, independent readings."""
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
        return _half_widths(self.covariances(prior_precision(self.space, self.point)))

    def correlation(self, combinations: Array | None = None) -> Array:
        """Between the unknowns, or between the given linear combinations of their coordinates."""
        covariance = self.covariances(prior_precision(self.space, self.point)).mean(axis=0)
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
        space = self.space
        covariances = self.covariances(prior_precision(space, self.point))
        strengths, axes = np.linalg.eigh(covariances)
        roots = axes * np.sqrt(np.maximum(strengths, 0))[:, None]
        strata = np.tile(ndtri((np.arange(count) + 0.5) / count), (self.point.size, 1))
        normal = rng.permuted(strata, axis=1).T
        points = self.point + np.einsum("nij,nj->ni", roots[np.arange(count) % len(roots)], normal)
        points = self._within_bounds(points)
        if self.valley is not None:
            points += np.outer(((points - self.point) @ self.valley.axis) ** 2, self.valley.bend)
        return np.clip(points, space.low, space.high)

    def _within_bounds(self, points: Array) -> Array:
        """Move each point beyond a bound to the nearest that the data like as well."""
        space, points = self.space, points.copy()
        strengths, axes = np.linalg.eigh(self.covariances(prior_precision(space, self.point)).mean(axis=0))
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
