"""The six steps, per metre of wall. The temperature may come from anywhere: computed, stated or measured."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stratherm.codes import en1993_1_2
from stratherm.codes.en1993_1_1 import ELASTIC_MODULUS
from stratherm.mechanics.sections import PileSection
from stratherm.mechanics.stability import euler_load
from stratherm.subjects.sheet_pile import pile
from stratherm.units import KILO, Array, Values


@dataclass
class Storey:
    """One storey of wall, continuous past the lower floor.

    elastic: the limit is first yield under the elastic moment, and not a mechanism of plastic hinges.
    """

    section: PileSection
    yield_strength: Values
    span: Values
    buckling_length: Values
    fixed_top: bool
    pressure_top: Values
    pressure_bottom: Values
    axial_load: Values
    elastic: bool = False
    stated_moment: Values | None = None

    def __post_init__(self) -> None:
        # The span formulas hold for β ≤ 1, so a larger pressure at the top acts over the whole span.
        self.design_pressure_bottom = bottom = np.maximum(self.pressure_top, self.pressure_bottom)
        self.mean_pressure = (self.pressure_top + bottom) / 2
        self.pressure_ratio = beta = self.pressure_top / np.where(bottom > 0, bottom, 1)
        self.span_factor = 16 / (1 + 0.025 * (1 - beta) ** 2) if self.fixed_top else 12 / (1 + 0.03 * beta)
        self.moment = self.mean_pressure * self.span**2 / self.span_factor
        if self.stated_moment is not None:
            self.moment = self.stated_moment
        elif self.elastic:
            top, foot = (2 / 60, 3 / 60) if self.fixed_top else (7 / 120, 8 / 120)
            self.moment = (top * self.pressure_top + foot * bottom) * self.span**2
        self.squash_load = self.section.area * self.yield_strength
        self.critical_load = euler_load(ELASTIC_MODULUS * self.section.second_moment, self.buckling_length)
        self.axial_ratio = self.axial_load / self.squash_load
        self.slenderness = np.sqrt(self.squash_load / self.critical_load)
        self.plastic_moment = self.section.plastic_modulus * self.yield_strength
        self.moment_capacity = self.plastic_moment
        if self.elastic:
            strength = pile.elastic_strength(self.section, self.yield_strength)
            self.moment_capacity = pile.elastic_modulus(self.section) * strength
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
        return np.asarray(self.moment_capacity * self.k_s(temperature))

    def passes(self, temperature: Values) -> Array:
        return np.asarray(self.moment_capacity * self.strength_left(temperature) >= self.moment)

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


@dataclass
class CheckedStorey(Storey):
    """The six steps, with the shear at the lower floor, and a slender pile's elastic limit."""

    stated_shear: Values | None = None

    @cached_property
    def shear(self) -> Values:
        """N/m. Unequal end moments add to the reaction of a simple span."""
        if self.stated_shear is not None or not np.all(self.span):
            return 0.0 if self.stated_shear is None else self.stated_shear
        top, bottom = self.pressure_top, self.design_pressure_bottom
        difference = (bottom - top) * self.span**2 / 60 * self.elastic if self.fixed_top else self.moment
        return np.asarray((top + 2 * bottom) * self.span / 6 + difference / self.span)

    @cached_property
    def pile_class(self) -> Array:
        return pile.class_in_fire(self.section, self.yield_strength)

    def shear_resistance(self, temperature: Values) -> Array:
        return pile.shear_resistance(self.section, self.yield_strength, temperature)

    def modulus_left(self, temperature: Values) -> Array:
        """The share of the plastic modulus that the shear leaves."""
        ratio = self.shear / np.maximum(self.shear_resistance(temperature), 1e-9)
        return np.asarray(1 - pile.modulus_lost_to_shear(self.section, ratio) / self.section.plastic_modulus)

    def passes_with_shear(self, temperature: Values) -> Array:
        return np.asarray(self.passes(temperature) & (self.shear <= self.shear_resistance(temperature)))

    def passes_interaction(self, temperature: Values) -> Array:
        capacity = self.plastic_moment * self.modulus_left(temperature)
        return np.asarray(capacity * self.strength_left(temperature) >= self.moment)

    @cached_property
    def bending_critical_temperature(self) -> Array:
        return en1993_1_2.iterated_critical_temperature(self.passes)

    @cached_property
    def critical_temperature(self) -> Array:
        return en1993_1_2.iterated_critical_temperature(self.passes_with_shear)

    @cached_property
    def elastic_critical_temperature(self) -> Array:
        """°C above class 2, and 20 °C where such a pile yields cold. NaN where it does not matter."""
        found = np.nan_to_num(replace(self, elastic=True).critical_temperature, nan=en1993_1_2.COLD)
        return np.where(self.pile_class > 2, found, np.nan)

    def figures(self, temperature: Values) -> dict[str, Values]:
        return super().figures(temperature) | {
            "shear_kN_m": self.shear / KILO,
            "shear_resistance_kN_m": self.shear_resistance(temperature) / KILO,
            "section_class": self.pile_class,
            "bending_critical_temperature": self.bending_critical_temperature,
            "elastic_critical_temperature": self.elastic_critical_temperature,
        }
