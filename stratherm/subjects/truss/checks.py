"""A truss's members and K joints, cold and in fire, for arrays of any shape."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from stratherm.codes import en1993_1_1, en1993_1_2
from stratherm.codes import en1993_1_8 as joints
from stratherm.mechanics.sections import RectangularTube
from stratherm.mechanics.stability import euler_load
from stratherm.subjects.truss.geometry import Forces, Tubes, moment_range
from stratherm.units import Array, Values

ALLOWED = 1 + 1e-9  # several limits on a joint's shape can be met exactly
_CURVE_C = 0.49  # cold-formed tubes, EN 1993-1-1 Table 6.2
_TOLERANCE = 0.05  # K
_MOST_SLENDER = 700.0  # °C, at which k_y/k_E is greatest


@dataclass(frozen=True)
class Basis:
    """f_y [Pa], the buckling length over the system length, and the load in fire over the cold one."""

    yield_strength: float
    buckling_factor: float
    fire_factor: float | None


@dataclass(frozen=True)
class MemberCheck:
    """Cold utilisations by mode, and the critical temperature [°C]: NaN without a fire, or if none is."""

    modes: dict[str, Values]
    critical: Array


@dataclass(frozen=True)
class JointCheck:
    """Cold utilisations by mode, and the critical temperatures [°C] that it sets for its three members."""

    modes: dict[str, Values]
    chord: Array
    braces: tuple[Array, Array]


@dataclass(frozen=True)
class BraceEnd:
    """A brace at a joint: its angle to the chord [rad], and its force [N], positive in tension."""

    tube: Tubes
    angle: Array
    axial: Array


def worst(modes: dict[str, Values]) -> Array:
    return np.asarray(reduce(np.maximum, modes.values()))


def check_members(basis: Basis, tube: Tubes, forces: Forces) -> MemberCheck:
    """`tube` and `forces` have one shape."""
    fy, (low, high) = basis.yield_strength, moment_range(forces)
    moment, strut = np.maximum(high, -low), forces.axial < 0
    axial, bending = np.abs(forces.axial) / (tube.area * fy), moment / (tube.plastic_modulus * fy)
    shear = forces.shear / (tube.area / 2 * fy / np.sqrt(3))
    rigidity = en1993_1_1.ELASTIC_MODULUS * tube.second_moment
    slenderness = np.sqrt(tube.area * fy / euler_load(rigidity, basis.buckling_factor * forces.length))
    buckling = axial / en1993_1_1.buckling_curve(slenderness, _CURVE_C)[1]
    c_m = en1993_1_1.equivalent_moment_factor(forces.first, forces.middle, forces.second)
    k_yy = en1993_1_1.interaction_factor(slenderness, np.minimum(buckling, 1), c_m)
    modes: dict[str, Values] = {
        "yield": _section(axial + bending, shear),
        "buckling": np.where(strut, buckling + k_yy * bending, 0),
    }
    if basis.fire_factor is None:
        return MemberCheck(modes, np.full(axial.shape, np.nan))

    shape = RectangularTube("a member", tube.width, tube.width, tube.wall, 0.0)
    parts = en1993_1_1.compression_parts(shape, en1993_1_2.epsilon(fy), bending=False)
    hot_class = en1993_1_1.section_class(*parts)
    bending = np.where(hot_class > 2, moment / (tube.elastic_modulus * fy), bending)
    axial, bending, shear = (basis.fire_factor * ratio for ratio in (axial, bending, shear))
    critical = _critical(_section(axial + bending, shear))
    if strut.any():
        struts = (x[strut] for x in (axial, bending, slenderness, _beta(forces, low, high)))
        critical[strut] = np.minimum(critical[strut], _beam_column(fy, *struts))
    compressed = strut | (moment / tube.elastic_modulus > forces.axial / tube.area)
    capped = np.minimum(critical, en1993_1_2.CLASS_4_TEMPERATURE)
    return MemberCheck(modes, np.where(compressed & (hot_class == 4), capped, critical))


def _section(direct: Array, shear: Array) -> Array:
    """N/N_pl + M/M_pl, and a straight line on the safe side of the reduction for shear (6.2.10)."""
    return np.asarray(np.maximum(direct, direct / 2 + shear))


def _critical(utilisation: Values) -> Array:
    return np.where(utilisation <= 1, en1993_1_2.critical_temperature(np.minimum(utilisation, 1)), np.nan)


def _beta(forces: Forces, low: Array, high: Array) -> Array:
    first, second = forces.first, forces.second
    psi = first * second / np.maximum(np.maximum(first**2, second**2), 1e-12)
    whole = np.maximum(np.maximum(high, 0) - np.minimum(low, 0), 1e-6)
    return en1993_1_2.equivalent_moment_factor(psi, np.abs(forces.middle - (first + second) / 2) / whole)


def _beam_column(fy: float, axial: Array, bending: Array, slenderness: Array, beta: Array) -> Array:
    """The critical temperature of a square strut, which is as slender out of the truss's plane as in it."""
    imperfection = en1993_1_2.imperfection_factor(fy)

    def passes(temperature: Values) -> Array:
        hot = en1993_1_2.buckling_factors(temperature, slenderness, imperfection)
        y, z = en1993_1_2.Bending(bending / hot.strength, beta, hot), en1993_1_2.Bending(0.0, 1.1, hot)
        sums = en1993_1_2.beam_column(axial / hot.strength, y, z, cold_slenderness_y=slenderness)
        return np.asarray(np.maximum(*sums) <= 1)

    return en1993_1_2.iterated_critical_temperature(passes, tolerance=_TOLERANCE)


def check_joints(
    basis: Basis, gap: float, chord: Tubes, sides: tuple[Forces, Forces], ends: tuple[BraceEnd, BraceEnd]
) -> JointCheck:
    """`sides` are the chord segments on the inner and the outer side, and `ends` the two braces.

    The chord's stress weakens a joint more as the load nears failure, which heat brings about too. So the
    utilisation in fire is the load over the failure load, and not the cold one scaled.
    """
    fy, factor = basis.yield_strength, joints.strength_factor(basis.yield_strength)
    inner, outer = sides
    stresses = (
        np.abs(moment) / chord.elastic_modulus - side.axial / chord.area
        for side, moment in ((inner, inner.second), (outer, outer.first))
    )
    stress = np.maximum(np.maximum(*stresses), 0) / fy
    beta = (ends[0].tube.width + ends[1].tube.width) / (2 * chord.width)
    # Two struts, or two ties, do not balance each other either.
    apart = joints.acts_as_two_y_joints(chord, beta, gap) | (ends[0].axial * ends[1].axial > 0)
    faces, punching, braces, failing, shear = [], [], [], [], []
    for end in ends:
        force, sine, own = np.abs(end.axial) / factor, np.sin(end.angle), end.tube.width / chord.width
        alone = np.where(apart, force, 0)
        slenderness = np.where(end.axial < 0, joints.side_wall_slenderness(chord, sine, fy), 0)
        cold = en1993_1_1.buckling_curve(slenderness, _CURVE_C)[1]
        hot = en1993_1_2.buckling_factors(_MOST_SLENDER, slenderness, en1993_1_2.imperfection_factor(fy)).chi
        as_k = force / joints.k_chord_face(chord, beta, sine, fy)
        as_y, as_hot_y = (alone / joints.y_chord_face(chord, end.tube, sine, fy, chi) for chi in (cold, hot))
        for ratio, width in ((as_k, beta), (as_y, own)):
            faces.append(ratio / np.maximum(joints.chord_stress_factor(stress, width), 1e-3))
        failing += [
            joints.share_of_failure_load(as_k, stress, beta),
            joints.share_of_failure_load(as_hot_y, stress * apart, own),
        ]
        kinds = ((force, True), (alone, False))
        punching += [n / joints.punching_shear(chord, end.tube, sine, fy, gap_joint=k) for n, k in kinds]
        braces.append(
            np.maximum(*(n / joints.brace_failure(chord, end.tube, fy, gap_joint=k) for n, k in kinds))
        )
        shear.append(force * sine)
    shear_area = joints.gap_shear_area(chord, gap)
    sheared = np.maximum(*shear) / (shear_area * fy / np.sqrt(3))
    axial = np.maximum(np.abs(inner.axial), np.abs(outer.axial)) / (factor * chord.area * fy)
    of_chord: dict[str, Values] = {
        "chord shear": sheared,
        "chord in the gap": joints.gap_utilisation(axial, sheared, shear_area / chord.area),
        "punching shear": reduce(np.maximum, punching),
    }
    modes = {"chord face": reduce(np.maximum, faces), **of_chord, "brace failure": np.maximum(*braces)}
    share = np.nan if basis.fire_factor is None else basis.fire_factor
    first, second = (_critical(share * ratio) for ratio in braces)
    return JointCheck(modes, _critical(share * reduce(np.maximum, failing, worst(of_chord))), (first, second))
