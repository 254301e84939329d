import numpy as np
import pytest

import materials
from benchmarks.problems import air, solid
from benchmarks.walls import STEEL, reference_wall
from thermal import Exposure, IncidentFlux, Layer, Model, NetFlux, Probe, SolverError, fires, solve

PLATE = [Layer("plate", solid(1e4, 8000, 500), 0.005)]  # uniform, 20 kJ/(m² K)


def test_time_to_a_temperature_is_found_between_outputs():
    result = solve(Model(PLATE, air(520, 20)), 3600, every=3600)
    assert result.time_to(270, "plate") == pytest.approx(1000 * np.log(2), abs=1)
    assert result.time_to(10, "plate") == 0
    assert result.time_to(600, "plate") is None


def test_a_peak_is_found_between_outputs():
    result = solve(Model(PLATE, NetFlux([(0, 2000), (1000, -2000)])), 1000, every=1000)
    assert result.peak("plate") == pytest.approx(20 + 5e5 / 20_000, abs=0.01)
    assert result.peak_time("plate") == pytest.approx(500, abs=1)


def test_a_mean_is_by_volume():
    """Steady conduction through a tube is logarithmic in the radius."""
    model = Model([Layer("tube", solid(1.0), 0.08)], air(120, 1e6), back=air(20, 1e6), outer_radius=0.1)
    result = solve(model, 100_000, times=[100_000], accuracy="fine")
    exact = 20 + 100 * (0.01 / (0.01 - 0.0004) - 0.5 / np.log(5))
    assert result.mean("tube")[0] == pytest.approx(exact, abs=0.02)
    assert result.max("tube")[0] == pytest.approx(120, abs=0.01)


def test_an_incident_flux_reports_the_temperature_that_an_insulated_face_reaches():
    result = solve(Model(PLATE, IncidentFlux(30e3, convection=12)), 10_000)
    assert result.gas == pytest.approx(result.mean("plate")[-1], abs=0.01)


def test_a_fire_on_the_back_mirrors_one_on_the_front():
    wall = reference_wall()
    mirrored = solve(Model(wall.layers[::-1], air(20, 0), back=wall.front), 3600)
    assert mirrored.mean("steel") == pytest.approx(solve(wall, 3600, accuracy="fine").mean("steel"), abs=0.75)
    assert mirrored.at(0.46) == pytest.approx(solve(wall, 3600, accuracy="fine").at(0.05), abs=8)


def test_readings_come_in_any_order_and_shape():
    result = solve(reference_wall(), 600)
    assert np.array_equal(result.read(Probe(0.01), [[600, 0], [60, 60]]), result.at(0.01)[[[10, 0], [1, 1]]])
    depth, temperature = result.profile(600)
    assert (depth[0], depth[-1], temperature[0]) == (0, 0.51, result.at(0)[-1])


def test_an_impossible_flux_is_an_error_and_no_curve():
    with pytest.raises(SolverError, match="absolute zero"):
        solve(Model(PLATE, NetFlux(-1e5)), 3600)


def test_overrides_that_spoil_the_accuracy_are_warned_of():
    wall = reference_wall()
    assert solve(wall, 7200).warnings == []
    assert "step given" in solve(wall, 7200, step=300).warnings[0]
    coarse = Model([wall.layers[0], Layer("soil", wall.layers[1].material, 0.5, elements=20)], wall.front)
    assert "elements given" in solve(coarse, 7200).warnings[0]
    assert np.diff(solve(wall, 600, max_step=2).grid.times).max() <= 2 + 1e-6


def test_a_material_outside_its_range_is_warned_of():
    model = Model([Layer("steel", STEEL, 0.005)], Exposure(fires.nominal("hcm")))
    assert solve(model, 3600).warnings == [
        "carbon-steel: reaches 1300 °C, outside its range: its properties are known up to 1200 °C"
    ]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Layer("x", STEEL, -0.01), "thickness of layer 'x'"),
        (lambda: Layer("x", STEEL, float("nan")), "thickness of layer 'x'"),
        (lambda: Layer("x", "carbon-steel", 0.01), "needs a Material"),
        (lambda: Model(PLATE * 2, air(20, 1)), "two layers are named"),
        (lambda: Model(PLATE, fires.nominal("iso834")), "must be an Exposure"),
        (lambda: Model(PLATE, air(20, 1), outer_radius=0.004), "more than the outer radius"),
        (lambda: Model(PLATE, air(20, 1), back=air(20, 1), outer_radius=0.005), "no back face"),
        (lambda: solve(reference_wall(), 1e8), "duration"),
        (lambda: solve(reference_wall(), 60, times=[30, 10]), "rising order"),
        (lambda: solve(reference_wall(), 60, accuracy="best"), "accuracy"),
        (lambda: solve(reference_wall(), 60).at(0.6), "outside the wall"),
        (lambda: solve(reference_wall(), 60).mean("steal"), "did you mean 'steel'"),
        (lambda: solve(Model(PLATE, NetFlux([(0, 1), (30, 1)])), 60), "ends at 0.5 min"),
        (lambda: materials.get("sand-wet"), "did you mean"),
    ],
)
def test_bad_input_names_its_cause(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def test_a_likely_slip_of_unit_is_an_action_and_comes_first():
    warnings = solve(reference_wall(thickness=1e-5), 7200).warnings
    assert (warnings[0].code, warnings[0].kind) == ("likely-unit", "action")


def test_a_long_fixed_step_is_an_action():
    assert [item.code for item in solve(reference_wall(), 7200, step=3600).warnings] == ["accuracy"]
