"""What a face of the wall is exposed to. A face's `notes` become warnings of its results."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

import numpy as np

from materials import Paint
from materials.errors import InputError
from materials.quantities import HOTTEST, Array, Number, Property, checked, freeze, require_range, stack
from thermal.fires.base import MAX_CONVECTION, Fire
from thermal.fires.points import COLDEST, checked_history, require_cover

History: TypeAlias = Number | Sequence[Sequence[Number]]
"""A constant, or rows of (time [s], value) joined by straight lines, from 0 to the end of the run."""

MAX_FLUX = 1e7  # W/m²
AIR_CONVECTION = 4.0  # W/(m² K), EN 1991-1-2, 3.1 (5), with radiation counted separately


@dataclass(frozen=True, eq=False)
class Exposure:
    """A fire, by convection and radiation.

    convection: W/(m² K); by default the fire's own.
    emissivity: of the surface; by default that of the layer's material. The fire's is 1.
    paint, paint_thickness [m]: an intumescent coating. Its conductance replaces convection and radiation.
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
        if self.paint is not None:
            if not isinstance(self.paint, Paint):
                raise InputError(
                    "paint must be a Paint, such as materials.get_paint gives; a Material is a layer"
                )
            require_range("the thickness of paint", self.paint_thickness, 1e-6, 0.1, "m")
        elif np.any(self.paint_thickness):
            raise InputError("a thickness of paint needs a paint")
        freeze(self)


@dataclass(frozen=True, eq=False)
class IncidentFlux:
    """Radiation [W/m²] that falls on the face, that of the surroundings included.

    The face absorbs and emits by its emissivity, and loses heat by `convection` to air at `air_temperature`,
    which is by default the initial temperature.
    """

    flux: History
    _: KW_ONLY
    convection: Number = AIR_CONVECTION
    emissivity: Property | None = None
    air_temperature: Number | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_history(self, "flux", "the incident flux", 0, MAX_FLUX, "W/m²")
        _check_surface(self)
        if self.air_temperature is not None:
            require_range("the temperature of the air", self.air_temperature, COLDEST, HOTTEST, "°C")
        freeze(self)


@dataclass(frozen=True, eq=False)
class NetFlux:
    """Heat [W/m²] that enters the face, whatever its temperature."""

    flux: History
    _: KW_ONLY
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_history(self, "flux", "the net flux", -MAX_FLUX, MAX_FLUX, "W/m²")
        freeze(self)


@dataclass(frozen=True, eq=False)
class Imposed:
    """The temperature [°C] of the face itself."""

    temperature: History
    _: KW_ONLY
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_history(self, "temperature", "the imposed temperature", COLDEST, HOTTEST, "°C")
        freeze(self)


@dataclass(frozen=True, eq=False, kw_only=True)
class Ambient:
    """Air and surroundings at `temperature` [°C], by default the initial one, by convection and radiation."""

    convection: Number = AIR_CONVECTION
    emissivity: Property | None = None
    temperature: Number | None = None

    def __post_init__(self) -> None:
        _check_surface(self)
        if self.temperature is not None:
            require_range("the temperature of the air", self.temperature, COLDEST, HOTTEST, "°C")
        freeze(self)


@dataclass(frozen=True)
class Adiabatic:
    """No heat crosses the face."""


Face: TypeAlias = Exposure | IncidentFlux | NetFlux | Imposed | Ambient | Adiabatic


def points(history: History, duration: float) -> tuple[Array, Array]:
    """A history's times and values, each (points,) or (cases, points)."""
    if not _has_rows(history):
        return np.array([0.0, duration]), stack([history, history])  # type: ignore[list-item]
    time, value = _columns(history)
    remedy = "give it a last point at the end of the run"
    return require_cover("the history of a face", time, duration, remedy), value


def _has_rows(history: History) -> bool:
    return isinstance(history, Sequence) or np.ndim(history) == 2


def _columns(rows: History) -> tuple[Array, Array]:
    if isinstance(rows, np.ndarray):
        return rows[:, 0], rows[:, 1]
    assert isinstance(rows, Sequence)
    return stack([row[0] for row in rows]), stack([row[1] for row in rows])


def _check_history(face: object, field: str, name: str, low: float, high: float, unit: str) -> None:
    values = history = getattr(face, field)
    if _has_rows(history):
        if any(np.isscalar(row) or len(row) != 2 for row in history):
            raise InputError(f"{name} must be a number, or rows of [time, value]")
        time, values = checked_history(name, *_columns(history))
        shared = time.ndim == values.ndim == 1
        object.__setattr__(
            face, field, np.column_stack([time, values]) if shared else tuple(map(tuple, history))
        )
    require_range(name, values, low, high, unit)


def _check_surface(face: Exposure | IncidentFlux | Ambient) -> None:
    if face.convection is not None:
        require_range("convection", face.convection, 0, MAX_CONVECTION, "W/(m² K)")
    if face.emissivity is not None:
        object.__setattr__(face, "emissivity", checked("emissivity", face.emissivity, 0, 1))
