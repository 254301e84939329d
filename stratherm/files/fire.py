"""`[fire]`: a standard curve, a natural fire, a list of points or a column of a log."""

from pathlib import Path
from typing import Annotated, Any, Literal

from materials.names import lookup
from materials.quantities import stack
from materials.warnings import assumption
from stratherm.files.fire_parts import (
    HEAT_RELEASE_KEYS,
    Diameter,
    FlameTable,
    HeatRelease,
    Height,
    Lining,
    OpeningTable,
    Position,
)
from stratherm.files.log import LOG_KEYS
from stratherm.files.material import Library
from stratherm.files.schema import Number, Rows, minute_slips, naming, within
from thermal import fires
from thermal.fires import cars
from thermal.fires.burning import MAX_FLAMES
from thermal.fires.nominal import NOMINAL
from thermal.fires.room import OCCUPANCIES

NATURAL = {
    "parametric": "EN 1991-1-2 Annex A, from three figures or from the room",
    "localised": "EN 1991-1-2 Annex C: the plume, and Hasemi's flux under the ceiling",
    "car-park": f"{cars.SOURCE}; open or closed; the cars' heat release is unconfirmed",
}
_FIGURES = ("opening_factor", "thermal_inertia", "fire_load_total_MJ_m2")
_SURFACES = ("floor", "ceiling", "walls")
_SIZE = ("length_m", "width_m", "ceiling_height_m")
_ROOM = (*_SIZE, "opening", *_SURFACES, "lining", "occupancy", "fire_load_floor_MJ_m2", "fire_load_factor")
_CLOSED = ("floor_area_m2", "ventilation_m3_m2_h")
_CARS = (
    *("cars", "sprinklers", "wall_distance_m", "spacing_m", "ceiling_height_m", "position_m", "spread_min"),
    *("diameter_m", "base_height_m", "point_height_m", "heat_release_factor", *HEAT_RELEASE_KEYS),
)


class FireTable(HeatRelease):
    curve: str | None = None
    points_min: Rows | None = None
    convection: Number | None = None

    opening_factor: Annotated[Number, within(1e-3, 2)] | None = None
    thermal_inertia: Annotated[Number, within(10, 20_000)] | None = None
    fire_load_total_MJ_m2: Annotated[Number, within(1, 20_000)] | None = None
    growth: Literal["slow", "medium", "fast"] | None = None

    length_m: Annotated[Number, within(0.5, 500)] | None = None
    width_m: Annotated[Number, within(0.5, 500)] | None = None
    ceiling_height_m: Annotated[Number, within(0.1, 100)] | None = None
    opening: list[OpeningTable] | None = None
    lining: Lining | None = None
    floor: Lining | None = None
    ceiling: Lining | None = None
    walls: Lining | None = None
    occupancy: str | None = None
    fire_load_floor_MJ_m2: Annotated[Number, within(1, 50_000)] | None = None
    fire_load_factor: Annotated[Number, within(0.01, 10)] | None = None

    flame: list[FlameTable] | None = None
    point_height_m: Height | None = None

    cars: Annotated[Number, within(1, MAX_FLAMES)] | None = None
    sprinklers: bool | None = None
    wall_distance_m: Annotated[Number, within(0, 100)] | None = None
    spacing_m: Annotated[Number, within(0.5, 20)] | None = None
    position_m: Position | None = None
    spread_min: Annotated[Number, within(0, 240)] | None = None
    diameter_m: Diameter | None = None
    base_height_m: Height | None = None
    heat_release_factor: Annotated[Number, within(0.01, 20)] | None = None
    floor_area_m2: Annotated[Number, within(10, 100_000)] | None = None
    ventilation_m3_m2_h: Annotated[Number, within(0, 1000)] | None = None

    def build(self, folder: Path, library: Library) -> fires.Fire:
        match self._kind():
            case "points":
                self._only(("points_min", "after"), "a list of points")
                rows = self._value("points_min")
                minutes, temperature = (stack(column) for column in zip(*rows, strict=True))
                notes = minute_slips("points_min", rows)
                return fires.Points(60 * minutes, temperature, after=self.after, notes=notes)
            case "file":
                self._only((*LOG_KEYS, "after"), "a file")
                return fires.logged(self.series(folder), start=self._value("start_s"), after=self.after)
            case "parametric":
                return self._room(library) if self._is_room() else self._parametric()
            case "localised":
                return self._localised(folder)
            case "car-park":
                return self._car_park(folder, library)
            case name:
                self._only((), "a standard curve")
                return fires.nominal(name)

    def defaults(self) -> dict[str, Any]:
        """The values that this kind of fire takes for keys that are left out."""
        kind, found = self._kind(), dict[str, Any]()
        if self.file is not None:
            found["start_s"] = 0.0
        if kind == "parametric" and self._is_room():
            found["fire_load_factor"] = 1.0
            if self.occupancy is not None:
                usual = lookup("occupancy", self.occupancy, OCCUPANCIES)
                found |= {"fire_load_floor_MJ_m2": float(usual.fractile), "growth": usual.growth}
        if kind == "car-park":
            found |= {"sprinklers": False, "spread_min": cars.SPREAD_TIME / 60, "heat_release_factor": 1.0}
            found |= {"diameter_m": cars.CAR_DIAMETER, "base_height_m": cars.CAR_BASE_HEIGHT}
        found = {key: value for key, value in found.items() if getattr(self, key) is None}
        if kind == "car-park" and self.given(*_CLOSED):
            usual_lining = {"material": cars.LINING, "thickness_mm": 1e3 * cars.LINING_THICKNESS}
            found["lining"] = usual_lining | (self.lining.given(*usual_lining) if self.lining else {})
        return found

    def _kind(self) -> str:
        if self.curve is not None:
            return lookup("fire curve", self.curve, {name: name for name in (*NOMINAL, *NATURAL)})
        if len(self.given("points_min", "file")) != 1:
            raise ValueError("give one of curve, points_min and file")
        return "points" if self.file is None else "file"

    def _is_room(self) -> bool:
        return not self.given(*_FIGURES) and bool(self.given(*_ROOM))

    def _only(self, keys: tuple[str, ...], owner: str) -> None:
        self.only(("curve", "convection", *keys), owner)

    def _value(self, key: str, owner: str = "") -> Any:
        """A key's value or its default; with neither, it is missing from `owner`."""
        value = (self.given(key) | self.defaults()).get(key)
        if value is None:
            raise ValueError(f"{key} is missing; {owner} needs it")
        return value

    def _parametric(self) -> fires.Fire:
        owner = f"a parametric fire from {', '.join(_FIGURES)} and growth"
        self._only((*_FIGURES, "growth"), owner)
        opening, inertia, load = (self._value(key, f"unless the room is given, {owner}") for key in _FIGURES)
        return fires.Parametric(opening, inertia, 1e6 * load, self._value("growth", "a parametric fire"))

    def _room(self, library: Library) -> fires.Fire:
        owner = "the parametric fire of a room"
        self._only((*_ROOM, "growth"), owner)
        linings = {}
        for key in _SURFACES:
            if (table := getattr(self, key) or self.lining) is None:
                raise ValueError(f"{key} is missing; name its material, or give one lining for every surface")
            with naming(key):
                linings[key] = table.build(library)
        self._value("fire_load_floor_MJ_m2", "a room without an occupancy")
        self._value("growth", "a room without an occupancy")
        length, width, height = (self._value(key, owner) for key in _SIZE)
        return fires.room_fire(
            length,
            width,
            height,
            openings=[(item.width_m * item.count, item.height_m) for item in self._value("opening", owner)],
            floor=linings["floor"],
            ceiling=linings["ceiling"],
            walls=linings["walls"],
            occupancy=self.occupancy,
            fire_load=None if self.fire_load_floor_MJ_m2 is None else 1e6 * self.fire_load_floor_MJ_m2,
            fire_load_factor=self.fire_load_factor,
            growth=self.growth,
        )

    def _localised(self, folder: Path) -> fires.Fire:
        self._only(("flame", "ceiling_height_m", "point_height_m"), "a localised fire outside [[fire.flame]]")
        if not self.flame:
            raise ValueError("a localised fire needs a [[fire.flame]] for each thing that burns")
        if not self.given("ceiling_height_m", "point_height_m"):
            raise ValueError("a localised fire needs ceiling_height_m, point_height_m or both")
        built = [table.build(folder, index) for index, table in enumerate(self.flame)]
        return fires.Localised(
            [flame for flame, _ in built],
            ceiling_height=self.ceiling_height_m,
            height=self.point_height_m,
            notes=[note for _, notes in built for note in notes],
        )

    def _car_park(self, folder: Path, library: Library) -> fires.Fire:
        owner, closed = "a car park", dict[str, Any]()
        if self.given(*_CLOSED):
            self._only((*_CARS, *_CLOSED, "lining"), owner)
            area, rate = (self._value(key, "a closed car park") for key in _CLOSED)
            lining = self._value("lining")
            with naming("lining"):
                if self.lining:
                    self.lining.only(("material", "thickness_mm"), "the lining of a car park")
                closed["lining"] = library.material(lining["material"])
            closed["lining_thickness"] = lining["thickness_mm"] / 1e3
            closed |= {"floor_area": area, "ventilation": area * rate / 3600}
        else:
            self._only(_CARS, "an open car park")
        curve, notes = self.heat_release(folder)
        if self.sprinklers:
            notes.append(assumption("sprinklers", "sprinklers are relied on to keep the fire to one car"))
        count = 1 if self.sprinklers else self._value("cars", "a car park without sprinklers")
        alone = isinstance(count, int | float) and count == 1
        return fires.car_park(
            count,
            wall_distance=self._value("wall_distance_m", owner),
            spacing=1.0 if alone else self._value("spacing_m", "a row of cars"),
            ceiling_height=self._value("ceiling_height_m", owner),
            position=self.position_m,
            point_height=self.point_height_m,
            spread_time=60 * self._value("spread_min"),
            diameter=self.diameter_m,
            base_height=self.base_height_m,
            heat_release=curve,
            heat_release_factor=self._value("heat_release_factor"),
            after=self.after,
            notes=tuple(notes),
            **closed,
        )
