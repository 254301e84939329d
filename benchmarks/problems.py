"""Conduction problems with published or exact answers.

Each takes an accuracy, solves, and returns (computed, expected) in °C. The published values were read in the
FDS verification suite, vendors' benchmark pages and open transcriptions, not in the standards themselves.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import erf, erfc

import materials
from materials import Material
from thermal import Ambient, Exposure, Imposed, IncidentFlux, Layer, Model, NetFlux, fires, solve

PROBLEMS = {}


def problem(title, within):
    def register(function):
        PROBLEMS[title] = (function, within)
        return function

    return register


def solid(conductivity, density=1000.0, specific_heat=1000.0, **more):
    return Material("solid", conductivity=conductivity, density=density, specific_heat=specific_heat, **more)


def air(temperature, convection, emissivity=0.0):
    return Ambient(temperature=temperature, convection=convection, emissivity=emissivity)


@problem("Cooling slab (FDS `convective_cooling`)", 0.1)
def cooling_slab(accuracy):
    model = Model([Layer("slab", solid(1, 1, 1000), 1.0)], air(0, 1), initial_temperature=1000)
    result = solve(model, 1800, times=[60, 300, 600, 900, 1200, 1500, 1800], accuracy=accuracy)
    return result.at(1.0), [999.283, 891.795, 717.677, 574.871, 460.402, 368.724, 295.301]


@problem("Sinusoidal face (NAFEMS T3)", 0.05)
def nafems_t3(accuracy):
    time = np.linspace(0, 32, 641)
    wave = Imposed(np.column_stack([time, 100 * np.sin(np.pi * time / 40)]))
    model = Model([Layer("bar", solid(35, 7200, 440.5), 0.1)], Imposed(0), back=wave, initial_temperature=0)
    return solve(model, 32, times=[32], accuracy=accuracy).at(0.08), [36.60]


@problem("Radiating end (NAFEMS T2)", 0.05)
def nafems_t2(accuracy):
    model = Model([Layer("bar", solid(55.6), 0.1)], Imposed(1000 - 273.15), back=air(300 - 273.15, 0, 0.98))
    return solve(model, 5000, times=[5000], accuracy=accuracy).at(0.1), [927 - 273.15]


@problem("Half-space under a net flux", 0.1)
def half_space(accuracy):
    model = Model([Layer("block", solid(45, 8000, 401.79), 1.0)], NetFlux(320e3), initial_temperature=35)
    return solve(model, 30, times=[30], accuracy=accuracy).at(0.025), [79.3]


@problem("Plate under an incident flux (SFPE S.02, case 2)", 0.3)
def irradiated_plate(accuracy):
    model = Model(
        [Layer("plate", solid(1e5, 7850, 560), 0.01)], IncidentFlux(50e3, convection=12, emissivity=0.9)
    )
    result = solve(model, 900, times=[180, 360, 540, 720, 900], accuracy=accuracy)
    return result.mean("plate"), [195.0, 347.3, 466.2, 547.5, 596.6]


@problem("Insulated pipe (FDS)", 0.05)
def insulated_pipe(accuracy):
    layers = [
        Layer("outer", solid(0.2), 0.02),
        Layer("pipe", solid(50), 0.01),
        Layer("inner", solid(0.2), 0.02),
    ]
    model = Model(layers, air(480, 10), back=air(20, 10), outer_radius=0.06)
    result = solve(model, 200_000, times=[200_000], accuracy=accuracy)
    return [result.at(depth)[0] for depth in (0.05, 0.03, 0.02, 0)], [259.67, 391.33, 391.46, 440.05]


def _varying(accuracy, **shape):
    material = solid([(0, 0.1), (200, 0.2)], 10_000, [(0, 1000), (100, 1200), (200, 1000)])
    model = Model([Layer("solid", material, 0.01)], air(700, 10), initial_temperature=0, **shape)
    result = solve(model, 999, times=[50, 100, 200, 400, 600, 800, 999], accuracy=accuracy)
    return [result.at(0), result.at(0.01)]


@problem("Varying k and c, plane (FDS `heat_conduction_kc`)", 0.2)
def varying_plane(accuracy):
    surface = [48.292, 65.068, 86.5, 113.27, 131.84, 146.46, 158.62]
    return _varying(accuracy, back=air(0, 10)), [surface, [0, 0, 0, 0.039, 0.521, 2.084, 4.992]]


@problem("Varying k and c, cylinder (the same)", 0.2)
def varying_cylinder(accuracy):
    surface = [49.742, 67.809, 91.63, 122.94, 146.1, 165.42, 182.4]
    return _varying(accuracy, outer_radius=0.01), [surface, [0, 0, 0, 0.203, 2.409, 8.889, 20.024]]


@problem("Concrete slab in ISO 834 (EN 1994-1-2:2024, Table B.6; inputs inferred)", 6)
def concrete_slab(accuracy):
    layers = [Layer("slab", materials.get("concrete"), 0.2)]
    model = Model(layers, Exposure(fires.nominal("iso834")), back=air(20, 9))
    result = solve(model, 10_800, times=[1800, 3600, 5400, 7200, 10_800], accuracy=accuracy)
    depths = np.array([2.5, 10, 20, 30, 40, 50, 60, 80, 100, 120, 150]) / 1e3
    table = [
        [675, 513, 363, 260, 187, 135, 101, 59, 37, 27, 22],
        [831, 684, 531, 418, 331, 263, 209, 133, 89, 61, 38],
        [912, 777, 629, 514, 423, 349, 290, 200, 138, 100, 65],
        [967, 842, 698, 583, 491, 415, 352, 256, 186, 137, 94],
        [1042, 932, 797, 685, 591, 514, 448, 344, 267, 209, 149],
    ]
    return np.transpose([result.at(depth) for depth in depths]), table


def neumann(depths, time, water=400.0):
    """A wet half-space whose face is held at 800 °C: its model, exact temperatures and exact front [m]."""
    dry, wet, capacity = 0.5, 2.0, 1.6e6
    hot, cold = dry / capacity, wet / (capacity + 4180 * water)
    ratio = np.sqrt(hot / cold)

    def imbalance(root):
        arriving = dry * 700 * np.exp(-(root**2)) / (erf(root) * np.sqrt(np.pi * hot))
        leaving = wet * 80 * np.exp(-((root * ratio) ** 2)) / (erfc(root * ratio) * np.sqrt(np.pi * cold))
        return arriving - leaving - 2.257e6 * water * root * np.sqrt(hot)

    root = brentq(imbalance, 1e-3, 3)
    front = 2 * root * np.sqrt(hot * time)
    behind = 800 - 700 * erf(depths / (2 * np.sqrt(hot * time))) / erf(root)
    ahead = 20 + 80 * erfc(depths / (2 * np.sqrt(cold * time))) / erfc(root * ratio)
    soil = solid(dry, 1600, wet_conductivity=wet, water=water, evaporation=(99.95, 100.05))
    return Model([Layer("soil", soil, 1.0)], Imposed(800)), np.where(depths < front, behind, ahead), front


@problem("Two-phase Stefan problem (Neumann's exact solution)", 2)
def stefan(accuracy):
    depths = np.array([5, 10, 15, 20, 25, 40, 60, 100, 150]) / 1e3
    model, exact, _ = neumann(depths, 3600)
    result = solve(model, 3600, times=[3600], accuracy=accuracy)
    return [result.at(depth)[0] for depth in depths], exact


def largest_error(function, accuracy):
    computed, expected = function(accuracy)
    return float(np.abs(np.subtract(computed, expected)).max())
