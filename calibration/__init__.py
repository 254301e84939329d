"""Fit thermal properties to tests, and say how far to trust the result. SI, with temperatures in °C."""

from calibration.experiments import FurnaceTest
from calibration.fitting import fit
from calibration.parameters import Parameter
from calibration.result import Fit
from calibration.sensors import Sensor

__all__ = ["Fit", "FurnaceTest", "Parameter", "Sensor", "fit"]
