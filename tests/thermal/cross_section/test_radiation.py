"""Radiation between edges, against exact solutions."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from benchmarks.section_cases import REFERENCE, box, circle, mirror_at, reference_section
from materials import Material
from thermal import Exposure, Imposed, fires
from thermal.cross_section import Boundary, CrossSection, Mirror, Region, solve

SIGMA = 5.67e-8
RADIANT = Exposure(fires.Points([0, 1e4], [1000, 1000]), convection=0)
FIRE = SIGMA * (1273.15**4 - 293.15**4)


def heat_sink(emissivity):
    return Material("sink", conductivity=50, density=20_000, specific_heat=1e7, emissivity=emissivity)


def absorbed(regions, **options):
    """The flux [W/m] into a body that stays cold, over that of the fire."""
    return solve(CrossSection(regions, RADIANT, **options), 100, accuracy=0.5).energy.entered / (100 * FIRE)


def test_a_black_body_takes_what_falls_on_its_convex_hull():
    regions = [
        Region("body", heat_sink(1), box(0, 0, 0.2, 0.3)),
        Region("slot", None, box(0.1, 0.02, 0.3, 0.28)),
    ]
    assert absorbed(regions) == pytest.approx(1.0, rel=3e-3)
    assert absorbed(regions, shading=False) == pytest.approx(1.2, rel=1e-4)


def test_one_body_hides_part_of_the_fire_from_another():
    regions = [Region("body", heat_sink(1), box(x, 0, x + 0.1, 0.1)) for x in (0, 0.2)]
    assert absorbed(regions) == pytest.approx(0.8 - 0.2 * (np.sqrt(2) - 1), rel=3e-3)


def test_a_cold_pan_absorbs_what_a_separate_solver_found():
    pile, steel = reference_section(REFERENCE["piles"][0])
    sink = heat_sink(0.7)
    regions = [Region(x.name, sink, x.polygon) for x in pile.regions]
    # The exposed flange is 187.574 mm of the 630, and absorbs 70 %.
    pan = (absorbed(regions, boundaries=pile.boundaries) - 0.7 * 0.187574) / (0.63 - 0.187574)
    assert steel and pan == pytest.approx(0.782, abs=0.004)


@pytest.mark.parametrize("quarter", [False, True])
@pytest.mark.parametrize("emissivity", [0.4, [(0, 0.4), (1500, 0.4), (1600, 0.9)]])
def test_a_bar_in_a_hot_tube_heats_by_the_law_of_concentric_cylinders(quarter, emissivity):
    bar = Material("bar", conductivity=1e4, density=8000, specific_heat=500, emissivity=emissivity)
    tube = Material("tube", conductivity=1e5, density=8000, specific_heat=500, emissivity=0.6)
    rings = [circle(radius, 48) for radius in (0.11, 0.1, 0.04)]
    rings = [np.vstack([(0, 0), ring[:13]]) for ring in rings] if quarter else rings
    regions = [Region(*x) for x in zip(("tube", "gap", "bar"), (tube, None, bar), rings, strict=True)]
    mirrors = [Boundary([(0.11, 0), (0, 0), (0, 0.11)], Mirror())] if quarter else []
    field = solve(CrossSection(regions, Imposed(800), boundaries=mirrors, shading=False), 1200, accuracy=0.7)

    def rate(_, bar):
        radiation = SIGMA * (1073.15**4 - (bar + 273.15) ** 4) / (1 / 0.4 + 0.4 * (1 / 0.6 - 1))
        return (radiation + 4 / 1.4 * (800 - bar)) * 2 / (0.04 * np.cos(np.pi / 48) * 4e6)

    exact = solve_ivp(rate, (0, 1200), [20.0], t_eval=field.time, rtol=1e-8).y[0]
    assert field.mean("bar") == pytest.approx(exact, abs=1) and field.energy_error < 1e-8


def test_mirrors_close_the_space_behind_a_board():
    regions = [
        Region("board", heat_sink(1), box(0, 0, 0.1, 0.01)),
        Region("wall", heat_sink(1), box(0, 0.2, 0.1, 0.21)),
    ]
    assert absorbed(regions, boundaries=[mirror_at(0), mirror_at(0.1)], shading=False) == pytest.approx(
        0.2, rel=1e-4
    )
