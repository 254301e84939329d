"""The least thickness of protection, and the range within which a product may be used."""

import math
from dataclasses import dataclass, replace

import numpy as np

from materials import Material, Paint
from materials.warnings import action, assumption
from stratherm.checks.steelwork import Steelwork
from stratherm.checks.values import MINUTE, MM, Array, Values
from stratherm.files.protection import Protection

_LADDER = 16  # thicknesses that a single case tries at once: one for each lane of a batch
_THINNER = 0.75  # from one thickness to the next, in looking for any that passes
_SLACK = 1e-9
# The thinnest that can be built and will stay in place [mm]; assumed.
_THINNEST_PAINT, _THINNEST_LIGHT, _THINNEST_HEAVY, _THINNEST_BRICK = 0.01, 10, 30, 50
_HEAVY = 1500.0  # kg/m³


@dataclass(frozen=True)
class Thicknesses:
    """What can be had [m]: `least`, then every `step` up to `most`."""

    least: float
    most: float
    step: float

    @classmethod
    def of(cls, material: Material | Paint, asked: Protection | None = None) -> "Thicknesses":
        most, step = (10.0, 0.001) if isinstance(material, Paint) else (300.0, 0.1)
        own = asked.given("min_thickness_mm", "max_thickness_mm", "step_mm") if asked else {}
        step = own.get("step_mm", step)
        most = own.get("max_thickness_mm", most)
        practical = min(practical_minimum(material) / MM, math.floor(most / step + _SLACK) * step or step)
        least = own.get("min_thickness_mm", math.ceil(practical / step - _SLACK) * step)
        if isinstance(material, Paint) and material.thickness_range:
            low, high = (limit / MM for limit in material.thickness_range)
            least, most = max(least, low), min(most, high) if "max_thickness_mm" in own else high
        if least > most * (1 + _SLACK):
            raise ValueError(f"the least thickness, {least:g} mm, is more than the greatest, {most:g} mm")
        return cls(least * MM, most * MM, step * MM)

    @property
    def count(self) -> int:
        return math.floor((self.most - self.least) / self.step + _SLACK) + 1

    def at(self, index: Array | int) -> Array:
        return np.asarray(np.round(self.least + index * self.step, 9))

    @property
    def greatest(self) -> float:
        return float(self.at(self.count - 1))


def least_thickness(steelwork: Steelwork, limit: Values, offered: Thicknesses) -> Array:
    """For each case, the least thickness [m] that keeps the steel at or below `limit`; NaN where none does.

    Whatever is returned has itself been solved and found to pass.
    """

    def holds(index: Array) -> Array:
        return np.asarray(replace(steelwork, thickness=offered.at(index)).peaks() <= limit)

    possible = holds(np.array([offered.count - 1]))
    last = np.full(possible.size, offered.count - 1)
    while steelwork.thicker_may_be_hotter and np.any(last[~possible] > 0):
        last = np.where(possible, last, (_THINNER * last).astype(int))
        possible = holds(last)
    rungs = _LADDER if possible.size == 1 else 1
    shares, cases = np.arange(1, rungs + 1)[:, None] / (rungs + 1), np.arange(possible.size)
    fails, passes = np.where(possible, -1, last - 1), last
    while np.any(passes - fails > 1):
        tried = np.ceil(fails + shares * (passes - fails - 1)).astype(int).clip(fails + 1, passes)
        held = holds(tried.ravel()).reshape(tried.shape)
        first = np.where(held.any(axis=0), held.argmax(axis=0), rungs)
        ladder = np.vstack([fails, tried, passes])
        fails, passes = (
            np.minimum(ladder[first, cases], ladder[first + 1, cases] - 1),
            ladder[first + 1, cases],
        )
    return np.where(possible, offered.at(passes), np.nan)


def practical_minimum(material: Material | Paint) -> float:
    """m, of a paint, spray, board, masonry or concrete."""
    if isinstance(material, Paint):
        return _THINNEST_PAINT * MM
    if material._origin == "brick":
        return _THINNEST_BRICK * MM
    heavy = np.any(material.density_at(20.0) > _HEAVY)
    return (_THINNEST_HEAVY if heavy else _THINNEST_LIGHT) * MM


def too_thin(sized: Steelwork, asked: Protection) -> list[str]:
    """A skin of concrete, or a board that no one makes."""
    if not isinstance(sized.protection, Material) or asked.min_thickness_mm is not None:
        return []
    least = practical_minimum(sized.protection)
    if np.min(sized.thickness) > least * (1 - _SLACK):
        return []
    text = (
        f"{np.min(sized.thickness) / MM:g} mm of {sized.protection.name} is under the {least / MM:g} mm that "
        "is assumed to be practical and to stay in place; give the product's min_thickness_mm"
    )
    return [action("too-thin", text)]


def capped(critical: Values, protection: Material | Paint | None) -> Values:
    """The limit of the steel's temperature: a paint is not relied on beyond its tests."""
    if isinstance(protection, Paint) and protection.steel_temperature_range:
        return np.minimum(critical, protection.steel_temperature_range[1])
    return critical


def outside_range(steelwork: Steelwork, critical: Values) -> list[tuple[Array, str]]:
    """For each limit of a paint, which cases pass it on the unsafe side, and the reason to refuse them."""
    paint = steelwork.protection
    if not isinstance(paint, Paint):
        return []
    found = []
    if paint.section_factor_range:
        most, factor = paint.section_factor_range[1], steelwork.section_factor
        text = f"it covers section factors up to {most:g} 1/m, and this is {np.max(factor):.4g}"
        found.append((factor > most * (1 + _SLACK), text))
    if paint.steel_temperature_range:
        least = paint.steel_temperature_range[0]
        coldest = np.nan_to_num(critical, nan=np.inf).min()
        text = f"it covers critical temperatures from {least:g} °C, and this is {coldest:.4g}"
        found.append((critical < least, text))
    if paint.duration_range and steelwork.nominal_fire:
        (shortest, longest), minutes = np.divide(paint.duration_range, MINUTE), steelwork.duration / MINUTE
        text = f"it covers fires of {shortest:g} to {longest:g} min, and duration_min is {minutes:g}"
        found.append((not shortest - _SLACK <= minutes <= longest + _SLACK, text))
    return [
        (np.asarray(cases), action("outside-range", f"outside the range of {paint.name}: {text}"))
        for cases, text in found
    ]


def paint_warnings(steelwork: Steelwork, critical: Values) -> list[str]:
    paint = steelwork.protection
    if not isinstance(paint, Paint):
        return []
    clamped = (
        (
            np.any(steelwork.heated_factor > steelwork.section_factor),
            f"the section factor is raised to {np.min(steelwork.heated_factor):.4g} 1/m, its lowest",
        ),
        (
            np.any(capped(critical, paint) < critical),
            f"the critical temperature is lowered to {capped(np.inf, paint):g} °C, its highest",
        ),
    )
    untested = (
        (
            steelwork.front.fire.name != "iso834",
            "how a paint swells depends on how it is heated, so a fit holds only for the fire of its tests; "
            f"this fire is {steelwork.front.fire.name}",
        ),
        (bool(steelwork.behind), "a paint's tests are on beams and columns, and may not cover a wall"),
        (steelwork.steel._stainless, "a paint's tests may not cover stainless steel"),
    )
    return [
        *(action("outside-range", f"{paint.name}: {text}") for applies, text in untested if applies),
        *(assumption("safe-side", f"{paint.name}: {text}") for applies, text in clamped if applies),
    ]
