"""The compiled fibre beam on soil springs. `beam` fills its arrays.

A node has a deflection w and a slope θ. An element of length h is a straight chord with a section at each
end, whose curvature is the angle between θ and the chord, over h/2. Equilibrium is then exact at the nodes,
and a hinge can form on a floor. The axial force is known, and each section finds the strain that carries it.

Each step descends the potential energy by Newton's method with a line search. It ends at a minimum, which is
a stable equilibrium; at a saddle, or running away, which is collapse; or beyond the limit of deflection.
Anything else is a failure of the solver, and is reported as one.

All the compiled code is in this file, since Numba's cache watches no other.
"""

import math
from inspect import unwrap
from typing import Any

import numpy as np

from stratherm.units import Array
from thermal.kernel.compiling import announce_compilation, compiled, entry, inlined

STANDS, SQUASHED, COLLAPSED, DEFLECTED, UNSOLVED = range(5)


def _record(floats: str, integers: str = "") -> np.dtype[Any]:
    return np.dtype(
        [*((x, "f8") for x in floats.split()), *((x, "u8") for x in integers.split())], align=True
    )


# A degree of freedom: a node's deflection, and then its slope. `d0` to `d3` are its row of the band matrix.
# Its value is limited relative to the line through those at `upper` and `lower`, `share` of the way along.
FREEDOM = _record("value saved start step residual spring d0 d1 d2 d3 limit share", "upper lower")
# `strain` is at the centroid, without the mean thermal strain. `tilt` is the bow's slope. `pressure` is the
# net one, and `bedding` the soil's stiffness.
SECTION = _record("length axial load tilt strain saved_strain moment rigidity pressure bedding", "zone")
# The soil on one side of a section. `slip` is the pressure that it has shed by yielding.
SOIL = _record("rest active passive modulus slip")
# A fibre of a zone at its present temperature; a2, b_over_a and c describe the ellipse.
FIBRE = _record("offset area modulus proportional strength a2 b_over_a c thermal")
# A fibre's plastic strain in each sense.
PLASTIC = _record("stretched shortened")
# A row of the steel's table, whose temperatures are evenly spaced.
LAW = _record("temperature modulus proportional strength thermal")
# The factors on the loads, and the least fraction of the stage that is tried as a step.
STAGE = _record("lateral vertical finest")
STATE = _record("deflection moment pressure")

SPARE = 3

_YIELD_STRAIN = 0.02
_HOTTEST = 1199.9  # °C; at 1200 the law divides by zero
_NO_STRENGTH = 1e-4  # of the cold squash load
_LEAST_TANGENT = 1e-7  # of the elastic rigidity
_TOLERANCE = 2e-7  # of the cold squash load, times a metre for a moment
_LARGEST_TURN = 0.02  # rad in one iteration
_QUICK, _THOROUGH = 12, 400  # iterations


@inlined
def _heat(fibre: Any, theta: float, law: Array) -> None:
    """Set a fibre's thermal strain and its curve (EN 1993-1-2, Figure 3.1)."""
    theta = _HOTTEST if theta > _HOTTEST else theta if theta > law[0].temperature else law[0].temperature
    row = int((theta - law[0].temperature) / (law[1].temperature - law[0].temperature)) + 1
    low, high = law[row - 1], law[row]
    part = (theta - low.temperature) / (high.temperature - low.temperature)
    fibre.thermal = low.thermal + part * (high.thermal - low.thermal)
    fibre.modulus = modulus = low.modulus + part * (high.modulus - low.modulus)
    fibre.proportional = low.proportional + part * (high.proportional - low.proportional)
    fibre.strength = low.strength + part * (high.strength - low.strength)
    d, rise = _YIELD_STRAIN - fibre.proportional / modulus, fibre.strength - fibre.proportional
    fibre.c = c = rise * rise / (d * modulus - 2 * rise)
    fibre.a2 = d * (d + c / modulus)
    fibre.b_over_a = math.sqrt((c * d * modulus + c * c) / fibre.a2)


@inlined
def _curve(fibre: Any, strain: float) -> tuple[float, float]:
    """The stress and its slope past the proportional limit."""
    left = _YIELD_STRAIN - strain
    square = fibre.a2 - left * left
    if left <= 0 or square <= 0:
        return fibre.strength, 0.0
    root = math.sqrt(square)
    return fibre.proportional - fibre.c + fibre.b_over_a * root, fibre.b_over_a * left / root


def stresses(strains: Array, theta: float, law: Array) -> Array:
    """The same curve for Python, which compiles nothing: σ [Pa] at strains past the proportional limit."""
    fibre = np.recarray(1, FIBRE)[0]
    unwrap(_heat)(fibre, theta, law.view(np.recarray))
    return np.array([unwrap(_curve)(fibre, strain)[0] for strain in strains])


@compiled
def _bend(section: Any, fibres: Array, plastic: Array, curvature: float, axial: float, keep: bool) -> None:
    """Set the moment and the rigidity under an axial load, or with `keep`, the plastic strains.

    A fibre is elastic until it meets the curve of its present temperature, entered at the plastic strain
    that it has had in that sense. So it unloads and cools with the plastic strain that it has.
    """
    low, high, reach = -math.inf, math.inf, 1e-3
    for count in range(200):
        force, moment, k0, k1, k2, squash = axial, 0.0, 0.0, 0.0, 0.0, 0.0
        for i in range(len(fibres)):
            fibre, past = fibres[i], plastic[i]
            strain = (
                section.strain + curvature * fibre.offset - fibre.thermal - past.stretched + past.shortened
            )
            stress, tangent = fibre.modulus * abs(strain), fibre.modulus
            if stress > fibre.proportional:
                curve, slope = _curve(fibre, abs(strain) + (past.stretched if strain > 0 else past.shortened))
                if curve < stress:
                    stress, tangent = curve, slope
                    if keep and strain > 0:
                        past.stretched += strain - stress / fibre.modulus
                    elif keep:
                        past.shortened -= strain + stress / fibre.modulus
            stress, tangent = math.copysign(stress, strain) * fibre.area, tangent * fibre.area
            force, moment = force + stress, moment + stress * fibre.offset
            k0, k1, k2 = k0 + tangent, k1 + tangent * fibre.offset, k2 + tangent * fibre.offset * fibre.offset
            squash += fibre.strength * fibre.area
        lever = k1 / k0 if k0 > 0 else 0.0
        section.moment, section.rigidity = moment - force * lever, k2 - k1 * lever
        if keep or abs(force) < 1e-8 * squash:
            return
        low, high = (low, section.strain) if force > 0 else (section.strain, high)
        strain = section.strain - (force / k0 if abs(force) < reach * k0 else math.copysign(reach, force))
        # Newton alone may hop from one plateau to the other, so late on every second step is a bisection.
        bisect = not low < strain < high or (count > 6 and count % 2 == 1 and high - low < math.inf)
        section.strain, reach = 0.5 * (low + high) if bisect else strain, 2 * reach
    section.moment = math.nan


@compiled
def _forces(
    freedoms: Array, sections: Array, soils: Array, fibres: Array, plastic: Array, load: Any, keep: bool
) -> tuple[float, float]:
    """Set the residual. With `keep`, the state becomes the history.

    Returns:
        The residual's norm, and how fast the energy falls along the step.
    """
    for freedom in freedoms:
        freedom.residual = -freedom.spring * freedom.value
    for index in range(len(sections)):
        section, top, end = sections[index], index - index % 2, index % 2
        upper, lower = freedoms[top], freedoms[top + 2]
        deflection, slope, sign = lower if end else upper, freedoms[index + end + 1], 1.0 - 2 * end
        h, axial = section.length, load.vertical * section.axial
        chord = (lower.value - upper.value) / h
        _bend(
            section, fibres[section.zone], plastic[index], 2 * sign * (slope.value - chord) / h, axial, keep
        )
        section.pressure, section.bedding = load.lateral * section.load, 0.0
        for side in range(2):
            soil, push = soils[2 * index + side], 1.0 - 2 * side
            pressure = trial = load.lateral * soil.rest - push * soil.modulus * deflection.value - soil.slip
            if trial <= load.lateral * soil.active:
                pressure = load.lateral * soil.active
            elif trial >= load.lateral * soil.passive:
                pressure = load.lateral * soil.passive
            else:
                section.bedding += soil.modulus
            section.pressure += push * pressure
            soil.slip += keep * (trial - pressure)
        shear = sign * section.moment / h + 0.5 * axial * (chord + section.tilt)
        upper.residual -= shear
        lower.residual += shear
        deflection.residual += 0.5 * h * section.pressure
        slope.residual -= sign * section.moment
    square = descent = 0.0
    for freedom in freedoms:
        square += freedom.residual * freedom.residual
        descent += freedom.residual * freedom.step
    return math.sqrt(square), descent


@compiled
def _newton_step(freedoms: Array, sections: Array, vertical: float, floor: float) -> tuple[float, float]:
    """Solve by L D Lᵀ, with the rigidity `floor` added to each section's.

    Returns:
        The step's largest turn, or −1 unless the tangent is positive definite; and how fast the energy falls.
    """
    for row in freedoms:
        row.d0, row.d1, row.d2, row.d3 = row.spring, 0.0, 0.0, 0.0
        row.start, row.step = row.value, row.residual
    for index in range(len(sections)):
        section, top, end = sections[index], index - index % 2, index % 2
        upper, lower, slope, h = freedoms[top], freedoms[top + 2], freedoms[index + end + 1], section.length
        turning = 2 * (section.rigidity + floor) / h
        swaying = turning / (h * h) - 0.5 * vertical * section.axial / h
        upper.d0 += swaying
        lower.d0 += swaying
        upper.d2 -= swaying
        slope.d0 += turning
        if end:
            upper.d3 += turning / h
            lower.d1 -= turning / h
            lower.d0 += 0.5 * h * section.bedding
        else:
            upper.d1 += turning / h
            slope.d1 -= turning / h
            upper.d0 += 0.5 * h * section.bedding
    count, turn, descent = len(freedoms) - SPARE, 1e-300, 0.0
    for i in range(count):
        row, a, b, c = freedoms[i], freedoms[i + 1], freedoms[i + 2], freedoms[i + 3]
        if not row.d0 > 0:
            return -1.0, 0.0
        l1, l2, l3 = row.d1 / row.d0, row.d2 / row.d0, row.d3 / row.d0
        a.d0, a.d1, a.d2 = a.d0 - l1 * row.d1, a.d1 - l1 * row.d2, a.d2 - l1 * row.d3
        b.d0, b.d1, c.d0 = b.d0 - l2 * row.d2, b.d1 - l2 * row.d3, c.d0 - l3 * row.d3
        a.step, b.step, c.step = a.step - l1 * row.step, b.step - l2 * row.step, c.step - l3 * row.step
    first = second = third = 0.0
    for back in range(count):
        row = freedoms[count - 1 - back]
        row.step = (row.step - row.d1 * first - row.d2 * second - row.d3 * third) / row.d0
        first, second, third, descent = row.step, first, second, descent + row.step * row.residual
        if back % 2 == 0 and abs(first) > turn:
            turn = abs(first)
    return turn, descent


@entry
def follow(
    freedoms: Array,
    sections: Array,
    soils: Array,
    fibres: Array,
    plastic: Array,
    law: Array,
    stages: Array,
    temperatures: Array,
    states: Array,
) -> tuple[int, float]:
    """Go from each stage to the next, halving a step that fails.

    Args:
        freedoms: two for each node, and then `SPARE` blank ones that spare the band solver its edges.
        sections: two for each element.
        soils: behind and in front of each section.
        fibres: by zone.
        plastic: by section and fibre.
        law: the steel's table.
        stages: the first has no load. It is overwritten with the present loads.
        temperatures: by stage, zone and fibre [°C].
        states: filled by stage and section. The stage that is not reached gets the last equilibrium.

    Returns:
        How it ended, and the last stage with an equilibrium, with the fraction of the next.
    """
    load, lateral, vertical = stages[0], 0.0, 0.0
    for stage in range(1, len(stages)):
        done, step, factor, target = 0.0, 1.0, 2.0, stages[stage]
        while done < 1:
            share, last_try = done + step if done + step < 1 else 1.0, step <= target.finest
            load.lateral = lateral + share * (target.lateral - lateral)
            load.vertical = vertical + share * (target.vertical - vertical)
            outcome, squash, softest = UNSOLVED, 0.0, math.inf
            for zone in range(len(fibres)):
                strength = growth = area = rigidity = 0.0
                for i in range(fibres.shape[1]):
                    fibre, before = fibres[zone, i], temperatures[stage - 1, zone, i]
                    _heat(fibre, before + share * (temperatures[stage, zone, i] - before), law)
                    strength, growth = (
                        strength + fibre.strength * fibre.area,
                        growth + fibre.thermal * fibre.area,
                    )
                    area, rigidity = (
                        area + fibre.area,
                        rigidity + fibre.modulus * fibre.area * fibre.offset**2,
                    )
                for i in range(fibres.shape[1]):
                    fibres[zone, i].thermal -= growth / area
                squash, softest = area * law[0].strength, rigidity if rigidity < softest else softest
                for section in sections:
                    if (
                        section.zone == zone
                        and strength <= load.vertical * section.axial + _NO_STRENGTH * squash
                    ):
                        outcome = SQUASHED
            # One pass for each point of a line search. `first` is the energy's fall at the line's start.
            iterations, attempt, floor = _THOROUGH if last_try else _QUICK, 0, _LEAST_TANGENT
            first = short = long = length = 0.0
            while outcome == UNSOLVED and iterations:
                residual, descent = _forces(freedoms, sections, soils, fibres, plastic, load, False)
                if not residual < math.inf:
                    break
                converged = residual < _TOLERANCE * squash
                accepted = descent > -0.5 * first and (attempt == 0 or descent < 0.8 * first)
                if converged or accepted or first == 0 or attempt == 12:
                    floor = 10 * floor if attempt > 1 and floor < 1e-2 else 0.1 * floor
                    floor = _LEAST_TANGENT if converged or floor < _LEAST_TANGENT else floor
                    turn, first = _newton_step(freedoms, sections, load.vertical, floor * softest)
                    while turn < 0 and last_try and not converged and floor < 1e5:
                        floor *= 4
                        turn, first = _newton_step(freedoms, sections, load.vertical, floor * softest)
                    outcome = COLLAPSED if turn < 0 else STANDS if converged else UNSOLVED
                    for row in freedoms:
                        upper, lower = freedoms[row.upper].value, freedoms[row.lower].value
                        # An iterate may overshoot, so only an equilibrium is held to the limit itself.
                        if abs(row.value - upper - row.share * (lower - upper)) > row.limit * (2 - converged):
                            outcome = DEFLECTED if converged else COLLAPSED
                    long = length = _LARGEST_TURN / turn if turn > _LARGEST_TURN else 1.0
                    iterations, attempt, short = iterations - 1, 0, 0.0
                else:
                    short, long = (length, long) if descent > 0 else (short, length)
                    length, attempt = short + (0.5 if short else 0.25) * (long - short), attempt + 1
                if outcome == UNSOLVED:
                    for row in freedoms:
                        row.value = row.start + length * row.step
            if outcome == STANDS:
                _forces(freedoms, sections, soils, fibres, plastic, load, True)
                # A failure ahead is closed in on by bisection, until the finest step has proved it false.
                factor = 2.0 if last_try else factor
                done, step = share, factor * step
                for row in freedoms:
                    row.saved = row.value
                for index in range(len(sections)):
                    section, state = sections[index], states[stage, index]
                    section.saved_strain, state.deflection = section.strain, freedoms[index + index % 2].value
                    state.moment, state.pressure = section.moment, section.pressure
            elif last_try:
                return outcome, stage - 1 + done
            else:
                step, factor = 0.5 * (share - done), 0.5
                for row in freedoms:
                    row.value = row.saved
                for section in sections:
                    section.strain = section.saved_strain
        lateral, vertical = target.lateral, target.vertical
    return STANDS, len(stages) - 1.0


announce_compilation(follow)
