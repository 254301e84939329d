"""A check's figures in sentences."""

import math
from typing import Any

from stratherm.checks.design import Design
from stratherm.checks.values import MINUTE, MM


def outcome(design: Design, figures: dict[str, Any], lasts: float | None) -> list[str]:
    """`lasts` [s] is when the limit would come if the fire went on, where that is known."""
    limit, margin = figures["critical_temperature"], figures["margin_K"]
    if limit is None:
        return ["It cannot carry its load even at 20 °C, so no protection helps."]
    verb = "peaks at" if design.stated_temperature is None else "is stated to reach"
    found = [
        f"The steel {verb} {figures['steel_temperature']:.1f} °C, which is {abs(margin):.1f} K "
        f"{'below' if figures['passes'] else 'above'} its critical temperature of {limit:.1f} °C."
    ]
    if design.stated_temperature is not None:
        return found
    asked = f"{design.given.duration / MINUTE:g} min"
    if not figures["passes"]:
        minutes = figures["resistance_time_min"]
        within = f" of the {asked} checked" if minutes * MINUTE <= design.given.duration else ""
        found.append(f"It resists for {rounded_down(minutes)} min{within}.")
    elif lasts is None or math.isnan(lasts):
        found.append(f"It resists for all of the {asked} checked.")
    elif math.isinf(lasts):
        found.append(f"It resists for the {asked} checked, and for six hours if the fire goes on.")
    else:
        longest = rounded_down(lasts / MINUTE)
        found.append(f"It resists for the {asked} checked, and for {longest} min if the fire goes on.")
    return found


def remedies(design: Design, figures: dict[str, Any], *, bare_passes: bool) -> list[str]:
    found, own, required = [], design.given.protection, figures["required_thickness_mm"]
    if design.stated_temperature is not None:
        found.append("What follows rests on computed temperatures, not on the stated one.")
    if own is not None and design.offered is not None and figures["critical_temperature"] is not None:
        if required is None:
            found.append(
                f"No thickness of {own.name} up to its greatest, {design.offered.greatest / MM:g} mm, passes."
            )
        else:
            least = math.isclose(required, design.offered.least / MM)
            found.append(
                f"The least thickness of {own.name} that passes is {required:g} mm"
                + (", the minimum" if least else "")
                + ("; the figures are for that thickness." if design.to_be_sized else ".")
            )
    if bare_passes:
        found.append("The bare steel passes too.")
    if options := figures.get("protection_options_mm"):
        listed = ", ".join(f"{thickness:g} mm of {name}" for name, thickness in options.items())
        found.append(
            f"{'Instead, it' if own else 'It'} would pass with any one of: {listed}. "
            "Each is the least that passes, from a practical minimum up, with built-in values; "
            "check the real product with its own."
        )
    if "lightest_section" in figures:
        how = "unprotected" if own is None else "under the same protection"
        if name := figures["lightest_section"]:
            found.append(f"The lightest section in the catalogue that passes this check {how} is {name}.")
        else:
            found.append(f"No section in the catalogue passes {how}.")
    return found


def rounded_down(minutes: float) -> str:
    """Or 59.97 min would read as the full hour."""
    return f"{math.floor(10 * minutes) / 10:.1f}"
