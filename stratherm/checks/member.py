"""When a beam, column or tie fails (EN 1993-1-2, 4.2.3 and 4.2.4), with γ_M,fi = 1.

Each criterion takes a temperature from anywhere: computed, stated or measured.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from stratherm.checks import buckling, local_buckling
from stratherm.checks.buckling import CARBON_MODULUS, Curve
from stratherm.checks.local_buckling import Effective, Part
from stratherm.checks.sections import ISection, RectangularTube, RoundTube, Shape
from stratherm.checks.sections.shapes import elastic_modulus_y
from stratherm.checks.values import GIGA, KILO, Array, Values

MIN_UTILISATION = 0.013
STAINLESS_MODULUS = 200 * GIGA
POISSON = 0.3

Method: TypeAlias = Literal["en1993-1-2", "french-annex", "euro-inox"]
METHODS: dict[Method, str] = {
    "en1993-1-2": "EN 1993-1-2",
    "french-annex": "French national annex",
    "euro-inox": "Euro Inox manual",
}
_OTHER_CURVES = {"french-annex": Curve(0.34, plateau=0.2), "euro-inox": Curve(0.76, plateau=0.4)}
FINDINGS: dict[Method, str] = {
    "en1993-1-2": "always on the safe side, and mostly by a wide margin",
    "french-annex": "unsafe for 1.4301 and 1.4003, and in good agreement for 1.4462",
    "euro-inox": "the closest, but unsafe for some beams of 1.4301",
}


def critical_temperature(utilisation: Values) -> Array:
    """Uniform steel temperature [°C] at which a member fails (EN 1993-1-2, 4.2.4).

    Holds only for carbon steel of class 1 to 3, where buckling does not govern.
    """
    mu = np.maximum(utilisation, MIN_UTILISATION)
    return np.asarray(39.19 * np.log(1 / (0.9674 * mu**3.833) - 1) + 482)


@dataclass(frozen=True)
class Limit:
    """A critical temperature that was stated, or that follows from `utilisation`."""

    critical_temperature: Values
    utilisation: Values | None = None

    def figures(self, temperature: Values) -> dict[str, Values]:
        return {} if self.utilisation is None else {"utilisation": self.utilisation}


@dataclass(frozen=True)
class Loaded:
    """A member whose resistance χ·k·`capacity` must carry `effect`. The rest records where they came from."""

    action: Literal["tension", "compression", "bending", "utilisation"]
    effect: Values
    capacity: Values
    slenderness: Values
    yield_strength: Values
    grade: str = "carbon"
    method: Method = "en1993-1-2"
    class_4: bool | Array = False
    section_property: Values = 0.0
    elastic_critical: Values = np.inf
    parts: tuple[Part, ...] = ()
    effective: Effective | None = None

    @cached_property
    def curve(self) -> Curve:
        return _OTHER_CURVES.get(self.method) or buckling.fire_curve(self.yield_strength)

    def hot(self, temperature: Values) -> buckling.Hot:
        return buckling.hot(temperature, self.slenderness, self.curve, grade=self.grade, class_4=self.class_4)

    def resistance(self, temperature: Values) -> Array:
        state = self.hot(temperature)
        return np.asarray(state.chi * state.strength * self.capacity)

    def passes(self, temperature: Values) -> Array:
        return np.asarray(self.resistance(temperature) >= self.effect)

    @cached_property
    def utilisation(self) -> Values:
        """μ_0, at the start of the fire."""
        return self.effect / self.resistance(buckling.COLD)

    @cached_property
    def critical_temperature(self) -> Array:
        return buckling.hottest(self.passes)

    def figures(self, temperature: Values) -> dict[str, Values]:
        figures: dict[str, Values] = {"utilisation": self.utilisation, "slenderness": self.slenderness}
        if self.action != "utilisation":
            unit = "kNm" if self.action == "bending" else "kN"
            figures[f"resistance_{unit}"] = self.resistance(temperature) / KILO
        return figures


def slender(utilisation: Values, slenderness: Values, yield_strength: Values) -> Loaded:
    """A member known only by its slenderness and its load over its buckling resistance as the fire starts."""
    at_start = buckling.hot(buckling.COLD, slenderness, buckling.fire_curve(yield_strength)).chi
    return Loaded("utilisation", utilisation * at_start, 1.0, slenderness, yield_strength)


def tie(shape: Shape, yield_strength: Values, force: Values) -> Loaded:
    return Loaded(
        "tension", force, shape.area * yield_strength, 0.0, yield_strength, section_property=shape.area
    )


def column(
    shape: Shape, yield_strength: Values, force: Values, length: Values, *, axis: str = "weak"
) -> Loaded:
    """Flexural buckling of a carbon-steel column under a central load."""
    parts = local_buckling.parts(shape, yield_strength, bending=False)
    class_4 = local_buckling.section_class(parts) == 4
    area, effective = shape.area, None
    if np.any(class_4):
        effective = local_buckling.effective_area(_flat_walled(shape), yield_strength)
        area = np.where(class_4, effective.value, area)
    critical = buckling.euler_load(CARBON_MODULUS * second_moment(shape, axis), length)
    return Loaded(
        "compression",
        force,
        area * yield_strength,
        np.sqrt(area * yield_strength / critical),
        yield_strength,
        class_4=class_4,
        section_property=area,
        elastic_critical=critical,
        parts=parts,
        effective=effective,
    )


def beam(
    shape: Shape,
    yield_strength: Values,
    moment: Values,
    elastic_critical: Values,
    *,
    modulus: Values = CARBON_MODULUS,
    grade: str = "carbon",
    method: Method = "en1993-1-2",
    effective_modulus: Values | None = None,
) -> Loaded:
    """Bending about y with lateral-torsional buckling.

    A stainless beam, or one given an effective modulus, counts as class 4 (Lopes and Vila Real, 3.1 to 3.3).
    """
    stainless = grade != "carbon"
    parts: tuple[Part, ...] = ()
    section_class = np.asarray(4)
    if not stainless and effective_modulus is None:
        parts = local_buckling.parts(shape, yield_strength, bending=True)
        section_class = local_buckling.section_class(parts)
    section_modulus: Values = np.where(section_class <= 2, shape.plastic_modulus_y, elastic_modulus_y(shape))
    effective = None
    if effective_modulus is not None:
        section_modulus = effective_modulus
    elif np.any(section_class == 4):
        effective = local_buckling.effective_modulus(
            _flat_walled(shape), yield_strength, modulus, stainless=stainless
        )
        section_modulus = np.where(section_class == 4, effective.value, section_modulus)
    return Loaded(
        "bending",
        moment,
        section_modulus * yield_strength,
        np.sqrt(section_modulus * yield_strength / elastic_critical),
        yield_strength,
        grade=grade,
        method=method,
        class_4=section_class == 4,
        section_property=section_modulus,
        elastic_critical=elastic_critical,
        parts=parts,
        effective=effective,
    )


def second_moment(shape: Shape, axis: str) -> Values:
    pick = np.minimum if axis == "weak" else np.maximum
    return pick(shape.second_moment_y, shape.second_moment_z)


def critical_moment(shape: Shape, length: Values, modulus: Values, moment_factor: Values = 1.0) -> Values:
    """M_cr [N m] between fork supports, for a load at the shear centre; infinite for a length of zero."""
    lateral = buckling.euler_load(modulus * shape.second_moment_z, length)
    twisting = modulus / (2 * (1 + POISSON)) * shape.torsion_constant
    with np.errstate(invalid="ignore"):
        moment = lateral * np.sqrt(shape.warping_constant / shape.second_moment_z + twisting / lateral)
    return moment_factor * np.where(np.isinf(lateral), np.inf, moment)


def _flat_walled(shape: Shape) -> ISection | RectangularTube:
    if isinstance(shape, RoundTube):
        raise ValueError(
            f"{shape.name} counts as class 4 in fire, and a round tube of that class buckles as a shell, "
            "which is not covered. For a beam, give effective_modulus_cm3; or state critical_temperature in "
            "place of the load."
        )
    return shape
