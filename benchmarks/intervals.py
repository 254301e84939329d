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
STEEL = READINGS["steel"]
DESIGN_PLATE, DESIGN_TIME = 0.02, 1800.0  # m, s: a wall that was not tested, to try the safe side on
STEEL_ALONE = ("white", "5 min memory", "20 min memory")


def wall(values, plate=0.01):
    soil = materials.Material("backfill", density=1600, specific_heat=1000, **values)
    layers = [thermal.Layer("steel", materials.get("carbon-steel"), plate), thermal.Layer("soil", soil, 0.5)]
    return thermal.Model(layers, thermal.Exposure(fires.nominal("iso834")))


def true_readings(cells=200):
    solution = independent.solve(wall(TRUTH), TIME, cells)
    return np.array([solution.mean("steel"), solution.at(0.03), solution.at(0.07)])


def trial(readings):
    """A fit to as many of the sensors as there are rows."""
    gauges = [
        (READINGS[name], Sensor(name, TIME, row)) for name, row in zip(READINGS, readings, strict=False)
    ]
    return calibration.fit(UNKNOWNS, [FurnaceTest("synthetic", wall, gauges)], starts=1)


def fits(truth, noise, trials):
    return [trial(truth + noise(np.random.default_rng(seed), truth.shape)) for seed in range(trials)]


def coverage(found):
    """For each parameter: the share of intervals that hold it, and their median half-width over its value."""
    estimates = {name: [one.estimates[name] for one in found] for name in TRUTH}
    return {
        name: (
            np.mean([one.low <= value <= one.high for one in estimates[name]]),
            np.median([(one.high - one.low) / 2 for one in estimates[name]]) / value,
        )
        for name, value in TRUTH.items()
    }


def safe_share(found):
    """The share of safe-side soils that make the design at least as hot as the true soil does."""
    grid = thermal.solve(wall(TRUTH, DESIGN_PLATE), DESIGN_TIME).grid

    def peak(values):
        model = wall(values, DESIGN_PLATE)
        return thermal.solve_batch(model, DESIGN_TIME, [STEEL], grid=grid).peak[:, 0]

    return np.mean([peak(one.safe_side(peak)) >= peak(TRUTH) for one in found])


if __name__ == "__main__":
    truth, trials = true_readings(), int(sys.argv[1]) if len(sys.argv) > 1 else 200
    print("| Noise of 3 K | Conductivity: held | Half-width | Water: held | Half-width | Safe side: held |")
    print("|---|---|---|---|---|---|")
    rows = [(name, truth, noise) for name, noise in NOISES.items()]
    rows += [(f"{name}, steel alone", truth[:1], NOISES[name]) for name in STEEL_ALONE]
    for name, readings, noise in rows:
        found = fits(readings, noise, trials)
        figures = [*np.ravel([*coverage(found).values()]), safe_share(found)]
        print(f"| {name} |", *(f"{100 * x:.1f} % |" for x in figures), flush=True)
