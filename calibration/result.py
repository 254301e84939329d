"""The outcome of a fit, and predictions that carry its uncertainty."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calibration import findings
from calibration.experiments import Comparison
from calibration.parameters import Values
from calibration.uncertainty import CONFIDENCE, Uncertainty
from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import ordered
from thermal import SolverError

DRAWS = 319  # with the best fit, they fill whole batches
NEAR_BOUND = 1e-3  # of the distance between the bounds
MAX_PERCENTILE = 99.0  # beyond it, too few draws remain to say


@dataclass(frozen=True)
class Estimate:
    """A fitted number with its 95 % interval. `at_bound` is "lower", "upper" or empty."""

    value: float
    low: float
    high: float
    identifiable: bool
    at_bound: str


@dataclass(frozen=True)
class Band:
    """The best prediction, and the limits of 95 % of the plausible ones."""

    best: Array
    low: Array
    high: Array


class Fit:
    """What `fit` found. Only `fit` makes one.

    Attributes:
        parameters: as they were given.
        values: the best value of each parameter: a number, or rows of (°C, number) for one with knots.
        estimates: by label (the name, or name@knot), the value, its 95 % interval, and whether the data
            determine it.
        correlation: the matrix of the estimates, in their order.
        comparisons: each fitted sensor beside the model.
        validation: the same for the tests that were left out.
        findings: what the data cannot determine, or have pushed to a bound.
        warnings: those, and everything amiss in the data and the search, with the actions first.
    """

    def __init__(
        self,
        uncertainty: Uncertainty,
        comparisons: Sequence[Comparison],
        validation: Sequence[Comparison],
        warnings: Sequence[str],
        material_warnings: Sequence[str],
        seed: int,
        /,
    ) -> None:
        space, point, half_width = uncertainty.space, uncertainty.point, uncertainty.half_widths()
        self._uncertainty, self._space, self._point, self._seed = uncertainty, space, point, seed
        identifiable = uncertainty.identifiable()
        share = (point - space.low) / space.width
        bounds = ["lower" if s < NEAR_BOUND else "upper" if s > 1 - NEAR_BOUND else "" for s in share]
        numbers = space.numbers(np.array([point, point - half_width, point + half_width])).T.tolist()
        self.parameters = space.parameters
        self.values = space.values(point)
        self.estimates = {
            label: Estimate(value, low, high, bool(identifiable[i]), bounds[i])
            for i, (label, (value, low, high)) in enumerate(zip(space.labels, numbers, strict=True))
        }
        self.correlation = uncertainty.correlation()
        self.comparisons, self.validation = tuple(comparisons), tuple(validation)
        self._parameters_by_finding = findings.of_unknowns(uncertainty, identifiable, bounds)
        self.findings = tuple(self._parameters_by_finding)
        self._material_warnings = tuple(material_warnings)  # they go with every material of this fit
        self.warnings = tuple(ordered([*self.findings, *material_warnings, *warnings]))

    def band(self, predict: Callable[[Values], Array]) -> Band:
        """The best prediction and its 95 % band, in the prediction's own unit.

        Args:
            predict: a function from a batch of values to an array with a row for each case.
        """
        predictions = self._evaluate(predict, np.vstack([self._point, self._draws]))
        low, high = np.quantile(predictions[1:], [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], axis=0)
        return Band(predictions[0], low, high)

    def safe_side(
        self,
        severity: Callable[[Values], Array],
        *,
        percentile: float = 95.0,
        names: Collection[str] | None = None,
    ) -> Values:
        """The likeliest values whose severity is at a percentile of that of all plausible values.

        Taking each parameter to the end of its own interval would ignore their correlation, and may be far
        too severe or not severe at all.

        Args:
            severity: a function from a batch of values to one number for each case, such as the peak steel
                temperature [°C].
            percentile: from 50 to 99 [%]. The default is the usual one for a characteristic value.
            names: the parameters that may move. By default all do.
        """
        if not 50 <= percentile <= MAX_PERCENTILE:
            raise InputError(f"the percentile must be from 50 to {MAX_PERCENTILE:g}, not {percentile:g}")
        space, points = self._space, np.vstack([self._point, self._draws])
        if names is not None and not (names and set(names) <= space.slices.keys()):
            raise InputError(f"names must list some of {list(space.slices)}, not {names!r}")
        for name, own in space.slices.items():
            if names is not None and name not in names:
                points[:, own] = self._point[own]
        moves, severities = points[1:] - self._point, self._evaluate(severity, points)
        if severities.ndim > 1:
            raise InputError(f"the severity must be one number a case, not of shape {severities.shape}")
        target = np.percentile(severities[1:], percentile)

        # Walk along the regression of the unknowns on severity: the likeliest way to become more severe.
        deviation = severities[1:] - severities[1:].mean()
        if target > severities[0] and deviation.std() > 0:
            direction = moves.T @ deviation / np.sum(deviation**2) * (target - severities[0])
            walk = np.clip(self._point + np.outer(np.linspace(0, 2, 48), direction), space.low, space.high)
            reached = np.flatnonzero(self._evaluate(severity, walk) >= target)
            if reached.size:
                return space.values(walk[reached[0]])
            # The response bends too much for a straight walk, so take the mildest draw that is severe enough.
            return space.values(points[np.argmin(np.where(severities >= target, severities, np.inf))])
        return self.values

    @cached_property
    def _draws(self) -> Array:
        return self._uncertainty.draw(DRAWS, np.random.default_rng(self._seed))

    def _evaluate(self, function: Callable[[Values], Array], points: Array) -> Array:
        found = np.asarray(function(self._space.values(points)))
        # A maximum over the whole batch would pass for a prediction with no uncertainty.
        if found.ndim == 0 or len(found) not in (1, len(points)):
            raise InputError(
                f"the function must give a row for each of {len(points)} cases, not {found.shape}"
            )
        if not np.isfinite(found).all():
            raise SolverError("the model cannot be solved for some plausible values; narrow the bounds")
        return np.broadcast_to(found, (len(points), *found.shape[1:]))
