"""Generated logs in the layout of the Liège tests. Every value here is invented, to try a fit on."""

import io
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import materials
import thermal
from calibration import liege
from materials.quantities import Array
from thermal import fires

TIME = np.arange(0, liege.LOGGED + 1, 60.0)
NOISE = 3.0  # K, on each gauge
DRY_CONDUCTIVITY = {
    "clay": ((20, 0.55), (500, 0.7), (1100, 0.8)),
    "sand": ((20, 0.35), (500, 0.6), (1100, 0.9)),
}
# By test.
WATER = {
    1: {"water": 120.0},
    2: {"equivalent_water": 500.0},
    3: {"water": 60.0},
    4: {"equivalent_water": 4000.0},
}
WET_CONDUCTIVITY = {1: 1.1, 2: 1.7, 3: 1.3, 4: 2.6}
SHORTFALL = 120.0  # K, by which the furnace of test 4 comes to lag, as the real one lagged


def invented_model(specimen: liege.Specimen) -> thermal.Model:
    soil = replace(
        materials.get(specimen.built_in_soil),
        conductivity=DRY_CONDUCTIVITY[specimen.soil],
        wet_conductivity=WET_CONDUCTIVITY[specimen.number],
        **WATER[specimen.number],  # type: ignore[arg-type]
    )
    furnace = liege.planned_furnace(TIME)
    if specimen.number == 4:
        furnace -= SHORTFALL * np.clip(TIME / 3600 - 1, 0, 1) * (furnace - 20) / (furnace.max() - 20)
    steel = thermal.Layer("steel", materials.get("carbon-steel"), liege.PLATE)
    exposure = thermal.Exposure(fires.Points(TIME, furnace), convection=fires.nominal("iso834").convection)
    return thermal.Model([steel, thermal.Layer("soil", soil, liege.SOIL)], exposure)


def synthetic_log(specimen: liege.Specimen) -> str:
    result = thermal.solve(invented_model(specimen), liege.LOGGED, times=TIME)
    soil = [result.at(liege.PLATE + depth) for depth in liege.GAUGE_DEPTHS]
    return as_log(specimen, result.gas, result.mean("steel"), soil, np.random.default_rng(specimen.number))


def as_log(
    specimen: liege.Specimen, furnace: Array, steel: Array, soil: Sequence[Array], rng: np.random.Generator
) -> str:
    """Nine noisy gauges on the steel and five at each depth, as CSV."""
    gauges = {f"steel {i}": steel for i in range(1, liege.STEEL_GAUGES + 1)}
    for depth, values in zip(liege.GAUGE_DEPTHS, soil, strict=True):
        gauges |= {f"{100 * depth:g} cm line {i}": values for i in range(1, liege.GAUGE_LINES + 1)}
    readings = np.array([*gauges.values()]) + rng.normal(0, NOISE, (len(gauges), TIME.size))
    header = [
        f"SYNTHETIC log in the layout of test {specimen.number}: invented and not measured",
        ",".join(["time", "furnace", *gauges]),
        ",".join(["min", *["C"] * (len(gauges) + 1)]),
    ]
    text = io.StringIO()
    np.savetxt(
        text, np.vstack([TIME / 60, furnace, readings]).T, "%.1f", ",", header="\n".join(header), comments=""
    )
    return text.getvalue()
