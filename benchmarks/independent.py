"""A second solution of the same physics, which shares no code with the solver.

Cell-centred finite volumes, with each cell's enthalpy integrated by scipy's LSODA. It is slow, and is here to
judge the solver and to make synthetic logs. It reads a model's numbers and nothing else.
"""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import LSODA, cumulative_trapezoid

from thermal import Adiabatic, Ambient, Exposure

SIGMA, WATER_HEAT, LATENT = 5.67e-8, 4180.0, 2.257e6
THETA = np.arange(-50, 1600, 0.125)


@dataclass
class Solution:
    """temperature: (times, cells), in °C."""

    names: list
    layer_of: np.ndarray
    centres: np.ndarray
    volumes: np.ndarray
    temperature: np.ndarray

    def mean(self, layer):
        cells = self.layer_of == self.names.index(layer)
        return np.average(self.temperature[:, cells], axis=1, weights=self.volumes[cells])

    def at(self, depth):
        return np.array([np.interp(depth, self.centres, row) for row in self.temperature])


def _table(prop, at):
    rows = np.array(prop, dtype=float)
    return np.interp(at, *rows.T) if rows.ndim else np.full_like(at, rows, dtype=float)


class _Substance:
    """Temperature from heat content, given the most heat that each cell has held."""

    def __init__(self, material):
        start, end = material.evaporation
        water = material.water if material.equivalent_water is None else material.equivalent_water
        density = _table(material.density, THETA)
        self.wet = 1 - np.clip((THETA - start) / (end - start), 0, 1)
        self.liquid = water * WATER_HEAT * self.wet
        self.solid = cumulative_trapezoid(density * _table(material.specific_heat, THETA), THETA, initial=0)
        peak = density * _table(material.drying_heat, THETA)
        self.first_heating = (
            self.solid
            + cumulative_trapezoid(self.liquid, THETA, initial=0)
            + water * LATENT * (1 - self.wet)
            + np.append(0, np.cumsum(0.5 * (peak[1:] + peak[:-1]) * -np.diff(self.wet) * (end - start)))
        )
        self.reversible = not water and not peak.any()
        self.dry = _table(material.conductivity, THETA)
        cold = _table(material.conductivity, np.array(20.0))
        self.excess = 0.0 if material.wet_conductivity is None else material.wet_conductivity - cold

    def state(self, heat, most):
        """Temperature and conductivity."""
        most = heat if self.reversible else np.maximum(heat, most)
        theta = peak = np.interp(most, self.first_heating, THETA)
        conductivity = self.excess * np.interp(peak, THETA, self.wet) if self.excess else 0.0
        if np.any(heat < most):
            liquid = np.interp(peak, THETA, self.liquid)
            target = np.interp(peak, THETA, self.solid) - (most - heat)
            theta = np.interp(target, self.solid, THETA)
            damp = np.flatnonzero((liquid > 0) & (heat < most))
            theta[damp] = self._cooled(target[damp], peak[damp], liquid[damp])
        return theta, conductivity + np.interp(theta, THETA, self.dry)

    def _cooled(self, target, peak, liquid):
        theta = peak
        for _ in range(5):
            here = np.interp(theta, THETA, self.solid)
            slope = np.interp(theta + 1, THETA, self.solid) - here
            theta = theta - (here - target + liquid * (theta - peak)) / (slope + liquid)
        return theta


def _widths(layer, duration, cells):
    """Cells that grow with depth, and that are smallest where a slow drying front will pass."""
    material = layer.material
    conductivity = float(_table(material.conductivity, np.array(300.0)))
    if conductivity > 10:
        count = max(cells // 12, round(cells * 4 * layer.thickness))
        return np.full(count, layer.thickness / count)
    water = material.water if material.equivalent_water is None else material.equivalent_water
    dried = np.sqrt(2 * conductivity * 1200 * duration / (water * LATENT + 1e9))
    x = np.linspace(0, layer.thickness, 200_001)
    density = 1 / (x + 0.25 * min(dried, 0.04)) / (1 + (x / (1.5 * dried)) ** 4) + 0.12 / (x + dried)
    count = cumulative_trapezoid(density, x, initial=0)
    share = 1 + 2 * water / (water + 3000)
    return np.diff(
        np.interp(np.linspace(0, count[-1], 1 + int(0.4 * share * cells * count[-1]) + 8), count, x)
    )


def _face(face, material, model, times):
    """The flux into the wall, from the time and the first cell's temperature and half-width resistance."""
    if isinstance(face, Adiabatic):
        return lambda time, cell, resistance: 0.0
    if isinstance(face, Ambient):
        air = model.initial_temperature if face.temperature is None else face.temperature
        clock, gas, convection = [0.0], [air], face.convection
    elif isinstance(face, Exposure) and face.paint is None:
        clock = np.linspace(0, times[-1], 1 + 4 * int(times[-1]))
        gas = face.fire.temperature(clock)
        convection = face.fire.convection if face.convection is None else face.convection
    else:
        raise NotImplementedError("only fires, ambient air and adiabatic faces")
    radiation = SIGMA * float(material.emissivity if face.emissivity is None else face.emissivity)

    def flux(time, cell, resistance):
        hot, surface = float(np.interp(time, clock, gas)) + 273.15, cell + 273.15
        for _ in range(4):
            gain = convection * (hot - surface) + radiation * (hot**4 - surface**4)
            slope = convection + 4 * radiation * surface**3
            surface += (gain * resistance - (surface - cell - 273.15)) / (1 + slope * resistance)
        return (surface - cell - 273.15) / resistance

    return flux


def solve(model, times, cells=100):
    """Temperatures of a `thermal.Model` at rising times [s]. `cells` sets the fineness of the mesh."""
    times = np.asarray(times, dtype=float)
    widths = [_widths(layer, times[-1], cells) for layer in model.layers]
    layer_of = np.repeat(np.arange(len(widths)), [len(w) for w in widths])
    width = np.concatenate(widths)
    edges = np.append(0, np.cumsum(width))
    area = (
        np.ones_like(edges) if model.outer_radius is None else np.maximum(1 - edges / model.outer_radius, 0)
    )
    volume = width * 0.5 * (area[1:] + area[:-1])
    contact = np.diff(layer_of) * np.array([layer.contact_resistance for layer in model.layers])[layer_of[1:]]
    bounds = np.cumsum([0, *map(len, widths)])
    parts = [(_Substance(x.material), slice(*bounds[i : i + 2])) for i, x in enumerate(model.layers)]
    front = _face(model.front, model.layers[0].material, model, times)
    back = _face(model.back, model.layers[-1].material, model, times)

    most, per_kelvin = np.empty(len(width)), np.empty(len(width))
    for substance, part in parts:
        most[part] = np.interp(model.initial_temperature, THETA, substance.first_heating)
        per_kelvin[part] = (substance.solid[-1] - substance.solid[0]) / np.ptp(THETA)

    def state(heat):
        return np.concatenate([substance.state(heat[part], most[part]) for substance, part in parts], axis=1)

    def rate(time, heat):
        theta, conductivity = state(heat)
        half = 0.5 * width / conductivity
        flux = np.empty(len(edges))
        flux[1:-1] = (theta[:-1] - theta[1:]) / (half[:-1] + half[1:] + contact)
        flux[0], flux[-1] = front(time, theta[0], half[0]), -back(time, theta[-1], half[-1])
        return -np.diff(flux * area) / volume

    solver = LSODA(
        rate, 0, most.copy(), times[-1], rtol=1e-7, atol=0.02 * per_kelvin, lband=1, uband=1, max_step=10
    )
    rows = []
    while solver.status == "running":
        solver.step()
        while len(rows) < len(times) and times[len(rows)] <= solver.t:
            rows.append(state(solver.dense_output()(times[len(rows)]))[0])
        np.maximum(most, solver.y, out=most)
    if solver.status != "finished":
        raise RuntimeError("LSODA failed")
    names = [layer.name for layer in model.layers]
    return Solution(names, layer_of, 0.5 * (edges[1:] + edges[:-1]), volume, np.array(rows))
