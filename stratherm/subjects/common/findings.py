"""A check's figures in sentences."""

import math
from dataclasses import dataclass, field
from typing import Any

from stratherm.subjects.common.protection import AvailableThicknesses
from stratherm.units import MINUTE, MM


@dataclass
class Findings:
    outcome: list[str]
    remedies: list[str] = field(default_factory=list)


def margin(figures: dict[str, Any], verb: str = "peaks at") -> str:
    if figures["critical_temperature"] is None:
        return "It cannot carry its load even at 20 °C, so no protection helps."
    return (
        f"The steel {verb} {figures['steel_temperature']:.1f} °C, which is {abs(figures['margin_K']):.1f} K "
        f"{'below' if figures['passes'] else 'above'} its critical temperature of "
        f"{figures['critical_temperature']:.1f} °C."
    )


def outcome(figures: dict[str, Any], duration: float, lasts: float | None) -> list[str]:
    """`lasts` [s] is when the limit would come if the fire went on, where that is known."""
    asked, minutes = f"the {duration / MINUTE:g} min checked", figures["resistance_time_min"]
    if figures["critical_temperature"] is None or not (figures["passes"] or minutes is not None):
        return [margin(figures)]
    if not figures["passes"]:
        time = f"{rounded_down(minutes)} min" + f" of {asked}" * (minutes * MINUTE <= duration)
    elif lasts is None or math.isnan(lasts):
        time = f"all of {asked}"
    else:
        longest = "six hours" if math.isinf(lasts) else f"{rounded_down(lasts / MINUTE)} min"
        time = f"{asked}, and for {longest} if the fire goes on"
    return [margin(figures), f"It resists for {time}."]


def thickness(figures: dict[str, Any], name: str, available: AvailableThicknesses, sized: bool) -> str:
    if (required := figures["required_thickness_mm"]) is None:
        return f"No thickness of {name} up to its greatest, {available.greatest / MM:g} mm, passes."
    return (
        f"The least thickness of {name} that passes is {required:g} mm"
        + (", the minimum" if math.isclose(required, available.least / MM) else "")
        + ("; the figures are for that thickness." if sized else ".")
    )


def options(millimetres: dict[str, float], *, instead: bool) -> list[str]:
    listed = ", ".join(f"{least:g} mm of {name}" for name, least in millimetres.items())
    text = (
        f"{'Instead, it' if instead else 'It'} would pass with any one of: {listed}. Each is the least that "
        "passes, from a practical minimum up, with built-in values; check the real product with its own."
    )
    return [text] if listed else []


def rounded_down(minutes: float) -> str:
    """Or 59.97 min would read as the full hour."""
    return f"{math.floor(10 * minutes) / 10:.1f}"
