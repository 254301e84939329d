"""Plain statements of what went wrong with the data, and of what they cannot determine."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from calibration.experiments import Campaign, Comparison
from calibration.parameters import Space
from calibration.search import Optimum
from calibration.sensors import spread
from calibration.uncertainty import Uncertainty
from materials.quantities import Array
from materials.warnings import CodedWarning, action, assumption

TRADE_OFF = 0.9  # correlation
POOR_FIT = 0.1  # root mean square error as a share of the sensor's range
SYSTEMATIC = 3.0  # or as a multiple of the scatter from one reading to the next
NOTICEABLE = 10.0  # K
TABLE_MISS = 0.02  # of a thickness
LONE_SENSOR = assumption(
    "lone-sensor",
    "the fit rests on one sensor, whose slow drift it would absorb; only a second could show that",
)


def of_outliers(comparisons: Sequence[Comparison]) -> Iterator[CodedWarning]:
    for one in comparisons:
        if one.outliers.any():
            where = f"{one.test}, {one.sensor}"
            minutes = one.time[one.outliers] / 60
            listed = ", ".join(f"{minute:.4g}" for minute in minutes[:5]) + (", ..." * (minutes.size > 5))
            text = f"{where}: {minutes.size} outlier{'s' * (minutes.size > 1)} left out, at {listed} min"
            yield assumption("readings-left-out", text)


def of_misfit(comparisons: Sequence[Comparison]) -> Iterator[CodedWarning]:
    """A smooth misfit moves the values by more than their intervals, even where the plot looks good."""
    for one in sorted(comparisons, key=lambda one: -one.rmse):
        kept = ~one.outliers
        scatter = spread(np.diff(one.residual[kept])) / np.sqrt(2) if kept.sum() > 1 else 0.0
        if one.rmse > max(NOTICEABLE, min(POOR_FIT * np.ptp(one.measured[kept]), SYSTEMATIC * scatter)):
            yield action(
                "misfit",
                f"{one.test}, {one.sensor}: the model does not follow this sensor ({one.rmse:.0f} K RMS). "
                "Check the gauge, its depth and the bounds; the intervals assume that the model is right",
            )


def of_downweighting(campaign: Campaign, huber: Array) -> Iterator[CodedWarning]:
    for channel in campaign.channels:
        own = huber[channel.rows]
        minutes = channel.sensor.time[(own > 0) & (own < 0.8)] / 60
        if minutes.size:
            yield assumption(
                "less-weight",
                f"{campaign.tests[channel.test].name}, {channel.sensor.name}: {minutes.size} of {own.size} "
                f"readings, between {minutes[0]:.4g} and {minutes[-1]:.4g} min, lie far from the model and "
                "were given less weight",
            )


def of_search(best: Optimum, optima: Sequence[Optimum], uncertainty: Uncertainty) -> Iterator[CodedWarning]:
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


def of_validation(predictions: Sequence[Comparison], fitted: Sequence[Comparison]) -> Iterator[CodedWarning]:
    usual = max(one.rmse for one in fitted)
    for one in predictions:
        if one.rmse > max(2 * usual, NOTICEABLE):
            yield action(
                "validation-missed",
                f"{one.test}, {one.sensor}: left out of the fit, it is missed by {one.rmse:.0f} K RMS, "
                f"against at most {usual:.1f} K for those fitted; the intervals do not cover such "
                "differences, so find their cause or allow for them in the design",
            )


def of_table(
    error: Array, fitted: NDArray[np.bool_], steel_specific_heat: float | None
) -> Iterator[CodedWarning]:
    """`error` is each cell's predicted thickness relative to the maker's."""
    if (worst := np.max(np.abs(error[fitted]))) > TABLE_MISS:
        other = "600 J/(kg K)" if steel_specific_heat is None else "the Eurocode's curve"
        yield action(
            "misfit",
            f"the fit misses the table by up to {100 * worst:.1f} %. The maker may have used another "
            f"specific heat of steel (try {other}), or a method that no single curve of λ can follow; "
            "if so, design from the table itself",
        )
    if (left_out := error[np.isfinite(error) & ~fitted]).size and left_out.min() < -TABLE_MISS:
        yield action(
            "validation-missed",
            f"where it was not fitted, the paint comes out up to {-100 * left_out.min():.1f} % too thin; "
            "fit those fire resistances too, or design with the safe side",
        )


def of_unknowns(
    uncertainty: Uncertainty, identifiable: NDArray[np.bool_], bounds: Sequence[str]
) -> dict[CodedWarning, set[str]]:
    """Each finding, with the names of the parameters that it is about."""
    space = uncertainty.space
    statements = {}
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
            statements[finding] = {parameter.name}
        for side, limit in (("lower", parameter.low), ("upper", parameter.high)):
            if (pushed := np.array(bounds[own]) == side).any():
                text = (
                    f"{subject(pushed)} is pushed to its {side} bound of {limit:g}: widen the bound if that "
                    "is physical; if not, the model lacks something that the test had"
                )
                statements[action("at-bound", text)] = {parameter.name}
    return statements | dict(_trade_offs(space, uncertainty))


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
