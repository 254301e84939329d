"""The temperatures that can be asked of a solution."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from materials.errors import InputError
from materials.quantities import Number, freeze
from thermal.kernel import records
from thermal.model import ROUNDING, Model, layer_index


@dataclass(frozen=True)
class Mean:
    """A layer's mean temperature, by volume."""

    layer: str


@dataclass(frozen=True)
class Maximum:
    """The temperature of a layer's hottest point."""

    layer: str


@dataclass(frozen=True, eq=False)
class Probe:
    """The temperature at a depth [m] from the front face. On an interface it reads the layer in front."""

    depth: Number

    def __post_init__(self) -> None:
        freeze(self)


Reading: TypeAlias = Mean | Maximum | Probe


def fields(model: Model, reading: Reading, limit: Number) -> dict[str, object]:
    """A reading as the kernel takes it."""
    if not isinstance(reading, Reading):
        raise InputError(f"a reading must be a Mean, a Maximum or a Probe, not {reading!r}")
    if not isinstance(reading, Probe):
        kind = records.MEAN if isinstance(reading, Mean) else records.MAXIMUM
        return {"kind": kind, "place": layer_index(model, reading.layer), "limit": limit}
    require_inside(model, reading.depth)
    return {"kind": records.PROBE, "depth": reading.depth, "limit": limit}


def require_inside(model: Model, depth: Number) -> None:
    depths, thickness = np.broadcast_arrays(depth, model.thickness)
    outside = ~((depths >= 0) & (depths <= thickness * (1 + ROUNDING)))
    if outside.any():
        raise InputError(
            f"a probe at {1e3 * depths[outside][0]:g} mm is outside the wall, "
            f"which runs from 0 to {1e3 * thickness[outside][0]:g} mm"
        )


def case_count(readings: Sequence[Reading], limit: Number) -> int:
    return max(np.size(limit), *(np.size(getattr(reading, "depth", 0)) for reading in readings), 1)
