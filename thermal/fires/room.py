"""The three figures of a parametric fire, from a room with its openings, linings and use."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np

from materials.errors import InputError
from materials.material import Material
from materials.names import lookup
from materials.quantities import Array, Number, freeze, require_range
from materials.warnings import action, assumption, prefixed
from thermal.fires.base import AMBIENT, outside
from thermal.fires.parametric import LIMITING_TIME, METHOD, Parametric, burning_time


class Occupancy(NamedTuple):
    mean: float  # MJ per m² of floor
    fractile: float  # the 80 % fractile, which is the characteristic value
    growth: str


# Fire loads: EN 1991-1-2, as in Table 1 of ArcelorMittal's "Underground car parks: fire resistance".
# Growth rates: Table E.5 of the standard, unconfirmed.
OCCUPANCIES = {
    "dwelling": Occupancy(780, 948, "medium"),
    "hospital": Occupancy(230, 280, "medium"),
    "hotel": Occupancy(310, 377, "medium"),
    "library": Occupancy(1500, 1824, "fast"),
    "office": Occupancy(420, 511, "medium"),
    "school": Occupancy(285, 347, "medium"),
    "shopping-centre": Occupancy(600, 730, "fast"),
    "theatre": Occupancy(300, 365, "fast"),
    "transport": Occupancy(100, 122, "slow"),
}


@dataclass(frozen=True, eq=False)
class Lining:
    """A surface of a room: one thick material, or `thickness` [m] of it with another `behind`."""

    material: Material
    _: KW_ONLY
    thickness: Number | None = None
    behind: Material | None = None

    def __post_init__(self) -> None:
        freeze(self)
        if (self.thickness is None) != (self.behind is None):
            raise InputError(
                "a lining of two layers needs both the first one's thickness and what is behind it"
            )
        if self.thickness is not None:
            require_range("the thickness of a lining", self.thickness, 1e-4, 5, "m")


def room_fire(
    length: Number,
    width: Number,
    height: Number,
    *,
    openings: Sequence[tuple[Number, Number]],
    floor: Lining,
    ceiling: Lining,
    walls: Lining,
    occupancy: str | None = None,
    fire_load: Number | None = None,
    fire_load_factor: Number | None = None,
    growth: str | None = None,
) -> Parametric:
    """The parametric fire of a rectangular room [m]. Any number may be an array with an entry a case.

    openings: the width and height [m] of each opening in the walls.
    occupancy: gives `fire_load` [J per m² of floor] and `growth` where they are left out.
    fire_load_factor: the product m·δq1·δq2·δn of Annex E, which turns the fire load into its design value.
    """
    require_range("the room's length", length, 0.5, 500, "m")
    require_range("the room's width", width, 0.5, 500, "m")
    require_range("the room's height", height, 1, 50, "m")
    floor_area, wall_area = length * width, 2 * (length + width) * height
    total_area = 2 * floor_area + wall_area
    open_area, open_height = _openings(openings, height, wall_area)
    opening_factor = open_area * np.sqrt(open_height) / total_area

    on_floor, growth, notes = _fuel(occupancy, fire_load, fire_load_factor, growth)
    load = on_floor * floor_area / total_area
    require_range("the fire load on the floor", on_floor / 1e6, 1, 50_000, "MJ/m²")
    heating = np.maximum(burning_time(load, opening_factor), lookup("growth", growth, LIMITING_TIME))
    surfaces = (floor, floor_area), (ceiling, floor_area), (walls, wall_area - open_area)
    inertia = sum(_inertia(lining, heating) * area for lining, area in surfaces) / (total_area - open_area)

    notes += outside("the floor area", floor_area, 0, 500, "m²", METHOD)
    notes += outside("the room's height", height, 0, 4, "m", METHOD)
    if any(lining.behind for lining, _ in surfaces):
        text = "the rule for the thermal inertia of a lining of two layers is unconfirmed"
        notes.append(assumption("unconfirmed", text))
    used = [material for lining, _ in surfaces for material in (lining.material, lining.behind) if material]
    notes += dict.fromkeys(
        note for item in used for note in prefixed(f"the lining {item.name}: ", item.notes)
    )
    return Parametric(opening_factor, inertia, load, growth, notes=notes)


def _openings(
    openings: Sequence[tuple[Number, Number]], room_height: Number, wall_area: Number
) -> tuple[Number, Number]:
    """Their area, and their height weighted by area."""
    if not openings:
        raise InputError("a parametric fire needs at least one opening in the walls")
    for width, height in openings:
        require_range("the width of an opening", width, 0.01, 2000, "m")
        require_range("the height of an opening", height, 0.01, 50, "m")
        if np.any(height > room_height):
            raise InputError(f"an opening is {np.max(height):g} m high, which is higher than the room")
    area = sum(width * height for width, height in openings)
    if np.any(area > wall_area):
        raise InputError(f"the openings add up to {np.max(area):g} m², which is more than the walls")
    return area, sum(width * height**2 for width, height in openings) / area


def _fuel(
    occupancy: str | None, load: Number | None, factor: Number | None, growth: str | None
) -> tuple[Number, str, list[str]]:
    """The design fire load [J per m² of floor], the growth, and what was assumed."""
    notes: list[str] = []
    if occupancy is not None:
        usual = lookup("occupancy", occupancy, OCCUPANCIES)
        if load is None:
            load = usual.fractile * 1e6
            if factor is None:
                notes.append(
                    action(
                        "missing-factor",
                        f"the fire load is the characteristic {usual.fractile:g} MJ/m² of floor, without the "
                        "factors of Annex E, whose product can exceed 1; set fire_load_factor",
                    )
                )
        if growth is None:
            growth = usual.growth
            text = f"{growth} growth for {occupancy!r} is unconfirmed; set growth to confirm it"
            notes.append(assumption("unconfirmed", text))
    if load is None or growth is None:
        raise InputError("a room needs an occupancy, or both a fire load and a growth")
    if factor is not None:
        require_range("fire_load_factor", factor, 0.01, 10)
    return load * (1.0 if factor is None else factor), growth, notes


def _inertia(lining: Lining, heating: Number) -> Array:
    """b of a surface. A thin, heavy layer counts in the share of the heated depth that it fills."""
    conductivity, capacity = _cold_properties(lining.material)
    first = np.sqrt(conductivity * capacity)
    if lining.behind is None or lining.thickness is None:
        return first
    second = np.sqrt(np.multiply(*_cold_properties(lining.behind)))
    share = np.minimum(lining.thickness / np.sqrt(heating * conductivity / capacity), 1)
    return np.asarray(np.minimum(first, share * first + (1 - share) * second))


def _cold_properties(material: Material) -> tuple[Array, Array]:
    """k and ρc, dry and at room temperature."""
    capacity = material.density_at(AMBIENT) * material.specific_heat_at(AMBIENT)
    return material.conductivity_at(AMBIENT), capacity
