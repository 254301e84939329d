import numpy as np
import pytest

from benchmarks.problems import solid
from benchmarks.walls import reference_wall
from thermal import Layer, Maximum, Mean, Model, NetFlux, Probe, fires, solve, solve_batch

TIMES = np.arange(0, 3601, 300.0)
READINGS = [Mean("steel"), Maximum("soil"), Probe(0.05)]
RNG = np.random.default_rng(0)
INPUTS = np.array([RNG.uniform(0.3, 2, 70), np.geomspace(1, 9000, 70), RNG.uniform(0.004, 0.04, 70)])
PEAKS = RNG.uniform(400, 1200, 70)


def walls(rows):
    peaks = PEAKS[rows]
    gas = np.stack([20 + 0 * peaks, peaks, 0.3 * peaks], axis=-1)
    return reference_wall(*INPUTS[:, rows], fires.Points([0, 900, 3600], gas))


@pytest.fixture(scope="module")
def batch():
    return solve_batch(walls(slice(None)), 3600, READINGS, times=TIMES, limit=300, threads=1)


@pytest.mark.parametrize("row", [0, 17, 40, 69])
def test_a_case_in_a_batch_is_the_case_alone(batch, row):
    alone = solve(walls(row), 3600)
    for index, reading in enumerate(READINGS):
        assert batch.values[row, index] == pytest.approx(alone.read(reading, TIMES), abs=1e-6)
        assert batch.peak[row, index] == pytest.approx(alone.peak(reading), abs=1e-6)
    assert batch.time_to_limit[row] == pytest.approx(alone.time_to(300, "steel") or np.inf)


def test_neighbours_and_threads_change_no_bit(batch):
    order = np.random.default_rng(1).permutation(70)[:66]
    other = solve_batch(walls(order), 3600, READINGS, times=TIMES, threads=2)
    assert np.array_equal(other.values, batch.values[order])


def test_a_failure_is_marked_and_the_rest_finish():
    flux = np.where(np.arange(30) % 7 == 3, 1e7, 1e3)
    model = Model([Layer("plate", solid(1e4), 0.01)], NetFlux(flux))
    batch = solve_batch(model, 100, [Mean("plate")], times=[100])
    assert np.array_equal(batch.failed, flux > 1e3)
    assert np.isnan(batch.values[batch.failed]).all() and np.isnan(batch.peak[batch.failed]).all()
    assert batch.values[~batch.failed] == pytest.approx(30)
    assert (batch.warnings[0].code, batch.warnings[0].kind) == ("case-failed", "action")
    assert "above 5000 °C" in batch.warnings[0]


def test_a_probe_may_differ_from_case_to_case():
    depths = np.array([0.0, 0.02, 0.06])
    alone = solve(reference_wall(), 3600, times=TIMES)
    batch = solve_batch(reference_wall(), 3600, [Probe(depths)], times=TIMES)
    assert batch.values[:, 0] == pytest.approx(np.array([alone.at(depth) for depth in depths]), abs=1e-6)


def test_a_frozen_grid_gives_smooth_differences():
    grid = solve(reference_wall(), 3600).grid
    changes = np.array([0, 1e-5, 1e-4, 1e-3])
    steel = solve_batch(
        reference_wall(1 + changes), 3600, [Mean("steel")], times=[3600], grid=grid
    ).values.ravel()
    slopes = (steel[1:] - steel[0]) / changes[1:]
    assert slopes == pytest.approx(slopes[0], rel=0.01)
    assert slopes[0] < 0


def test_arrays_of_different_lengths_are_refused():
    with pytest.raises(ValueError, match=r"lengths are \[2, 3\]"):
        solve_batch(reference_wall(np.ones(2), thickness=np.full(3, 0.01)), 60, [Mean("steel")])
    with pytest.raises(ValueError, match="solve_batch"):
        solve(reference_wall(np.ones(2)), 60)


def test_noisy_and_smooth_logs_share_a_batch():
    time = np.arange(1801.0)
    gas = 20 + 345 * np.log10(time / 7.5 + 1) + np.outer([0, 10, 0, 4, 20] * 4, RNG.normal(size=time.size))
    water = np.geomspace(10, 5000, len(gas))
    together = solve_batch(reference_wall(1, water, fire=fires.Points(time, gas)), 1800, [Mean("steel")])
    alone = [
        solve(reference_wall(1, w, fire=fires.Points(time, g)), 1800).peak("steel")
        for w, g in zip(water, gas, strict=True)
    ]
    assert together.peak[:, 0] == pytest.approx(alone, abs=1e-6)
