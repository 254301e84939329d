"""Our results beside the brochure's findings, and a synthetic campaign: python -m benchmarks.liege"""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import materials
import thermal
from benchmarks import independent
from benchmarks.water_flow_anchor import steel
from stratherm.workflows.fit import liege
from stratherm.workflows.fit.calibrate import run_fit
from stratherm.workflows.fit.liege import project
from thermal import fires


def campaign(folder, cells=100):
    """The ready project, fitted to logs that the independent solution made from invented soils."""
    for name, text in project(synthetic=True).items():
        (folder / name).write_text(text, encoding="utf-8")
    for specimen in liege.SPECIMENS:
        model = liege.invented_model(specimen)
        solved = independent.solve(model, liege.TIME, cells)
        soil = [solved.at(liege.PLATE + depth) for depth in liege.GAUGE_DEPTHS]
        gas, rng = model.front.fire.temperature(liege.TIME), np.random.default_rng(specimen.number)
        log = liege.as_log(specimen, gas, solved.mean("steel"), soil, rng)
        (folder / f"synthetic-log-{specimen.number}.csv").write_text(log, encoding="utf-8")
    return run_fit(folder / "synthetic-liege.toml")


def water_estimates(outcome):
    """For each test: the path, the true water and its estimate."""
    for specimen in liege.SPECIMENS:
        ((key, truth),) = liege.WATER[specimen.number].items()
        label = f"synthetic-test-{specimen.number}:materials.{specimen.soil}.{key}"
        yield label, truth, outcome.fit.estimates[label]


def plate(soil, thickness, fire):
    layers = [
        thermal.Layer("steel", materials.get("carbon-steel"), thickness),
        thermal.Layer("soil", soil, 1.0),
    ]
    return thermal.Model(layers, thermal.Exposure(fire))


def pause(soil):
    """Minutes that the gauge at 10 cm spends between 90 and 110 °C."""
    result = thermal.solve(plate(soil, liege.PLATE, fires.nominal("iso834")), 8 * 3600, accuracy="fine")
    gauge = thermal.Probe(liege.PLATE + 0.10)
    return (result.time_to(110, gauge) - result.time_to(90, gauge)) / 60


def findings():
    for name in ("sand-moist", "clay-saturated"):
        soil = materials.get(name)
        print(
            f"1. {name}: {pause(soil):.0f} min, against {pause(replace(soil, water=0.0)):.0f} without water"
        )
    for kind in ("sand", "clay"):
        moist, saturated = (materials.get(f"{kind}-{state}") for state in ("moist", "saturated"))
        found = [steel(soil) for soil in (moist, saturated, materials.with_water_flow(saturated))]
        print(f"2. {kind}: moist {found[0]:.0f}, saturated {found[1]:.0f}, with flow {found[2]:.0f} °C")
    result = thermal.solve(
        plate(materials.get("sand-moist"), liege.PLATE, fires.nominal("iso834")), 10800, every=10
    )
    print(f"3. through the plate: {np.max(result.at(0) - result.at(liege.PLATE)):.0f} K at most")
    for distance in (1.5, 2.5, 3.5):
        fire = fires.car_park(
            5,
            wall_distance=distance,
            spacing=2.5,
            ceiling_height=2.7,
            floor_area=300,
            ventilation=300 * 35 / 3600,
        )
        result = thermal.solve(plate(materials.get("sand-moist"), 0.0095, fire), 7200)
        peak, minutes = result.peak("steel"), result.peak_time("steel") / 60
        print(f"4, 5. cars at {distance} m: {peak:.0f} °C at {minutes:.0f} min")
    plain = [
        steel(item) for name, item in materials.built_in().items() if getattr(item, "permeability", None)
    ]
    print(f"5. example 1 on the {len(plain)} built-in soils: {min(plain):.0f} to {max(plain):.0f} °C")


if __name__ == "__main__":
    findings()
    with tempfile.TemporaryDirectory() as scratch:
        for label, truth, one in water_estimates(campaign(Path(scratch))):
            print(f"{label}: true {truth:g}, fitted {one.value:.1f} ({one.low:.1f} to {one.high:.1f})")
