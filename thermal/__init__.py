"""Transient heat conduction through layers. SI units, with temperatures in °C."""

# First, because loading the package of fires also loads the solver, which the compartment fire calls.
from thermal import fires as fires
from thermal.faces import Adiabatic, Ambient, Exposure, Imposed, IncidentFlux, NetFlux
from thermal.model import Layer, Maximum, Mean, Model, Probe
from thermal.result import Batch, Grid, Result
from thermal.solving import SolverError, solve, solve_batch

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
