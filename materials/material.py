"""What the solver needs to know about a material."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from materials.errors import InputError
from materials.quantities import (
    HOTTEST,
    Array,
    Number,
    Property,
    checked,
    columns,
    evaluate,
    freeze,
    require_range,
    table_range,
)
from materials.warnings import CodedWarning, action, assumption, prefixed

WATER_SPECIFIC_HEAT = 4180.0  # J/(kg K)
LATENT_HEAT = 2.257e6  # J/kg
WATER_DENSITY = 1000.0  # kg/m³
MAX_WATER = 50_000.0  # kg/m³
NARROWEST_BAND = 0.01  # K
# Tables start at 20 °C by habit, and a room at 15 °C is no cause for a warning.
COLD_MARGIN = 10.0
HOT_MARGIN = 0.5
# No conductivity of dry soil was found above this [°C]. It rises when hot, so holding it is the safe side.
DRY_SOIL_MEASURED = 270.0
_EUROCODE_TABLES_END, _WARMEST_ROOM = 1200.0, 50.0  # °C; no user can be asked for data beyond these
_LEAST_CARBON_CONDUCTIVITY = 35.0  # W/(m K) at 20 °C; carbon steel has 53, and stainless 15


@dataclass(frozen=True, eq=False)
class Material:
    """A solid that may hold water.

    A property is a number or rows of (°C, value). For a batch, any value may be a 1-D array of cases.

    conductivity: W/(m K), once dry.
    density, specific_heat: kg/m³ and J/(kg K), of the dry solid.
    water: kg/m³. It evaporates over the `evaporation` band and never returns.
    equivalent_water: kg/m³, in place of `water` in the stored and latent heat; it stands for inflow.
    wet_conductivity: W/(m K) at 20 °C before drying. Its excess over `conductivity` goes with the water.
    drying_heat: J/(kg K) taken once, on first heating through the band, where moisture is given as a peak.
    emissivity: of an exposed face. A table is read at the highest temperature that the face has seen.
    permeability [m/s], saturated: of a soil. They have no effect by themselves.
    grade: of a steel, "carbon" or "stainless". It decides whose strength a check may use.
    valid: the range [°C] that the source covers. Tables narrow it.
    notes: what is assumed or unconfirmed. Each becomes a warning in every result that uses the material.
    """

    name: str
    _: KW_ONLY
    conductivity: Property
    density: Property
    specific_heat: Property
    water: Number = 0.0
    equivalent_water: Number | None = None
    evaporation: tuple[Number, Number] = (100.0, 110.0)
    wet_conductivity: Number | None = None
    drying_heat: Property = 0.0
    emissivity: Property = 0.8
    permeability: Number | None = None
    saturated: bool = False
    grade: str | None = None
    source: str = ""
    valid: tuple[float, float] | None = None
    notes: tuple[str, ...] = ()
    _origin: str = ""  # the built-in material that this is, or is based on

    def __post_init__(self) -> None:
        freeze(self)
        for field, low, high, unit in (
            ("conductivity", 1e-4, 1e6, "W/(m K)"),
            ("density", 0.01, 25_000, "kg/m³"),
            ("specific_heat", 0.01, 1e7, "J/(kg K)"),
            ("drying_heat", 0, 1e7, "J/(kg K)"),
            ("emissivity", 0, 1, ""),
        ):
            object.__setattr__(self, field, checked(field, getattr(self, field), low, high, unit))
        require_range("water", self.water, 0, MAX_WATER, "kg/m³")
        if self.equivalent_water is not None:
            require_range("equivalent_water", self.equivalent_water, 0, MAX_WATER, "kg/m³")
        if self.permeability is not None:
            require_range("permeability", self.permeability, 0, 10, "m/s")
        if self.grade not in (None, "carbon", "stainless"):
            raise InputError(f"grade is {self.grade!r}; it must be 'carbon' or 'stainless'")
        start, end = self.evaporation
        require_range("the start of evaporation", start, -100, HOTTEST, "°C")
        require_range("the width of the evaporation band", end - start, NARROWEST_BAND * 0.999, HOTTEST, "K")
        if self.wet_conductivity is not None:
            require_range("wet_conductivity", self.wet_conductivity, 1e-4, 1e6, "W/(m K)")
            if np.any(self.wet_conductivity < self.conductivity_at(20.0)):
                raise InputError(
                    f"wet_conductivity is {np.min(self.wet_conductivity):.3g}; it must be at least the dry "
                    f"conductivity at 20 °C, {np.max(self.conductivity_at(20.0)):.3g}, so give both keys"
                )
        if self.valid is not None and not self.valid[0] < self.valid[1]:
            raise InputError(f"valid is {list(self.valid)}; it must be [lowest, highest] in °C")

    def conductivity_at(self, temperature: ArrayLike) -> Array:
        """Dry conductivity [W/(m K)]."""
        return evaluate(self.conductivity, temperature)

    def density_at(self, temperature: ArrayLike) -> Array:
        """Dry density [kg/m³]."""
        return evaluate(self.density, temperature)

    def specific_heat_at(self, temperature: ArrayLike) -> Array:
        """Dry specific heat [J/(kg K)]."""
        return evaluate(self.specific_heat, temperature)

    @cached_property
    def _varies(self) -> bool:
        """Whether any value differs from case to case."""
        tables = (self.conductivity, self.density, self.specific_heat, self.drying_heat)
        numbers = (thermal_water(self), *self.evaporation, self.wet_conductivity)
        return any(columns(table)[1].ndim > 1 for table in tables) or any(
            isinstance(number, np.ndarray) for number in numbers
        )

    def _warnings(self, coldest: float, hottest: float) -> list[CodedWarning]:
        """What a user must know of a result that took the material through these temperatures."""
        found = [*self.notes, *self._likely_slips, *_outside(self._known_range, coldest, hottest)]
        pores = np.where(self.equivalent_water is None, WATER_DENSITY, self.water)
        if np.any(thermal_water(self) > pores):
            text = "credit is taken for more water than the pores hold; only a test can justify that"
            found.append(action("water-credit", text))
        if coldest < -HOT_MARGIN and np.any(thermal_water(self)):
            found.append(assumption("freezing", "its water falls below 0 °C, and freezing is not modelled"))
        return prefixed(f"{self.name}: ", found)

    @cached_property
    def _known_range(self) -> tuple[float, float]:
        """The temperatures [°C] that the source and every table cover."""
        return table_range([self.conductivity, self.density, self.specific_heat], self.valid)

    @cached_property
    def _likely_slips(self) -> list[CodedWarning]:
        """Values that are possible, but more probably in the wrong unit."""
        heat, density = columns(self.specific_heat)[1].min(), columns(self.density)[1].min()
        water, start = np.max(self.water), np.max(self.evaporation[0])
        conductivity, heaviest = columns(self.conductivity)[1].min(), columns(self.density)[1].max()
        slips = [
            (
                heat > 10_000,
                f"specific_heat {heat:g} is read in J/(kg K); if that is J/(m³ K), divide it by the density",
            ),
            (
                conductivity > 15 and heaviest < 2500,
                f"conductivity {conductivity:g} is read in W/(m K), and is that of a metal; "
                f"if that is mW/(m K), write {conductivity / 1e3:g}",
            ),
            (
                water > 0 and np.any(columns(self.drying_heat)[1]),
                "it has both water and drying_heat; if they are the same moisture, it is counted twice",
            ),
            (
                heat < 50,
                f"specific_heat {heat:g} is read in J/(kg K); if that is kJ/(kg K), write {heat * 1e3:g}",
            ),
            (
                columns(self.conductivity)[1].max() <= 0.02,
                f"conductivity {conductivity:g} W/(m K) is below that of still air; check its decimal point",
            ),
            (
                density > 7000 and heat > 1000,
                f"specific_heat {heat:g} J/(kg K) is too high for a metal; check it",
            ),
            (density < 10, f"density {density:g} is read in kg/m³; if that is t/m³, write {density * 1e3:g}"),
            (
                0 < water < 1,
                f"water {water:g} is read in kg/m³; if that is a fraction, multiply it by the density",
            ),
            (360 < start < 390, f"evaporation from {start:g} is read in °C; if that is kelvin, subtract 273"),
        ]
        return [action("likely-unit", text) for likely, text in slips if likely]


@dataclass(frozen=True, eq=False)
class Paint:
    """An intumescent coating as EN 13381-8 treats it: a film with no heat capacity and no surface resistance.

    conductivity: effective λ [W/(m K)] on the dry thickness, against the mean of gas and steel temperature.
    steel_specific_heat: the constant [J/(kg K)] that λ was fitted with, or None for the steel's own curve.
    thickness_range [m], section_factor_range [1/m], steel_temperature_range [°C], duration_range [s]:
        what the tests or the approval cover, where known.
    """

    name: str
    _: KW_ONLY
    conductivity: Property
    steel_specific_heat: float | None = None
    thickness_range: tuple[float, float] | None = None
    section_factor_range: tuple[float, float] | None = None
    steel_temperature_range: tuple[float, float] | None = None
    duration_range: tuple[float, float] | None = None
    source: str = ""
    valid: tuple[float, float] | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze(self)
        object.__setattr__(
            self, "conductivity", checked("conductivity", self.conductivity, 1e-5, 100, "W/(m K)")
        )
        if self.steel_specific_heat is not None:
            require_range("steel_specific_heat", self.steel_specific_heat, 300, 1500, "J/(kg K)")

    def conductivity_at(self, temperature: ArrayLike) -> Array:
        """Effective conductivity [W/(m K)] at the mean of gas and steel temperature."""
        return evaluate(self.conductivity, temperature)

    @property
    def _known_range(self) -> tuple[float, float]:
        """The means of gas and steel temperature [°C] that the source covers."""
        return table_range([], self.valid)

    def _warnings(self, coldest: float, hottest: float) -> list[CodedWarning]:
        """What a user must know of a result that took the paint through these temperatures."""
        outside = _outside(self._known_range, coldest, hottest)
        return prefixed(f"{self.name}: ", (*self.notes, *outside))


def _outside(known: tuple[float, float], coldest: float, hottest: float) -> list[CodedWarning]:
    low, high = known
    found = []
    if hottest > high + HOT_MARGIN:
        text = f"reaches {hottest:.0f} °C, outside its range: its properties are known up to {high:g} °C"
        usual = high == DRY_SOIL_MEASURED or high >= _EUROCODE_TABLES_END
        found.append((assumption if usual else action)("outside-range", text))
    if coldest < low - COLD_MARGIN:
        text = f"is at {coldest:.0f} °C, outside its range: its properties are known from {low:g} °C"
        found.append((assumption if low <= _WARMEST_ROOM else action)("outside-range", text))
    return found


def thermal_water(material: Material) -> Number:
    """The water [kg/m³] that stores heat and evaporates."""
    return material.water if material.equivalent_water is None else material.equivalent_water


def is_stainless(material: Material) -> bool:
    """Of a steel: by its grade, or without one by how badly it conducts."""
    if material.grade is not None:
        return material.grade == "stainless"
    return bool(np.any(material.conductivity_at(20.0) < _LEAST_CARBON_CONDUCTIVITY))


def built_in_origin(item: Material | Paint | None) -> str:
    """The name of the built-in material that this is, or is based on; empty if there is none."""
    return item._origin if isinstance(item, Material) else ""


def varies(material: Material) -> bool:
    return material._varies


def known_range(item: Material | Paint) -> tuple[float, float]:
    return item._known_range


def material_warnings(item: Material | Paint, coldest: float, hottest: float) -> list[CodedWarning]:
    return item._warnings(coldest, hottest)
