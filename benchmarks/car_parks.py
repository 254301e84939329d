"""The nine closed car parks of ArcelorMittal's brochure, and what the assumptions are worth.

    python -m benchmarks.car_parks

Prints the tables of docs/fires.md. The brochure's plan is not known, so the row of cars is assumed.
"""

import numpy as np

import materials
import thermal
from thermal.fires import Surface, car_park

ROW = {"wall_distance": 2.0, "spacing": 2.5, "ceiling_height": 2.5}
AREAS, RATES = (150, 300, 600), (10, 35, 60)
RUN, BURN_OUT = 180 * 60.0, 420 * 60.0


def closed(area, rate, cars=5, **changes):
    return car_park(cars, **(ROW | changes), floor_area=area, ventilation=area * rate / 3600)


def steel_peak(fire, thickness=0.010):
    """The highest mean temperature of a plate on moist sand, and its time [min]."""
    steel = thermal.Layer("steel", materials.get("carbon-steel"), thickness)
    soil = thermal.Layer("soil", materials.get("sand-moist"), 1.0)
    result = thermal.solve(thermal.Model([steel, soil], thermal.Exposure(fire)), RUN, accuracy="fine")
    return result.peak("steel"), result.peak_time("steel") / 60


def burning(time, rate):
    """The highest rate [MW], the highest held for ten minutes, and the minute at which the fire goes out."""
    seconds = np.arange(0, BURN_OUT, 5)
    even = np.interp(seconds, time, rate) / 1e6
    held = np.lib.stride_tricks.sliding_window_view(even, 120).min(axis=1).max()
    return rate.max() / 1e6, held, seconds[even > 1e-3][-1] / 60


def hotter_from(fire):
    """The minute from which the compartment stays hotter than the open car park."""
    flames, (time, gas) = fire.parts(RUN, Surface()).values()
    return time[np.interp(time, *flames) >= gas][-1] / 60


def row(*cells):
    return "| " + " | ".join(cells) + " |"


def steel_cells(fire):
    return ["{:.0f} at {:.0f}".format(*steel_peak(fire, mm / 1e3)) for mm in (5, 10, 20)]


def compartments():
    yield row(
        *("m²", "m³/m²/h", "Peak, MW", "Held 10 min, MW", "Out at, min", "Gas peak, °C", "Hotter from, min"),
        *("5 mm", "10 mm", "20 mm"),
    )
    yield "|---" * 10 + "|"
    fire = car_park(5, **ROW)
    peak, held, end = burning(*fire.heat_release(BURN_OUT)["burning freely"])
    yield row("open", "", f"{peak:.1f}", f"{held:.1f}", f"{end:.0f}", "", "", *steel_cells(fire))
    for rate in RATES:
        for area in AREAS:
            fire = closed(area, rate)
            peak, held, end = burning(*fire.heat_release(BURN_OUT)["limited by oxygen"])
            gas = fire.parts(BURN_OUT, Surface())["compartment gas"][1].max()
            figures = f"{peak:.1f}", f"{held:.1f}", f"{end:.0f}", f"{gas:.0f}", f"{hotter_from(fire):.0f}"
            yield row(str(area), str(rate), *figures, *steel_cells(fire))


def assumptions():
    yield row("Change", "5 mm", "10 mm", "20 mm")
    yield "|---" * 4 + "|"
    for label, changes in {
        "none": {},
        "the point opposite the first car": {"position": 0.0},
        "fires 3.9 m across": {"diameter": 3.9},
        "fires that start at the floor": {"base_height": 0.0},
        "cars 3 m from the wall": {"wall_distance": 3.0},
        "a ceiling at 3 m": {"ceiling_height": 3.0},
        "20 % more heat release": {"heat_release_factor": 1.2},
        "one car, as with sprinklers": {"cars": 1},
    }.items():
        yield row(label, *steel_cells(closed(300, 35, **changes)))


if __name__ == "__main__":
    print("\n".join([*compartments(), "", *assumptions()]))
