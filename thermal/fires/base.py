"""What every fire offers the solver."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from materials.quantities import Array, Number

STEFAN_BOLTZMANN = 5.67e-8  # W/(m² K⁴)
KELVIN = 273.15
NATURAL_CONVECTION = 35.0  # W/(m² K), EN 1991-1-2, 3.3.1.1


@dataclass(frozen=True)
class Surface:
    """The face that a fire heats. A fire given as a flux needs it to find its adiabatic surface temperature."""

    convection: Number = NATURAL_CONVECTION
    emissivity: Number = 0.7


class Fire(ABC):
    """A gas temperature against time. Fires are immutable."""

    name: str = "fire"
    source: str = ""
    convection: float = NATURAL_CONVECTION
    """The coefficient [W/(m² K)] that goes with this fire unless the face gives another."""

    @abstractmethod
    def curve(self, duration: float, surface: Surface) -> tuple[Array, Array]:
        """Times [s] and temperatures [°C] to be joined by straight lines, from 0 or before to `duration` or after.

        Times never fall. Either array has shape (points,), or (cases, points) where it varies by case.
        """

    def temperature(self, time: ArrayLike, *, surface: Surface | None = None) -> Array:
        """Gas temperature [°C] of one case at these times [s]."""
        at = np.asarray(time, dtype=float)
        return np.asarray(np.interp(at, *self.curve(max(float(at.max()), 1.0), surface or Surface())))

    def warnings(self, duration: float) -> list[str]:
        """What is assumed, unconfirmed or outside its range in a run of this length [s]."""
        return []


def graded_times(duration: float) -> Array:
    """Times [s] that follow a formula within about 0.02 K: close at first, where fires change fastest."""
    first, growth = 2.0, 1.02
    count = max(int(np.log1p(duration / first) / np.log(growth)), 20)
    times = np.geomspace(first, duration + first, count + 1) - first
    times[[0, -1]] = 0.0, duration
    return times
