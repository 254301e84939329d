"""A wall or a tube: layers between two faces, and the temperatures that can be read from it."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TypeAlias

import numpy as np

from materials import Material, Paint
from materials.errors import InputError
from materials.names import suggestion
from materials.quantities import HOTTEST, Number, case_count, check_number, require_count, require_range
from thermal.faces import Adiabatic, Exposure, Face
from thermal.fires.points import COLDEST
from thermal.kernel import records

THINNEST, THICKEST = 1e-6, 20.0  # m
MAX_LAYERS = 50
MAX_ELEMENTS = 10_000
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Layer:
    """One material of a wall or a tube.

    Args:
        name: What results call it.
        material: From `materials.get`, or your own.
        thickness: In m.
        contact_resistance: To the layer before it [m² K/W]. By default, the contact is perfect.
        elements: This many equal elements. By default, the mesh is graded automatically.
    """

    name: str
    material: Material
    thickness: Number
    _: KW_ONLY
    contact_resistance: Number = 0.0
    elements: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"a layer's name comes first, and must be text, not {self.name!r:.60}")
        if not isinstance(self.material, Material):
            raise InputError(f"layer {self.name!r} needs a Material, such as materials.get('carbon-steel')")
        of = f"of layer {self.name!r}"
        check_number(self, "thickness", f"the thickness {of}", THINNEST, THICKEST, "m")
        check_number(self, "contact_resistance", f"the contact resistance {of}", 0, 100, "m² K/W")
        if self.elements is not None:
            require_count(f"the number of elements {of}", self.elements, 1, MAX_ELEMENTS)


@dataclass(frozen=True, eq=False)
class Model:
    """A wall or a tube. Any number in it may be a 1-D array with one entry a case, for `solve_batch`.

    Args:
        layers: From the front face inwards.
        front: What heats the front face, such as an `Exposure`.
        back: The same for the back face. By default, it loses no heat.
        outer_radius: Makes a cylinder [m] with the front face outside, which is solid if the layers fill it.
        initial_temperature: In °C. The default is that at which the fires of EN 1991-1-2 start.
    """

    layers: Sequence[Layer]
    front: Face
    _: KW_ONLY
    back: Face = field(default_factory=Adiabatic)
    outer_radius: Number | None = None
    initial_temperature: Number = 20.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "layers", tuple(self.layers) if np.iterable(self.layers) else (None,))
        if not all(isinstance(layer, Layer) for layer in self.layers):
            raise InputError("layers must be a list, and each of them a Layer")
        require_range("the number of layers", len(self.layers), 1, MAX_LAYERS)
        check_number(self, "initial_temperature", "the initial temperature", COLDEST, HOTTEST, "°C")
        # Paths and the search for the steel ignore letter case, so it cannot tell two layers apart.
        names = [layer.name.strip().casefold() for layer in self.layers]
        for layer, name in zip(self.layers, names, strict=True):
            if names.count(name) > 1:
                raise InputError(f"two layers are named {layer.name!r}; give each its own name")
        for face in (self.front, self.back):
            if not isinstance(face, Face):
                raise InputError(f"a face must be an Exposure, Ambient, Adiabatic or the like, not {face!r}")
        if np.count_nonzero(self.layers[0].contact_resistance):
            raise InputError(
                "the first layer has no layer before it; put the contact resistance on the second"
            )
        if self.outer_radius is not None:
            check_number(self, "outer_radius", "the outer radius", THINNEST, 1000, "m")
            case_count(self.outer_radius, self.thickness)
            if np.any(self.thickness > self.outer_radius * (1 + ROUNDING)):
                raise InputError(
                    f"the layers are {1e3 * np.max(self.thickness):g} mm thick, "
                    f"more than the outer radius of {1e3 * np.min(self.outer_radius):g} mm"
                )
            if not isinstance(self.back, Adiabatic) and not np.all(is_hollow(self)):
                raise InputError("a solid cylinder has no back face; leave it adiabatic, or leave a bore")

    @property
    def thickness(self) -> Number:
        """Of all layers together [m]."""
        case_count(*(layer.thickness for layer in self.layers))
        return sum((layer.thickness for layer in self.layers), 0.0)


@dataclass(frozen=True)
class Mean:
    """A layer's mean temperature, by volume.

    Args:
        layer: The layer's name.
    """

    layer: str


@dataclass(frozen=True)
class Maximum:
    """The temperature of a layer's hottest point.

    Args:
        layer: The layer's name.
    """

    layer: str


@dataclass(frozen=True, eq=False)
class Probe:
    """The temperature at one point. On an interface it reads the layer in front.

    Args:
        depth: From the front face [m].
    """

    depth: Number

    def __post_init__(self) -> None:
        check_number(self, "depth", "the depth of a probe", -np.inf, np.inf, "m")


Reading: TypeAlias = Mean | Maximum | Probe


def reading_fields(model: Model, reading: Reading, limit: Number) -> dict[str, object]:
    """A reading as the kernel takes it."""
    if not isinstance(reading, Reading):
        raise InputError(f"a reading must be a Mean, a Maximum or a Probe, not {reading!r}")
    if not isinstance(reading, Probe):
        kind = records.MEAN if isinstance(reading, Mean) else records.MAXIMUM
        return {"kind": kind, "place": layer_index(model, reading.layer), "limit": limit}
    require_inside(model, reading.depth)
    return {"kind": records.PROBE, "depth": reading.depth, "limit": limit}


def require_inside(model: Model, depth: Number) -> None:
    case_count(depth, model.thickness)
    depths, thickness = np.broadcast_arrays(depth, model.thickness)
    outside = ~((depths >= 0) & (depths <= thickness * (1 + ROUNDING)))
    if outside.any():
        raise InputError(
            f"a probe at {1e3 * depths[outside][0]:g} mm is outside the wall, "
            f"which runs from 0 to {1e3 * thickness[outside][0]:g} mm"
        )


def is_hollow(model: Model) -> bool | np.ndarray:
    """Whether this is a cylinder with a bore."""
    return model.outer_radius is not None and model.thickness < model.outer_radius * (1 - ROUNDING)


def layer_index(model: Model, layer: str) -> int:
    """The place of the layer of this name."""
    names = [item.name for item in model.layers]
    if layer not in names:
        raise InputError(f"there is no layer {layer!r}; {suggestion(layer, names)}")
    return names.index(layer)


def main_layer(model: Model) -> Layer:
    """The layer that the user came for: the steel, or else the best conductor."""
    best = max(model.layers, key=lambda layer: np.max(layer.material.conductivity_at(20.0)))
    return next((layer for layer in model.layers if layer.name.lower() == "steel"), best)


def used_materials(model: Model) -> list[Material | Paint]:
    """Every paint and material that is used, the paints first."""
    return [*(paint for _, paint, _ in painted_faces(model)), *(layer.material for layer in model.layers)]


def painted_faces(model: Model) -> list[tuple[Exposure, Paint, int]]:
    """Each face that has a paint, with that paint and the place of the layer under it."""
    sides = ((model.front, 0), (model.back, len(model.layers) - 1))
    return [(face, face.paint, index) for face, index in sides if isinstance(face, Exposure) and face.paint]
