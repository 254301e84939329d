"""How residuals hang together in time and between sensors, and what that does to a least-squares fit.

Each sensor's error is white noise plus a drift with exponential memory. A fit absorbs much of any slow
drift, so its residuals look whiter than the errors are. The size, share and memory of the drift are
therefore sampled together with the parameters of the linearised model (Gibbs), not read off the residuals.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from materials.quantities import Array

BINS, SMOOTHED_BINS = 40, 3
BURN_IN = 30
# A drift's memory, as a share of the test's length, and its prior chance. The last is an offset.
MEMORIES = {0.015: 0.26, 0.03: 0.26, 0.06: 0.2, 0.12: 0.13, 0.25: 0.07, 0.6: 0.03, 100.0: 0.05}
# Where no test has a second sensor the residuals say little of the memory, so none is favoured.
LONE_MEMORIES = dict.fromkeys(MEMORIES, 1 / len(MEMORIES))
# The drift's share of the variance, and its prior chance.
DRIFT_SHARES = {0.0: 0.6, 0.3: 0.05, 0.6: 0.08, 0.85: 0.11, 0.97: 0.11, 0.998: 0.05}
ODD_ONE_OUT = 0.05  # the chance that a sensor's share is not that of the others
RESOLUTION = 0.01  # K: no thermocouple is better, and exact data must not divide by zero
FEW_BINS = 10  # a sensor with fewer borrows the size of its noise from the others


@dataclass(frozen=True)
class Trace:
    """One sensor at the optimum. `position` is time as a share of its test's length."""

    test: int
    position: Array
    residual: Array
    weight: Array
    sensitivity: Array


def gradient_covariances(
    traces: Sequence[Trace], precision: Array, count: int, rng: np.random.Generator
) -> Array:
    """Samples of the covariance of Jᵀ·W·error, of shape (count, unknowns, unknowns).

    `precision` is what is known of the unknowns without the data.
    """
    sensors = [_Binned(trace) for trace in traces]
    means = np.array([sensor.means for sensor in sensors])
    grams = np.array([sensor.grams for sensor in sensors])
    loadings = np.array([sensor.loadings for sensor in sensors])
    evidence = np.array([sensor.evidence for sensor in sensors])
    bins = np.array([sensor.bins for sensor in sensors])
    within_bins = sum(sensor.within_bins for sensor in sensors)
    tests = np.array([trace.test for trace in traces])
    coupling = _cosines(means[:, :, -1]) * (tests[:, None] == tests)

    memories = MEMORIES if np.bincount(tests).max() > 1 else LONE_MEMORIES
    log_prior = np.log(np.outer(list(memories.values()), list(DRIFT_SHARES.values())))

    borrowed = np.maximum(FEW_BINS - bins, 0) / 2
    pooled = np.sum(means[:, :, -1] ** 2) / max(bins.sum() - len(precision), 1)
    base, freedom = borrowed * pooled + bins * RESOLUTION**2, bins + borrowed

    each = np.arange(len(sensors))
    shift = np.zeros(len(precision))
    samples = []
    for _ in range(BURN_IN + count):
        mix = np.append(-shift, 1.0)
        squares = base[:, None] + np.maximum(grams @ mix @ mix, 0)
        kind = _choose_kinds(evidence - freedom[:, None] / 2 * np.log(squares), log_prior, rng)
        variance = squares[each, kind] / rng.chisquare(freedom)

        loading = loadings[each, kind] * np.sqrt(variance)[:, None, None]
        coupled = np.tensordot(coupling, loading, axes=1)
        samples.append(np.tensordot(loading, coupled, axes=([0, 1], [0, 1])) + within_bins)

        gram = np.tensordot(1 / variance, grams[each, kind], axes=1)
        strengths, axes = np.linalg.eigh(gram[:-1, :-1] + precision)
        strengths = np.maximum(strengths, 1e-14 * strengths[-1])
        noise = rng.standard_normal(shift.size) / np.sqrt(strengths)
        shift = axes @ (axes.T @ gram[:-1, -1] / strengths + noise)
    return np.array(samples[BURN_IN:])


def _choose_kinds(log_likelihood: Array, log_prior: Array, rng: np.random.Generator) -> NDArray[np.intp]:
    """Draw each sensor's kind of noise. All have one memory, and most have one share of drift."""
    own = log_likelihood.reshape(-1, len(MEMORIES), len(DRIFT_SHARES))
    count = len(DRIFT_SHARES)
    given_usual = (1 - ODD_ONE_OUT) * np.eye(count) + ODD_ONE_OUT / count
    best = own.max(axis=2, keepdims=True)
    chances = np.sum(np.log(np.exp(own - best) @ given_usual) + best, axis=0) + log_prior
    memory, usual = divmod(int(np.argmax(chances + rng.gumbel(size=chances.shape))), count)
    shares = own[:, memory] + np.log(given_usual[usual]) + rng.gumbel(size=(len(own), count))
    return np.asarray(memory * count + np.argmax(shares, axis=1))


def _cosines(errors: Array) -> Array:
    """Correlation about zero, since an offset that two sensors share is a shared error too.

    Slow errors are what move a fit, so the fastest are smoothed away first.
    """
    errors = uniform_filter1d(errors, SMOOTHED_BINS, mode="constant")
    unit = errors / np.maximum(np.linalg.norm(errors, axis=1, keepdims=True), 1e-100)
    cosines = unit @ unit.T
    np.fill_diagonal(cosines, 1.0)
    return np.asarray(cosines)


class _Binned:
    """A sensor averaged over equal spans of time, and its likelihood under each kind of noise.

    Bins put sensors with different clocks side by side, and make the cost independent of the logging rate.
    """

    def __init__(self, trace: Trace) -> None:
        index = np.clip((trace.position * BINS).astype(int), 0, BINS - 1)
        counts = np.bincount(index, minlength=BINS)

        def sums(columns: Array) -> Array:
            return np.array([np.bincount(index, column, BINS) for column in columns.T], dtype=float).T

        gradient = trace.weight[:, None] * trace.sensitivity
        divisor = np.maximum(counts, 1)[:, None]
        self.bins = np.count_nonzero(counts)
        self.means = sums(np.column_stack([trace.sensitivity, trace.residual])) / divisor
        root, inverse_root, self.evidence = _kinds(tuple(counts))
        whitened = inverse_root @ self.means[counts > 0]
        self.grams = whitened.transpose(0, 2, 1) @ whitened
        self.loadings = np.zeros((len(root), BINS, gradient.shape[1]))
        self.loadings[:, counts > 0] = root @ sums(gradient)[counts > 0]

        ripple = gradient - (sums(gradient) / divisor)[index]
        scatter = np.sum((trace.residual - self.means[index, -1]) ** 2) / max(index.size - self.bins, 1)
        self.within_bins = scatter * ripple.T @ ripple


@lru_cache(maxsize=16)
def _kinds(counts: tuple[int, ...]) -> tuple[Array, Array, Array]:
    """For each kind of noise: its covariance to the powers ½ and −½, and the log of its normaliser."""
    used = np.flatnonzero(counts)
    readings = np.array(counts)[used]
    white = np.diag(readings.mean() / readings)
    lag = np.abs(used[:, None] - used) / BINS
    kinds = [s * np.exp(-lag / memory) + (1 - s) * white for memory in MEMORIES for s in DRIFT_SHARES]
    strengths, axes = np.linalg.eigh(np.array(kinds))
    root, inverse_root = ((axes * strengths[:, None] ** p) @ axes.transpose(0, 2, 1) for p in (0.5, -0.5))
    return root, inverse_root, -np.log(strengths).sum(axis=1) / 2
