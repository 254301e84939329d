"""Fit thermal properties to tests, and say how far the result can be trusted. SI, with temperatures in °C."""

from calibration.fitting import fit
from calibration.parameters import Parameter
from calibration.result import Fit
from calibration.sensors import Sensor

__all__ = ["Fit", "Parameter", "Sensor", "fit"]
