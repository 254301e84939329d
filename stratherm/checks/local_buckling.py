"""The class of a cross-section in fire, and the effective section of class 4."""

from dataclasses import dataclass

import numpy as np

from stratherm.checks.buckling import CARBON_MODULUS, strength_ratio
from stratherm.checks.sections import ISection, RectangularTube, RoundTube, Shape
from stratherm.checks.values import Array, Values

FIRE_ALLOWANCE = 0.85  # on ε (EN 1993-1-2, 4.2.2)

# The most slender c/(t·ε) of classes 1, 2 and 3 (EN 1993-1-1, Table 5.2); d/(t·ε²) for a round tube.
_OUTSTAND, _COMPRESSED, _BENT, _ROUND = (9, 10, 14), (33, 38, 42), (72, 83, 124), (50, 70, 90)


@dataclass(frozen=True)
class Part:
    """A wall of a section, against the limits of the first three classes."""

    name: str
    ratio: Values
    limits: tuple[Values, ...]

    @property
    def section_class(self) -> Array:
        return np.asarray(1 + sum(np.asarray(self.ratio > limit, dtype=int) for limit in self.limits))


@dataclass(frozen=True)
class Plate:
    """A compressed wall: its stress ratio ψ, buckling factor k_σ, slenderness λ_p and effective share ρ.

    `law` holds a and b of ρ = a/λ_p − b/λ_p².
    """

    name: str
    width: Values
    thickness: Values
    psi: Values
    k_sigma: Values
    law: tuple[float, Values]
    slenderness: Values
    rho: Values


@dataclass(frozen=True)
class Hole:
    """Steel that has buckled away; `level` is its centre above the axis of the whole section."""

    area: Values
    level: Values
    own_moment: Values


@dataclass(frozen=True)
class Effective:
    """An effective area [m²] or modulus [m³], and how it came about."""

    value: Values
    epsilon: Values
    plates: tuple[Plate, ...]
    counts: tuple[int, int]  # of the plates in one flange, and of the webs
    holes: tuple[Hole, ...] = ()
    shift: Values = 0.0
    second_moment: Values = 0.0


def fire_epsilon(yield_strength: Values) -> Values:
    return FIRE_ALLOWANCE * strength_ratio(yield_strength)


def parts(shape: Shape, yield_strength: Values, *, bending: bool) -> tuple[Part, ...]:
    """The walls of a carbon-steel section in compression, or in bending about y."""
    epsilon = fire_epsilon(yield_strength)
    if isinstance(shape, RoundTube):
        return (Part("wall", shape.diameter / shape.wall, tuple(limit * epsilon**2 for limit in _ROUND)),)
    flange, web, _, _ = _walls(shape)
    flange_limits = _OUTSTAND if isinstance(shape, ISection) else _COMPRESSED
    web_limits = _BENT if bending else _COMPRESSED
    return (
        Part("flange", shape.flange_flat / flange, tuple(limit * epsilon for limit in flange_limits)),
        Part("web", shape.web_flat / web, tuple(limit * epsilon for limit in web_limits)),
    )


def section_class(walls: tuple[Part, ...]) -> Array:
    return np.asarray(np.max(np.broadcast_arrays(*(part.section_class for part in walls)), axis=0))


def effective_area(shape: ISection | RectangularTube, yield_strength: Values) -> Effective:
    """Of carbon steel in compression, with the properties at 20 °C (EN 1993-1-2, Annex E)."""
    epsilon = strength_ratio(yield_strength)
    _, _, flanges, webs = _walls(shape)
    flange, web = _flange(shape, epsilon, False), _web(shape, 1.0, epsilon, False)
    lost = 2 * flanges * _lost(flange) + webs * _lost(web)
    return Effective(shape.area - lost, epsilon, (flange, web), (flanges, webs))


def effective_modulus(
    shape: ISection | RectangularTube, yield_strength: Values, modulus: Values, *, stainless: bool
) -> Effective:
    """Bending about y: the flange first, then the web under the stresses that leaves (EN 1993-1-5, 4.4)."""
    epsilon = strength_ratio(yield_strength) * np.sqrt(modulus / CARBON_MODULUS)
    _, _, flanges, webs = _walls(shape)
    flange = _flange(shape, epsilon, stainless)
    lost = flanges * _lost(flange)
    in_flange = Hole(lost, (shape.height - flange.thickness) / 2, lost * flange.thickness**2 / 12)

    edge = shape.web_flat / 2
    drop = in_flange.area * in_flange.level / (shape.area - in_flange.area)
    compressed = np.minimum(edge + drop, 2 * edge)
    web = _web(shape, (compressed - 2 * edge) / compressed, epsilon, stainless)
    gap = (1 - web.rho) * compressed
    lost = webs * gap * web.thickness
    # Four tenths of the effective width lie against the compressed flange (EN 1993-1-5, Table 4.1).
    in_web = Hole(lost, edge - 0.4 * web.rho * compressed - gap / 2, lost * gap**2 / 12)

    holes = (in_flange, in_web)
    area = shape.area - in_flange.area - in_web.area
    shift = sum(hole.area * hole.level for hole in holes) / area
    removed = sum(hole.own_moment + hole.area * hole.level**2 for hole in holes)
    second_moment = shape.second_moment_y - removed - area * shift**2
    section_modulus = second_moment / (shape.height / 2 + shift)
    return Effective(section_modulus, epsilon, (flange, web), (flanges, webs), holes, shift, second_moment)


def _walls(shape: ISection | RectangularTube) -> tuple[Values, Values, int, int]:
    """The thickness of flange and web, the plates in one flange, and the number of webs."""
    if isinstance(shape, ISection):
        return shape.flange, shape.web, 2, 1
    return shape.wall, shape.wall, 1, 2


def _flange(shape: ISection | RectangularTube, epsilon: Values, stainless: bool) -> Plate:
    thickness = _walls(shape)[0]
    if isinstance(shape, ISection):
        law = (1.0, 0.242 if stainless else 0.188)
        return _plate("flange", shape.flange_flat, thickness, 1.0, 0.43, epsilon, law)
    return _plate("flange", shape.flange_flat, thickness, 1.0, 4.0, epsilon, _internal_law(1.0, stainless))


def _web(shape: ISection | RectangularTube, psi: Values, epsilon: Values, stainless: bool) -> Plate:
    k_sigma = np.where(psi > 0, 8.2 / (1.05 + np.abs(psi)), 7.81 - 6.29 * psi + 9.78 * psi**2)
    return _plate(
        "web", shape.web_flat, _walls(shape)[1], psi, k_sigma, epsilon, _internal_law(psi, stainless)
    )


def _internal_law(psi: Values, stainless: bool) -> tuple[float, Values]:
    """Carbon steel by EN 1993-1-5; stainless, here and in outstands, by EN 1993-1-4:2006 (unconfirmed)."""
    return (0.772, 0.125) if stainless else (1.0, 0.055 * (3 + psi))


def _plate(
    name: str,
    width: Values,
    thickness: Values,
    psi: Values,
    k_sigma: Values,
    epsilon: Values,
    law: tuple[float, Values],
) -> Plate:
    """ρ = a/λ_p − b/λ_p², from where that falls below 1."""
    a, b = law
    slenderness = width / thickness / (28.4 * epsilon * np.sqrt(k_sigma))
    onset = a / 2 + np.sqrt(a**2 / 4 - b)
    rho = np.where(slenderness > onset, a / slenderness - b / slenderness**2, 1.0)
    return Plate(name, width, thickness, psi, k_sigma, law, slenderness, rho)


def _lost(plate: Plate) -> Values:
    return (1 - plate.rho) * plate.width * plate.thickness
