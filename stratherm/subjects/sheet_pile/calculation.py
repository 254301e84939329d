"""The six steps on a calculation sheet."""

import numpy as np

from stratherm.codes.en1993_1_1 import ELASTIC_MODULUS
from stratherm.mechanics.sections import PileSection
from stratherm.report.sheet import CalculationSheet, number
from stratherm.subjects.common.check_report import buckling_factor, reduction_factors
from stratherm.subjects.sheet_pile.six_steps import Storey
from stratherm.units import KILO, MEGA, MM


def _section(sheet: CalculationSheet, section: PileSection) -> None:
    sheet.heading("Section, per metre of wall")
    sheet.given("Area", "A", section.area / MM**2, "mm²")
    sheet.given("Second moment", "I", section.second_moment / MM**4, "mm⁴")
    sheet.given("Plastic modulus", "W_pl", section.plastic_modulus / MM**3, "mm³")
    sheet.know({"t_f": section.flange / MM, "t_w": section.web / MM})
    sheet.step("Plate that is heated", "t = min(t_f, t_w)", section.plate_thickness / MM, "mm")


def six_steps(sheet: CalculationSheet, storey: Storey, temperature: float, origin: str) -> None:
    """`origin` says where `temperature` comes from."""
    _section(sheet, storey.section)
    _actions(sheet, storey)
    _axial(sheet, storey)
    sheet.heading("Step 4. Steel temperature")
    sheet.given("Highest section mean", "θ", temperature, "°C", origin)
    sheet.heading(
        "Step 5. Strength left for bending",
        "The brochure reads this factor from a chart that was not available. The rule below stands in for "
        "it, with the factors of EN 1993-1-2, Table 3.1, and its buckling curve, 4.2.3.2. It gives 0.032 and "
        "0.467 where the brochure's two examples read 0.04 and 0.50.",
    )
    _strength(sheet, storey, temperature)
    sheet.heading("Step 6. Resistance")
    _resistance(sheet, storey, temperature)
    holds = bool(storey.passes(temperature))
    moment, resistance = number(storey.moment / KILO), number(storey.resistance(temperature) / KILO)
    comparison = f"M_Ed = {moment} against M_Rd = {resistance}"
    if storey.strength_left(temperature) < 0:
        comparison = "k_y < n/χ_fi: the axial load alone is more than the wall can carry"
    sheet.remark("Verification", comparison, "holds" if holds else "does not hold")
    if np.isfinite(critical := float(storey.critical_temperature)):
        sheet.heading(
            "Critical temperature", "Steps 5 and 6, iterated until the resistance equals the moment."
        )
        sheet.given("Found by bisection", "θ", critical, "°C")
        _strength(sheet, storey, critical)
        _resistance(sheet, storey, critical)


def _actions(sheet: CalculationSheet, storey: Storey) -> None:
    reversed_ = storey.pressure_top > storey.pressure_bottom
    sheet.heading("Step 1. Earth and water pressure")
    sheet.given("At the top", "p_1", storey.pressure_top / KILO, "kPa")
    raised = "raised to p_1, as the formulas need β ≤ 1" if reversed_ else ""
    sheet.given("At the bottom", "p_2", storey.design_pressure_bottom / KILO, "kPa", raised)
    sheet.step("Mean", "p_m = (p_1 + p_2)/2", storey.mean_pressure / KILO, "kPa")
    if storey.design_pressure_bottom > 0:
        sheet.step("Ratio", "β = p_1/p_2", storey.pressure_ratio)
    else:
        sheet.given("Ratio", "β", storey.pressure_ratio, origin="with no pressure")
    sheet.heading("Step 2. Bending moment at plastic collapse")
    sheet.given("Span", "L", storey.span, "m")
    if storey.fixed_top:
        sheet.step("Fixed top", "k = 16/(1 + 0.025*(1 − β)²)", storey.span_factor)
    else:
        sheet.step("Pinned top", "k = 12/(1 + 0.03*β)", storey.span_factor)
    sheet.step("Moment", "M_Ed = p_m*L²/k", storey.moment / KILO, "kNm/m")


def _axial(sheet: CalculationSheet, storey: Storey) -> None:
    sheet.heading("Step 3. Axial load and slenderness")
    sheet.given("Axial load", "N_Ed", storey.axial_load / KILO, "kN/m")
    sheet.given("Yield strength", "f_y", storey.yield_strength / MEGA, "MPa")
    sheet.given("Buckling length", "L_b", storey.buckling_length / MM, "mm")
    sheet.know({"E": ELASTIC_MODULUS / MEGA})
    sheet.step("Squash load", "N_pl = A*f_y/10³", storey.squash_load / KILO, "kN/m")
    sheet.step("Euler load", "N_cr = π²*E*I/L_b²/10³", storey.critical_load / KILO, "kN/m")
    sheet.step("Load ratio", "n = N_Ed/N_pl", storey.axial_ratio)
    sheet.step("Slenderness", "λ = √(N_pl/N_cr)", storey.slenderness)


def _strength(sheet: CalculationSheet, storey: Storey, temperature: float) -> None:
    symbol = reduction_factors(sheet, temperature)
    buckling_factor(sheet, storey.factors(temperature), symbol, storey.imperfection)
    sheet.step("Strength left", "k_s = max(0, k_y − n/χ_fi)", storey.k_s(temperature))


def _resistance(sheet: CalculationSheet, storey: Storey, temperature: float) -> None:
    sheet.step("Moment resistance", "M_Rd = W_pl*f_y*k_s/10⁶", storey.resistance(temperature) / KILO, "kNm/m")
