"""From a model to the kernel's flat arrays, with no Python work for each case."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from materials.errors import InputError
from materials.quantities import Array, Number, Property, columns
from thermal import faces
from thermal.fires.base import Surface, checked_curve
from thermal.kernel import records
from thermal.kernel.records import Problem, Records
from thermal.model import Layer, Model, is_hollow, painted_faces
from thermal.segments import tabulate

Fields = dict[str, Any]


@dataclass(frozen=True)
class Flat:
    """history: the times and values that drive the front face."""

    problem: Problem
    history: tuple[Array, Array]


class _Pool:
    """Tables laid end to end, each case's copy found by its offset."""

    def __init__(self) -> None:
        self._parts: list[Any] = []
        self._size = 0

    def add(self, table: Any) -> Any:
        """Store a table of shape (n,) or (cases, n), and return where each case's starts."""
        offset, rows = self._size, table.shape[-1]
        self._parts.append(table.ravel())
        self._size += table.size
        return offset if table.size == rows else offset + rows * np.arange(len(table))

    def joined(self) -> Any:
        # Joining records field by field is slow.
        return np.concatenate([part.view(float) for part in self._parts]).view(self._parts[0].dtype)


def flatten(model: Model, duration: float, at_least: int = 1) -> Flat:
    """`at_least` repeats a model that does not vary, for readings that do."""
    pool, segments = _Pool(), _Pool()
    layers = _layers(model, segments)
    sides = [(model.front, model.layers[0]), (model.back, model.layers[-1])]
    (front, history), (back, _) = (_face(face, layer, model, duration, pool) for face, layer in sides)
    case = {
        "initial": model.initial_temperature,
        "curvature": 0.0 if model.outer_radius is None else 1 / model.outer_radius,
        "hollow": is_hollow(model),
        **_bounds(model.initial_temperature, front, back),
    }
    sizes = {
        value.size for fields in (case, front, back, *layers) for value in fields.values() if _varies(value)
    }
    sizes = (sizes | {at_least}) - {1}
    if len(sizes) > 1:
        raise InputError(f"arrays must have one entry for each case, but their lengths are {sorted(sizes)}")
    count = max(sizes, default=1)
    problem = Problem(
        as_records([case], records.CASE, count).ravel(),
        as_records(layers, records.LAYER, count),
        as_records([front, back], records.FACE, count),
        segments.joined(),
        pool.joined(),
    )
    return Flat(problem, history)


def _varies(value: Any) -> bool:
    return isinstance(value, np.ndarray)


def as_records(items: list[Fields], dtype: np.dtype[np.void], cases: int) -> Records:
    """Records of shape (cases, items)."""
    table = np.zeros((cases, len(items)), dtype)
    for index, fields in enumerate(items):
        for name, value in fields.items():
            table[name][:, index] = value
    return table


def _layers(model: Model, segments: _Pool) -> list[Fields]:
    conventions = {index: paint.steel_specific_heat for face, paint, index in painted_faces(model)}
    tables = [tabulate(layer.material, conventions.get(index)) for index, layer in enumerate(model.layers)]
    return [
        {
            "thickness": layer.thickness,
            "contact": layer.contact_resistance,
            "elements": layer.elements or 0,
            "first_segment": segments.add(table.segments),
            "band_start": layer.material.evaporation[0],
            "band_end": layer.material.evaporation[1],
            **{name: getattr(table, name) for name in (*records.TYPICAL, "metal")},
        }
        for layer, table in zip(model.layers, tables, strict=True)
    ]


def _face(
    face: faces.Face, layer: Layer, model: Model, duration: float, pool: _Pool
) -> tuple[Fields, tuple[Array, Array]]:
    initial = model.initial_temperature
    fields: Fields = {"kind": records.GAS, "convection": 0.0, "air": initial, "heats": True}
    table: Property = 0.0
    if isinstance(face, faces.Exposure | faces.IncidentFlux | faces.Ambient):
        table = layer.material.emissivity if face.emissivity is None else face.emissivity
        fields["convection"] = face.convection
    match face:
        case faces.Exposure():
            surface = surface_of(face, layer)
            fields["convection"], history = surface.convection, checked_curve(face.fire, duration, surface)
            if face.paint is not None:
                fields.update(kind=records.PAINTED, film=face.paint_thickness)
                table = face.paint.conductivity
        case faces.IncidentFlux():
            history = faces.points(face.flux, duration)
            fields.update(kind=records.INCIDENT, air=_given(face.air_temperature, initial))
        case faces.NetFlux():
            history = faces.points(face.flux, duration)
            fields["kind"] = records.NET
        case faces.Imposed():
            history = faces.points(face.temperature, duration)
            fields["kind"] = records.IMPOSED
        case faces.Ambient():
            history = faces.points(_given(face.temperature, initial), duration)
            fields["heats"] = _given(face.temperature, initial) != initial
        case faces.Adiabatic():
            history = faces.points(initial, duration)
            fields.update(kind=records.CLOSED, heats=False)
    time, value = (np.asarray(column, dtype=float) for column in history)
    knots, coefficients = columns(table)
    fields.update(times=pool.add(time), values=pool.add(value), points=time.shape[-1])
    fields.update(table_at=pool.add(knots), table=pool.add(coefficients), rows=knots.size)
    fields.update(lowest=value.min(axis=-1), highest=value.max(axis=-1))
    return fields, (time, value)


def surface_of(face: faces.Exposure, layer: Layer) -> Surface:
    """The face as a fire sees it. The lowest emissivity gives a flux its highest adiabatic temperature."""
    emissivity = layer.material.emissivity if face.emissivity is None else face.emissivity
    return Surface(
        convection=_given(face.convection, face.fire.convection),
        emissivity=columns(emissivity)[1].min(axis=-1),
    )


def _given(value: Number | None, default: Number) -> Number:
    return default if value is None else value


def _bounds(initial: Number, *sides: Fields) -> Fields:
    """The temperatures that the wall cannot leave."""
    floor = ceiling = initial
    for side in sides:
        if side["kind"] == records.NET:
            low = np.where(side["lowest"] < 0, -np.inf, initial)
            high = np.where(side["highest"] > 0, np.inf, initial)
        elif side["kind"] == records.INCIDENT:
            low, high = np.array(-np.inf), np.array(np.inf)
        else:
            low, high = side["lowest"], side["highest"]
        floor, ceiling = np.minimum(floor, low), np.maximum(ceiling, high)
    return {"floor": floor, "ceiling": ceiling}
