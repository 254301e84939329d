"""Putting a case into a lane."""

import math
from typing import Any

from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.faces import RIGID, interpolate, is_noisy, next_corner
from thermal.kernel.heat import enthalpy, locate
from thermal.kernel.mesh import is_coating
from thermal.kernel.records import IMPOSED, Record, Records

# The error [K] that one step may make at default accuracy. A metal's mean is what users read, and its errors
# add up. Each node that dries makes a kink, which the steps must not chase.
_MEAN_TOLERANCE, _DRY_TOLERANCE, _WET_COATING_TOLERANCE, _WET_TOLERANCE = 0.015, 0.3, 1.0, 3.0
_METAL_NODE = 5.5  # times the tolerance of the mean
# How far noise in a log may loosen a tolerance [K].
_LOOSEST_MEAN, _LOOSEST = 0.25, 10.0


@compiled
def follow_plan(fractions: Any, first: int, plan: Any) -> int:
    """Copy one layer's nodes from a given mesh. Returns the place after them, or -1 if they do not fit."""
    for node in range(first, len(fractions)):
        fractions[node] = plan[node]
        if plan[node] >= 1:
            return node + 1
    return -1


@compiled
def divide_evenly(fractions: Any, first: int, end: int, elements: int, outcome: Record) -> int:
    """Replace one layer's graded nodes with equal elements, and note if those are coarser."""
    if end < 0 or first + elements >= len(fractions):
        return -1
    outcome.coarse |= elements * min(fractions[first + 1], 1 - fractions[end - 2]) < 0.5
    for node in range(elements + 1):
        fractions[first + node] = node / elements
    return first + elements + 1


@compiled
def clear(nodes: Records, lane: int, first: int, end: int) -> None:
    """Make nodes inert: a lane's mesh may be shorter than its neighbours'."""
    for index in range(first, end):
        node = nodes[index]
        node.volume[lane] = node.weight[lane] = node.shape[lane] = node.source[lane] = 0.0
        node.contact[lane] = node.wet_excess[lane] = node.ratchet[lane] = node.peak[lane] = 0.0
        node.lower[lane], node.upper[lane], node.sink[lane] = -math.inf, math.inf, 1.0
        _rest(node, lane, 0.0, 0.0)


@compiled
def _rest(node: Record, lane: int, temperature: float, energy: float) -> None:
    node.T[lane] = node.T0[lane] = node.T1[lane] = node.T2[lane] = temperature
    node.energy[lane] = node.energy0[lane] = node.energy1[lane] = energy
    node.change[lane] = node.capacity[lane] = 0.0


@inlined
def _shell(near: float, far: float, curvature: float) -> float:
    """The volume between two depths, per m² of the front face."""
    return (far - near) * (1 - 0.5 * curvature * (near + far))


@compiled
def _tolerances(layers: Records, index: int, refinement: float) -> tuple[float, float]:
    """The error [K] that a step may make at a layer's nodes, and the most that noise may raise it to."""
    has_metal = False
    for other in range(len(layers)):
        has_metal |= layers[other].metal > 0
    smooth = refinement**-2.5
    if layers[index].metal:
        return _METAL_NODE * _MEAN_TOLERANCE * smooth, _METAL_NODE * _LOOSEST_MEAN * smooth
    if layers[index].latent > 0:
        wet = _WET_TOLERANCE if has_metal and not is_coating(layers, index, False) else _WET_COATING_TOLERANCE
        # Kinks shrink only as the elements do.
        return wet * refinement**-1.5, _LOOSEST * smooth
    if has_metal:
        return _DRY_TOLERANCE * smooth, _LOOSEST * smooth
    return _MEAN_TOLERANCE * smooth, _LOOSEST_MEAN * smooth


@compiled
def load_layer(
    nodes: Records,
    lane: int,
    depths: Any,
    volumes: Any,
    starts: Any,
    layers: Records,
    index: int,
    case: Record,
    settings: Record,
    segments: Records,
) -> None:
    """Turn a layer's fractions into depths, and fill in its nodes at the initial temperature."""
    layer, first, last, curvature = layers[index], starts[index], starts[index + 1] - 1, case.curvature
    top = depths[first - 1] if first else 0.0
    for i in range(first, last + 1):
        depths[i] = top + depths[i] * layer.thickness
    tolerance, loosest = _tolerances(layers, index, settings.refinement)
    segment = layer.first_segment
    for i in range(first, last + 1):
        node, here, behind = nodes[i], depths[i], depths[min(i + 1, last)]
        shape = contact = 0.0
        if i < last and case.hollow:
            shape = curvature / math.log1p(curvature * (behind - here) / (1 - curvature * behind))
        elif i < last:
            shape = (1 - 0.5 * curvature * (here + behind)) / (behind - here)
        elif index + 1 < len(layers):
            # Each layer has its own node at an interface.
            contact = (1 - curvature * here) / max(layers[index + 1].contact, 1 / RIGID)
        volumes[i] = _shell(0.5 * (depths[max(i - 1, first)] + here), 0.5 * (here + behind), curvature)
        node.volume[lane], node.shape[lane], node.contact[lane] = volumes[i], shape, contact
        node.share[lane] = layer.metal * _METAL_NODE * volumes[i] / _shell(top, depths[last], curvature)
        node.wet_excess[lane] = shape * layer.wet_excess
        node.weight[lane], node.tolerance[lane], node.loosest[lane] = 1 / tolerance, tolerance, loosest
        node.band_start[lane], node.band_end[lane] = layer.band_start, layer.band_end
        node.per_band[lane] = 1 / (layer.band_end - layer.band_start)
        node.source[lane] = node.sink[lane] = node.noise[lane] = node.last_error[lane] = 0.0
        node.peak[lane], node.segment[lane] = case.initial, segment
        locate(node, lane, segments, case.initial)
        segment = node.segment[lane]
        _rest(node, lane, case.initial, enthalpy(node, lane, case.initial))


@compiled
def load_face(
    state: Record, face: Record, layer: Record, pool: Any, node: Record, lane: int, duration: float
) -> None:
    state.heat = state.last_heat = state.last_mean = state.last_mean4 = state.averaged_to = 0.0
    state.flux = state.slope = state.missed = state.convection = state.radiation = 0.0
    state.cursor = 0
    # Cases that share a history need not search it again.
    if not (state.known_values == face.values and state.known_times == face.times):
        state.known_values, state.known_times, state.corner_cursor = face.values, face.times, 0
        state.noisy = is_noisy(face, pool)
        next_corner(state, face, pool, 0.0, duration)
        state.first_corner = state.corner
    state.corner, state.corner_cursor = state.first_corner, 0
    # A coefficient that rises with temperature, as zinc's or a paint's can, multiplies earlier errors.
    state.strictness = 2.0 if face.rows > 1 else 1.0
    exposed_metal = layer.metal and face.kind != IMPOSED
    state.per_heat = 1 / (layer.capacity * layer.thickness) if exposed_metal else 0.0
    if face.kind == IMPOSED:
        # Its temperature jumps at once, and its heat content follows in the first step.
        _rest(node, lane, interpolate(pool, face.times, face.values, face.points, 0.0), node.energy0[lane])
