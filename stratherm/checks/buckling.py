"""Buckling of a hot member (EN 1993-1-2, 4.2.3), and the temperature at which a criterion is lost."""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi

import numpy as np

from materials import strength
from stratherm.checks.values import GIGA, MEGA, Array, Values

CARBON_MODULUS = 210 * GIGA
COLD, NO_STRENGTH = float(strength.TEMPERATURES[0]), float(strength.TEMPERATURES[-1])
_BISECTIONS = 30  # a millionth of a kelvin


@dataclass(frozen=True)
class Curve:
    """A buckling curve: no reduction up to the slenderness `plateau`."""

    imperfection: Values
    plateau: float = 0.0


@dataclass(frozen=True)
class Hot:
    """A member at one temperature, with each figure that a check by hand passes through."""

    strength: Array
    stiffness: Array
    slenderness: Array
    phi: Array
    chi: Array


def strength_ratio(yield_strength: Values) -> Values:
    """ε = √(235 MPa / f_y)."""
    return np.sqrt(235 * MEGA / yield_strength)


def fire_curve(yield_strength: Values) -> Curve:
    """The one curve of EN 1993-1-2, for flexural and lateral-torsional buckling alike."""
    return Curve(0.65 * strength_ratio(yield_strength))


def euler_load(rigidity: Values, length: Values) -> Values:
    """π²EI/L² [N]; infinite for a member held all along."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.divide(pi**2 * rigidity, np.square(length)))


def hot(
    temperature: Values,
    slenderness: Values,
    curve: Curve,
    *,
    grade: str = "carbon",
    class_4: bool | Array = False,
) -> Hot:
    """The factors at `temperature` [°C] of a member with the given relative slenderness at 20 °C."""

    def strength_at(theta: Values) -> Array:
        return np.where(class_4, strength.proof_factor(theta, grade=grade), strength.yield_factor(theta))

    # Both factors fall straight to zero over the tables' last interval, so their ratio stays as it was.
    capped = np.minimum(temperature, strength.TEMPERATURES[-2])
    hot_slenderness = slenderness * np.sqrt(
        strength_at(capped) / strength.stiffness_factor(capped, grade=grade)
    )
    phi = (1 + curve.imperfection * (hot_slenderness - curve.plateau) + hot_slenderness**2) / 2
    chi = np.minimum(1 / (phi + np.sqrt(phi**2 - hot_slenderness**2)), 1)
    stiffness = strength.stiffness_factor(temperature, grade=grade)
    return Hot(strength_at(temperature), stiffness, hot_slenderness, phi, chi)


def hottest(holds: Callable[[Values], Array]) -> Array:
    """The highest temperature [°C] at which `holds`, by bisection; NaN where it fails at 20 °C.

    Every resistance here falls steadily with temperature, so there is one such point.
    """
    sound = holds(COLD)
    low, high = np.full(sound.shape, COLD), np.full(sound.shape, NO_STRENGTH)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        held = holds(middle)
        low, high = np.where(held, middle, low), np.where(held, high, middle)
    return np.where(sound, low, np.nan)
