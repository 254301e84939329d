"""How often the 95 % intervals hold the truth: python -m benchmarks.intervals [TRIALS]

The truth is the reference wall solved by the independent scipy solution, so the solver's own error counts.
"""

import sys

import numpy as np

import calibration
import materials
import thermal
from benchmarks import independent
from benchmarks.noises import NOISES
from calibration import FurnaceTest, Parameter, Sensor
from thermal import fires

TRUTH = {"conductivity": 1.7, "water": 420.0}
UNKNOWNS = [Parameter("conductivity", 0.2, 4, start=1.0), Parameter("water", 0, 2000, start=160)]
TIME = np.arange(60.0, 7201.0, 60.0)
READINGS = {"steel": thermal.Mean("steel"), "2 cm": thermal.Probe(0.03), "6 cm": thermal.Probe(0.07)}


def wall(values):
    soil = materials.Material("backfill", density=1600, specific_heat=1000, **values)
    layers = [thermal.Layer("steel", materials.get("carbon-steel"), 0.01), thermal.Layer("soil", soil, 0.5)]
    return thermal.Model(layers, thermal.Exposure(fires.nominal("iso834")))


def true_readings(cells=200):
    solution = independent.solve(wall(TRUTH), TIME, cells)
    return np.array([solution.mean("steel"), solution.at(0.03), solution.at(0.07)])


def trial(readings):
    gauges = [(READINGS[name], Sensor(name, TIME, row)) for name, row in zip(READINGS, readings, strict=True)]
    return calibration.fit(UNKNOWNS, [FurnaceTest("synthetic", wall, gauges)], starts=1).estimates


def coverage(truth, noise, trials):
    """For each parameter: the share of intervals that hold it, and their median half-width over its value."""
    found = [trial(truth + noise(np.random.default_rng(seed), truth.shape)) for seed in range(trials)]
    return {
        name: (
            np.mean([one[name].low <= value <= one[name].high for one in found]),
            np.median([(one[name].high - one[name].low) / 2 for one in found]) / value,
        )
        for name, value in TRUTH.items()
    }


if __name__ == "__main__":
    truth, trials = true_readings(), int(sys.argv[1]) if len(sys.argv) > 1 else 200
    print(
        "| Noise of 3 K | Conductivity: held | Half-width | Water: held | Half-width |\n|---|---|---|---|---|"
    )
    for name, noise in NOISES.items():
        cells = (f"{100 * x:.1f} % |" for pair in coverage(truth, noise, trials).values() for x in pair)
        print(f"| {name} |", *cells, flush=True)
