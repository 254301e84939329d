"""One step of the Eurocode's formula, for a check of the heating by hand."""

import numpy as np

from materials import Material, Paint
from materials.quantities import evaluate
from stratherm.checks import stepped
from stratherm.checks.steelwork import Steelwork
from stratherm.checks.values import MINUTE, Array
from stratherm.report.working.steps import Working, number


def one_step(working: Working, steelwork: Steelwork) -> None:
    time, gas, steel = stepped.history(steelwork.flat().model(), steelwork.duration)
    at = int(np.argmax(np.diff(steel)))
    role = "The heating is" if steelwork.step_formula else "For comparison only, the heating can be"
    role = "Beside the finite elements, the heating is" if steelwork.both_methods else role
    working.heading(
        "The Eurocode's step formula",
        f"{role} followed in steps by EN 1993-1-2, 4.2.5. The largest is the step from "
        f"{number(time[at] / MINUTE)} min, with the gas at its middle.",
    )
    fire, protection = (gas[at] + gas[at + 1]) / 2, steelwork.protection
    constant = protection.steel_specific_heat if isinstance(protection, Paint) else None
    working.know({"Δt": time[at + 1] - time[at], "ρ_a": steelwork.steel.density_at(steel[at])})
    working.given("Gas", "θ_g", fire, "°C")
    working.given("Steel", "θ_a", steel[at], "°C")
    heat = constant or steelwork.steel.specific_heat_at(steel[at])
    working.given("Its specific heat", "c_a", heat, "J/(kg K)", "as the paint was fitted" if constant else "")
    working.given("Section factor as heated", "F", steelwork.heated_factor, "1/m")
    if protection is None:
        formula = _bare(working, steelwork, steel[: at + 1])
    else:
        formula = _protected(working, steelwork, protection, (fire + steel[at]) / 2, gas[at + 1] - gas[at])
    working.step("Rise in this step", f"Δθ_a = {formula}", steel[at + 1] - steel[at], "K")
    working.remark("Highest of all steps", "θ_a", f"{number(steel.max())} °C")


def _bare(working: Working, steelwork: Steelwork, so_far: Array) -> str:
    front = steelwork.front
    emissivity = steelwork.steel.emissivity if front.emissivity is None else front.emissivity
    working.given(
        "Convection",
        "α_c",
        front.fire.convection if front.convection is None else front.convection,
        "W/(m² K)",
    )
    working.given("Emissivity", "ε_m", evaluate(emissivity, so_far.max()))
    flux = "α_c*(θ_g − θ_a) + ε_m*5.67/10⁸*((θ_g + 273.15)⁴ − (θ_a + 273.15)⁴)"
    return f"({flux})*F*Δt/(c_a*ρ_a)"


def _protected(
    working: Working, steelwork: Steelwork, protection: Material | Paint, mean: float, gas_rise: float
) -> str:
    working.given("Thickness", "d_p", steelwork.thickness, "m")
    working.given("Conductivity", "λ_p", protection.conductivity_at(mean), "W/(m K)", f"at {number(mean)} °C")
    if isinstance(protection, Paint):
        return "λ_p/d_p*F*(θ_g − θ_a)*Δt/(c_a*ρ_a)"
    heat, density = protection.specific_heat_at(mean), protection.density_at(mean)
    working.know({"c_p": heat, "ρ_p": density})
    ratio = heat * density * steelwork.thickness * steelwork.heated_factor / (working["c_a"] * working["ρ_a"])
    working.step("Heat stored in the protection", "φ = c_p*ρ_p*d_p*F/(c_a*ρ_a)", ratio)
    working.given("Rise of the gas", "Δθ_g", gas_rise, "K")
    formula = "λ_p/d_p*F*(θ_g − θ_a)*Δt/(c_a*ρ_a*(1 + φ/3)) − (exp(φ/10) − 1)*Δθ_g"
    return f"max(0, {formula})" if gas_rise > 0 else formula
