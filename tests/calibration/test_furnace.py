"""Fits through the solver, to data from the independent solution."""

import numpy as np
import pytest

import thermal
from benchmarks import intervals
from benchmarks.noises import NOISES
from calibration import FurnaceTest, Sensor
from calibration.experiments import Campaign
from calibration.parameters import Space


@pytest.fixture(scope="module")
def truth():
    return intervals.true_readings(cells=60)


@pytest.mark.parametrize("noise", ["white", "5 min memory"])
def test_intervals_hold_the_truth(truth, noise):
    found = intervals.fits(truth, NOISES[noise], 10)
    held, width = np.transpose([*intervals.coverage(found).values()])
    assert held.mean() >= 0.8 and intervals.safe_share(found) >= 0.8
    assert width.max() < 0.04


@pytest.mark.parametrize("seed", [4, 10, 18])
def test_one_drifting_sensor_does_not_determine_inflow(seed):
    """These drifts take the best fit a factor of two from the truth, along a curved and flattening valley."""
    rng = np.random.default_rng(seed)
    truth = {"conductivity": 1.7, "equivalent_water": rng.uniform(2000, 15000)}
    steel = thermal.solve(intervals.wall(truth), 7200.0, accuracy="fine").read(
        intervals.STEEL, intervals.TIME
    )
    error = NOISES["20 min memory"](rng, (1, steel.size))
    fit = intervals.trial(steel + error, intervals.INFLOW_UNKNOWNS)
    for name, one in fit.estimates.items():
        assert one.low <= truth[name] <= one.high and not one.identifiable
    assert intervals.is_safe(truth, fit)


def test_a_frozen_grid_gives_derivatives_that_do_not_depend_on_the_step(truth):
    space = Space(intervals.UNKNOWNS)
    gauge = (intervals.READINGS["steel"], Sensor("steel", intervals.TIME, truth[0]))
    predict = Campaign([FurnaceTest("a", intervals.wall, [gauge])]).freeze(space, point := space.start())
    fine, coarse = (
        np.subtract(*predict(point + np.array([[step, 0], [-step, 0]]))) / (2 * step) for step in (1e-4, 2e-2)
    )
    assert np.linalg.norm(fine - coarse) < 0.02 * np.linalg.norm(coarse)
