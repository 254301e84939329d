"""Transient heat conduction through layers. SI units, with temperatures in °C."""

from thermal.faces import Adiabatic, Ambient, Exposure, Imposed, IncidentFlux, NetFlux
from thermal.model import Layer, Model
from thermal.readings import Maximum, Mean, Probe
from thermal.result import Result
from thermal.running import Grid, SolverError
from thermal.solving import Batch, solve, solve_batch

__all__ = [
    "Adiabatic",
    "Ambient",
    "Batch",
    "Exposure",
    "Grid",
    "Imposed",
    "IncidentFlux",
    "Layer",
    "Maximum",
    "Mean",
    "Model",
    "NetFlux",
    "Probe",
    "Result",
    "SolverError",
    "solve",
    "solve_batch",
]
