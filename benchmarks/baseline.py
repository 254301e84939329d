"""The yardstick for speed: the reference wall by scipy's LSODA, written as a skilled user would write it.

Enthalpy is the unknown, the Jacobian is banded, the mesh is 2 + 40 graded elements with lumped capacity, and
every table is built beforehand. `odeint` drives LSODA, since `solve_ivp` adds Python work to every step.
"""

import math

import numpy as np
from scipy.integrate import cumulative_trapezoid, odeint

import materials

TIMES = np.arange(0, 7201, 60.0)
THETA = np.arange(0, 1201, 1.0)
_STEEL = materials.get("carbon-steel")
STEEL_HEAT = cumulative_trapezoid(7850 * _STEEL.specific_heat_at(THETA), THETA, initial=0)
_WET = 1 - np.clip((THETA - 100) / 10, 0, 1)
SOIL_HEAT = cumulative_trapezoid(1.6e6 + 160 * 4180 * _WET, THETA, initial=0) + 160 * 2.257e6 * (1 - _WET)


def graded(elements=40):
    """The widths [m] of the soil's elements."""
    return np.diff(np.geomspace(0.008, 0.508, elements + 1))


def make(soil_elements=40, steel_elements=2, rtol=1e-3):
    """A function that solves the wall and returns the mean steel temperature at TIMES."""
    steel_width = 0.01 / steel_elements
    soil_widths = graded(soil_elements)
    shared = steel_elements
    soil_volumes = 0.5 * (np.append(0, soil_widths) + np.append(soil_widths, 0))
    steel_volumes = np.r_[0.5, np.ones(shared - 1), 0.5] * steel_width
    # One table for all nodes, each kind's heat shifted clear of the last, so that one interp call serves.
    volumes = np.r_[steel_volumes[:-1], steel_volumes[-1] + soil_volumes[0], soil_volumes[1:]]
    mixed = (steel_volumes[-1] * STEEL_HEAT + soil_volumes[0] * SOIL_HEAT) / volumes[shared]
    corners = [0, *range(100, 111), -1]
    heat = np.r_[STEEL_HEAT[::5], mixed[::5] + 1e10, SOIL_HEAT[corners] + 2e10]
    theta = np.r_[THETA[::5], THETA[::5], THETA[corners]]
    shift = np.r_[np.zeros(shared), 1e10, np.full(soil_elements, 2e10)]
    start = np.r_[np.full(shared, STEEL_HEAT[20]), mixed[20], np.full(soil_elements, SOIL_HEAT[20])]
    conductance = np.r_[np.zeros(shared), 1.0 / soil_widths]
    flux = np.zeros(len(volumes) + 1)
    inner, into, out_of = flux[1:-1], flux[:-1], flux[1:]

    def rate(state, time):
        nodes = np.interp(state + shift, heat, theta)
        surface, gas = nodes.item(0), 20 + 345 * math.log10(time / 7.5 + 1)
        conductance[:shared] = max(54 - 0.0333 * nodes.item(shared // 2), 27.3) / steel_width
        np.multiply(conductance, nodes[:-1] - nodes[1:], out=inner)
        flux[0] = 25 * (gas - surface) + 0.7 * 5.67e-8 * ((gas + 273.15) ** 4 - (surface + 273.15) ** 4)
        return (into - out_of) / volumes

    def solve():
        states = odeint(rate, start, TIMES, ml=1, mu=1, rtol=rtol, atol=1e7 * rtol, mxstep=100_000)
        steel = np.interp(states[:, : shared + 1] + shift[: shared + 1], heat, theta)
        return steel @ steel_volumes / 0.01

    return solve
