"""The stated accuracy, against an independent solution by scipy."""

import json

import numpy as np
import pytest

import stratherm
from benchmarks import walls
from benchmarks.accuracy import LIMITS, errors
from stratherm.results import temperatures
from thermal import solve


@pytest.mark.parametrize("accuracy", LIMITS)
@pytest.mark.parametrize("name", ["reference-wall", "cooling-wall", "filled-tube"])
def test_reference_cases(cases, name, accuracy):
    expected = json.loads((cases / "expected.json").read_text())[name]
    case = stratherm.load(cases / f"{name}.toml").replace({"accuracy": accuracy})
    result = case.solve()
    rows = np.searchsorted(result.time, 60 * np.array(expected.pop("time_min")))
    found = temperatures(case, result)
    steel, probe, at_front = LIMITS[accuracy]
    assert len(expected) >= 4
    for column, values in expected.items():
        passing = (np.array(values) > 80) & (np.array(values) < 200)
        limit = steel if column == "steel_mean_C" else np.where(passing, at_front, probe)
        assert np.all(np.abs(found[column][rows] - values) <= limit), column
    assert result.energy_error < 1e-6


# These seeds had no part in choosing the mesh and the tolerances.
@pytest.mark.parametrize(
    ("make", "seed"),
    [(walls.random_wall, seed) for seed in range(1000, 1014)]
    + [(walls.random_member, seed) for seed in range(1000, 1007)],
)
def test_other_walls_and_members(make, seed):
    for accuracy, found in errors(*make(seed)).items():
        assert np.all(np.array(found) <= LIMITS[accuracy]), accuracy


@pytest.mark.parametrize("memory", [0, 20])
def test_a_noisy_log_is_followed_without_a_step_for_each_sample(memory):
    model = walls.reference_wall(fire=walls.noisy_fire(10, memory))
    result = solve(model, 14_400, every=1)
    every_sample = solve(model, 14_400, every=1, step=0.5)
    assert result.mean("steel") == pytest.approx(every_sample.mean("steel"), abs=0.75)
    assert result.work.iterations < 14_400 / 8
