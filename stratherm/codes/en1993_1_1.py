"""EN 1993-1-1:2005, general rules for steel structures."""

from dataclasses import dataclass

import numpy as np

from stratherm.mechanics.sections import ISection, RoundTube, Shape
from stratherm.units import GIGA, MEGA, Array, Values

ELASTIC_MODULUS = 210 * GIGA  # 3.2.6

# The most slender c/(t·ε) of classes 1, 2 and 3 (Table 5.2); d/(t·ε²) for a round tube.
_OUTSTAND, _COMPRESSED, _BENT, _ROUND = (9, 10, 14), (33, 38, 42), (72, 83, 124), (50, 70, 90)


@dataclass(frozen=True)
class Part:
    """A wall of a section: its width over thickness, and where the first three classes end."""

    name: str
    ratio: Values
    limits: tuple[Values, ...]


def epsilon(yield_strength: Values) -> Values:
    """ε = √(235/f_y) (EN 1993-1-1, Table 5.2).

    Args:
        yield_strength: f_y [Pa].
    """
    return np.sqrt(235 * MEGA / yield_strength)


def compression_parts(shape: Shape, eps: Values, *, bending: bool) -> tuple[Part, ...]:
    """The walls of a section, each with its limits (EN 1993-1-1, Table 5.2).

    Args:
        shape: the section.
        eps: ε, cold or in fire.
        bending: whether it bends about y; otherwise it is in compression.
    """
    if isinstance(shape, RoundTube):
        return (Part("wall", shape.diameter / shape.wall, tuple(limit * eps**2 for limit in _ROUND)),)
    flange, web = _OUTSTAND if isinstance(shape, ISection) else _COMPRESSED, _BENT if bending else _COMPRESSED
    return (
        Part("flange", shape.flange_flat / shape.flange, tuple(limit * eps for limit in flange)),
        Part("web", shape.web_flat / shape.web, tuple(limit * eps for limit in web)),
    )


def section_class(*parts: Part) -> Array:
    """The class, 1 to 4, which is that of the worst part (EN 1993-1-1, 5.5.2).

    Args:
        parts: from `compression_parts`.
    """
    classes = (1 + sum(np.asarray(part.ratio > limit, dtype=int) for limit in part.limits) for part in parts)
    return np.asarray(np.max(np.broadcast_arrays(*classes), axis=0))


def buckling_curve(slenderness: Values, imperfection: Values, plateau: float = 0.2) -> tuple[Array, Array]:
    """Φ and the reduction factor χ (EN 1993-1-1, 6.3.1.2).

    Args:
        slenderness: λ, non-dimensional.
        imperfection: α, from Table 6.1.
        plateau: the slenderness up to which there is no reduction; the default is the clause's.
    """
    phi = np.asarray((1 + imperfection * (slenderness - plateau) + slenderness**2) / 2)
    return phi, np.minimum(1 / (phi + np.sqrt(phi**2 - slenderness**2)), 1)


def equivalent_moment_factor(first: Values, middle: Values, second: Values) -> Array:
    """C_m of a member with end moments and a uniform load, or none (EN 1993-1-1, Table B.3).

    Args:
        first, middle, second: the bending moments at one end, at mid-length and at the other end, with
            one sign convention [N m].
    """
    larger = np.abs(first) >= np.abs(second)
    end, other = np.where(larger, first, second), np.where(larger, second, first)
    with np.errstate(divide="ignore", invalid="ignore"):
        psi, alpha_s, alpha_h = np.where(end == 0, 1, other / end), middle / end, end / middle
        reverse = np.minimum(psi, 0)
        by_end = np.where(alpha_s >= 0, 0.2 + 0.8 * alpha_s, 0.1 * (1 - reverse) - 0.8 * alpha_s)
        by_span = 0.95 + 0.05 * alpha_h * np.where(alpha_h < 0, 1 + 2 * reverse, 1)
    return np.nan_to_num(np.where(np.abs(middle) > np.abs(end), by_span, np.maximum(by_end, 0.4)), nan=1.0)


def interaction_factor(slenderness: Values, axial: Values, moment_factor: Values) -> Array:
    """k_yy of method B, for a section of class 1 or 2 (EN 1993-1-1, Table B.1).

    Args:
        slenderness: λ_y, non-dimensional.
        axial: N_Ed/(χ_y·N_Rk/γ_M1).
        moment_factor: C_my, from `equivalent_moment_factor`.
    """
    return np.asarray(moment_factor * (1 + np.minimum(slenderness - 0.2, 0.8) * axial))
