"""What the idealised interlock costs in temperature and resistance, against two true outlines.

python -m benchmarks.interlock
"""

import csv
from pathlib import Path

import numpy as np
import shapely

import materials
import thermal
from stratherm.casefile.sections import pile_section
from stratherm.mechanics.fibres import Fibres
from stratherm.subjects.common.heating import HeatingModel
from stratherm.subjects.sheet_pile.cross_section import heat_pile
from stratherm.subjects.sheet_pile.pans import Pans
from thermal.cross_section import Boundary, CrossSection, Mirror, Region, solve

DURATION = 7200.0
STEEL, CONCRETE = map(materials.get, ("carbon-steel", "concrete"))
MOIST, SATURATED = map(materials.get, ("sand-moist", "sand-saturated"))
FIRE = thermal.Exposure(thermal.fires.nominal("iso834"))
PLAY, GROOVE = 0.004, 0.007  # m: the gap between the hooks, and the groove that opens towards the fire
# In widths of a pile: what is solved between two mirrors, and the period within it that is read. A Z pile's
# interlock is not symmetric, so its mirrors are kept away from what is read.
WINDOWS = {"AZ 26": ((0, 3), (0.5, 2.5)), "GU 6N": ((0.5, 1.5), (0.5, 1.5))}


def true_fibres(name, sand, gap, widest, fill, times):
    """`gap` fills the interlock's gaps up to `widest` [m], and `fill` the pans unless it is None."""
    with Path(__file__).with_name("pile-outlines.csv").open() as file:
        one = np.array(
            [(row["x_mm"], row["y_mm"]) for row in csv.DictReader(file) if row["name"] == name], float
        )
    pile = pile_section(name)
    (left, right), read = np.multiply(WINDOWS[name], pile.width)
    piles = [shapely.Polygon(one / 1e3 * (1, (-1) ** i) + (i * pile.width, 0)) for i in range(-1, 4)]
    closed = shapely.union_all(piles).buffer(widest / 2, join_style="mitre")
    closed = closed.buffer(-widest / 2 - 1e-4, join_style="mitre")
    window = shapely.box(left, -pile.height / 2, right, pile.height / 2 + 0.4)
    soil = max(shapely.get_parts(window - closed.buffer(-0.001)), key=lambda part: part.centroid.y)
    shapes = [("pans", fill, window)] if fill else []
    joints = [shapely.box(x - 0.04, -1, x + 0.04, 1) & closed for x in np.arange(4) * pile.width]
    shapes += [
        ("soil", sand, soil),
        *(("gap", gap, x) for x in joints),
        *(("steel", STEEL, x) for x in piles),
    ]
    regions = [
        Region(label, material, np.array(part.simplify(1e-5).exterior.coords))
        for label, material, shape in shapes
        for part in shapely.get_parts(shape & window)
        if part.area > 1e-6
    ]
    top = window.bounds[3]
    sides = [Boundary([(x, -1), (x, 1)], Mirror()) for x in (left, right)]
    back = Boundary([(left, top), (right, top)], thermal.Adiabatic())
    field = solve(CrossSection(regions, FIRE, boundaries=[back, *sides]), DURATION)
    centroids, areas, temperatures = field.fibres("steel", times)
    kept = (centroids[:, 0] > read[0]) & (centroids[:, 0] < read[1])
    across, level = centroids[kept].T
    return Fibres(level, across, areas[kept], times, temperatures[:, kept], temperatures[:, kept].max(axis=1))


def idealised(pile, sand, fill):
    soil = (thermal.Layer("soil", sand, 1.0),)
    heating = HeatingModel(
        front=FIRE, steel=STEEL, section_factor=1 / pile.plate_thickness, duration=DURATION, behind=soil
    )
    return heat_pile(pile, heating, Pans(fill)).fibres


def main():
    print(
        "Idealised less true, at every step: temperatures in K, and the plastic moment in % of the true one"
    )
    for sand, fill in ((SATURATED, None), (MOIST, None), (MOIST, CONCRETE)):
        for name in WINDOWS:
            ours = idealised(pile_section(name), sand, fill)
            for gap, widest in ((sand, PLAY), (STEEL, PLAY)) + ((sand, GROOVE),) * (fill is None):
                true = true_fibres(name, sand, gap, widest, fill, ours.time)
                differences = {
                    "mean": ours.mean - true.mean,
                    "coldest fibre": ours.temperature.min(axis=1) - true.temperature.min(axis=1),
                    "moment": 100 * (ours.moment_ratio() / true.moment_ratio() - 1),
                }
                ranges = "; ".join(
                    f"{key} {x.min():+.1f} to {x.max():+.1f}" for key, x in differences.items()
                )
                print(
                    f"{name}, {'filled' if fill else 'bare'}, {sand.name}, {gap.name} in gaps to {widest} "
                    f"m: {ranges}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
