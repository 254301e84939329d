"""A node's heat content and conductivity.

Each node keeps the polynomials of the temperature interval that it is in, so that the sweep needs no table.
Only leaving that interval brings it here.
"""

import math

from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.lanes import Lanes
from thermal.kernel.records import Record, Records

_NUDGE = 1e-9  # K


@inlined
def cubic(x: Lanes, a0: Lanes, a1: Lanes, a2: Lanes, a3: Lanes) -> Lanes:
    return a0 + x * (a1 + x * (a2 + x * a3))


@inlined
def cubic_slope(x: Lanes, a1: Lanes, a2: Lanes, a3: Lanes) -> Lanes:
    return a1 + x * (2 * a2 + 3 * x * a3)


@inlined
def enthalpy(node: Record, lane: int, temperature: float) -> float:
    """Heat content [J/m³]."""
    x = temperature - node.origin[lane]
    return float(cubic(x, node.h0[lane], node.h1[lane], node.h2[lane], node.h3[lane]))


@inlined
def capacity(node: Record, lane: int, temperature: float) -> float:
    """The slope of the heat content [J/(m³ K)]."""
    return float(cubic_slope(temperature - node.origin[lane], node.h1[lane], node.h2[lane], node.h3[lane]))


@inlined
def locate(node: Record, lane: int, segments: Records, temperature: float) -> None:
    """Give the node the polynomials that hold at this temperature."""
    index = node.segment[lane]
    while temperature >= segments[index].upper and segments[index].upper < math.inf:
        index += 1
    while temperature < segments[index].lower:
        index -= 1
    here = segments[index]
    lower, upper = here.lower, here.upper
    start, end = node.band_start[lane], node.band_end[lane]
    reached = min(node.peak[lane], end)
    s0, s1, s2, s3 = here.s0, here.s1, here.s2, here.s3
    drying = lower >= start and upper <= end
    if temperature < reached and reached > start:
        # Below its peak, only the water that was left there gives its heat back.
        top = index
        while reached > segments[top].upper:
            top += 1
        there = segments[top]
        x = reached - there.origin
        liquid = there.l0 + x * there.l1
        s0 = cubic(x, there.s0, there.s1, there.s2, there.s3) - liquid * (reached - here.origin)
        s1, s2, s3 = liquid, 0.0, 0.0
        upper, drying = min(upper, reached), False
    elif reached > start:
        lower = max(lower, reached)
    node.segment[lane] = index
    node.lower[lane], node.upper[lane], node.origin[lane] = lower, upper, here.origin
    node.h0[lane], node.h1[lane] = here.h0 + s0, here.h1 + s1
    node.h2[lane], node.h3[lane] = here.h2 + s2, here.h3 + s3
    node.p0[lane], node.p1[lane], node.p2[lane] = here.p0, here.p1, here.p2
    node.ratchet[lane] = drying


@compiled
def restrain(node: Record, lane: int, segments: Records) -> float:
    """Follow a Newton update out of its interval, but no further than the heat that it brings can reach.

    That stops it just inside an evaporation band or a peak of specific heat, which it would otherwise jump.
    Returns how far [K] the node may still be from its solution.
    """
    wanted, energy = node.T[lane], node.energy[lane] + node.capacity[lane] * node.change[lane]
    way = 1.0 if wanted > node.upper[lane] else -1.0
    reached = heat = wanted
    while True:
        edge = node.upper[lane] if way > 0 else node.lower[lane]
        locate(node, lane, segments, edge + way * min(_NUDGE, abs(wanted - edge)))
        reached = min(max(wanted, node.lower[lane]), node.upper[lane])
        heat = enthalpy(node, lane, reached)
        if way * (heat - energy) > 0:
            at_edge = enthalpy(node, lane, edge)
            share = (energy - at_edge) / (heat - at_edge) if way * (energy - at_edge) > 0 else 0.0
            reached = edge + share * (reached - edge)
            heat = enthalpy(node, lane, reached)
            break
        if not way * (wanted - reached) > 0:
            break
    node.T[lane] = reached
    return max(abs(wanted - reached), 0.25 * abs(heat - energy) / capacity(node, lane, reached))  # type: ignore[no-any-return]
