"""How steel loses strength and stiffness with temperature (EN 1993-1-2:2005, Tables 3.1, C.1 and E.1).

Each factor is the ratio to the value at 20 °C, linear between the temperatures of the table.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from materials.errors import InputError
from materials.quantities import Array, floats

TEMPERATURES = (20, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1200)
STAINLESS_GRADES = ("1.4301", "1.4003", "1.4462")

_CARBON_YIELD = (1, 1, 1, 1, 1, 0.78, 0.47, 0.23, 0.11, 0.06, 0.04, 0.02, 0)
_CARBON_PROPORTIONAL = (1, 1, 0.807, 0.613, 0.42, 0.36, 0.18, 0.075, 0.05, 0.0375, 0.025, 0.0125, 0)
_CARBON_STIFFNESS = (1, 1, 0.9, 0.8, 0.7, 0.6, 0.31, 0.13, 0.09, 0.0675, 0.045, 0.0225, 0)
_STAINLESS_STIFFNESS = (1, 0.96, 0.92, 0.88, 0.84, 0.8, 0.76, 0.71, 0.63, 0.45, 0.2, 0.1, 0)
_STIFFNESS = {"carbon": _CARBON_STIFFNESS} | dict.fromkeys(STAINLESS_GRADES, _STAINLESS_STIFFNESS)
_PROOF = {
    "carbon": (1, 1, 0.89, 0.78, 0.65, 0.53, 0.3, 0.13, 0.07, 0.05, 0.03, 0.02, 0),
    "1.4301": (1, 0.82, 0.68, 0.64, 0.6, 0.54, 0.49, 0.4, 0.27, 0.14, 0.06, 0.03, 0),
    "1.4003": (1, 1, 1, 0.98, 0.91, 0.8, 0.45, 0.19, 0.13, 0.1, 0.07, 0.035, 0),
    "1.4462": (1, 0.91, 0.8, 0.75, 0.72, 0.65, 0.56, 0.37, 0.26, 0.1, 0.03, 0.015, 0),
}


def yield_factor(temperature: ArrayLike) -> Array:
    """k_y,θ: the effective yield strength of carbon steel (Table 3.1).

    Args:
        temperature: θ_a [°C].
    """
    return _read({"carbon": _CARBON_YIELD}, "carbon", temperature)


def proportional_factor(temperature: ArrayLike) -> Array:
    """k_p,θ: the proportional limit of carbon steel (Table 3.1).

    Args:
        temperature: θ_a [°C].
    """
    return _read({"carbon": _CARBON_PROPORTIONAL}, "carbon", temperature)


def proof_factor(temperature: ArrayLike, *, grade: str = "carbon") -> Array:
    """k_0.2p,θ: the 0.2 % proof strength, which class 4 sections use (Tables E.1 and C.1).

    Args:
        temperature: θ_a [°C].
        grade: "carbon", or one of `STAINLESS_GRADES`.
    """
    return _read(_PROOF, grade, temperature)


def stiffness_factor(temperature: ArrayLike, *, grade: str = "carbon") -> Array:
    """k_E,θ: the elastic modulus (Tables 3.1 and C.1).

    Args:
        temperature: θ_a [°C].
        grade: "carbon", or one of `STAINLESS_GRADES`.
    """
    return _read(_STIFFNESS, grade, temperature)


def thermal_strain(temperature: ArrayLike) -> Array:
    """Δl/l of carbon steel, from 20 °C (3.4.1.1).

    Args:
        temperature: θ_a [°C].
    """
    theta = floats("the temperature", temperature)
    below = 1.2e-5 * theta + 0.4e-8 * theta**2 - 2.416e-4
    return np.where(theta < 750, below, np.maximum(0.011, 2e-5 * theta - 6.2e-3))


def _read(table: Mapping[str, Sequence[float]], grade: str, temperature: ArrayLike) -> Array:
    if grade not in table:
        raise InputError(f"There are no strength factors for grade {grade!r}; use one of {', '.join(table)}.")
    return np.asarray(np.interp(floats("the temperature", temperature), TEMPERATURES, table[grade]))
