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
