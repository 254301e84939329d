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
    expected = [truth.at(depth) for depth in probes]
    found = {}
    for accuracy in LIMITS:
        result = solve(model, duration, times=times, accuracy=accuracy)
        steel = result.mean("steel") - truth.mean("steel")
        found[accuracy] = largest(steel, [result.at(depth) for depth in probes], expected)
    return found


def largest(steel_error, probes, expected):
    error, passing = np.abs(np.subtract(probes, expected)), np.abs(np.subtract(expected, 140)) < 60
    return np.abs(steel_error).max(), error[~passing].max(initial=0), error[passing].max(initial=0)
