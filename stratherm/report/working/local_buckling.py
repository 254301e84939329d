"""The class of a section, and what is left of one in class 4."""

from stratherm.checks.local_buckling import Effective, Part, Plate, fire_epsilon, section_class
from stratherm.checks.values import MM, Values
from stratherm.report.working.steps import Working, number


def classification(working: Working, parts: tuple[Part, ...], yield_strength: Values) -> None:
    working.heading("Class in fire", "EN 1993-1-2, 4.2.2, with the limits of EN 1993-1-1, Table 5.2.")
    working.step("Strength ratio", "ε = 0.85*√(235/f_y)", fire_epsilon(yield_strength))
    for part in parts:
        limits = ", ".join(number(limit) for limit in part.limits)
        text = f"width over thickness {number(part.ratio)}; classes 1, 2 and 3 end at {limits}"
        working.remark(part.name.capitalize(), text, f"class {part.section_class}")
    working.remark("Section", "the highest of its parts", f"class {section_class(parts)}")


def effective_section(working: Working, effective: Effective, *, stainless: bool) -> None:
    rules = "EN 1993-1-4:2006 for welded stainless plates (unconfirmed)" if stainless else "EN 1993-1-5, 4.4"
    working.heading("Effective section", f"Effective widths at 20 °C, by {rules}.")
    working.step(
        "Strength ratio", f"ε = √(235/f_y{'*E/210000' if effective.holes else ''})", effective.epsilon
    )
    for plate, suffix in zip(effective.plates, "fw", strict=True):
        _plate(working, plate, suffix)
    if not effective.holes:
        flanges, webs = effective.counts
        lost = f"{2 * flanges}*(1 − ρ_f)*c_f*t_f − {webs}*(1 − ρ_w)*c_w*t_w"
        working.step("Effective area", f"A_eff = A − {lost}", effective.value / MM**2, "mm²")
        return
    _bending(working, effective)


def _plate(working: Working, plate: Plate, suffix: str) -> None:
    name, (a, b) = plate.name.capitalize(), plate.law
    working.know({f"t_{suffix}": plate.thickness / MM})
    working.given(f"{name}: flat width", f"c_{suffix}", plate.width / MM, "mm")
    working.given(f"{name}: buckling factor", "k_σ", plate.k_sigma, origin=f"for ψ = {number(plate.psi)}")
    working.step(f"{name}: slenderness", f"λ_p = c_{suffix}/t_{suffix}/(28.4*ε*√(k_σ))", plate.slenderness)
    if plate.rho < 1:
        working.step(f"{name}: share left", f"ρ_{suffix} = {number(a)}/λ_p − {number(b)}/λ_p²", plate.rho)
    else:
        working.given(f"{name}: share left", f"ρ_{suffix}", plate.rho, origin="too stocky to buckle")


def _bending(working: Working, effective: Effective) -> None:
    (flanges, webs), (flange, web) = effective.counts, effective.holes
    working.know({"ψ": effective.plates[1].psi, "I_0": (flange.own_moment + web.own_moment) / MM**4})
    working.step("Lost from the flange", f"A_f = {flanges}*(1 − ρ_f)*c_f*t_f", flange.area / MM**2, "mm²")
    working.step("Its level", "z_f = (h − t_f)/2", flange.level / MM, "mm")
    working.step("Lost from the web", f"A_w = {webs}*(1 − ρ_w)*c_w/(1 − ψ)*t_w", web.area / MM**2, "mm²")
    working.step("Its level", "z_w = c_w/2 − (0.4*ρ_w + (1 − ρ_w)/2)*c_w/(1 − ψ)", web.level / MM, "mm")
    working.step("Shift of the axis", "e = (A_f*z_f + A_w*z_w)/(A − A_f − A_w)", effective.shift / MM, "mm")
    working.step(
        "Second moment, with I_0 the lost parts' own",
        "I_eff = I_y − I_0 − A_f*z_f² − A_w*z_w² − (A − A_f − A_w)*e²",
        effective.second_moment / MM**4,
        "mm⁴",
    )
    working.step("Effective modulus", "W_eff = I_eff/(h/2 + e)", effective.value / MM**3, "mm³")
