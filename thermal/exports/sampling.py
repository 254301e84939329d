"""The points of an export."""

import numpy as np

from materials.quantities import Array
from thermal.model import Mean
from thermal.result import Result, requested_times

TOLERANCE = 0.5  # K
_PER_STEP = 4


def sampled(result: Result, layer: str) -> tuple[Array, Array]:
    """A layer's mean at the output times, at its peak, and wherever straight lines would miss it."""
    wanted = np.append(requested_times(result), result.peak_time(layer))
    ends = np.append(0, result.grid.times)
    time = np.union1d(
        wanted, np.interp(np.arange(0, len(ends) - 1, 1 / _PER_STEP), np.arange(len(ends)), ends)
    )
    mean, kept = result.read(Mean(layer), time), np.isin(time, wanted)
    while True:
        error = np.abs(mean - np.interp(time, time[kept], mean[kept]))
        worst = np.maximum.reduceat(error, np.flatnonzero(kept))[np.cumsum(kept) - 1]
        # With room for what lies between the times that are looked at.
        missed = (error == worst) & (error > 0.8 * TOLERANCE)
        if not missed.any():
            return time[kept], mean[kept]
        kept |= missed
