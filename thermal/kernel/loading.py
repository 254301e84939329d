"""Putting a case into a lane."""

import math

from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.faces import RIGID
from thermal.kernel.heat import enthalpy, locate
from thermal.kernel.mesh import is_coating
from thermal.kernel.records import Problem, Record, Records, Workspace

# The error [K] that one step may make at default accuracy. A metal's mean is what users read, and its errors
# add up. Each node that dries makes a kink, which the steps must not chase.
_MEAN_TOLERANCE, _DRY_TOLERANCE, _WET_COATING_TOLERANCE, _WET_TOLERANCE = 0.015, 0.3, 1.0, 3.0
_METAL_NODE = 5.5  # times the tolerance of the mean
# How far noise in a log may loosen a tolerance [K].
_LOOSEST_MEAN, _LOOSEST = 0.25, 10.0


@compiled
def clear(nodes: Records, lane: int, first: int, end: int) -> None:
    """Make nodes inert: a lane's mesh may be shorter than its neighbours'."""
    for index in range(first, end):
        node = nodes[index]
        node.volume[lane] = node.weight[lane] = node.geometric_conductance[lane] = node.source[lane] = 0.0
        node.contact[lane] = node.wet_excess[lane] = node.drying[lane] = node.peak[lane] = 0.0
        node.lower[lane], node.upper[lane], node.sink[lane] = -math.inf, math.inf, 1.0
        set_at_rest(node, lane, 0.0, 0.0)


@compiled
def set_at_rest(node: Record, lane: int, temperature: float, energy: float) -> None:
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
def load_layer(work: Workspace, lane: int, problem: Problem, case: int, index: int, scale: float) -> None:
    """Turn a layer's fractions into depths, and fill in its nodes. `scale` is the refinement."""
    layers, about = problem.layers[case], problem.cases[case]
    depths, volumes, layer, curvature = work.depths[lane], work.volumes[lane], layers[index], about.curvature
    first, last = work.starts[lane, index], work.starts[lane, index + 1] - 1
    top = depths[first - 1] if first else 0.0
    for i in range(first, last + 1):
        depths[i] = top + depths[i] * layer.thickness
    tolerance, loosest = _tolerances(layers, index, scale)
    segment = layer.first_segment
    for i in range(first, last + 1):
        node, here, behind = work.nodes[i], depths[i], depths[min(i + 1, last)]
        geometric = contact = 0.0
        if i < last and about.hollow:
            geometric = curvature / math.log1p(curvature * (behind - here) / (1 - curvature * behind))
        elif i < last:
            geometric = (1 - 0.5 * curvature * (here + behind)) / (behind - here)
        elif index + 1 < len(layers):
            # Each layer has its own node at an interface.
            contact = (1 - curvature * here) / max(layers[index + 1].contact, 1 / RIGID)
        volumes[i] = _shell(0.5 * (depths[max(i - 1, first)] + here), 0.5 * (here + behind), curvature)
        node.volume[lane], node.contact[lane] = volumes[i], contact
        node.geometric_conductance[lane], node.wet_excess[lane] = geometric, geometric * layer.wet_excess
        node.share[lane] = layer.metal * _METAL_NODE * volumes[i] / _shell(top, depths[last], curvature)
        node.weight[lane], node.tolerance[lane], node.loosest[lane] = 1 / tolerance, tolerance, loosest
        node.band_start[lane], node.band_end[lane] = layer.band_start, layer.band_end
        node.per_band[lane] = 1 / (layer.band_end - layer.band_start)
        node.source[lane] = node.sink[lane] = node.noise[lane] = node.last_error[lane] = 0.0
        node.peak[lane], node.segment[lane] = about.initial, segment
        locate(node, lane, problem.segments, about.initial)
        segment = node.segment[lane]
        set_at_rest(node, lane, about.initial, enthalpy(node, lane, about.initial))
