"""EN 1993-1-2:2005, steel structures in fire, with γ_M,fi = 1. Its tables are in `materials.strength`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from materials import strength
from stratherm.codes import en1993_1_1
from stratherm.mechanics.sections import ISection, Shape, heated_perimeter
from stratherm.units import Array, Values

COLD, NO_STRENGTH = float(strength.TEMPERATURES[0]), float(strength.TEMPERATURES[-1])
MIN_UTILISATION = 0.013  # 4.2.4 (3)
_BISECTIONS = 30  # a millionth of a kelvin


@dataclass(frozen=True)
class BucklingFactors:
    """A member at one temperature: k_y or k_0.2p, k_E, λ_θ, φ_θ and χ_fi."""

    strength: Array
    stiffness: Array
    slenderness: Array
    phi: Array
    chi: Array


def epsilon(yield_strength: Values) -> Values:
    """ε for the class of a section in fire (EN 1993-1-2, 4.2.2).

    Args:
        yield_strength: f_y at 20 °C [Pa].
    """
    return 0.85 * en1993_1_1.epsilon(yield_strength)


def imperfection_factor(yield_strength: Values) -> Values:
    """α of the one curve for flexural and lateral-torsional buckling (EN 1993-1-2, 4.2.3.2 and 4.2.3.3).

    Args:
        yield_strength: f_y at 20 °C [Pa].
    """
    return 0.65 * en1993_1_1.epsilon(yield_strength)


def buckling_factors(
    temperature: Values,
    slenderness: Values,
    imperfection: Values,
    *,
    plateau: float = 0.0,
    grade: str = "carbon",
    class_4: bool | Array = False,
) -> BucklingFactors:
    """χ_fi and the figures that lead to it (EN 1993-1-2, 4.2.3.2, 4.2.3.3 and Annex E).

    Args:
        temperature: of the steel [°C].
        slenderness: λ, non-dimensional, at 20 °C.
        imperfection: α, as from `imperfection_factor`.
        plateau: the slenderness up to which there is no reduction; the standard has none.
        grade: "carbon", or the number of a stainless steel.
        class_4: whether the 0.2 % proof strength stands in place of the yield strength.
    """

    def strength_at(theta: Values) -> Array:
        return np.where(class_4, strength.proof_factor(theta, grade=grade), strength.yield_factor(theta))

    # Both factors fall straight to zero over the tables' last interval, so their ratio stays as it was.
    capped = np.minimum(temperature, strength.TEMPERATURES[-2])
    hot = slenderness * np.sqrt(strength_at(capped) / strength.stiffness_factor(capped, grade=grade))
    stiffness = strength.stiffness_factor(temperature, grade=grade)
    curve = en1993_1_1.buckling_curve(hot, imperfection, plateau)
    return BucklingFactors(strength_at(temperature), stiffness, hot, *curve)


def critical_temperature(utilisation: Values) -> Array:
    """θ_a,cr [°C] of carbon steel of class 1 to 3, where buckling does not govern (EN 1993-1-2, 4.2.4).

    Args:
        utilisation: μ_0, the load over the resistance as the fire starts.
    """
    mu = np.maximum(utilisation, MIN_UTILISATION)
    return np.asarray(39.19 * np.log(1 / (0.9674 * mu**3.833) - 1) + 482)


def iterated_critical_temperature(passes: Callable[[Values], Array]) -> Array:
    """The highest temperature [°C] at which the load is carried (EN 1993-1-2, 4.2.1); NaN if not even cold.

    Args:
        passes: whether the resistance at a temperature [°C] meets the load. It must fall steadily.
    """
    sound = passes(COLD)
    low, high = np.full(sound.shape, COLD), np.full(sound.shape, NO_STRENGTH)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        held = passes(middle)
        low, high = np.where(held, middle, low), np.where(held, high, middle)
    return np.where(sound, low, np.nan)


def shadow_factor(shape: Shape, *, sides: int = 4, nominal_fire: bool) -> Values:
    """k_sh of a bare section (EN 1993-1-2, 4.2.5.1). A convex one casts no shadow on itself.

    Args:
        shape: the section.
        sides: 4, or 3 under a slab.
        nominal_fire: whether the fire is a standard curve, which earns an I section a further 0.9.
    """
    if not isinstance(shape, ISection):
        return 1.0
    ratio = heated_perimeter(shape, sides=sides, box=True) / heated_perimeter(shape, sides=sides)
    return 0.9 * ratio if nominal_fire else ratio
