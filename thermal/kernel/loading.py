"""Putting a case into a lane."""

import math
from typing import Any

from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.faces import RIGID, interpolate, next_corner
from thermal.kernel.heat import enthalpy, locate
from thermal.kernel.mesh import grade
from thermal.kernel.records import IMPOSED, Problem, Record, Records, Request, Workspace


@compiled
def place_nodes(
    problem: Problem, request: Request, case: int, fractions: Any, starts: Any, outcome: Record
) -> bool:
    """Choose the mesh, or take the one that was given. False if it does not fit."""
    layers, plan = problem.layers[case], request.planned_nodes
    first = 0
    for index in range(len(layers)):
        starts[index] = first
        end = first + 1
        if len(plan):
            while plan[end - 1] < 1:
                end += 1
            if end > len(fractions):
                return False
            for node in range(first, end):
                fractions[node] = plan[node]
        else:
            end = grade(
                fractions, first, layers, index, problem.faces[case], problem.pool, problem.cases[case],
                request.settings[0],
            )  # fmt: skip
            elements = layers[index].elements
            if end < 0 or first + elements >= len(fractions):
                return False
            if elements:
                finest = min(fractions[first + 1], 1 - fractions[end - 2])
                outcome.coarse |= elements * finest < 0.67
                end = first + elements + 1
                for node in range(first, end):
                    fractions[node] = (node - first) / elements
        first = end
    starts[len(layers)] = first
    return True


@inlined
def _shell(near: float, far: float, curvature: float) -> float:
    """The volume between two depths, per m² of the front face."""
    return (far - near) * (1 - 0.5 * curvature * (near + far))


@compiled
def clear(nodes: Records, lane: int, first: int, end: int) -> None:
    """Make nodes inert: a lane's mesh may be shorter than its neighbours'."""
    for index in range(first, end):
        node = nodes[index]
        node.volume[lane] = node.weight[lane] = node.shape[lane] = node.source[lane] = 0.0
        node.contact[lane] = node.wet_excess[lane] = node.ratchet[lane] = node.change[lane] = 0.0
        node.link[lane] = node.link_out[lane] = node.link_in[lane] = 0.0
        node.inflow[lane] = node.admittance[lane] = 0.0
        node.lower[lane], node.upper[lane], node.sink[lane] = -math.inf, math.inf, 1.0
        _rest(node, lane, 0.0, 0.0)


@compiled
def _rest(node: Record, lane: int, temperature: float, energy: float) -> None:
    node.T[lane] = node.T0[lane] = node.T1[lane] = node.T2[lane] = temperature
    node.energy[lane] = node.energy0[lane] = node.energy1[lane] = energy


@compiled
def load_nodes(problem: Problem, case: int, refinement: float, work: Workspace, lane: int) -> None:
    """Turn the fractions in `work.depths` into depths, and fill in the nodes at the initial temperature."""
    layers, about = problem.layers[case], problem.cases[case]
    depths, starts, curvature = work.depths[lane], work.starts[lane], about.curvature
    top = 0.0
    for index in range(len(layers)):
        layer, first, last = layers[index], starts[index], starts[index + 1] - 1
        for i in range(first, last + 1):
            depths[i] = top + depths[i] * layer.thickness
        top = depths[last]
        segment = layer.first_segment
        for i in range(first, last + 1):
            node, here, next_one = work.nodes[i], depths[i], depths[min(i + 1, last)]
            volume = _shell(0.5 * (depths[max(i - 1, first)] + here), 0.5 * (here + next_one), curvature)
            shape = contact = 0.0
            if i < last and about.hollow:
                shape = curvature / math.log1p(curvature * (next_one - here) / (1 - curvature * next_one))
            elif i < last:
                shape = (1 - 0.5 * curvature * (here + next_one)) / (next_one - here)
            elif index + 1 < len(layers):
                # Each layer has its own node at an interface.
                contact = (1 - curvature * here) / max(layers[index + 1].contact, 1 / RIGID)
            node.volume[lane] = work.volumes[lane, i] = volume
            node.shape[lane], node.wet_excess[lane] = shape, shape * layer.wet_excess
            node.contact[lane] = node.link[lane] = node.link_out[lane] = node.link_in[lane] = contact
            node.weight[lane] = layer.weight * refinement * refinement * refinement
            node.band_start[lane], node.band_end[lane] = layer.band_start, layer.band_end
            node.per_band[lane] = 1 / (layer.band_end - layer.band_start)
            node.source[lane] = node.sink[lane] = 0.0
            node.peak[lane], node.segment[lane] = about.initial, segment
            locate(node, lane, problem.segments, about.initial)
            segment = node.segment[lane]
            _rest(node, lane, about.initial, enthalpy(node, lane, about.initial))


@compiled
def load_faces(problem: Problem, case: int, duration: float, work: Workspace, lane: int) -> None:
    for side in range(2):
        state, face = work.faces[lane, side], problem.faces[case, side]
        state.node = side * (work.lanes[lane].nodes - 1)
        state.heat = state.last_heat = state.last_mean = state.last_mean4 = 0.0
        state.cursor = state.corner_cursor = 0
        next_corner(state, face, problem.pool, 0.0, duration)
        if face.kind == IMPOSED:
            # Its temperature jumps at once, and its heat content follows in the first step.
            node = work.nodes[state.node]
            start = interpolate(problem.pool, face.times, face.values, face.points, 0.0)
            _rest(node, lane, start, node.energy0[lane])
