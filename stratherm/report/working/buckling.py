"""The lines that walls, columns and beams share: reduction factors and the buckling curve."""

from collections.abc import Callable
from functools import partial

import numpy as np

from materials import strength
from stratherm.checks.buckling import Curve, Hot
from stratherm.checks.values import Array
from stratherm.report.working.steps import Working, number


def reduction_factors(
    working: Working,
    temperature: float,
    *,
    grade: str = "carbon",
    class_4: bool = False,
    stiffness: bool = True,
) -> str:
    """The factors at `temperature`, between the rows of the tables. Returns the strength's symbol."""
    working.know({"θ": temperature})
    if class_4:
        _between_rows(
            working, "Proof strength", "k_0.2p", partial(strength.proof_factor, grade=grade), temperature
        )
    else:
        _between_rows(working, "Yield strength", "k_y", strength.yield_factor, temperature)
    if stiffness:
        _between_rows(
            working, "Stiffness", "k_E", partial(strength.stiffness_factor, grade=grade), temperature
        )
    return "k_0.2p" if class_4 else "k_y"


def buckling_factor(working: Working, state: Hot, curve: Curve, strength_symbol: str) -> None:
    """From λ and f_y to χ_fi."""
    if state.stiffness > 0:
        working.step("Slenderness when hot", f"λ_θ = λ*√({strength_symbol}/k_E)", state.slenderness)
    else:
        working.given("Slenderness when hot", "λ_θ", state.slenderness, origin="as at 1100 °C")
    if curve.plateau:
        working.given("Imperfection factor", "α", curve.imperfection, origin="as in Lopes and Vila Real")
    else:
        working.step("Imperfection factor", "α = 0.65*√(235/f_y)", curve.imperfection)
    beyond = f"(λ_θ − {curve.plateau:g})" if curve.plateau else "λ_θ"
    working.step("Buckling curve", f"φ_θ = (1 + α*{beyond} + λ_θ²)/2", state.phi)
    chi = "1/(φ_θ + √(φ_θ² − λ_θ²))"
    working.step("Buckling factor", f"χ_fi = min(1, {chi})" if curve.plateau else f"χ_fi = {chi}", state.chi)


def _between_rows(
    working: Working, label: str, symbol: str, factor: Callable[[float], Array], temperature: float
) -> None:
    rows = strength.TEMPERATURES
    above = int(np.clip(np.searchsorted(rows, temperature), 1, len(rows) - 1))
    low, high = rows[above - 1], rows[above]
    if not low < temperature < high or factor(low) == factor(high):
        working.given(label, symbol, factor(temperature), origin="from the table")
        return
    first, second = number(factor(low)), number(factor(high))
    formula = f"{first} + ({second} − {first})*(θ − {low})/{high - low}"
    working.step(label, f"{symbol} = {formula}", factor(temperature))
