"""From a member's load to its critical temperature."""

import numpy as np

from stratherm.checks import local_buckling as local
from stratherm.checks.member import METHODS, MIN_UTILISATION, POISSON, Limit, Loaded, second_moment
from stratherm.checks.sections import Shape
from stratherm.checks.values import KILO, MEGA, MM
from stratherm.files.member import Member
from stratherm.report.working.buckling import buckling_factor, reduction_factors
from stratherm.report.working.local_buckling import classification, effective_section
from stratherm.report.working.steps import Working, number


def limit(working: Working, criterion: Limit) -> None:
    if criterion.utilisation is None:
        working.heading("Critical temperature")
        working.given("Stated", "θ_cr", criterion.critical_temperature, "°C")
        return
    working.heading("Critical temperature", "EN 1993-1-2, 4.2.4.")
    raised = "raised to the least that the formula takes" if criterion.utilisation < MIN_UTILISATION else ""
    working.given("Utilisation", "μ_0", np.maximum(criterion.utilisation, MIN_UTILISATION), origin=raised)
    equation = "θ_cr = 39.19*ln(1/(0.9674*μ_0^3.833) − 1) + 482"
    working.step("Critical temperature", equation, criterion.critical_temperature, "°C")


def loaded(
    working: Working, member: Loaded, spec: Member, shape: Shape | None, temperature: float | None
) -> None:
    """The member at 20 °C, at its critical temperature, and at the `temperature` that it reaches."""
    working.know({"f_y": member.yield_strength / MEGA, "E": spec.elastic_modulus / MEGA})
    if member.parts:
        classification(working, member.parts, member.yield_strength)
    if member.effective:
        effective_section(working, member.effective, stainless=member.grade != "carbon")
    working.heading("Load and slenderness")
    working.given("Yield strength", "f_y", member.yield_strength / MEGA, "MPa")
    if shape is None or member.action == "utilisation":
        _relative(working, member)
    elif member.action == "bending":
        _beam(working, member, spec)
    else:
        _axial(working, member, spec, shape)

    clause = (
        "EN 1993-1-2, 4.2.3"
        if member.grade == "carbon"
        else f"{METHODS[member.method]}, grade {member.grade}"
    )
    if np.isfinite(critical := float(member.critical_temperature)):
        working.heading("Critical temperature", f"Iterated until the resistance equals the load ({clause}).")
        working.given("Found by bisection", "θ", critical, "°C")
        _resistance(working, member, critical)
    if temperature is not None:
        working.heading("Resistance at the highest steel temperature")
        working.given("Steel temperature", "θ", temperature, "°C")
        _resistance(working, member, temperature)


def _relative(working: Working, member: Loaded) -> None:
    working.given("Slenderness at 20 °C", "λ", member.slenderness)
    working.given("Utilisation as the fire starts", "μ_0", member.utilisation)
    working.know({"k_y": 1, "k_E": 1})
    buckling_factor(working, member.hot(20), member.curve, "k_y")
    working.step("Load over the section's resistance", "R_Ed = μ_0*χ_fi", member.effect)


def _axial(working: Working, member: Loaded, spec: Member, shape: Shape) -> None:
    working.given(member.action.capitalize(), "N_Ed", member.effect / KILO, "kN")
    area = "A_eff" if member.class_4 else "A"
    working.step("Section's resistance, cold", f"N_c = {area}*f_y/10³", member.capacity / KILO, "kN")
    if member.slenderness > 0:
        working.given("Buckling length", "L_b", (spec.buckling_length_m or 0) / MM, "mm")
        about = f"about the {spec.buckling_axis} axis"
        working.given("Second moment", "I", second_moment(shape, spec.buckling_axis) / MM**4, "mm⁴", about)
        working.step("Euler load", "N_cr = π²*E*I/L_b²/10³", member.elastic_critical / KILO, "kN")
        working.step("Slenderness", "λ = √(N_c/N_cr)", member.slenderness)


def _beam(working: Working, member: Loaded, spec: Member) -> None:
    working.given("Moment", "M_Ed", member.effect / KILO, "kNm")
    if spec.effective_modulus_cm3 is not None:
        origin = "the effective modulus as stated"
    else:
        origin = "W_eff" if member.class_4 else "W_el" if local.section_class(member.parts) == 3 else "W_pl"
    working.given("Section modulus", "W", member.section_property / MM**3, "mm³", origin)
    working.step("Section's resistance, cold", "M_c = W*f_y/10⁶", member.capacity / KILO, "kNm")
    if member.slenderness == 0:
        working.remark("Lateral-torsional buckling", "prevented: the beam is restrained along its length")
        return
    if spec.unrestrained_length_m is None:
        working.given("Elastic critical moment", "M_cr", member.elastic_critical / KILO, "kNm", "as stated")
    else:
        working.given("Unrestrained length", "L", spec.unrestrained_length_m / MM, "mm")
        working.know({"C_1": spec.moment_factor})
        shear_modulus = spec.elastic_modulus / MEGA / (2 * (1 + POISSON))
        working.step("Shear modulus", f"G = E/{number(2 * (1 + POISSON))}", shear_modulus, "MPa")
        equation = "M_cr = C_1*π²*E*I_z/L²*√(I_w/I_z + L²*G*I_t/(π²*E*I_z))/10⁶"
        working.step("Elastic critical moment", equation, member.elastic_critical / KILO, "kNm")
    working.step("Slenderness", "λ = √(M_c/M_cr)", member.slenderness)


def _resistance(working: Working, member: Loaded, temperature: float) -> None:
    buckles = bool(member.slenderness > 0)
    factor = reduction_factors(
        working, temperature, grade=member.grade, class_4=bool(member.class_4), stiffness=buckles
    )
    if buckles:
        buckling_factor(working, member.hot(temperature), member.curve, factor)
        factor = f"χ_fi*{factor}"
    resistance = member.resistance(temperature)
    if member.action == "utilisation":
        working.step("Share of the section's resistance", f"R_fi = {factor}", resistance)
    elif member.action == "bending":
        working.step("Resistance", f"M_Rd = {factor}*M_c", resistance / KILO, "kNm")
    else:
        working.step("Resistance", f"N_Rd = {factor}*N_c", resistance / KILO, "kN")
