"""The outcome of a fit, and predictions that carry its uncertainty."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from calibration.experiments import Comparison
from calibration.parameters import Optimum, Space, Values, as_numbers
from calibration.uncertainty import CONFIDENCE, Uncertainty
from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import CodedWarning, action, assumption, ordered
from thermal import SolverError

TRADE_OFF = 0.9  # correlation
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
        self._parameters_by_finding = dict(_findings(uncertainty, identifiable, bounds))
        self.findings = tuple(self._parameters_by_finding)
        self._material_warnings = tuple(material_warnings)
        self.warnings = tuple(ordered([*self.findings, *material_warnings, *warnings]))

    def band(self, predict: Callable[[Values], Array]) -> Band:
        """The best prediction and its 95 % band, in the prediction's own unit.

        Args:
            predict: a function from a batch of values to an array with a row for each case.
        """
        predictions = self._evaluate(predict, self._points)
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
        space, points = self._space, self._points.copy()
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
    def _points(self) -> Array:
        """The best fit, and then the plausible draws."""
        return np.vstack([self._point, self._uncertainty.draw(DRAWS, np.random.default_rng(self._seed))])

    def _evaluate(self, function: Callable[[Values], Array], points: Array) -> Array:
        found = as_numbers("what the function gives", function(self._space.values(points)))
        # A maximum over the whole batch would pass for a prediction with no uncertainty.
        if found.ndim == 0 or len(found) not in (1, len(points)):
            raise InputError(
                f"the function must give a row for each of {len(points)} cases, not {found.shape}"
            )
        if not np.isfinite(found).all():
            raise SolverError("the model cannot be solved for some plausible values; narrow the bounds")
        return np.broadcast_to(found, (len(points), *found.shape[1:]))


def material_warnings(fit: Fit) -> tuple[str, ...]:
    """Those that go with every material of this fit."""
    return fit._material_warnings


def findings_about(fit: Fit, names: frozenset[str]) -> list[CodedWarning]:
    return [text for text, about in fit._parameters_by_finding.items() if about & names]


def search_warnings(
    best: Optimum, optima: Sequence[Optimum], uncertainty: Uncertainty
) -> Iterator[CodedWarning]:
    if not best.converged:
        yield action(
            "not-converged", "the optimiser stopped before it had settled; fit fewer unknowns, or give priors"
        )
    space, half_width = uncertainty.space, uncertainty.half_widths()
    for other_optimum in optima[1:]:
        apart = np.abs(other_optimum.point - optima[0].point) > np.maximum(2 * half_width, 0.05 * space.width)
        if apart.any() and other_optimum.cost < 1.2 * optima[0].cost + 1:
            numbers = space.numbers(other_optimum.point)
            other = ", ".join(f"{space.labels[i]} = {numbers[i]:.4g}" for i in np.flatnonzero(apart))
            yield action(
                "other-minimum",
                f"another start fits almost as well with {other}; the intervals do not cover that solution, "
                "so rule it out with bounds or a prior, or design for both",
            )
            return


def _findings(
    uncertainty: Uncertainty, identifiable: NDArray[np.bool_], bounds: Sequence[str]
) -> Iterator[tuple[CodedWarning, set[str]]]:
    """Each finding, with the names of the parameters that it is about."""
    space = uncertainty.space
    for parameter in space.parameters:
        own = space.slices[parameter.name]
        knots = np.array(parameter.knots if parameter.knots is not None else [])

        def subject(chosen: NDArray[np.bool_], name: str = parameter.name, knots: Array = knots) -> str:
            return f"{name} at {', '.join(f'{k:g}' for k in knots[chosen])} °C" if knots.size else name

        if not identifiable[own].all():
            support = "prior" if parameter.prior else "bounds and the start"
            if smoothed := knots.size > 2 and parameter.smoothing > 0:
                support = f"smoothing, the {support}"
            text = (
                f"the data cannot determine {subject(~identifiable[own])}: the value rests on the {support}"
            )
            # A prior, or smoothing from knots that are known, is what the user chose to rely on.
            if parameter.prior or (smoothed and identifiable[own].any()):
                finding = assumption("not-identifiable", text)
            else:
                finding = action("not-identifiable", f"{text}; fix it, give it a prior, or add a sensor")
            yield finding, {parameter.name}
        for side, limit in (("lower", parameter.low), ("upper", parameter.high)):
            if (pushed := np.array(bounds[own]) == side).any():
                text = (
                    f"{subject(pushed)} is pushed to its {side} bound of {limit:g}: widen the bound if that "
                    "is physical; if not, the model lacks something that the test had"
                )
                yield action("at-bound", text), {parameter.name}
    yield from _trade_offs(space, uncertainty)


def _trade_offs(space: Space, uncertainty: Uncertainty) -> Iterator[tuple[CodedWarning, set[str]]]:
    """Pairs that move together. A curve counts by the mean of its knots, the surest weighing most."""
    information = np.diag(uncertainty.information) + 1e-100
    levels = np.zeros((len(space.slices), len(space.labels)))
    for level, own in zip(levels, space.slices.values(), strict=True):
        level[own] = np.sqrt(information[own])
    correlation = uncertainty.correlation(levels)
    for (i, first), (j, second) in combinations(enumerate(space.slices), 2):
        if abs(r := correlation[i, j]) > TRADE_OFF:
            how = "rise together" if r > 0 else "compensate for each other"
            text = (
                f"{first} and {second} trade off (correlation {r:+.2f}): they can {how} with little change "
                "in the fit, so use them only as a pair"
            )
            yield assumption("trade-off", text), {first, second}
