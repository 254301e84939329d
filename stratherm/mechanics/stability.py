"""Elastic critical loads."""

from math import pi

import numpy as np

from stratherm.mechanics.sections import Shape
from stratherm.units import Values

POISSON = 0.3


def euler_load(rigidity: Values, length: Values) -> Values:
    """π²EI/L² [N], from EI [N m²] and the buckling length [m]; infinite for a member held all along."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.divide(pi**2 * rigidity, np.square(length)))


def critical_moment(shape: Shape, length: Values, modulus: Values, moment_factor: Values = 1.0) -> Values:
    """M_cr [N m] between fork supports, for a load at the shear centre; infinite for a length of zero."""
    lateral = euler_load(modulus * shape.second_moment_z, length)
    twisting = modulus / (2 * (1 + POISSON)) * shape.torsion_constant
    with np.errstate(invalid="ignore"):
        moment = lateral * np.sqrt(shape.warping_constant / shape.second_moment_z + twisting / lateral)
    return moment_factor * np.where(np.isinf(lateral), np.inf, moment)
