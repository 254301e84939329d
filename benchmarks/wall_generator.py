"""Seeded walls of every kind that the solver accepts, for benchmarks/random_walls.py.

A realistic wall is made of built-in materials in usual sizes. An extreme one has made-up materials whose
properties swing by orders of magnitude, layers from 10 µm, and faces to match. One wall in twenty is extreme,
and those take about half of the time. Both sorts take every kind of fire and face. Ten successive seeds share
their materials, fire and duration, and differ in sizes, faces and geometry.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

import materials
from materials.library import CARBON_STEEL, CONCRETES, PROTECTIONS, STEELS
from materials.soils import SOILS
from thermal import Adiabatic, Ambient, Exposure, Imposed, IncidentFlux, Layer, Model, NetFlux, fires
from thermal.fires.nominal import NOMINAL

FAMILY = 10


def is_extreme(seed):
    return seed // FAMILY % 20 == 3


def wall(seed):
    """A model with one layer named "steel", and its duration [s]."""
    stack, fire, duration = _family(seed // FAMILY)
    rng, extreme = np.random.default_rng([1, seed]), is_extreme(seed)
    layers = []
    for index, (name, material, thinnest, thickest) in enumerate(stack):
        contact = _spread(rng, 1e-4, 0.1 if extreme else 0.02) if index and rng.random() < 0.15 else 0.0
        layers.append(Layer(name, material, _spread(rng, thinnest, thickest), contact_resistance=contact))
    thickness = sum(layer.thickness for layer in layers)
    front = _heated_face(rng, fire, duration, layers, layers[0], extreme)
    back, radius, draw = Adiabatic(), None, rng.random()
    if draw < 0.35:
        back = Ambient(**_surface(rng, extreme))
    elif draw < 0.45:
        back = _heated_face(rng, fire, duration, layers, layers[-1], extreme)
    elif draw < 0.5:
        back = Imposed(rng.uniform(5, 30))
    elif draw < 0.57:
        radius = thickness
    if radius is None and rng.random() < 0.15:
        radius = thickness * _spread(rng, 1.1, 20)
    start = rng.uniform(-30, 90) if extreme else rng.uniform(5, 30)
    return Model(layers, front, back=back, outer_radius=radius, initial_temperature=start), duration


def _spread(rng, low, high, size=None):
    """Uniform in the logarithm."""
    return low * (high / low) ** rng.random(size)


def _one_of(rng, items):
    return items[rng.integers(len(items))]


@lru_cache(maxsize=4)
def _family(number):
    """The layers as (name, material, thinnest, thickest), the fire and the duration."""
    rng = np.random.default_rng([0, number])
    if is_extreme(number * FAMILY):
        stack = [(f"layer-{i}", _made_up(rng), 1e-5, 0.3) for i in range(rng.integers(4))]
        stack.insert(rng.integers(len(stack) + 1), ("steel", _one_of(rng, STEELS), 3e-4, 0.1))
        duration = 60 * _spread(rng, 1, 1440)
    else:
        stack = [("steel", _one_of(rng, (CARBON_STEEL, CARBON_STEEL, *STEELS)), 0.002, 0.04)]
        if rng.random() < 0.5:
            stack.insert(0, ("coating", _one_of(rng, (*PROTECTIONS, *CONCRETES)), 0.004, 0.06))
        if rng.random() < 0.6:
            behind = _one_of(rng, (*SOILS, *CONCRETES, *PROTECTIONS))
            if behind in SOILS and behind.water and rng.random() < 0.3:
                behind = replace(behind, equivalent_water=_spread(rng, 500, 20_000))
            stack.append(("backing", behind, 0.02, 1.0))
        duration = 60.0 * _one_of(rng, (15, 30, 60, 90, 120, 180, 240))
    return stack, _fire(rng, duration), duration


def _property(rng, low, high):
    if rng.random() < 0.5:
        return _spread(rng, low, high)
    knots = np.sort(rng.choice(1200, rng.integers(2, 6), replace=False))
    return np.column_stack([knots, _spread(rng, low, high, len(knots))]).tolist()


def _emissivity(rng):
    """A constant, a slope, or a jump up or down."""
    if rng.random() < 0.6:
        return _one_of(rng, (0.0, 1.0, rng.random(), rng.random()))
    at = rng.uniform(100, 900)
    return [(at, rng.uniform(0.05, 1)), (at + _spread(rng, 0.01, 300), rng.uniform(0.05, 1))]


def _made_up(rng):
    material = materials.Material(
        "synthetic",
        conductivity=_property(rng, 0.01, 400),
        density=_spread(rng, 1, 20_000),
        specific_heat=_property(rng, 200, 10_000),
        emissivity=_emissivity(rng),
    )
    if rng.random() < 0.5:
        return material
    start = 100.0 if rng.random() < 0.7 else rng.uniform(40, 400)
    wet = float(material.conductivity_at(20.0)) * _spread(rng, 1, 30) if rng.random() < 0.4 else None
    band = start, start + _spread(rng, 0.5, 50)
    return replace(material, water=_spread(rng, 0.1, 20_000), evaporation=band, wet_conductivity=wet)


def _history(rng, duration, low, high):
    """Rows of time and value: a few straight lines."""
    times = np.r_[0, np.sort(rng.uniform(0, duration, rng.integers(5))), duration]
    return np.column_stack([times, rng.uniform(low, high, len(times))])


def _fire(rng, duration):
    draw = rng.random()
    if draw < 0.5:
        return _one_of(rng, list(NOMINAL.values()))
    if draw < 0.65:
        growth = _one_of(rng, ("slow", "medium", "fast"))
        return fires.Parametric(
            _spread(rng, 0.02, 0.2), _spread(rng, 300, 2200), _spread(rng, 5e7, 1e9), growth
        )
    if draw < 0.9:
        return fires.Points(*_history(rng, duration, 20, 1300).T)
    if draw < 0.94:
        time = np.linspace(0, duration, min(int(duration), 3600) + 1)
        gas = _one_of(rng, list(NOMINAL.values())).temperature(time)
        return fires.Points(time, gas + rng.normal(0, _spread(rng, 1, 20), time.size), name="synthetic log")
    if draw < 0.985:
        peak = _spread(rng, 1e6, 3e7)
        flame = fires.Flame([0, 300, 1500, 3000], [0, peak, peak, 0], diameter=rng.uniform(1, 6))
        return fires.Localised([flame], ceiling_height=rng.uniform(2.5, 6))
    cars = int(rng.integers(1, 6))
    return fires.car_park(cars, wall_distance=rng.uniform(1, 4), spacing=2.5, ceiling_height=2.7)


def _surface(rng, extreme):
    if not extreme or rng.random() < 0.6:
        return {}
    return {"convection": _spread(rng, 1, 1000), "emissivity": _emissivity(rng)}


def _heated_face(rng, fire, duration, layers, exposed, extreme):
    def history(low, high):
        return rng.uniform(low, high) if rng.random() < 0.5 else _history(rng, duration, low, high)

    draw = rng.random()
    if draw < 0.1:
        return Imposed(history(20, 1300))
    if draw < 0.2:
        return IncidentFlux(history(500, 3e5 if extreme else 1e5), **_surface(rng, extreme))
    if draw < 0.25:
        return NetFlux(history(0, _bearable_flux(layers, duration)))
    if draw < 0.4 and exposed.name == "steel":
        paint = materials.get_paint("firetex-fx2000")
        if extreme:
            paint = materials.Paint("synthetic", conductivity=_property(rng, 0.003, 0.3))
        return Exposure(fire, paint=paint, paint_thickness=_spread(rng, 3e-4, 3e-3))
    surface = _surface(rng, extreme)
    if isinstance(fire, fires.Localised) and not np.any(
        surface.get("emissivity", exposed.material.emissivity)
    ):
        # This fire is a flux, which a face that cannot radiate would take in without end.
        surface["emissivity"] = 0.05
    return Exposure(fire, **surface)


def _bearable_flux(layers, duration):
    """A net flux [W/m²] that warms the wall by some 1000 K at most. Any more would not be physical."""
    resistance = 0.0
    for layer in layers:
        conductivity = layer.material.conductivity_at(np.arange(1201.0)).min()
        resistance += layer.contact_resistance + layer.thickness / conductivity
    steel = next(layer for layer in layers if layer.name == "steel")
    return min(1000 / (resistance + duration / (7850 * 440 * steel.thickness)), 1e6)
