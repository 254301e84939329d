import numpy as np
import pytest

import materials
from benchmarks import problems
from benchmarks.problems import PROBLEMS, air, solid
from benchmarks.walls import STEEL, reference_wall
from thermal import Exposure, Imposed, Layer, Model, NetFlux, fires, solve


@pytest.mark.parametrize("title", PROBLEMS)
def test_published_and_exact_answers(title):
    function, within = PROBLEMS[title]
    assert problems.largest_error(function, "fine") <= within


@pytest.mark.parametrize("water", [100, 400, 5000])
def test_the_drying_front_follows_neumann(water):
    model, _, front = problems.neumann(np.zeros(1), 3600, water)
    result = solve(model, 3600, times=[900, 3600])
    assert result.drying_front("soil") == pytest.approx([front / 2, front], rel=0.01)


def _order(errors):
    return np.log2(np.array(errors[:-1]) / errors[1:])


def _cosine_error(elements, step):
    """A slab from 0 whose face is ramped as 100(1 - exp(-t/500)), against its Fourier series."""
    time = np.linspace(0, 1000, 4001)
    face = Imposed(np.column_stack([time, 100 * (1 - np.exp(-time / 500))]))
    model = Model([Layer("slab", solid(1.0), 0.05, elements=elements)], face, initial_temperature=0)
    wave = (2 * np.arange(2000) + 1) * np.pi / 0.1
    decay = 1e-6 * wave**2
    lag = 0.2 * (np.exp(-2) - np.exp(-1000 * decay)) / (decay - 1 / 500)
    exact = 100 * (1 - np.exp(-2)) - np.sum(2 / (0.05 * wave) * lag * np.sin(0.05 * wave))
    return abs(solve(model, 1000, step=step, times=[1000]).at(0.05)[0] - exact)


def test_second_order_in_space():
    assert _order([_cosine_error(elements, 0.25) for elements in (8, 16, 32)]) == pytest.approx(2, abs=0.1)


def test_second_order_in_time():
    assert _order([_cosine_error(1000, step) for step in (20, 10, 5)]) == pytest.approx(2, abs=0.15)


def test_heat_taken_in_is_the_integral_of_a_net_flux():
    model = Model(reference_wall().layers, NetFlux([(0, 0), (600, 40e3), (1800, 10e3), (3600, 0)]))
    energy = solve(model, 3600).energy
    assert energy.stored == pytest.approx(12e6 + 30e6 + 9e6, rel=1e-6)
    assert energy.front == pytest.approx(51e6, rel=1e-6)
    assert energy.back == 0


@pytest.mark.parametrize("step", [None, 1000])
def test_latent_heat_is_not_jumped_in_one_step(step):
    soil = solid(1e4, 1600, water=160)
    model = Model([Layer("soil", soil, 0.01)], NetFlux(577.968e6 * 0.01 / 1000))
    assert solve(model, 1000, step=step).mean("soil")[-1] == pytest.approx(120, abs=0.01)


def test_the_peak_of_steel_is_not_jumped_in_one_step():
    # EN 1993-1-2's specific heat, integrated by hand from 700 to 800 °C.
    heat = 666 * 35 + 13002 * np.log(38 / 3) + 545 * 65 + 17820 * np.log(69 / 4)
    model = Model(
        [Layer("steel", STEEL, 0.001)], NetFlux(7850 * heat * 0.001 / 1000), initial_temperature=700
    )
    assert solve(model, 1000, step=1000).mean("steel")[-1] == pytest.approx(800, abs=0.1)


@pytest.mark.parametrize("name", ["sand-saturated", "concrete"])
def test_water_and_its_heat_do_not_come_back(name):
    """Back at 20 °C, the heat that stayed is exactly what drying took."""
    cycle = Imposed([(0, 20), (100, 300), (2000, 300), (2100, 20), (6000, 20)])
    material = materials.get(name)
    result = solve(Model([Layer("x", material, 0.005)], cycle), 6000)
    if name == "concrete":
        taken = 2300 * (562.5 * 15 + 277.5 * 85 * (1 - 0.02 / 3))
    else:
        taken = material.water * (4180 * 85 + 2.257e6)
    assert result.energy.stored == pytest.approx(0.005 * taken, rel=1e-4)


def test_a_dried_soil_stays_a_poor_conductor():
    soil = solid(0.4, wet_conductivity=2.4, water=50)
    cycle = Imposed([(0, 20), (100, 900), (3000, 900), (3100, 60), (20_000, 60)])
    result = solve(Model([Layer("soil", soil, 0.01)], cycle, back=air(20, 10)), 20_000)
    assert result.at(0.01)[-1] == pytest.approx(20 + 40 * 0.1 / (0.1 + 0.01 / 0.4), abs=0.01)


def test_a_narrow_band_finishes_and_closes():
    soil = solid(1.0, 1600, water=160, evaporation=(100, 101))
    model = Model([Layer("steel", STEEL, 0.01), Layer("soil", soil, 0.5)], reference_wall().front)
    result = solve(model, 7200, every=600)
    assert result.energy_error < 1e-6
    assert result.mean("steel")[-1] == pytest.approx(1009.9, abs=0.75)


@pytest.mark.parametrize("elements", [None, 3])
def test_a_thermal_shock_does_not_ring(elements):
    model = Model([Layer("wool", solid(0.04, 100), 0.1, elements=elements)], air(1000, 50, 0.9))
    result = solve(model, 600, every=1)
    # The stored nodes, since what is read from them is held within the bounds anyway.
    nodes = result._history[:, 1:]
    assert 20 - 1e-3 <= nodes.min() <= nodes.max() <= 1000
    assert np.diff(nodes, axis=0).min() > -0.01


@pytest.mark.parametrize("sampled", [False, True])
def test_a_short_pulse_after_a_quiet_hour_is_felt_in_full(sampled):
    time, gas = [0, 3599, 3600, 3630, 3631, 7200], [20, 20, 800, 800, 20, 20]
    if sampled:
        time, gas = np.arange(7201.0), np.interp(np.arange(7201.0), time, gas)
    model = Model(
        [Layer("plate", solid(1e4, 8000, 500), 0.005)], Exposure(fires.Points(time, gas), emissivity=0)
    )
    # A uniform plate, h = 35: the pulse with its two ramps is 31 s long.
    assert solve(model, 7200).peak("plate") == pytest.approx(
        20 + 780 * (1 - np.exp(-31 * 35 / 20_000)), abs=0.1
    )


def test_a_gentle_pulse_with_no_breakpoint_is_not_stepped_over():
    time = np.arange(7201.0)
    flux = 1e4 * np.exp(-(((time - 5000) / 60) ** 2))
    model = Model([Layer("plate", solid(1e4, 8000, 500), 0.005)], NetFlux(np.column_stack([time, flux])))
    assert solve(model, 7200).mean("plate")[-1] == pytest.approx(
        20 + 1e4 * 60 * np.sqrt(np.pi) / 20_000, abs=0.01
    )


def test_a_wet_wall_in_still_air_does_not_change():
    result = solve(Model(reference_wall().layers, air(20, 25, 0.7), back=air(20, 4, 0.8)), 86_400)
    assert np.abs(result._history[:, 1:] - 20).max() < 1e-9
    assert result.drying_front("soil")[-1] == pytest.approx(0.01)


def test_contact_resistance_makes_a_jump():
    layers = [Layer("a", solid(1.0), 0.05), Layer("b", solid(1.0), 0.05, contact_resistance=0.02)]
    result = solve(Model(layers, air(120, 25), back=air(20, 25)), 500_000, times=[500_000])
    assert 25 * (120 - result.at(0)[0]) == pytest.approx(500, abs=0.1)
    assert result.at(0.05)[0] - result.max("b")[0] == pytest.approx(10, abs=0.01)


def test_zinc_darkens_at_500_and_stays_dark():
    from scipy.integrate import solve_ivp

    fire = fires.Points([0, 600, 601, 1500], [800, 800, 20, 20])
    plate = solid(1e4, 7850, 600, emissivity=materials.get("galvanised-steel").emissivity)
    result = solve(Model([Layer("plate", plate, 0.004)], Exposure(fire)), 1500)

    def rate(time, state, emissivity):
        gas = fire.temperature(time)
        radiation = emissivity * 5.67e-8 * ((gas + 273.15) ** 4 - (state + 273.15) ** 4)
        return (35 * (gas - state) + radiation) / (7850 * 600 * 0.004)

    options = {"rtol": 1e-8, "max_step": 1}
    bright = solve_ivp(rate, (0, 600), [20], args=(0.35,), events=lambda t, y, e: y[0] - 500, **options)
    darkens = bright.t_events[0][0]
    later = result.time > darkens
    dark = solve_ivp(rate, (darkens, 1500), [500], args=(0.7,), t_eval=result.time[later], **options)
    assert result.time_to(500, "plate") == pytest.approx(darkens, abs=0.5)
    assert result.mean("plate")[later] == pytest.approx(dark.y[0], abs=0.75)
