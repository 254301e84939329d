"""A sheet-pile wall by the six steps of ArcelorMittal's brochure on underground car parks.

Everything is per metre of wall, and takes a temperature from anywhere: computed, stated or measured.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stratherm.checks import buckling
from stratherm.checks.sections import PileSection
from stratherm.checks.values import KILO, Array, Values


@dataclass(frozen=True)
class Wall:
    """One storey of wall, continuous past the lower floor."""

    section: PileSection
    yield_strength: Values
    span: Values
    buckling_length: Values
    fixed_top: bool
    pressure_top: Values
    pressure_bottom: Values
    axial_load: Values

    @cached_property
    def design_pressure_bottom(self) -> Values:
        """The span formulas hold for β ≤ 1, so a larger pressure at the top acts over the whole span."""
        return np.maximum(self.pressure_top, self.pressure_bottom)

    @cached_property
    def mean_pressure(self) -> Values:
        return (self.pressure_top + self.design_pressure_bottom) / 2

    @cached_property
    def pressure_ratio(self) -> Values:
        """β; zero where there is no pressure at all."""
        bottom = self.design_pressure_bottom
        return self.pressure_top / np.where(bottom > 0, bottom, 1)

    @cached_property
    def span_factor(self) -> Values:
        """k of the plastic mechanism."""
        beta = self.pressure_ratio
        return 16 / (1 + 0.025 * (1 - beta) ** 2) if self.fixed_top else 12 / (1 + 0.03 * beta)

    @cached_property
    def moment(self) -> Values:
        return self.mean_pressure * self.span**2 / self.span_factor

    @cached_property
    def squash_load(self) -> Values:
        return self.section.area * self.yield_strength

    @cached_property
    def critical_load(self) -> Values:
        return buckling.euler_load(buckling.CARBON_MODULUS * self.section.second_moment, self.buckling_length)

    @cached_property
    def axial_ratio(self) -> Values:
        return self.axial_load / self.squash_load

    @cached_property
    def slenderness(self) -> Values:
        return np.sqrt(self.squash_load / self.critical_load)

    @cached_property
    def plastic_moment(self) -> Values:
        return self.section.plastic_modulus * self.yield_strength

    @cached_property
    def curve(self) -> buckling.Curve:
        return buckling.fire_curve(self.yield_strength)

    def hot(self, temperature: Values) -> buckling.Hot:
        return buckling.hot(temperature, self.slenderness, self.curve)

    def strength_left(self, temperature: Values) -> Array:
        """k_y − n/χ_fi, in place of the brochure's chart. Negative where the axial load alone is too much."""
        state = self.hot(temperature)
        return state.strength - self.axial_ratio / state.chi

    def k_s(self, temperature: Values) -> Array:
        return np.maximum(self.strength_left(temperature), 0)

    def resistance(self, temperature: Values) -> Array:
        return self.plastic_moment * self.k_s(temperature)

    def passes(self, temperature: Values) -> Array:
        return np.asarray(self.plastic_moment * self.strength_left(temperature) >= self.moment)

    @cached_property
    def critical_temperature(self) -> Array:
        return buckling.hottest(self.passes)

    def figures(self, temperature: Values) -> dict[str, Values]:
        """The check at a peak steel temperature, in the units that the keys name."""
        return {
            "moment_kNm_m": self.moment / KILO,
            "resistance_kNm_m": self.resistance(temperature) / KILO,
            "slenderness": self.slenderness,
            "k_s": self.k_s(temperature),
        }
