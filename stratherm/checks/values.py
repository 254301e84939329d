"""Every figure of a check is one number, or an array with a value for each case of a study."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array

# One unit of the files, in SI.
MM, CM2, CM3, CM4, CM6 = 1e-3, 1e-4, 1e-6, 1e-8, 1e-12
KILO, MEGA, GIGA = 1e3, 1e6, 1e9
MINUTE = 60.0


def optional(value: Values | None, unit: float = 1.0) -> float | None:
    """One case's figure in `unit`, or None where it does not exist."""
    return None if value is None or not np.isfinite(value) else float(value) / unit


def first_reaching(time: Array, curves: Array, limit: Values) -> Array:
    """When [s] each curve, with time as its last axis, first reaches its limit; infinite if it never does."""
    excess = curves - np.asarray(limit)[..., None]
    after = (excess >= 0).argmax(axis=-1, keepdims=True)
    before = np.maximum(after - 1, 0)
    low, high = np.take_along_axis(excess, before, -1), np.take_along_axis(excess, after, -1)
    with np.errstate(invalid="ignore"):
        share = np.where(after > 0, low / np.where(after > 0, low - high, 1), 0)
    return np.where(high >= 0, time[before] + share * (time[after] - time[before]), np.inf)[..., 0]
