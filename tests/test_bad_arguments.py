"""From Python too, bad input is an InputError, and objects say briefly what they are."""

import numpy as np
import pytest

import materials
from materials.strength import yield_factor
from thermal import exports, fires

TWO, THREE = np.array([1.0, 2.0]), np.array([1.0, 2.0, 3.0])
BRICK = fires.Lining(materials.get("brick"))
ROOM = {"floor": BRICK, "ceiling": BRICK, "walls": BRICK, "occupancy": "office"}
SOLID = {"conductivity": 1, "density": 2000, "specific_heat": 900}
FLAME = fires.Flame([0, 60], [0, 1e6], diameter=TWO, x=TWO, after="hold")
BAD = {
    "text in a table": lambda: materials.Material("x", **SOLID | {"density": [(20, "heavy")]}),
    "unequal rows": lambda: materials.Material("x", **SOLID | {"conductivity": [(20, TWO), (99, THREE)]}),
    "three ends": lambda: materials.Material("x", **SOLID, evaporation=(90, 100, 110)),
    "unequal soils": lambda: materials.soil("sand", dry_density=1000 * TWO, saturation=THREE / 3),
    "text temperature": lambda: materials.get("brick").density_at("hot"),
    "text for strength": lambda: yield_factor("hot"),
    "ragged points": lambda: fires.Points([0, 60], [[20, 500], [20]]),
    "unequal points": lambda: fires.Points([[0, 60]] * 2, [[20, 500]] * 3),
    "no time": lambda: fires.nominal("rws").temperature(np.nan),
    "one of many": lambda: fires.Parametric(0.04 * TWO, 1160, 3e8, "fast").temperature(60),
    "unequal figures": lambda: fires.Parametric(0.04 * TWO, 500 * THREE, 3e8, "fast"),
    "unequal rooms": lambda: fires.room_fire(5 * TWO, 4, 3, openings=[(THREE, 1)], **ROOM),
    "unequal flames": lambda: fires.Flame([0, 60], [0, 1e6], diameter=1, x=TWO, y=THREE),
    "unequal places": lambda: fires.Localised([FLAME], ceiling_height=THREE),
    "unequal cars": lambda: fires.car_park(3, wall_distance=TWO, spacing=THREE, ceiling_height=3),
    "text export": lambda: exports.export([0, 60], ["cold", "hot"], "abaqus"),
}


@pytest.mark.parametrize("name", BAD)
def test_bad_arguments_are_the_users_error(name):
    with pytest.raises(materials.InputError):
        BAD[name]()


def test_a_repr_names_its_object_in_a_line():
    for item in (*materials.built_in().values(), fires.nominal("iso834"), fires.Points([0, 60], [20, 500])):
        assert item.name in repr(item) and len(repr(item)) < 120
    assert "1 MW" in repr(FLAME)
