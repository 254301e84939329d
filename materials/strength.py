"""How steel loses strength and stiffness with temperature (EN 1993-1-2:2005, Tables 3.1, C.1 and E.1).

Each factor is the ratio to the value at 20 °C, linear between the temperatures of the table.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from materials.errors import InputError

TEMPERATURES = (20, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1200)
STAINLESS_GRADES = ("1.4301", "1.4003", "1.4462")

_CARBON_YIELD = (1, 1, 1, 1, 1, 0.78, 0.47, 0.23, 0.11, 0.06, 0.04, 0.02, 0)
_CARBON_STIFFNESS = (1, 1, 0.9, 0.8, 0.7, 0.6, 0.31, 0.13, 0.09, 0.0675, 0.045, 0.0225, 0)
_STAINLESS_STIFFNESS = (1, 0.96, 0.92, 0.88, 0.84, 0.8, 0.76, 0.71, 0.63, 0.45, 0.2, 0.1, 0)
_PROOF = {
    "carbon": (1, 1, 0.89, 0.78, 0.65, 0.53, 0.3, 0.13, 0.07, 0.05, 0.03, 0.02, 0),
    "1.4301": (1, 0.82, 0.68, 0.64, 0.6, 0.54, 0.49, 0.4, 0.27, 0.14, 0.06, 0.03, 0),
    "1.4003": (1, 1, 1, 0.98, 0.91, 0.8, 0.45, 0.19, 0.13, 0.1, 0.07, 0.035, 0),
    "1.4462": (1, 0.91, 0.8, 0.75, 0.72, 0.65, 0.56, 0.37, 0.26, 0.1, 0.03, 0.015, 0),
}


def yield_factor(temperature: ArrayLike) -> NDArray[np.float64]:
    """k_y: the effective yield strength of carbon steel at `temperature` [°C]."""
    return _read(_CARBON_YIELD, temperature)


def proof_factor(temperature: ArrayLike, *, grade: str = "carbon") -> NDArray[np.float64]:
    """k_0.2p: the 0.2 % proof strength, which class 4 sections use, at `temperature` [°C]."""
    return _read(_PROOF[_known(grade)], temperature)


def stiffness_factor(temperature: ArrayLike, *, grade: str = "carbon") -> NDArray[np.float64]:
    """k_E: the elastic modulus at `temperature` [°C]."""
    return _read(_CARBON_STIFFNESS if _known(grade) == "carbon" else _STAINLESS_STIFFNESS, temperature)


def _known(grade: str) -> str:
    if grade not in _PROOF:
        raise InputError(
            f"There are no strength factors for grade {grade!r}; use one of {', '.join(_PROOF)}."
        )
    return grade


def _read(factors: tuple[float, ...], temperature: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(np.interp(np.asarray(temperature, dtype=float), TEMPERATURES, factors))
