"""Nothing that a caller does with its own arrays changes another solve, and no argument is ignored."""

import pickle

import numpy as np
import pytest

import materials
from stratherm.subjects.common.heating import FullFire
from thermal import Exposure, Grid, Imposed, Layer, Mean, Model, fires, lumped, solve, solve_batch

STEEL = materials.get("carbon-steel")
CARS = {"wall_distance": 2.0, "spacing": 2.5, "ceiling_height": 2.5}


def plate(fire=None, **layer):
    return Model([Layer("steel", STEEL, 0.01, **layer)], Exposure(fire or fires.nominal("iso834")))


def flame(**keys):
    return fires.Flame([0, 300, 900], [0, 5e6, 0], **{"diameter": 2.0, **keys})


@pytest.mark.parametrize(
    "make",
    [
        lambda: fires.nominal("iso834"),
        lambda: fires.nominal("rws"),
        lambda: fires.Points([0, 900], [20, 800]),
        lambda: fires.Parametric(0.04, 1160, 200e6, "medium"),
        lambda: fires.Localised([flame()], ceiling_height=3.0, height=2.0),
        lambda: fires.car_park(1, floor_area=500.0, ventilation=2.0, **CARS),
    ],
)
def test_the_arrays_that_a_fire_gives_are_the_callers(make):
    fire, surface = make(), fires.Surface()
    before = solve(plate(fire), 600).peak("steel")
    curves = [fire.curve(600.0, surface), *fire.parts(600.0, surface).values()]
    for time, value in [*curves, *fire.heat_release(600.0).values()]:
        assert time[-1] > 590
        time /= 60
        value *= 0.5
    assert solve(plate(fire), 600).peak("steel") == solve(plate(make()), 600).peak("steel") == before


@pytest.mark.parametrize("name", ["iso834", "astm-e119"])
def test_a_changed_fire_counts_at_once_and_only_for_its_owner(name):
    fire = fires.nominal(name)
    model = plate(fire)
    before = solve(model, 600).peak("steel")
    assert fire == fires.nominal(name) == pickle.loads(pickle.dumps(fire))
    fire.convection = 100
    stated = solve(Model(model.layers, Exposure(fires.nominal(name), convection=100)), 600).peak("steel")
    assert solve(model, 600).peak("steel") == stated > before + 50
    assert solve_batch(model, 600, [Mean("steel")]).peak[0, 0] == pytest.approx(stated)
    assert fires.nominal(name).convection == 25
    fire.convection = -1
    with pytest.raises(ValueError, match="convection of the fire"):
        solve(model, 600)


def solid(**keys):
    material = materials.Material("x", **{"conductivity": 1, "density": 900, "specific_heat": 900, **keys})
    return Model([Layer("steel", material, 0.01)], Exposure(fires.nominal("iso834")))


@pytest.mark.parametrize(
    "make",
    [
        lambda x: solid(conductivity=x),
        lambda x: solid(conductivity=[[20, x], [900, 1]]),
        lambda x: solid(water=50, evaporation=[x, 110]),
        lambda x: Model(plate().layers, plate().front, initial_temperature=x),
        lambda x: Model(plate().layers, Exposure(fires.nominal("iso834"), convection=x)),
        lambda x: Model(plate().layers, Imposed([[0, 20], [600, x]])),
        lambda x: Model([Layer("steel", STEEL, x)], plate().front),
        lambda x: plate(fires.Localised([flame(diameter=x)], ceiling_height=3.0)),
        lambda x: plate(fires.Localised([flame()], ceiling_height=x)),
        lambda x: plate(fires.Localised([flame()], ceiling_height=3.0, points=[[x, 0]])),
        lambda x: plate(fires.car_park(1, **{**CARS, "wall_distance": x})),
    ],
)
def test_an_array_that_was_given_may_be_used_again(make):
    given = np.array([2.0, 3.0])
    model, untouched = make(given), make(given.copy())
    given *= 2
    found, expected = (solve_batch(one, 600, [Mean("steel")]).peak for one in (model, untouched))
    assert np.array_equal(found, expected)


def test_what_a_model_holds_cannot_be_changed_in_place():
    for held in (
        flame().time,
        Imposed([[0, 20], [60, 90]]).temperature,
        Layer("a", STEEL, np.ones(2)).thickness,
    ):
        with pytest.raises(ValueError, match="read-only"):
            held /= 60


@pytest.mark.parametrize(
    "run", [solve, lambda model, end: lumped.LumpedResult(model, end, np.array([0.0, end]))]
)
def test_the_arrays_of_a_result_are_the_callers(run):
    result = run(plate(), 600)
    steel, gas = result.mean("steel"), result.gas
    result.time /= 60
    for array in (result.grid.times, *result.grid.nodes, result.gas, *result.profile(60)):
        array *= 0.5
    assert np.array_equal(result.mean("steel"), steel)
    assert np.array_equal(result.gas, gas)


class Own(fires.Fire):
    def __init__(self, time, gas):
        self.time, self.gas = time, gas

    def curve(self, duration, surface):
        return self.time, self.gas

    def warnings(self, duration):
        return [f"peaks at {self.gas[-1]:g}"]


@pytest.mark.parametrize("use", [solve, lumped.history, FullFire.of])
@pytest.mark.parametrize(
    ("time", "gas", "message"),
    [
        ([0, 60], [20, 900], "ends at 1 min"),
        ([0, 60, 600], [20, 900], "shape"),
        ([0], [20], "two points"),
        ([[0, 600]] * 2, [[20, 900]] * 3, "shape"),
        ([0, 700, 600], [20, 900, 900], "never fall"),
        ([60, 600], [20, 900], "starts at 60"),
        ([0, 600], [20, np.nan], "NaN"),
        ([0, 600], [20, -300], "absolute zero"),
    ],
)
def test_a_fire_of_ones_own_is_checked(use, time, gas, message):
    with pytest.raises(ValueError, match=message):
        use(plate(Own(time, gas)), 600)


def test_a_result_outlives_a_change_to_its_fire():
    fire = Own(np.array([0.0, 600]), np.array([20.0, 900]))
    result = solve(plate(fire), 600)
    fire.gas[-1] = 500
    assert result.gas[-1] == 900
    assert "peaks at 900" in result.warnings


def test_arguments_that_contradict_each_other_are_refused():
    grid = solve(plate(), 600, step=10).grid
    for options, message in [
        ({"step": 100, "max_step": 1}, "longer than max_step"),
        ({"step": 100, "grid": grid}, "steps of its own"),
        ({"max_step": 1, "grid": grid}, "grid has a step of 10 s"),
        ({"grid": Grid(grid.nodes, [300, 200, 600])}, "rises"),
        ({"grid": Grid(grid.nodes, [np.nan, 600])}, "rises"),
    ]:
        with pytest.raises(ValueError, match=message):
            solve(plate(), 600, **options)
    with pytest.raises(ValueError, match="asks for 77 elements"):
        solve(plate(elements=77), 600, grid=grid)
    assert solve(plate(), 600, step=10, max_step=20, grid=grid).work.steps == 60


def test_a_count_is_whole():
    for wrong in (
        lambda: plate(elements=2.7),
        lambda: solve_batch(plate(), 600, [Mean("steel")], threads=1.5),
        lambda: fires.car_park(np.array([1, 2.5]), **CARS),
    ):
        with pytest.raises(ValueError, match="whole number"):
            wrong()
    assert solve(plate(elements=3.0), 600).work.elements == 3
