"""How often the 95 % intervals hold the truth: python -m benchmarks.intervals [TRIALS]

The truth is the reference wall solved by the independent scipy solution, so the solver's own error counts.
The hardest case, with inflow, comes first and has twice the trials.
"""

import sys
from functools import partial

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
INFLOW_WATERS = (2000.0, 4000.0, 7000.0, 11000.0, 15000.0)  # kg/m³
INFLOW_UNKNOWNS = [UNKNOWNS[0], Parameter("equivalent_water", 100, 30000)]
INFLOW_CELLS, INFLOW_SEED = 80, 1000


def wall(values, plate=0.01):
    soil = materials.Material("backfill", density=1600, specific_heat=1000, **values)
    layers = [thermal.Layer("steel", materials.get("carbon-steel"), plate), thermal.Layer("soil", soil, 0.5)]
    return thermal.Model(layers, thermal.Exposure(fires.nominal("iso834")))


def true_readings(cells=200):
    solution = independent.solve(wall(TRUTH), TIME, cells)
    return np.array([solution.mean("steel"), solution.at(0.03), solution.at(0.07)])


def trial(readings, unknowns=UNKNOWNS):
    """A fit to as many of the sensors as there are rows."""
    gauges = [
        (READINGS[name], Sensor(name, TIME, row)) for name, row in zip(READINGS, readings, strict=False)
    ]
    return calibration.fit(unknowns, [FurnaceTest("synthetic", wall, gauges)], starts=1)


def fits(readings, noise, trials):
    """Each trial's true values, with its fit."""
    return [
        (TRUTH, trial(readings + noise(np.random.default_rng(seed), readings.shape)))
        for seed in range(trials)
    ]


def inflow_fits(trials, waters=INFLOW_WATERS):
    """The steel alone, a slow drift, and so much water that λ and water act as a product."""
    truths = [{"conductivity": 1.7, "equivalent_water": water} for water in waters]
    steel = [independent.solve(wall(truth), TIME, INFLOW_CELLS).mean("steel") for truth in truths]
    found = []
    for i in range(trials):
        error = NOISES["20 min memory"](np.random.default_rng(INFLOW_SEED + i), (1, TIME.size))
        found.append((truths[i % len(truths)], trial(steel[i % len(truths)] + error, INFLOW_UNKNOWNS)))
    return found


def holds(estimate, value):
    return estimate.low <= value <= estimate.high


def coverage(found):
    """For each parameter: the share of intervals that hold it, and their median half-width over its value."""
    pairs = {name: [(fit.estimates[name], truth[name]) for truth, fit in found] for name in found[0][0]}
    return {
        name: (
            np.mean([holds(*pair) for pair in own]),
            np.median([(one.high - one.low) / 2 / value for one, value in own]),
        )
        for name, own in pairs.items()
    }


def identifiable(found):
    """For each value that was called identifiable, whether its interval holds the truth."""
    pairs = [(one, truth[name]) for truth, fit in found for name, one in fit.estimates.items()]
    return [holds(one, value) for one, value in pairs if one.identifiable]


def is_safe(truth, fit):
    """Whether the safe-side soil makes the design at least as hot as the true soil does."""
    grid = thermal.solve(wall(fit.values, DESIGN_PLATE), DESIGN_TIME).grid

    def peak(values):
        return thermal.solve_batch(wall(values, DESIGN_PLATE), DESIGN_TIME, [STEEL], grid=grid).peak[:, 0]

    safe, true = (
        thermal.solve(wall(x, DESIGN_PLATE), DESIGN_TIME, accuracy="fine")
        for x in (fit.safe_side(peak), truth)
    )
    return safe.peak("steel") >= true.peak("steel")


def safe_share(found):
    return np.mean([is_safe(*pair) for pair in found])


if __name__ == "__main__":
    readings, trials = true_readings(), int(sys.argv[1]) if len(sys.argv) > 1 else 50
    rows = {"20 min memory, steel alone, inflow": partial(inflow_fits, 2 * trials)}
    rows |= {
        f"{name}, steel alone": partial(fits, readings[:1], NOISES[name], trials) for name in STEEL_ALONE
    }
    rows |= {name: partial(fits, readings, noise, trials) for name, noise in NOISES.items()}
    print("| Noise of 3 K | Trials | Conductivity: held | Half-width | Water: held | Half-width ", end="")
    print("| Safe side: held | Identifiable: held |\n" + "|---" * 8 + "|")
    for name, run in rows.items():
        found = run()
        shares, held = [*np.ravel([*coverage(found).values()]), safe_share(found)], identifiable(found)
        cells = [name, len(found), *(f"{100 * x:.1f} %" for x in shares), f"{sum(held)} of {len(held)}"]
        print("|", *(f"{cell} |" for cell in cells), flush=True)
