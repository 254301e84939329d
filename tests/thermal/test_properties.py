from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import materials
from benchmarks.walls import STEEL, reference_wall
from thermal import Ambient, Exposure, Layer, Mean, Model, fires, solve, solve_batch

gas = st.lists(st.floats(0, 1300), min_size=2, max_size=8)
water = st.floats(0, 20_000)
thickness = st.floats(0.004, 0.04)
conductivity = st.floats(0.2, 3)


def fire(temperatures):
    return fires.Points(np.linspace(0, 3600, len(temperatures)), temperatures)


@given(gas, conductivity, water, thickness)
def test_temperatures_stay_within_the_fire_and_energy_closes(gas, conductivity, water, thickness):
    result = solve(reference_wall(conductivity, water, thickness, fire(gas)), 3600)
    nodes = result._history[:, 1:]
    assert min(*gas, 20) - 0.3 <= nodes.min() <= nodes.max() <= max(*gas, 20) + 0.3
    assert min(*gas, 20) <= result.at(0.0).min() <= result.at(0.0).max() <= max(*gas, 20)
    assert result.energy_error < 1e-6
    assert np.all(np.diff(result.drying_front("soil")) >= 0)


@given(st.lists(st.floats(20, 1300), min_size=2, max_size=8), conductivity, water, water, thickness)
def test_more_water_never_makes_the_steel_hotter(gas, conductivity, one, other, thickness):
    rising = fire(sorted(gas))
    walls = [reference_wall(conductivity, water, thickness, rising) for water in sorted([one, other])]
    grid = solve(walls[1], 3600).grid
    drier, wetter = (solve(wall, 3600, grid=grid) for wall in walls)
    assert np.all(wetter.mean("steel") <= drier.mean("steel") + 0.02)


@given(st.floats(1, 5000))
def test_output_times_do_not_change_the_solution(every):
    dense, other = solve(reference_wall(), 7200), solve(reference_wall(), 7200, every=every)
    assert other.time[-1] == 7200
    assert np.array_equal(dense.read(Mean("steel"), other.time), other.mean("steel"))


@pytest.mark.parametrize("accuracy", ["default", "fine"])
@pytest.mark.parametrize("soil", ["sand-saturated", "silt-saturated", "clay-moist"])
def test_no_ordinary_wall_stalls(soil, accuracy):
    rng = np.random.default_rng(3)
    wet = replace(materials.get(soil), equivalent_water=np.geomspace(10, 20_000, 48))
    layers = [Layer("steel", STEEL, rng.uniform(0.004, 0.04, 48)), Layer("soil", wet, 1.0)]
    model = Model(layers, Exposure(fires.nominal("rabt-road")), back=Ambient())
    assert not solve_batch(model, 10_800, [Mean("steel")], accuracy=accuracy).failed.any()
