"""The brochure's six steps."""

import numpy as np

from stratherm.checks.buckling import CARBON_MODULUS
from stratherm.checks.sections import PileSection
from stratherm.checks.sheet_pile import Wall
from stratherm.checks.values import KILO, MEGA, MM
from stratherm.report.working.buckling import buckling_factor, reduction_factors
from stratherm.report.working.steps import Working, number


def pile(working: Working, section: PileSection) -> None:
    working.heading("Section, per metre of wall")
    working.given("Area", "A", section.area / MM**2, "mm²")
    working.given("Second moment", "I", section.second_moment / MM**4, "mm⁴")
    working.given("Plastic modulus", "W_pl", section.plastic_modulus / MM**3, "mm³")
    working.know({"t_f": section.flange / MM, "t_w": section.web / MM})
    working.step("Plate that is heated", "t = min(t_f, t_w)", section.plate_thickness / MM, "mm")


def six_steps(working: Working, wall: Wall, temperature: float, origin: str) -> None:
    """`origin` says where `temperature` comes from."""
    _actions(working, wall)
    _axial(working, wall)
    working.heading("Step 4. Steel temperature")
    working.given("Highest section mean", "θ", temperature, "°C", origin)
    working.heading(
        "Step 5. Strength left for bending",
        "The brochure reads this factor from a chart that was not available. The rule below stands in for "
        "it, with the factors of EN 1993-1-2, Table 3.1, and its buckling curve, 4.2.3.2. It gives 0.032 and "
        "0.467 where the brochure's two examples read 0.04 and 0.50.",
    )
    _strength(working, wall, temperature)
    working.heading("Step 6. Resistance")
    _resistance(working, wall, temperature)
    holds = bool(wall.passes(temperature))
    comparison = (
        f"M_Ed = {number(wall.moment / KILO)} against M_Rd = {number(wall.resistance(temperature) / KILO)}"
    )
    if wall.strength_left(temperature) < 0:
        comparison = "k_y < n/χ_fi: the axial load alone is more than the wall can carry"
    working.remark("Verification", comparison, "holds" if holds else "does not hold")
    if np.isfinite(critical := float(wall.critical_temperature)):
        working.heading(
            "Critical temperature", "Steps 5 and 6, iterated until the resistance equals the moment."
        )
        working.given("Found by bisection", "θ", critical, "°C")
        _strength(working, wall, critical)
        _resistance(working, wall, critical)


def _actions(working: Working, wall: Wall) -> None:
    reversed_ = wall.pressure_top > wall.pressure_bottom
    working.heading("Step 1. Earth and water pressure")
    working.given("At the top", "p_1", wall.pressure_top / KILO, "kPa")
    raised = "raised to p_1, as the formulas need β ≤ 1" if reversed_ else ""
    working.given("At the bottom", "p_2", wall.design_pressure_bottom / KILO, "kPa", raised)
    working.step("Mean", "p_m = (p_1 + p_2)/2", wall.mean_pressure / KILO, "kPa")
    if wall.design_pressure_bottom > 0:
        working.step("Ratio", "β = p_1/p_2", wall.pressure_ratio)
    else:
        working.given("Ratio", "β", wall.pressure_ratio, origin="with no pressure")
    working.heading("Step 2. Bending moment at plastic collapse")
    working.given("Span", "L", wall.span, "m")
    if wall.fixed_top:
        working.step("Fixed top", "k = 16/(1 + 0.025*(1 − β)²)", wall.span_factor)
    else:
        working.step("Pinned top", "k = 12/(1 + 0.03*β)", wall.span_factor)
    working.step("Moment", "M_Ed = p_m*L²/k", wall.moment / KILO, "kNm/m")


def _axial(working: Working, wall: Wall) -> None:
    working.heading("Step 3. Axial load and slenderness")
    working.given("Axial load", "N_Ed", wall.axial_load / KILO, "kN/m")
    working.given("Yield strength", "f_y", wall.yield_strength / MEGA, "MPa")
    working.given("Buckling length", "L_b", wall.buckling_length / MM, "mm")
    working.know({"E": CARBON_MODULUS / MEGA})
    working.step("Squash load", "N_pl = A*f_y/10³", wall.squash_load / KILO, "kN/m")
    working.step("Euler load", "N_cr = π²*E*I/L_b²/10³", wall.critical_load / KILO, "kN/m")
    working.step("Load ratio", "n = N_Ed/N_pl", wall.axial_ratio)
    working.step("Slenderness", "λ = √(N_pl/N_cr)", wall.slenderness)


def _strength(working: Working, wall: Wall, temperature: float) -> None:
    symbol = reduction_factors(working, temperature)
    buckling_factor(working, wall.hot(temperature), wall.curve, symbol)
    working.step("Strength left", "k_s = max(0, k_y − n/χ_fi)", wall.k_s(temperature))


def _resistance(working: Working, wall: Wall, temperature: float) -> None:
    working.step("Moment resistance", "M_Rd = W_pl*f_y*k_s/10⁶", wall.resistance(temperature) / KILO, "kNm/m")
