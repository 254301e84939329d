"""Abrupt properties and faces: the answer is right, or it says that it may not be."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import materials
from benchmarks import independent, random_walls
from benchmarks.problems import solid
from benchmarks.wall_generator import wall
from benchmarks.walls import STEEL, reference_wall
from thermal import (
    Adiabatic,
    Ambient,
    Exposure,
    Imposed,
    IncidentFlux,
    Layer,
    Mean,
    Model,
    Probe,
    fires,
    solve,
    solve_batch,
)

SIGMA = 5.67e-8
ZINC = materials.get("galvanised-steel")


def accuracy_warnings(result):
    return [warning for warning in result.warnings if warning.code == "accuracy"]


def radiated(theta):
    return SIGMA * (theta + 273.15) ** 4


def uniform_plate(heating, capacity, times):
    """Explicit steps of 10 ms. `heating` [W/m²] takes the gas of ISO 834, the temperature and its peak."""
    theta = peak = 20.0
    course = [theta]
    for gas in fires.nominal("iso834").temperature(np.arange(0.005, times[-1], 0.01)).tolist():
        theta += 0.01 * heating(gas, theta, peak) / capacity
        peak = max(peak, theta)
        course.append(theta)
    return np.array(course)[np.round(100 * times).astype(int)]


def ramp(table, peak):
    (start, before), (end, after) = table
    return before + (after - before) * min(max((peak - start) / (end - start), 0), 1)


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(
    ("hot", "cold"),
    [
        ([(500, 0.1), (501, 0.1)], [(300, 0.1), (300.1, 0.9)]),
        ([(500, 0.1), (501, 0.1)], [(300, 0.35), (305, 0.7)]),
        ([(400, 0.9), (400.1, 0.05)], [(0, 0.9), (1, 0.9)]),
        ([(400, 0.1), (400.1, 0.9)], [(450, 0.9), (450.1, 0.1)]),
    ],
)
def test_a_jump_of_emissivity_on_either_face(hot, cold, mirrored):
    def heating(gas, theta, peak):
        gained = 25 * (gas - theta) + ramp(hot, peak) * (radiated(gas) - radiated(theta))
        return gained - 20 * (theta - 20) - ramp(cold, peak) * (radiated(theta) - radiated(20))

    plate = materials.Material("plate", conductivity=1e5, density=7850, specific_heat=600)
    faces = [Exposure(fires.nominal("iso834"), emissivity=hot), Ambient(convection=20, emissivity=cold)]
    front, back = faces[::-1] if mirrored else faces
    result = solve(Model([Layer("plate", plate, 0.003)], front, back=back), 1800, every=10)
    assert result.mean("plate") == pytest.approx(
        uniform_plate(heating, 7850 * 600 * 0.003, result.time), abs=0.75
    )
    assert not accuracy_warnings(result)


@pytest.mark.parametrize("curve", ["iso834", "rws"])
def test_zinc_behind_a_board_never_cools_while_the_fire_grows(curve):
    layers = [Layer("board", materials.get("board-silicate"), 0.004), Layer("steel", ZINC, 0.003)]
    result = solve(Model(layers, Exposure(fires.nominal(curve)), back=Ambient()), 3600, every=5)
    steel = result.mean("steel")
    assert steel[-1] > 499
    assert np.max(np.maximum.accumulate(steel) - steel) < 0.5


def test_the_gas_of_an_incident_flux_follows_the_emissivity():
    result = solve(Model([Layer("steel", ZINC, 0.00435)], IncidentFlux(65_300)), 193 * 60)
    first, last = (
        brentq(lambda t, e=emissivity: e * (65_300 - radiated(t)) - 4 * (t - 20), 20, 2000)
        for emissivity in (0.35, 0.7)
    )
    assert result.gas[[0, -1]] == pytest.approx([first, last], abs=0.01)
    assert result.mean("steel")[-1] == pytest.approx(last, abs=0.05)
    assert np.all(result.mean("steel") <= result.gas + 0.05)


HUMP = [(97, 1.6), (180, 1.51), (334, 51.9), (358, 0.317), (650, 0.142)]


@pytest.mark.parametrize("duration", [600, 43_740])
def test_an_imposed_start_on_a_film_with_a_peak_of_conductivity(duration):
    film = materials.Material("film", conductivity=HUMP, density=19.7, specific_heat=2090)
    plate = materials.Material("plate", conductivity=1e5, density=7850, specific_heat=600)
    model = Model([Layer("film", film, 86e-6), Layer("plate", plate, 0.00675)], Imposed(1242))

    def rate(time, theta):
        # The film holds next to no heat, so its flux is the steady one.
        across = np.linspace(theta[0], 1242, 4001)
        return np.trapezoid(np.interp(across, *np.transpose(HUMP)), across) / 86e-6 / (7850 * 600 * 0.00675)

    times = [20, 30, 45, 60, 90, 600]
    expected = solve_ivp(rate, (0, 600), [20.0], t_eval=times, rtol=1e-7).y[0]
    assert solve(model, duration, times=times).mean("plate") == pytest.approx(expected, abs=0.75)


def test_an_imposed_start_on_a_wet_metal():
    wet = replace(solid(355), density=10_300, specific_heat=530, water=2300, evaporation=(329.4, 332.07))
    model = Model([Layer("skin", wet, 0.000261), Layer("steel", STEEL, 0.00178)], Imposed(463.8))
    result = solve(model, 72, every=1.2)
    assert result.at(0.0)[1:] == pytest.approx(463.8, abs=1e-3)
    assert result.mean("steel")[-1] == pytest.approx(463.8, abs=0.01)


@pytest.mark.parametrize("thickness", [0.01, 0.025, 0.04])
def test_a_sudden_temperature_on_a_plate_follows_fourier_s_series(thickness):
    plate = materials.Material("plate", conductivity=45, density=7850, specific_heat=600)
    result = solve(Model([Layer("plate", plate, thickness)], Imposed(1220)), 1800, every=15)
    roots = np.pi * (np.arange(100)[:, None] + 0.5)
    left = (2 / roots**2 * np.exp(-(roots**2) * 45 / (7850 * 600) * result.time / thickness**2)).sum(axis=0)
    assert result.mean("plate")[1:] == pytest.approx(1220 - 1200 * left[1:], abs=0.75)


def steep_wall():
    """Its conductivity rises 7,000 times as it warms, and falls further still as it dries."""
    foam = materials.Material(
        "foam",
        conductivity=[(230, 0.0124), (586, 0.0691), (810, 86.8)],
        density=7.43,
        specific_heat=[(25, 649), (1119, 3080)],
        water=0.149,
        evaporation=(100, 113.5),
        wet_conductivity=297.29,
    )
    layers = [Layer("foam", foam, 0.0366), Layer("steel", STEEL, 0.00845, contact_resistance=0.00229)]
    return Model(layers, Exposure(fires.nominal("hydrocarbon")))


def test_a_steep_conductivity_is_right_or_says_so():
    result, converged = (solve(steep_wall(), 660, every=11, accuracy=level) for level in ("default", 6))
    depths = np.linspace(0.002, 0.035, 12)
    error = max(np.abs(result.at(depth) - converged.at(depth)).max() for depth in depths)
    assert error < 16 or accuracy_warnings(result)


def test_a_case_that_does_not_settle_is_an_action(monkeypatch):
    monkeypatch.setattr("thermal.driver._MOST_WORK", 0)
    model = steep_wall()
    for result in (solve(model, 660), solve_batch(model, 660, [Mean("steel")])):
        (warning,) = accuracy_warnings(result)
        assert warning.kind == "action" and 'accuracy = "fine"' in warning


def test_a_usual_wall_is_solved_once():
    assert solve(reference_wall(), 7200).work == solve(reference_wall(), 7200, accuracy=1).work
    assert not solve(reference_wall(), 7200)._outcome["check"]


def test_refined_and_usual_cases_share_a_batch():
    def plate(thickness):
        return Model([Layer("steel", STEEL, thickness)], Exposure(fires.nominal("rws")), back=Adiabatic())

    thickness, times = np.geomspace(0.0005, 0.04, 40), np.arange(0, 1801, 60.0)
    batch = solve_batch(plate(thickness), 1800, [Mean("steel"), Probe(0.0)], times=times, limit=500)
    for case, one in enumerate(thickness):
        alone = solve(plate(one), 1800, times=times)
        assert batch.values[case] == pytest.approx(np.array([alone.mean("steel"), alone.at(0)]), abs=1e-6)
        assert batch.time_to_limit[case] == pytest.approx(alone.time_to(500, "steel"))


def test_bare_steel_in_a_fire_that_gathers_pace():
    fire = fires.Points([0, 3910, 3935, 8829, 10_800], [548, 302, 902, 240, 1098])
    model = Model([Layer("steel", materials.get("stainless-steel"), 0.0155)], Exposure(fire))
    result = solve(model, 10_800)
    assert result.mean("steel")[1:] == pytest.approx(
        independent.solve(model, result.time[1:], 300).mean("steel"), abs=0.4
    )


def test_a_light_layer_does_not_overshoot_an_imposed_temperature():
    model, duration = wall(107_239)
    assert solve(model, duration)._history[:, 1:].max() < random_walls.bounds(model, duration)[1] + 0.5


def test_a_slice_of_the_random_walls():
    seeds = random_walls.SEEDS[:1600:5]
    tallies = random_walls.run(seeds, random_walls.sample_of(random_walls.SEEDS, 60, 8))
    for tally in tallies:
        assert tally.faults() == {"failed": [], "outside": [], "inaccurate": []}
        assert len(tally.warned) <= len(tally.steel) // 4 > 0
    assert len({type(wall(seed)[0].front) for seed in seeds}) == 4
