"""Synthetic measurement errors [K] of shape (sensors, readings), for readings a minute apart."""

import numpy as np
from scipy.signal import lfilter

SIZE = 3.0


def drift(rng, shape, memory, shared=0.0):
    """First-order autoregressive noise with a memory in readings; `shared` is the sensors' correlation."""
    keep = np.exp(-1 / memory)
    shocks = np.sqrt(1 - shared) * rng.standard_normal(shape) + np.sqrt(shared) * rng.standard_normal(
        shape[1]
    )
    shocks[:, 1:] *= np.sqrt(1 - keep**2)
    return SIZE * lfilter([1], [1, -keep], shocks)


def white(rng, shape):
    return SIZE * rng.standard_normal(shape)


NOISES = {
    "white": white,
    "white, unequal sensors": lambda rng, shape: white(rng, shape) * np.geomspace(2, 0.3, shape[0])[:, None],
    "5 min memory": lambda rng, shape: drift(rng, shape, 5),
    "20 min memory": lambda rng, shape: drift(rng, shape, 20),
    "10 min memory, sensors correlated 0.7": lambda rng, shape: drift(rng, shape, 10, 0.7),
    "one 15 min drift in all, plus white": lambda rng, shape: drift(rng, shape, 15, 1.0) + white(rng, shape),
    "an offset in each, plus white": lambda rng, shape: white(rng, (shape[0], 1)) + white(rng, shape),
}
