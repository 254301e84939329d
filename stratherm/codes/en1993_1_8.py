"""EN 1993-1-8:2005, chapter 7: welded K and Y joints of square tubes of one steel, with γ_M5 = 1.

Each resistance is an axial force in the brace [N], before `strength_factor`. Those of the chord's face and
side walls are also before `chord_stress_factor`.
"""

from typing import Protocol

import numpy as np

from stratherm.codes.en1993_1_1 import ELASTIC_MODULUS, epsilon
from stratherm.units import MEGA, MM, Array, Values

LEAST_ANGLE = np.radians(30)  # between a brace and a chord, 7.1.2
NARROWEST_BRACE = 0.35  # b_i/b_0 in a K joint, Table 7.8
ECCENTRICITY_LIMITS = (-0.55, 0.25)  # e/h_0, within which a joint may ignore the moment, 5.1.5
_WIDE = 0.85  # the β from which the side walls take a share


class SquareTube(Protocol):
    """In m and m²."""

    @property
    def width(self) -> Values: ...
    @property
    def wall(self) -> Values: ...
    @property
    def area(self) -> Values: ...


def strength_factor(yield_strength: float) -> float:
    """On every resistance, for steels up to S460 (EN 1993-1-8, 7.1.1).

    Args:
        yield_strength: f_y [Pa].
    """
    return 0.9 if yield_strength > 355 * MEGA else 1.0


def wall_limits(tube: SquareTube, yield_strength: float) -> dict[str, Values]:
    """The limits on one tube, as ratios that may not exceed 1 (EN 1993-1-8, 7.1.1 and Table 7.8).

    Args:
        tube: a chord or a brace. It must be of class 2 in compression, even if it is a tie.
        yield_strength: f_y [Pa].
    """
    return {
        "b/t ≤ 35": tube.width / tube.wall / 35,
        "class 2": (tube.width / tube.wall - 3) / (38 * epsilon(yield_strength)),
        "2.5 ≤ t ≤ 25 mm": np.maximum(2.5 * MM / tube.wall, tube.wall / (25 * MM)),
    }


def gap_joint_limits(
    chord: SquareTube, first: SquareTube, second: SquareTube, gap: float
) -> dict[str, Values]:
    """The limits on a K joint's shape, as ratios that may not exceed 1 (EN 1993-1-8, Table 7.8).

    Args:
        chord, first, second: the chord and its two braces.
        gap: g, between the braces' toes [m].
    """
    narrow = np.minimum(first.width, second.width) / chord.width
    return {
        "bᵢ ≤ b₀": np.maximum(first.width, second.width) / chord.width,
        "bᵢ/b₀ ≥ 0.35": NARROWEST_BRACE / narrow,
        "bᵢ/b₀ ≥ 0.1 + 0.01·b₀/t₀": (0.1 + 0.01 * chord.width / chord.wall) / narrow,
        "g ≥ 0.5(1 − β)b₀": 0.5 * (chord.width - (first.width + second.width) / 2) / gap,
        "g ≥ t₁ + t₂": (first.wall + second.wall) / gap,
    }


def acts_as_two_y_joints(chord: SquareTube, beta: Values, gap: float) -> Array:
    """Whether the gap is too wide for the braces to help each other (EN 1993-1-8, Table 7.8).

    Args:
        chord: the chord.
        beta: β, the braces' mean width over the chord's.
        gap: g [m].
    """
    return np.asarray(gap > 1.5 * (1 - beta) * chord.width + 1e-9)


def chord_stress_factor(stress: Values, beta: Values) -> Array:
    """k_n (EN 1993-1-8, Tables 7.10 to 7.12).

    Args:
        stress: n, the chord's greatest compressive stress over its yield strength; 0 in tension.
        beta: β, the braces' mean width over the chord's.
    """
    return np.asarray(np.clip(1.3 - 0.4 * stress / beta, 0, 1))


def share_of_failure_load(unstressed: Values, stress: Values, beta: Values) -> Array:
    """The load over that at which a mode with k_n fails, as all forces grow (EN 1993-1-8, Table 7.12).

    Args:
        unstressed: the brace's force over its resistance with k_n = 1.
        stress, beta: as for `chord_stress_factor`.
    """
    return np.asarray(np.maximum(unstressed, (unstressed + 0.4 * stress / beta) / 1.3))


def k_chord_face(chord: SquareTube, beta: Values, sine: Values, yield_strength: float) -> Values:
    """Chord face failure of a K joint with a gap (EN 1993-1-8, Table 7.12).

    Args:
        chord: the chord.
        beta: β, the braces' mean width over the chord's.
        sine: of the brace's angle to the chord.
        yield_strength: f_y [Pa].
    """
    gamma = chord.width / (2 * chord.wall)
    return np.asarray(8.9 * yield_strength * chord.wall**2 * np.sqrt(gamma) * beta / sine)


def gap_shear_area(chord: SquareTube, gap: float) -> Values:
    """A_v [m²] of the chord in the gap (EN 1993-1-8, Table 7.12).

    Args:
        chord: the chord.
        gap: g [m].
    """
    alpha = 1 / np.sqrt(1 + 4 * gap**2 / (3 * chord.wall**2))
    return np.asarray((2 + alpha) * chord.width * chord.wall)


def gap_utilisation(axial: Values, shear: Values, shear_share: Values) -> Array:
    """The load over that at which the chord yields in the gap, as all forces grow (EN 1993-1-8, Table 7.12).

    It is the u for which N/u = f_y·[A − A_v + A_v·√(1 − (V/u/V_pl)²)], and is never below V/V_pl.

    Args:
        axial: N/(A·f_y), without its sign.
        shear: V/V_pl.
        shear_share: A_v/A.
    """
    a, c = axial / shear_share, 1 / shear_share - 1
    root = np.sqrt(np.maximum(a**2 + (1 - c**2) * shear**2, 0))
    return np.where(a > c * shear, (a**2 + shear**2) / np.maximum(a * c + root, 1e-300), shear)


def brace_failure(chord: SquareTube, brace: SquareTube, yield_strength: float, *, gap_joint: bool) -> Values:
    """Yield of the brace's effective perimeter (EN 1993-1-8, Tables 7.11 and 7.12).

    Args:
        chord, brace: the two tubes.
        yield_strength: f_y [Pa].
        gap_joint: whether it is a K joint. In a Y joint the mode applies from β = 0.85, and is else infinite.
    """
    effective = brace.width * np.minimum(10 * chord.wall**2 / (chord.width * brace.wall), 1)
    perimeter = 2 * brace.width - 4 * brace.wall + effective + (brace.width if gap_joint else effective)
    applies = gap_joint | np.asarray(brace.width >= _WIDE * chord.width - 1e-9)
    return np.where(applies, yield_strength * brace.wall * perimeter, np.inf)


def punching_shear(
    chord: SquareTube, brace: SquareTube, sine: Values, yield_strength: float, *, gap_joint: bool
) -> Array:
    """Punching of the chord's face; infinite where it cannot occur (EN 1993-1-8, Tables 7.11 and 7.12).

    Args:
        chord, brace: the two tubes.
        sine: of the brace's angle to the chord.
        yield_strength: f_y [Pa].
        gap_joint: whether it is a K joint; otherwise it is a Y joint.
    """
    effective = brace.width * np.minimum(10 * chord.wall / chord.width, 1)
    perimeter = 2 * brace.width / sine + effective + (brace.width if gap_joint else effective)
    inside = brace.width <= chord.width - 2 * chord.wall + 1e-9
    applies = inside & (gap_joint | np.asarray(brace.width >= _WIDE * chord.width - 1e-9))
    return np.where(applies, yield_strength * chord.wall * perimeter / (np.sqrt(3) * sine), np.inf)


def side_wall_slenderness(chord: SquareTube, sine: Values, yield_strength: float) -> Values:
    """λ of the chord's side walls under a strut (EN 1993-1-8, Table 7.11).

    Args:
        chord: the chord.
        sine: of the brace's angle to the chord.
        yield_strength: f_y [Pa].
    """
    return 3.46 * (chord.width / chord.wall - 2) / np.pi * np.sqrt(yield_strength / ELASTIC_MODULUS / sine)


def y_chord_face(
    chord: SquareTube, brace: SquareTube, sine: Values, yield_strength: float, chi: Values
) -> Array:
    """Chord face of a Y joint to β = 0.85, side walls at 1, and linear between (EN 1993-1-8, Table 7.11).

    Args:
        chord, brace: the two tubes.
        sine: of the brace's angle to the chord.
        yield_strength: f_y [Pa].
        chi: χ for `side_wall_slenderness`; 1 under a tie.
    """
    beta = brace.width / chord.width
    narrow = np.minimum(beta, _WIDE)
    face = chord.wall**2 / (1 - narrow) * (2 * narrow / sine + 4 * np.sqrt(1 - narrow))
    walls = chi * chord.wall * (2 * brace.width / sine + 10 * chord.wall)
    share = np.clip((beta - _WIDE) / (1 - _WIDE), 0, 1)
    return np.asarray(yield_strength / sine * (face + share * (walls - face)))
