"""The layers from the fire inwards, as bands for the report's drawing."""

import textwrap
from dataclasses import dataclass

import numpy as np

import thermal
from stratherm.report.page import significant

LEFT, WIDTH = 130.0, 440.0
_LETTER = 6.8  # the width of one, in the drawing's units
_FACES = {
    thermal.Adiabatic: "no heat flow",
    thermal.Ambient: "air",
    thermal.Imposed: "imposed temperature",
    thermal.IncidentFlux: "incident flux",
    thermal.NetFlux: "net flux",
}


@dataclass(frozen=True)
class Band:
    name: str
    material: str
    thickness: str
    pattern: str
    x: float
    width: float

    @property
    def label(self) -> str:
        """The name, where it fits; the table under the drawing has it in any case."""
        return self.name if len(self.name) * _LETTER <= self.width else ""


def bands(model: thermal.Model) -> list[Band]:
    """Widths follow a root of the thickness, so that a paint and a metre of soil both show."""
    items = [(layer.name, layer.material.name, layer.thickness, _pattern(layer)) for layer in model.layers]
    for face, _ in model._painted():
        assert face.paint is not None
        items.insert(
            0 if face is model.front else len(items),
            ("paint", face.paint.name, face.paint_thickness, "paint"),
        )
    shares = np.array([thickness for _, _, thickness, _ in items]) ** 0.3
    widths = WIDTH * shares / shares.sum()
    return [
        Band(
            name, material, f"{significant(1e3 * float(thickness))} mm", pattern, round(x, 1), round(width, 1)
        )
        for (name, material, thickness, pattern), x, width in zip(
            items, LEFT + np.cumsum(widths) - widths, widths, strict=True
        )
    ]


def faces(model: thermal.Model) -> list[list[str]]:
    """The lines of text beside the front face, and beside the back."""
    names = [
        f"fire: {face.fire.name}" if isinstance(face, thermal.Exposure) else _FACES[type(face)]
        for face in (model.front, model.back)
    ]
    return [textwrap.wrap(name, 16, max_lines=2, placeholder="…") for name in names]


def _pattern(layer: thermal.Layer) -> str:
    if layer.material.density_at(20.0) > 5000:
        return "metal"
    return "grains" if layer.material.density_at(20.0) > 1200 else "hatch"
