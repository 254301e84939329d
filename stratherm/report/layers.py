"""A report's account of a layered model: its drawing, its materials, and how it was solved."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np

import thermal
from materials import Material, Paint
from materials.material import thermal_water
from materials.quantities import Property, evaluate, is_table
from stratherm.report.blocks import Block, Drawing, Heading, Paragraph, Table
from stratherm.report.page import render, significant
from thermal.lumped import UNIFORM_CONDUCTIVITY
from thermal.model import painted_faces

_TEMPERATURES = (20, 200, 400, 600, 800, 1000)
_LEFT, _WIDTH, _LETTER = 130.0, 440.0, 6.8  # in the drawing's units
_FACES = {
    thermal.Adiabatic: "no heat flow",
    thermal.Ambient: "air",
    thermal.Imposed: "imposed temperature",
    thermal.IncidentFlux: "incident flux",
    thermal.NetFlux: "net flux",
}


def drawing(model: thermal.Model, remark: str) -> list[Block]:
    """Widths follow a root of the thickness, so that a paint and a metre of soil both show."""
    items = [(layer.name, layer.material.name, layer.thickness, _pattern(layer)) for layer in model.layers]
    for face, paint, _ in painted_faces(model):
        place = 0 if face is model.front else len(items)
        items.insert(place, ("paint", paint.name, face.paint_thickness, "paint"))
    names, materials, thicknesses, patterns = zip(*items, strict=True)
    shares, sizes = np.array(thicknesses) ** 0.3, [f"{significant(1e3 * x)} mm" for x in thicknesses]
    widths = _WIDTH * shares / shares.sum()
    # The table under the drawing has the names that do not fit.
    labels = [name * bool(len(name) * _LETTER <= width) for name, width in zip(names, widths, strict=True)]
    starts = (_LEFT + np.cumsum(widths) - widths).round(1)
    faces = [
        f"fire: {face.fire.name}" if isinstance(face, thermal.Exposure) else _FACES[type(face)]
        for face in (model.front, model.back)
    ]
    svg = render(
        "layers.html",
        bands=zip(labels, sizes, patterns, starts, widths.round(1), strict=True),
        faces=[textwrap.wrap(name, 16, max_lines=2, placeholder="…") for name in faces],
    )
    radius = model.outer_radius
    rings = (
        f"The layers are rings, with an outer radius of {significant(1e3 * radius)} mm. " if radius else ""
    )
    rows = [[f"{i + 1}. {name}", materials[i], sizes[i]] for i, name in enumerate(names)]
    return [
        Drawing(svg, f"Not to scale. {rings}{remark}"),
        Table(["Layer", "Material", "Thickness"], rows, (2,)),
    ]


def _pattern(layer: thermal.Layer) -> str:
    density = layer.material.density_at(20.0)
    return "metal" if density > 5000 else "grains" if density > 1200 else "hatch"


def properties(materials: Sequence[Material | Paint], model: thermal.Model) -> list[Block]:
    fitted = {
        model.layers[i].material.name: paint.steel_specific_heat for _, paint, i in painted_faces(model)
    }
    return property_table(materials, exposed=[model.layers[0].material], fitted=fitted)


def property_table(
    materials: Sequence[Material | Paint],
    *,
    exposed: Sequence[Material | Paint],
    fitted: Mapping[str, float | None] | None = None,
) -> list[Block]:
    """`fitted` holds each painted steel, with any specific heat that its paint was fitted with."""
    rows, water, fitted = [], list[Block](), fitted or {}
    for item in materials:
        found: dict[str, Property] = {"conductivity, W/(m K)": item.conductivity}
        if isinstance(item, Material):
            if not is_table(item.conductivity) and item.conductivity == UNIFORM_CONDUCTIVITY:
                found = {}
            found["specific heat, J/(kg K)"] = fitted.get(item.name) or item.specific_heat
            found["density, kg/m³"] = item.density
            if item in exposed and item.name not in fitted:
                found["emissivity"] = item.emissivity
            water += [Paragraph(_water(item))] if thermal_water(item) else []
        for index, (name, prop) in enumerate(found.items()):
            rows.append(["" if index else item.name, name, *map(significant, evaluate(prop, _TEMPERATURES))])
    return [
        Heading("Properties when dry, against temperature in °C"),
        Table(["Material", "Property", *map(str, _TEMPERATURES)], rows, range(2, 8)),
        Paragraph("These are samples; summary.json holds each table in full.", small=True),
        *water,
    ]


def _water(item: Material) -> str:
    kind, wet = "water" if item.equivalent_water is None else "equivalent water", item.wet_conductivity
    return (
        f"{item.name} holds {significant(thermal_water(item))} kg/m³ of {kind}, which "
        f"evaporates from {item.evaporation[0]:g} to {item.evaporation[1]:g} °C."
        + ("" if wet is None else f" Until then it conducts {significant(wet, 3)} W/(m K).")
    )


def method(result: thermal.Result) -> Paragraph:
    work, energy = result.work, result.energy
    if not work.elements:
        return Paragraph(f"Solved by the step formula of EN 1993-1-2, 4.2.5, in {work.steps} steps.")
    front, back, stored = (significant(heat / 1e6) for heat in (energy.front, energy.back, energy.stored))
    return Paragraph(
        f"Solved by linear finite elements ({work.elements}) in {work.steps} implicit steps. For each m² of "
        f"the front face, {front} MJ enter there and {back} MJ at the back; {stored} MJ are stored or leave "
        f"as vapour. The relative error of that balance is {abs(result.energy_error):.0g}."
    )
