"""The six steps, per metre of wall. The temperature may come from anywhere: computed, stated or measured."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stratherm.codes import en1993_1_2
from stratherm.codes.en1993_1_1 import ELASTIC_MODULUS
from stratherm.mechanics.sections import PileSection
from stratherm.mechanics.stability import euler_load
from stratherm.units import KILO, Array, Values


@dataclass
class Storey:
    """One storey of wall, continuous past the lower floor."""

    section: PileSection
    yield_strength: Values
    span: Values
    buckling_length: Values
    fixed_top: bool
    pressure_top: Values
    pressure_bottom: Values
    axial_load: Values

    def __post_init__(self) -> None:
        # The span formulas hold for β ≤ 1, so a larger pressure at the top acts over the whole span.
        self.design_pressure_bottom = bottom = np.maximum(self.pressure_top, self.pressure_bottom)
        self.mean_pressure = (self.pressure_top + bottom) / 2
        self.pressure_ratio = beta = self.pressure_top / np.where(bottom > 0, bottom, 1)
        self.span_factor = 16 / (1 + 0.025 * (1 - beta) ** 2) if self.fixed_top else 12 / (1 + 0.03 * beta)
        self.moment = self.mean_pressure * self.span**2 / self.span_factor
        self.squash_load = self.section.area * self.yield_strength
        self.critical_load = euler_load(ELASTIC_MODULUS * self.section.second_moment, self.buckling_length)
        self.axial_ratio = self.axial_load / self.squash_load
        self.slenderness = np.sqrt(self.squash_load / self.critical_load)
        self.plastic_moment = self.section.plastic_modulus * self.yield_strength
        self.imperfection = en1993_1_2.imperfection_factor(self.yield_strength)

    def factors(self, temperature: Values) -> en1993_1_2.BucklingFactors:
        return en1993_1_2.buckling_factors(temperature, self.slenderness, self.imperfection)

    def strength_left(self, temperature: Values) -> Array:
        """k_y − n/χ_fi, in place of the brochure's chart. Negative where the axial load alone is too much."""
        factors = self.factors(temperature)
        return np.asarray(factors.strength - self.axial_ratio / factors.chi)

    def k_s(self, temperature: Values) -> Array:
        return np.maximum(self.strength_left(temperature), 0)

    def resistance(self, temperature: Values) -> Array:
        return np.asarray(self.plastic_moment * self.k_s(temperature))

    def passes(self, temperature: Values) -> Array:
        return np.asarray(self.plastic_moment * self.strength_left(temperature) >= self.moment)

    @cached_property
    def critical_temperature(self) -> Array:
        return en1993_1_2.iterated_critical_temperature(self.passes)

    def figures(self, temperature: Values) -> dict[str, Values]:
        """The check at a peak steel temperature, in the units that the keys name."""
        return {
            "moment_kNm_m": self.moment / KILO,
            "resistance_kNm_m": self.resistance(temperature) / KILO,
            "slenderness": self.slenderness,
            "k_s": self.k_s(temperature),
        }
