"""Where the nodes go.

Elements grow in proportion to their distance from each heated face, and faster beyond the depth that heat
reaches. Where a drying front will pass they are smaller still: the front rests on one node at a time, so the
temperature near it is wrong by about the jump in its gradient times half an element.
"""

import math
from typing import Any

from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.faces import fiercest
from thermal.kernel.records import Record, Records

GROWTH = 0.09
FRONT_ERROR = 7.0  # K
_EARLIEST = 60.0  # s: the first time that must be resolved, in all but short runs


@compiled
def _grading(
    layers: Records, index: int, side: int, face: Record, pool: Any, initial: float, duration: float
) -> Any:
    """The lengths [m] that size one layer's elements, as seen from one face."""
    layer = layers[index]
    delay = resistance = 0.0
    for other in range(len(layers)):
        if other < index if side == 0 else other > index:
            delay += layers[other].thickness / math.sqrt(layers[other].fast)
            resistance += layers[other].thickness / layers[other].conductivity
    earliest = min(_EARLIEST, duration / 100)
    offset = (math.sqrt(earliest) + delay) * math.sqrt(layer.slow)
    reach = math.sqrt(layer.fast * duration)
    hottest, flux = fiercest(face, pool, initial)
    excess = hottest - layer.band_start
    if not (layer.latent > 0 and excess > 0 and flux > 0):
        return offset, reach, GROWTH, offset, 0.0
    # Stefan's quasi-steady front, with the sensible heat of the dried zone counted in.
    stored = layer.latent + 0.3 * layer.capacity * excess
    speed = 2 * layer.conductivity * excess / stored
    share = layer.latent / (layer.latent + layer.capacity * excess)
    growth = min(FRONT_ERROR / (excess * share * math.sqrt(share)), GROWTH)
    ahead = layer.conductivity * (resistance + excess / flux)
    depth = math.sqrt(ahead * ahead + speed * duration) - ahead
    return offset, reach, growth, max(ahead, math.sqrt(speed * earliest)), 1.1 * depth


@inlined
def _size(distance: float, grading: Any) -> float:
    offset, reach, front_growth, front_offset, front_depth = grading
    beyond = distance / (2 * reach)
    size = GROWTH * (distance + offset) * min(1 + beyond * beyond, 8.0)
    if front_depth > 0:
        past = max(distance - front_depth, 0.0)
        size = min(size, front_growth * (distance + front_offset) + 0.2 * past)
    return float(size)


@compiled
def grade(
    fractions: Any,
    first: int,
    layers: Records,
    index: int,
    faces: Records,
    pool: Any,
    case: Record,
    settings: Record,
) -> int:
    """Write one layer's nodes as fractions of its thickness, and return the place after them, or -1 if full."""
    thickness = layers[index].thickness
    front = _grading(layers, index, 0, faces[0], pool, case.initial, settings.duration)
    back = _grading(layers, index, 1, faces[1], pool, case.initial, settings.duration)
    radius = math.inf
    if case.hollow:
        radius = 1 / case.curvature
        for other in range(index):
            radius -= layers[other].thickness
    node, x = first, 0.0
    while node < len(fractions):
        fractions[node] = x
        node += 1
        if x >= thickness:
            for placed in range(first, node):
                fractions[placed] /= x
            return node
        size = _size(x, front)
        if faces[1].heats:
            size = min(size, 0.9 * _size(thickness - x, back))
        x += min(size, 2 * GROWTH * (radius - x)) / settings.refinement
    return -1
