"""A report's tables of what went in, and where it came from."""

from collections.abc import Iterator
from typing import Any

import thermal
from materials import Material, Paint
from materials.quantities import Property, evaluate, is_table
from stratherm.case import Case
from stratherm.checks.steelwork import UNIFORM_CONDUCTIVITY
from stratherm.report.page import significant

TEMPERATURES = (20, 200, 400, 600, 800, 1000)
_LONGEST_TEXT = 600
_ELSEWHERE = ("format", "title", "materials", "output", "front.type", "geometry")


def inputs(case: Case) -> list[tuple[str, str, str]]:
    """Each key that has an effect, its value, and whether the file gives it."""
    given, member = dict(_leaves(case._data)), case._spec.member
    idle = [f"member.{key}" for key in member.idle_keys] + ["back"] if member else []
    return [
        (path, _text(value), "case file" if path in given else "default")
        for path, value in _leaves(case._inputs)
        if not _under(path, _ELSEWHERE[:4]) and (path in given or not _under(path, (*_ELSEWHERE, *idle)))
    ]


def sources(case: Case, materials: list[Material | Paint]) -> list[tuple[str, str]]:
    design, exposure = case._design, case._exposure
    found = [] if exposure is None else [(f"Fire: {exposure.fire.name}", exposure.fire.source)]
    if design is not None and design.section is not None:
        found.append((f"Section: {design.section.name}", design.section.source))
    found += [(item.name, item.source) for item in materials]
    if design is not None and design.criterion is not None:
        found.append(("Steel's strength and stiffness", "EN 1993-1-2:2005, from open transcriptions"))
    return [(name, source or "given in the case file") for name, source in found]


def materials_of(model: thermal.Model) -> list[Material | Paint]:
    return list({item.name: item for item in model._materials()}.values())


def properties(materials: list[Material | Paint], model: thermal.Model) -> list[list[str]]:
    """Rows of a name, a property, and its value at each of TEMPERATURES."""
    fitted = {
        model.layers[index].material.name: face.paint.steel_specific_heat
        for face, index in model._painted()
        if face.paint
    }
    rows = []
    for item in materials:
        found: dict[str, Property] = {"conductivity, W/(m K)": item.conductivity}
        if isinstance(item, Material):
            if not is_table(item.conductivity) and item.conductivity == UNIFORM_CONDUCTIVITY:
                found = {}
            found["specific heat, J/(kg K)"] = fitted.get(item.name) or item.specific_heat
            found["density, kg/m³"] = item.density
            if item is model.layers[0].material and item.name not in fitted:
                found["emissivity"] = item.emissivity
        for index, (name, prop) in enumerate(found.items()):
            values = (significant(value) for value in evaluate(prop, TEMPERATURES))
            rows.append(["" if index else item.name, name, *values])
    return rows


def water(materials: list[Material | Paint]) -> list[str]:
    found = []
    for item in materials:
        if isinstance(item, Material) and item._thermal_water:
            kind = "water" if item.equivalent_water is None else "equivalent water"
            wet = item.wet_conductivity
            found.append(
                f"{item.name} holds {significant(float(item._thermal_water))} kg/m³ of {kind}, which "
                f"evaporates from {item.evaporation[0]:g} to {item.evaporation[1]:g} °C."
                + ("" if wet is None else f" Until then it conducts {significant(float(wet), 3)} W/(m K).")
            )
    return found


def _leaves(data: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(data, list) and data and all(isinstance(item, dict) for item in data):
        data = {str(item.get("name", place)): item for place, item in enumerate(data, 1)}
    if isinstance(data, dict):
        for key, item in data.items():
            yield from _leaves(item, f"{path}.{key}" if path else key)
    elif data is not None and data != []:
        yield path, data


def _under(path: str, tables: tuple[str, ...]) -> bool:
    return any(f"{path}.".startswith(f"{table}.") for table in tables)


def _text(value: Any) -> str:
    if isinstance(value, list):
        text = ", ".join(f"[{_text(item)}]" if isinstance(item, list) else _text(item) for item in value)
        return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]} … (all in summary.json)"
    return (
        str(value).lower()
        if isinstance(value, bool)
        else f"{value:.10g}"
        if isinstance(value, float)
        else str(value)
    )
