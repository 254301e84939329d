"""An exact model to try the statistics on: a half-space under a constant flux (Carslaw and Jaeger, 2.9)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfc

from calibration import Parameter, Sensor

TRUTH = {"conductivity": 1.2, "density": 1800.0, "specific_heat": 900.0, "flux": 8000.0}
DEPTHS = {"surface": 0.0, "shallow": 0.02, "deep": 0.06}
TIME = np.arange(60.0, 7201.0, 60.0)
UNKNOWNS = [Parameter("conductivity", 0.2, 4), Parameter("specific_heat", 300, 3000)]


def temperature(depth, time, conductivity, density, specific_heat, flux):
    length = 2 * np.sqrt(conductivity / (density * specific_heat) * np.maximum(time, 1e-9))
    x = depth / length
    return 20 + flux * length / conductivity * (np.exp(-(x**2)) / np.sqrt(np.pi) - x * erfc(x))


@dataclass
class HalfSpace:
    sensors: list
    name: str = "test"
    grid_error: float = 0.0

    @property
    def _sensors(self):
        return self.sensors

    def _freeze(self, values, sensors, fine):
        def predict(batch):
            own = {key.removeprefix(f"{self.name}:"): value[:, None] for key, value in batch.items()}
            inputs = TRUTH | {key: value for key, value in own.items() if key in TRUTH}
            return [
                np.atleast_2d(temperature(DEPTHS[s.name], s.time, **inputs)) + fine * self.grid_error
                for s in sensors
            ]

        return predict


def measured(errors=0.0, *, name="test", time=TIME, **changes):
    errors = np.broadcast_to(errors, (len(DEPTHS), time.size))
    sensors = [
        Sensor(sensor, time, temperature(depth, time, **TRUTH | changes) + error)
        for (sensor, depth), error in zip(DEPTHS.items(), errors, strict=True)
    ]
    return HalfSpace(sensors, name)
