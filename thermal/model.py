"""A wall or a tube: layers between two faces."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from materials import Material, Paint
from materials.errors import InputError
from materials.names import suggestion
from materials.quantities import HOTTEST, Number, freeze, require_count, require_range
from thermal.faces import Adiabatic, Exposure, Face
from thermal.fires.points import COLDEST

THINNEST, THICKEST = 1e-6, 20.0  # m
MAX_LAYERS = 50
MAX_ELEMENTS = 10_000
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Layer:
    """One material, `thickness` [m] deep.

    contact_resistance: m² K/W, between this layer and the one before it.
    elements: this many equal elements, in place of the automatic mesh.
    """

    name: str
    material: Material
    thickness: Number
    _: KW_ONLY
    contact_resistance: Number = 0.0
    elements: int | None = None

    def __post_init__(self) -> None:
        freeze(self)
        if not isinstance(self.material, Material):
            raise InputError(f"layer {self.name!r} needs a Material, such as materials.get('carbon-steel')")
        require_range(f"the thickness of layer {self.name!r}", self.thickness, THINNEST, THICKEST, "m")
        require_range(
            f"the contact resistance of layer {self.name!r}", self.contact_resistance, 0, 100, "m² K/W"
        )
        if self.elements is not None:
            require_count(f"the number of elements of layer {self.name!r}", self.elements, 1, MAX_ELEMENTS)


@dataclass(frozen=True, eq=False)
class Model:
    """Layers listed from the front face inwards.

    outer_radius [m] makes a cylinder with the front face outside. It is solid if the layers fill it.
    Any number in a model may be a 1-D array with one entry a case, for `solve_batch`.
    """

    layers: Sequence[Layer]
    front: Face
    _: KW_ONLY
    back: Face = field(default_factory=Adiabatic)
    outer_radius: Number | None = None
    initial_temperature: Number = 20.0

    def __post_init__(self) -> None:
        freeze(self)
        object.__setattr__(self, "layers", tuple(self.layers))
        require_range("the number of layers", len(self.layers), 1, MAX_LAYERS)
        require_range("the initial temperature", self.initial_temperature, COLDEST, HOTTEST, "°C")
        # Paths and the search for the steel ignore letter case, so it cannot tell two layers apart.
        names = [layer.name.strip().casefold() for layer in self.layers]
        for layer, name in zip(self.layers, names, strict=True):
            if names.count(name) > 1:
                raise InputError(f"two layers are named {layer.name!r}; give each its own name")
        for face in (self.front, self.back):
            if not isinstance(face, Face):
                raise InputError(f"a face must be an Exposure, Ambient, Adiabatic or the like, not {face!r}")
        if np.any(self.layers[0].contact_resistance):
            raise InputError(
                "the first layer has no layer before it; put the contact resistance on the second"
            )
        if self.outer_radius is not None:
            require_range("the outer radius", self.outer_radius, THINNEST, 1000, "m")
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
        return sum((layer.thickness for layer in self.layers), 0.0)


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
