"""The set-up of the four furnace tests at the University of Liège, from ArcelorMittal's fire brochure.

The measurements are not public. What the brochure leaves open is marked as assumed.
"""

from dataclasses import dataclass

import numpy as np

from materials.quantities import Array
from thermal.fires import nominal

PLATE = 0.0075  # m, the flange of PU 6 (unconfirmed). In a fit, a thicker plate leaves the soil less credit.
SOIL = 1.0  # m, assumed: deeper than the heat reaches
GAUGE_DEPTHS = (0.02, 0.04, 0.06, 0.10, 0.15, 0.20)  # m behind the pile
STEEL_GAUGES, GAUGE_LINES = 9, 5
HEATING, LOGGED = 180 * 60.0, 360 * 60.0  # s
COOLING_TIME = 45 * 60.0  # s, assumed: the furnace's excess temperature falls by 1/e in it


@dataclass(frozen=True)
class Specimen:
    number: int
    soil: str
    saturated: bool

    @property
    def built_in_soil(self) -> str:
        return f"{self.soil}-{'saturated' if self.saturated else 'moist'}"


SPECIMENS = (
    Specimen(1, "clay", saturated=False),
    Specimen(2, "clay", saturated=True),
    Specimen(3, "sand", saturated=False),
    Specimen(4, "sand", saturated=True),
)


def planned_furnace(time: Array) -> Array:
    """ISO 834 for three hours and then an assumed cooling [°C]. A fit uses the logged furnace instead."""
    heated = nominal("iso834").temperature(np.minimum(time, HEATING))
    return np.asarray(20 + (heated - 20) * np.exp(-np.maximum(time - HEATING, 0) / COOLING_TIME))
