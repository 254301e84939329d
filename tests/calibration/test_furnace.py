"""Fits through the solver, to data from the independent solution."""

import numpy as np
import pytest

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


def test_a_frozen_grid_gives_derivatives_that_do_not_depend_on_the_step(truth):
    space = Space(intervals.UNKNOWNS)
    gauge = (intervals.READINGS["steel"], Sensor("steel", intervals.TIME, truth[0]))
    predict = Campaign([FurnaceTest("a", intervals.wall, [gauge])]).freeze(space, point := space.start())
    fine, coarse = (
        np.subtract(*predict(point + np.array([[step, 0], [-step, 0]]))) / (2 * step) for step in (1e-4, 2e-2)
    )
    assert np.linalg.norm(fine - coarse) < 0.02 * np.linalg.norm(coarse)
