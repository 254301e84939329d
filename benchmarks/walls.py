"""The walls on which the solver is measured."""

import numpy as np

import materials
from thermal import Adiabatic, Ambient, Exposure, Layer, Model, fires
from thermal.fires.nominal import NOMINAL

STEEL = materials.get("carbon-steel")


def reference_wall(conductivity=1.0, water=160.0, thickness=0.01, fire=None):
    """10 mm of steel on moist soil, for two hours of ISO 834."""
    soil = materials.Material(
        "soil", conductivity=conductivity, density=1600, specific_heat=1000, water=water
    )
    layers = [Layer("steel", STEEL, thickness), Layer("soil", soil, 0.5)]
    return Model(layers, Exposure(fire or fires.nominal("iso834")))


def _fire(seed):
    parametric = fires.Parametric(opening_factor=0.08, thermal_inertia=1200, fire_load=200e6, growth="medium")
    choices = [*NOMINAL.values(), parametric]
    return choices[seed % len(choices)]


def _coating(rng, thickest):
    names = ["spray-vermiculite", "spray-mineral-fibre", "board-gypsum", "board-silicate", "concrete"]
    return Layer("coating", materials.get(rng.choice(names)), rng.uniform(0.005, thickest))


def random_member(seed):
    """Steel on nothing, bare or coated, flat or round: a model, its duration [s], a probe [m]."""
    rng = np.random.default_rng(seed)
    layers = [Layer("steel", STEEL, np.exp(rng.uniform(np.log(0.002), np.log(0.04))))]
    if seed % 7:
        layers.insert(0, _coating(rng, 0.05))
    radius = rng.uniform(0.1, 0.2) if seed % 3 == 0 else None
    model = Model(layers, Exposure(_fire(seed)), outer_radius=radius)
    return model, 60.0 * rng.choice([30, 90, 120, 180]), [0.5 * layers[0].thickness]


def random_wall(seed):
    """A wall, its duration [s] and its probes [m]. Successive seeds take every fire and amount of water."""
    rng = np.random.default_rng(seed)
    water = (0, 60, 160, 400, 2000, 7000, 20_000)[seed % 7]
    dry = rng.uniform(0.3, 1.5)
    soil = materials.Material(
        "soil",
        conductivity=dry,
        wet_conductivity=dry + rng.uniform(0.5, 2) if water and rng.random() < 0.6 else None,
        density=rng.uniform(1400, 2000),
        specific_heat=[(20, 800), (600, 1200)],
        water=water,
    )
    thickness = (0.004, 0.04, np.exp(rng.uniform(np.log(0.004), np.log(0.04))))[min(rng.integers(4), 2)]
    layers = [Layer("steel", STEEL, thickness), Layer("soil", soil, rng.choice([0.15, 0.5, 1.0]))]
    if seed % 3 == 2:
        layers.insert(0, _coating(rng, 0.03))
    model = Model(layers, Exposure(_fire(seed)), back=Ambient() if rng.random() < 0.5 else Adiabatic())
    behind = sum(layer.thickness for layer in layers[:-1])
    probes = [behind + depth for depth in (0.002, 0.005, 0.01, 0.02, 0.04, 0.06, 0.1)]
    return model, 60.0 * rng.choice([30, 90, 120, 180]), probes


def noisy_fire(deviation, memory=0.0):
    """A synthetic log of four hours of ISO 834 at 1 Hz, with noise [K] that lasts for `memory` seconds."""
    from scipy.signal import lfilter

    time = np.arange(14_401.0)
    kept = np.exp(-1 / memory) if memory else 0.0
    noise = lfilter(
        [np.sqrt(1 - kept**2)], [1, -kept], np.random.default_rng(1).normal(0, deviation, time.size)
    )
    return fires.Points(time, NOMINAL["iso834"].temperature(time) + noise, name="synthetic log")
