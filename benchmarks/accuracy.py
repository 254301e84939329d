"""The solver against the independent solution, on seeded walls and members."""

import numpy as np

from benchmarks import independent
from thermal import solve

# K: the steel's mean; probes; probes between 80 and 200 °C, where the drying front passes.
LIMITS = {"default": (0.75, 3, 8), "fine": (0.4, 2, 2)}


def errors(model, duration, probes, cells=300):
    """For each accuracy, the largest error of each kind in LIMITS, over every minute."""
    times = np.arange(60, duration + 1, 60)
    truth = independent.solve(model, times, cells)
    expected = np.array([truth.at(depth) for depth in probes])
    passing = (expected > 80) & (expected < 200)
    found = {}
    for accuracy in LIMITS:
        result = solve(model, duration, times=times, accuracy=accuracy)
        error = np.abs([result.at(depth) for depth in probes] - expected)
        steel = np.abs(result.mean("steel") - truth.mean("steel")).max()
        found[accuracy] = (steel, error[~passing].max(initial=0), error[passing].max(initial=0))
    return found
