"""What a face of the wall is exposed to."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

import numpy as np

from materials import Paint
from materials.errors import InputError
from materials.quantities import (
    HOTTEST,
    Array,
    Number,
    Property,
    check_number,
    checked,
    freeze,
    is_table,
    require_range,
    stack,
)
from thermal.fires.base import MAX_CONVECTION, Fire, require_cover
from thermal.fires.points import COLDEST, checked_history

History: TypeAlias = Number | Sequence[Sequence[Number]]
"""A constant, or rows of (time [s], value) joined by straight lines, from 0 to the end of the run."""

MAX_FLUX = 1e7  # W/m²
AIR_CONVECTION = 4.0  # W/(m² K), EN 1991-1-2, 3.1 (5), with radiation counted separately


@dataclass(frozen=True, eq=False)
class Exposure:
    """A fire, by convection and by radiation with an emissivity of 1.

    Args:
        fire: The gas temperature against time, from `thermal.fires`.
        convection: Coefficient [W/(m² K)]. By default, the fire's own.
        emissivity: The surface's, constant or against temperature [°C]. By default, the layer's material's.
        paint: An intumescent coating, whose conductance replaces convection and radiation.
        paint_thickness: The paint's dry thickness [m].
    """

    fire: Fire
    _: KW_ONLY
    convection: Number | None = None
    emissivity: Property | None = None
    paint: Paint | None = None
    paint_thickness: Number = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.fire, Fire):
            raise InputError(f"an exposure needs a fire, such as fires.nominal('iso834'), not {self.fire!r}")
        _check_surface(self)
        if isinstance(self.paint, Paint):
            check_number(self, "paint_thickness", "the thickness of paint", 1e-6, 0.1, "m")
        elif self.paint is not None:
            raise InputError("paint must be a Paint, as materials.get_paint gives; a Material is a layer")
        elif np.count_nonzero(self.paint_thickness):
            raise InputError("a thickness of paint needs a paint")


@dataclass(frozen=True, eq=False)
class IncidentFlux:
    """Radiation that falls on the face, which absorbs and emits by its emissivity.

    Args:
        flux: The radiation [W/m²], the surroundings' included: a constant, or rows of (time [s], value).
        convection: Coefficient [W/(m² K)] to the air. The default is from EN 1991-1-2, 3.1 (5).
        emissivity: The surface's, constant or against temperature [°C]. By default, the layer's material's.
        air_temperature: In °C. By default, the model's initial temperature.
        notes: Sentences that become warnings of the results.
    """

    flux: History
    _: KW_ONLY
    convection: Number = AIR_CONVECTION
    emissivity: Property | None = None
    air_temperature: Number | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_history(self, "flux", "the incident flux", 0, MAX_FLUX, "W/m²")
        _check_surface(self, "air_temperature")


@dataclass(frozen=True, eq=False)
class NetFlux:
    """Heat that enters the face, whatever its temperature.

    Args:
        flux: In W/m²: a constant, or rows of (time [s], value).
        notes: Sentences that become warnings of the results.
    """

    flux: History
    _: KW_ONLY
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_history(self, "flux", "the net flux", -MAX_FLUX, MAX_FLUX, "W/m²")


@dataclass(frozen=True, eq=False)
class Imposed:
    """A given temperature of the face itself.

    Args:
        temperature: In °C: a constant, or rows of (time [s], value).
        notes: Sentences that become warnings of the results.
    """

    temperature: History
    _: KW_ONLY
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_history(self, "temperature", "the imposed temperature", COLDEST, HOTTEST, "°C")


@dataclass(frozen=True, eq=False, kw_only=True)
class Ambient:
    """Air and surroundings, by convection and radiation.

    Args:
        convection: Coefficient [W/(m² K)]. The default is from EN 1991-1-2, 3.1 (5).
        emissivity: The surface's, constant or against temperature [°C]. By default, the layer's material's.
        temperature: Of air and surroundings [°C]. By default, the model's initial temperature.
    """

    convection: Number = AIR_CONVECTION
    emissivity: Property | None = None
    temperature: Number | None = None

    def __post_init__(self) -> None:
        _check_surface(self, "temperature")


@dataclass(frozen=True)
class Adiabatic:
    """No heat crosses the face."""


Face: TypeAlias = Exposure | IncidentFlux | NetFlux | Imposed | Ambient | Adiabatic


def points(history: History, duration: float) -> tuple[Array, Array]:
    """A history's times and values, each (points,) or (cases, points)."""
    if not is_table(history):
        return np.array([0.0, duration]), np.array([history, history], dtype=float).T
    time, value = _columns(history)
    remedy = "give it a last point at the end of the run"
    return require_cover("the history of a face", time, duration, remedy), value


def _columns(rows: History) -> tuple[Array, Array]:
    if isinstance(rows, np.ndarray):
        return rows[:, 0], rows[:, 1]
    assert isinstance(rows, Sequence)
    return stack([row[0] for row in rows]), stack([row[1] for row in rows])


def _check_history(face: object, field: str, name: str, low: float, high: float, unit: str) -> None:
    values = history = getattr(face, field)
    if is_table(history):
        if not len(history) or any(not hasattr(row, "__len__") or len(row) != 2 for row in history):
            raise InputError(f"{name} must be a number, or rows of [time, value]")
        time, values = checked_history(name, *_columns(history))
        shared = time.ndim == values.ndim == 1
        rows = np.column_stack([time, values]) if shared else tuple(map(tuple, history))
        object.__setattr__(face, field, rows)
    require_range(name, values, low, high, unit)
    freeze(face)


def _check_surface(face: Exposure | IncidentFlux | Ambient, air: str | None = None) -> None:
    if face.convection is not None or air:
        check_number(face, "convection", "convection", 0, MAX_CONVECTION, "W/(m² K)")
    if face.emissivity is not None:
        object.__setattr__(face, "emissivity", checked("emissivity", face.emissivity, 0, 1))
    if air and getattr(face, air) is not None:
        check_number(face, air, "the temperature of the air", COLDEST, HOTTEST, "°C")
    freeze(face)
