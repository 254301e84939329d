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
